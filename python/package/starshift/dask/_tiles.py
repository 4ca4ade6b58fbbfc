"""Cutting a scene into tiles.

The *cores* of the tiles are boxes that partition space. A tile holds the points of its core, and those within a margin.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numbers import Array

# The points of each chunk that the cuts are chosen from.
SAMPLE: int = 2000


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

    def within(self, box: Box) -> "Piece":
        places = np.flatnonzero(box.holds(self.coordinates))
        return Piece(self.coordinates[places], self.rows[places], None if self.labels is None else self.labels[places])

    def __sizeof__(self) -> int:
        """Dask goes by this when it moves data to disk."""
        return sum(array.nbytes for array in (self.coordinates, self.rows, self.labels) if array is not None)


def joined(*pieces: Piece) -> Piece:
    labels = [piece.labels for piece in pieces if piece.labels is not None]
    coordinates, rows = (np.concatenate([getattr(piece, name) for piece in pieces]) for name in ("coordinates", "rows"))
    return Piece(coordinates, rows, np.concatenate(labels) if labels else None)


def sample_of(coordinates: Array) -> Array:
    return coordinates[:: max(1, len(coordinates) // SAMPLE)].copy()


def cores(sample: Array, count: int, reach: list[Any]) -> list[Box]:
    """Boxes with about equal shares of the sample. Each cut is across the axis that is longest for the `reach`."""
    dimensions = sample.shape[1]

    def cut(box: Box, points: Array, count: int) -> list[Box]:
        if count == 1:
            return [box]
        axis, at = 0, max(box.low[0], min(box.high[0], 0))
        if len(points):
            axis = int(np.argmax(np.ptp(points.astype(np.float64), axis=0) / [max(side, 1e-100) for side in reach]))
            at = np.sort(points[:, axis])[len(points) * (count // 2) // count].item()
        lower = Box(box.low, (*box.high[:axis], at, *box.high[axis + 1 :]))
        upper = Box((*box.low[:axis], at, *box.low[axis + 1 :]), box.high)
        is_lower = points[:, axis] < at
        return cut(lower, points[is_lower], count // 2) + cut(upper, points[~is_lower], count - count // 2)

    return cut(Box((-np.inf,) * dimensions, (np.inf,) * dimensions), sample, count)
