"""The answer of a search, by rows and by columns."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ._maps import MAP_COLUMNS, matrix_of
from ._match import Match, counted, homogeneous, spelled
from ._numbers import Array, as_float64
from ._pairs import ExactPairs
from ._plot import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_ROWS: int = 10


@dataclass(eq=False, repr=False)
class Matches(Sequence[Match]):
    """A sequence of `Match`. Each attribute of a match is also here, as an array with a row for each.

    Exact matches come by ascending shift. The others come least missing first, and then by their rms.

    >>> import starshift
    >>> matches = starshift.find([0, 2, 6], [3, 5, 7, 11, 13], mismatches=1)
    >>> matches
    5 matches
    shift  missing
      [1]        1
      [3]        1
      [5]        0
      [7]        1
     [11]        1
    >>> matches[matches.missing == 0].pairs.tolist()
    [[1, 2, 3]]
    """

    # Exact matches have only a shift and a missing weight.
    _columns: dict[str, Array]
    _pairs: Array | ExactPairs | None
    # The points as they were matched, in the units of the shifts.
    _pattern: Array
    _scene: Array | None
    complete: bool = True
    """Whether the search ran to its end. If not, the matches are true, but there may be more, or a better one.

    With `fit` it is also false if a match could not be fitted, or if no patch was found.
    """
    least_missing: int | None = None
    """With `best`: it is proved that every placement misses at least this weight."""
    chance: int | None = None
    """With `best` and a tolerance: about how many points the best placement would pair in an unrelated scene."""
    centre: tuple[float, float] | None = None
    """With `sky`: the RA and Dec at which the plane touches it."""
    advice: tuple[str, ...] = ()
    """If there is no match: what was ruled out, and what to try next."""

    def __len__(self) -> int:
        return len(self.missing)

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice | Array) -> Matches: ...
    def __getitem__(self, index: int | slice | Array) -> Match | Matches:
        """One match, or those that a slice, a mask or an array of indices picks."""
        if isinstance(index, slice) or np.ndim(index) > 0:
            chosen: Any = index
            pairs = self._pairs.select(chosen) if isinstance(self._pairs, ExactPairs) else self._pairs
            pairs = pairs[chosen] if isinstance(pairs, np.ndarray) else pairs
            return replace(
                self, _columns={name: column[chosen] for name, column in self._columns.items()}, _pairs=pairs
            )
        row = range(len(self))[operator.index(index)]
        return Match(
            shift=self.shift[row],
            missing=int(self.missing[row]),
            rotation=self.rotation[row],
            scale=float(self.scale[row]),
            angle=float(self.angle[row]),
            rms=float(self.rms[row]),
            max_residual=float(self.max_residual[row]),
            mirrored=bool(self.mirrored[row]),
            undetermined=bool(self.undetermined[row]),
            centroid=self.centroid[row],
            _pairs=partial(self._pairs_of, row),
            _map={name: column[row] for name, column in self._map.items()} or None,
        )

    def _pairs_of(self, row: int) -> Array:
        return np.asarray((self.pairs if self._pairs is None else self._pairs)[row])

    def _column(self, name: str, exact: Any) -> Array:
        if name not in self._columns:
            return np.broadcast_to(exact, (len(self), *np.shape(exact)))
        return self._columns[name]

    @property
    def shift(self) -> Array:
        return self._columns["shift"]

    @property
    def missing(self) -> Array:
        return self._columns["missing"]

    @property
    def rotation(self) -> Array:
        return self._column("rotation", np.eye(self.shift.shape[1]))

    @property
    def scale(self) -> Array:
        return self._column("scale", 1.0)

    @property
    def angle(self) -> Array:
        return self._column("angle", 0.0 if self.shift.shape[1] in (2, 3) else np.nan)

    @property
    def rms(self) -> Array:
        return self._column("rms", 0.0)

    @property
    def max_residual(self) -> Array:
        return self._column("max_residual", 0.0)

    @property
    def mirrored(self) -> Array:
        return self._column("mirrored", False)

    @property
    def undetermined(self) -> Array:
        return self._column("undetermined", False)

    @property
    def centroid(self) -> Array:
        if "centroid" not in self._columns:
            mean = np.unique(as_float64(self._pattern, "pattern"), axis=0).mean(0)
            self._columns["centroid"] = self.shift.astype(np.float64) + mean
        return self._columns["centroid"]

    @property
    def matrix(self) -> Array:
        return matrix_of(self._map) if self._map else homogeneous(self.shift, self.rotation, self.scale)

    @property
    def _map(self) -> dict[str, Array]:
        return {name: self._columns[name] for name in MAP_COLUMNS if name in self._columns}

    @property
    def pairs(self) -> Array:
        """A row for each match and a column for each row of the pattern. Exact matches look them up on first use."""
        if self._pairs is None:
            raise ValueError("the search was made with pairs=False or shifts_only=True")
        if isinstance(self._pairs, ExactPairs):
            self._pairs = self._pairs.all()
        return self._pairs

    def plot(self, axes: Axes | None = None) -> Axes:
        """Draws the scene and the first 200 matches with matplotlib, on their first two axes."""
        return draw(self._pattern, self._scene, self, axes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matches):
            return NotImplemented
        names = ("complete", "shift", "missing", "rotation", "scale")
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in names)

    def __repr__(self) -> str:
        title = counted(len(self))
        title += "" if self.complete else " so far: the search was stopped, or could not prove more"
        title += "" if self.chance is None else f" (chance alone would pair about {self.chance} points)"
        is_plain = {"angle": np.nan_to_num(self.angle) == 0, "scale": self.scale == 1, "mirrored": ~self.mirrored}
        names = ["shift", "missing", *(name for name, plain in is_plain.items() if not plain.all())]
        names += ["rms"] * ("rms" in self._columns)
        names = ["shift"] if np.isnan(self.rms).any() else names
        cells = [[name, *map(spelled, getattr(self, name)[:SHOWN_ROWS])] for name in names]
        columns = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
        lines = ["  ".join(row) for row in zip(*columns, strict=True)] if len(self) else []
        return "\n".join([title, *lines, *["..."] * (len(self) > SHOWN_ROWS)])
