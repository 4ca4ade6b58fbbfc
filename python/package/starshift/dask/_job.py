"""The tasks of one search: surveying and splitting a chunk, searching a tile, and gathering the answers."""

from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._find import find
from .._matches import Matches
from .._numbers import Array, as_float64, as_int64, lossless
from .._query import DEFAULT_EPSILON
from . import _borders
from ._tiles import Box, Piece, cores, sample_of


class Layout(NamedTuple):
    cores: list[Box]
    # The row at which each chunk starts.
    starts: list[int]


class Job:
    """Checks the options at once, by a search of an empty scene."""

    def __init__(
        self, pattern: Any, dimensions: int, label_columns: int, has_pairs: bool, options: dict[str, Any]
    ) -> None:
        if options.get("shifts_only"):
            raise ValueError("tiles are joined by their pairs, so shifts_only is not offered on Dask")
        labels = np.empty((0, label_columns), object) if label_columns else None
        self.empty = find(pattern, np.empty((0, dimensions), np.int64), scene_label=labels, **options)
        if self.empty.shift.shape[1] != dimensions:
            raise ValueError(f"the pattern has {self.empty.shift.shape[1]} dimensions, but the scene has {dimensions}")
        self.pattern, self.has_pairs, self.limit = pattern, has_pairs, options.get("limit")
        self.options = options | {"limit": None}
        self.is_exact, self.is_best = options.get("tolerance") is None, bool(options.get("best"))
        self.points = self.converted(self.empty._pattern, "pattern")
        self.corner = self.points.min(0)
        if self.is_exact:
            self.reach = (self.points.max(0).astype(object) - self.corner.astype(object)).tolist()
            return
        self.middle = (self.corner + self.points.max(0)) / 2
        offsets, tolerance = abs(self.points - self.middle), np.array(options["tolerance"], np.float64)
        radius = np.linalg.norm(offsets, axis=1).max() if options.get("rigid") else offsets.max(0)
        scale = 1 if options.get("scale") is None else options["scale"][1]
        self.reach = np.broadcast_to(scale * radius + 2 * tolerance, dimensions).tolist()
        epsilon = options.get("epsilon", DEFAULT_EPSILON)
        self.options["epsilon"] = epsilon * (1 - _borders.SPARED_SLACK)
        self.room = epsilon * _borders.SPARED_SLACK * tolerance

    def converted(self, data: Array, name: str) -> Array:
        array = data if data.dtype in (np.int64, np.float64) else lossless(data, name)
        if self.is_exact:
            return as_int64(array, name)
        array = as_float64(array, name)
        if not np.isfinite(array).all():
            raise ValueError(f"the coordinates of the {name} must be finite")
        return array

    def survey(self, chunk: Array) -> tuple[int, Array]:
        return len(chunk), self.converted(sample_of(chunk), "scene")

    def lay_out(self, count: int, *surveys: tuple[int, Array]) -> Layout:
        sample = np.concatenate([points for _, points in surveys])
        return Layout(cores(sample, count, self.reach), list(accumulate((rows for rows, _ in surveys), initial=0)))

    def split(self, number: int, chunk: Array, labels: Array | None, layout: Layout) -> list[Piece]:
        """A piece of the chunk for each tile."""
        whole = Piece(self.converted(chunk, "scene"), np.arange(*layout.starts[number : number + 2]), labels)
        if self.is_exact:
            return [whole.within(core.widened([0] * len(self.reach), self.reach)) for core in layout.cores]
        return [whole.within(_borders.around(core, self.reach, _borders.HELD)) for core in layout.cores]

    def search(self, number: int, tile: Piece, layout: Layout, mismatches: Any, earlier: Matches | None) -> Matches:
        """The tile's share of the matches, unless an `earlier` round has settled the answer."""
        if earlier is not None and is_settled(earlier):
            return self.empty
        options: dict[str, Any] = self.options | {"mismatches": mismatches, "scene_label": tile.labels}
        matches, core = find(self.pattern, tile.coordinates, **options), layout.cores[number]
        if self.is_exact:
            # A match belongs to the tile in whose core the pattern's lowest corner lands.
            corner = self.corner.tolist()
            matches = matches[core.widened(corner, [-value for value in corner]).holds(matches.shift)]
        elif not self.is_best:
            reported = _borders.around(core, self.reach, _borders.REPORTED)
            matches = matches[reported.holds(_borders.centres_of(matches, self.middle))]
        pairs = np.append(tile.rows, -1)[matches.pairs] if self.has_pairs or not self.is_exact else None
        return replace(matches, _pairs=pairs, _scene=None)

    def gather(self, layout: Layout, earlier: Matches | None, *parts: Matches) -> Matches:
        if earlier is not None and is_settled(earlier):
            return earlier
        columns = {name: np.concatenate([part._columns[name] for part in parts]) for name in parts[0]._columns}
        pairs = None if parts[0]._pairs is None else np.concatenate([part.pairs for part in parts])
        matches = Matches(columns, pairs, self.points, None, all(part.complete for part in parts))
        if self.is_exact:
            matches = matches[np.lexsort(matches.shift.T[::-1])]
            if self.is_best and len(matches):
                matches = matches[matches.missing == matches.missing.min()]
                matches.least_missing = int(matches.missing[0]) if matches.complete else None
        elif self.is_best:
            matches = matches[np.lexsort([matches.rms, matches.missing])[:1]]
            matches.least_missing = min(part.least_missing or 0 for part in parts)
        else:
            tiles = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
            matches = matches[
                _borders.needed(_borders.centres_of(matches, self.middle), tiles, layout.cores, self.reach)
            ]
            matches = matches[np.lexsort([matches.rms, matches.missing])]
            if not self.options.get("cover"):
                matches = matches[~_borders.are_twins(matches, self.points, self.room)]
        return matches

    def finish(self, matches: Matches) -> Matches:
        return replace(matches[: self.limit], _pairs=matches.pairs[: self.limit] if self.has_pairs else None)


def is_settled(matches: Matches) -> bool:
    return len(matches) > 0 or not matches.complete
