"""One placement of the pattern."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from ._maps import mapped, matrix_of
from ._numbers import INT64, Array, as_float64, lossless


def homogeneous(shift: Array, rotation: Array, scale: Any) -> Array:
    """The matrix of one placement, or those of many."""
    dimensions = shift.shape[-1]
    matrix = np.zeros((*shift.shape[:-1], dimensions + 1, dimensions + 1))
    matrix[..., :-1, :-1] = np.asarray(scale)[..., None, None] * rotation
    matrix[..., :-1, -1] = shift
    matrix[..., -1, -1] = 1
    return matrix


@dataclass(eq=False)
class Match:
    """A placement: scene ≈ scale · rotation @ pattern + shift.

    After a `fit` that is richer than "same", that is only the nearest motion. `apply`, `pairs`, the residuals and the
    centroid are then those of the fitted map.

    >>> import starshift
    >>> match = starshift.find([[0, 0], [1, 2], [7, 7]], [[11, 22], [10, 20]], mismatches=1)[0]
    >>> match
    Match(shift=[10, 20], missing=1)
    >>> match.pairs.tolist(), match.apply([7, 7]).tolist()
    ([1, 0, -1], [17, 27])
    """

    shift: Array
    """What is added after the rotation. Integers in exact matching."""
    missing: int
    """The weight of the pattern's points that have no partner."""
    rotation: Array
    """An orthogonal matrix."""
    scale: float
    angle: float
    """In degrees: counterclockwise in 2D, about the rotation's axis in 3D, and otherwise NaN."""
    rms: float
    """The root mean square distance from the paired points to their partners."""
    max_residual: float
    mirrored: bool
    undetermined: bool
    """Whether the paired points leave the rotation open, as a line does in 3D."""
    centroid: Array
    """Where the mean of the pattern's distinct points lands."""
    _pairs: Array | Callable[[], Array] = field(repr=False)
    _map: dict[str, Array] | None = field(default=None, repr=False)

    @property
    def pairs(self) -> Array:
        """For each row of the pattern, the row of its partner in the scene, from 0, or -1 if it has none."""
        if callable(self._pairs):
            self._pairs = self._pairs()
        return self._pairs

    @property
    def matrix(self) -> Array:
        """The homogeneous matrix from the pattern to the scene, as the transforms of scikit-image take it."""
        return matrix_of(self._map) if self._map else homogeneous(self.shift, self.rotation, self.scale)

    @property
    def polynomial(self) -> dict[str, Array] | None:
        """Of a polynomial fit, the `origin`, `unit` and `coefficients`, as the command prints them."""
        return self._map if self._map and "coefficients" in self._map else None

    def apply(self, points: Any) -> Array:
        """Where the placement puts points, which have their coordinates on the last axis.

        An exact match moves integers exactly. In one dimension, a flat list is a point for each number.
        """
        array, dimensions = lossless(points, "input"), len(self.shift)
        if dimensions > 1 and array.shape[-1:] != (dimensions,):
            raise ValueError(f"points of {dimensions} dimensions are needed, not an array of shape {array.shape}")
        rows = array.reshape(-1, dimensions)
        if self._map:
            moved = mapped(as_float64(rows, "input"), self._map)
        elif self.shift.dtype == np.float64 or array.dtype == np.float64:
            moved = self.scale * as_float64(rows, "input") @ self.rotation.T + self.shift.astype(np.float64)
        else:
            ends = np.array([rows.min(0, initial=0), rows.max(0, initial=0)], object) + self.shift.astype(object)
            fits = all(INT64.start <= end < INT64.stop for end in ends.flat)
            moved = rows + self.shift if fits else rows.astype(object) + self.shift.astype(object)
        return np.asarray(moved).reshape(array.shape)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Match):
            return NotImplemented
        names = ("shift", "missing", "rotation", "scale", "pairs")
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"_pairs": self.pairs}

    def __repr__(self) -> str:
        shown = [f"shift={spelled(self.shift)}", f"missing={self.missing}"]
        if self.angle and not np.isnan(self.angle):
            shown.append(f"angle={spelled(self.angle)}")
        shown += [f"scale={spelled(self.scale)}"] * (self.scale != 1) + ["mirrored=True"] * self.mirrored
        shown += [f"rms={self.rms:.3g}"] * (self.rms > 0)
        return f"Match({', '.join(shown)})"


def spelled(value: Any) -> str:
    """Integers in full, and other numbers to seven digits."""
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, list):
        return f"[{', '.join(map(spelled, value))}]"
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def counted(matches: int) -> str:
    return {0: "no match", 1: "1 match"}.get(matches, f"{matches} matches")
