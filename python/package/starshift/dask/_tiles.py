"""Cutting a scene into tiles.

The *cores* of the tiles are boxes that partition space. A tile holds the points of its core, and those within a margin.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numbers import Array


@dataclass(frozen=True)
class Box:
    """From `low` up to but not including `high`. The bounds are Python numbers, so integers stay exact."""

    low: tuple[Any, ...]
    high: tuple[Any, ...]

    def widened(self, below: list[Any], above: list[Any]) -> "Box":
        low = tuple(bound - margin for bound, margin in zip(self.low, below, strict=True))
        return Box(low, tuple(bound + margin for bound, margin in zip(self.high, above, strict=True)))

    def holds(self, points: Array) -> Array:
        inside = np.ones(len(points), bool)
        for column, low, high in zip(points.T, self.low, self.high, strict=True):
            if low != -np.inf:
                inside &= column >= low
            if high != np.inf:
                inside &= column < high
        return inside


@dataclass(frozen=True)
class Piece:
    """Some points of the scene, with their rows in the whole and their labels."""

    coordinates: Array
    rows: Array
    labels: Array | None

    def select(self, places: Array) -> "Piece":
        labels = None if self.labels is None else self.labels[places]
        return Piece(self.coordinates.take(places, axis=0), self.rows[places], labels)

    def __sizeof__(self) -> int:
        """Dask goes by this when it moves data to disk."""
        return sum(array.nbytes for array in (self.coordinates, self.rows, self.labels) if array is not None)


def joined(*pieces: Piece) -> Piece:
    labels = [piece.labels for piece in pieces if piece.labels is not None]
    coordinates, rows = (np.concatenate([getattr(piece, name) for piece in pieces]) for name in ("coordinates", "rows"))
    return Piece(coordinates, rows, np.concatenate(labels) if labels else None)


@dataclass(frozen=True)
class Cut:
    """Parts space across an axis. Each side is cut further, or is the core of one tile."""

    axis: int
    at: Any
    lower: "Cut | Box"
    upper: "Cut | Box"


def cut(box: Box, sample: Array, count: int, reach: list[Any]) -> Cut | Box:
    """`count` cores with about equal shares of the sample. Each cut is across the axis that is longest in reaches."""
    if count == 1:
        return box
    axis, at = 0, max(box.low[0], min(box.high[0], 0))
    if len(sample):
        axis = int(np.argmax(np.ptp(sample.astype(np.float64), axis=0) / [max(side, 1e-100) for side in reach]))
        at = np.sort(sample[:, axis])[len(sample) * (count // 2) // count].item()
    lower = Box(box.low, (*box.high[:axis], at, *box.high[axis + 1 :]))
    upper = Box((*box.low[:axis], at, *box.low[axis + 1 :]), box.high)
    is_lower, half = sample[:, axis] < at, count // 2
    return Cut(axis, at, cut(lower, sample[is_lower], half, reach), cut(upper, sample[~is_lower], count - half, reach))


def cores_of(space: Cut | Box) -> list[Box]:
    return [space] if isinstance(space, Box) else cores_of(space.lower) + cores_of(space.upper)


def split(piece: Piece, space: Cut | Box, below: list[Any], above: list[Any]) -> list[Piece]:
    """For each core, the points within it or within these margins of it. A point passes one cut on each level."""
    if isinstance(space, Box):
        return [piece]
    column = piece.coordinates[:, space.axis]
    lower = piece.select(np.flatnonzero(column < space.at + above[space.axis]))
    upper = piece.select(np.flatnonzero(column >= space.at - below[space.axis]))
    return split(lower, space.lower, below, above) + split(upper, space.upper, below, above)
