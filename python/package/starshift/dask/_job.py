"""The tasks of one search: surveying and splitting a chunk, searching a tile, and gathering the answers."""

from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._find import find
from .._matches import Matches
from .._numbers import Array
from .._request import DEFAULT_EPSILON, first
from .._source import column_keys, listed
from . import _borders
from ._chunks import ChunkReader
from ._tiles import Box, Cut, Piece, cores_of, cut, joined, split

# The points of each chunk that the cuts are chosen from.
SAMPLE: int = 2000


class Layout(NamedTuple):
    space: Cut | Box
    cores: list[Box]
    # The row at which each chunk starts.
    starts: list[int]


class Share(NamedTuple):
    """What one tile has found. Within a tolerance it comes with the points near its rows."""

    matches: Matches
    near: Piece


class Job:
    """Checks the options at once, by a search of `template`: the scene without its rows.

    The labels of an array are an array too, with `label_columns` columns.
    """

    def __init__(
        self, pattern: Any, template: Any, label_columns: int, has_pairs: bool, options: dict[str, Any]
    ) -> None:
        if options.get("shifts_only"):
            raise ValueError("tiles are joined by their pairs, so shifts_only is not offered on Dask")
        self.pattern, self.has_pairs, self.limit = pattern, has_pairs, options.get("limit")
        self.is_exact, self.is_best = options.get("tolerance") is None, bool(options.get("best"))
        self.options = options | {"limit": None}
        self.reader, self.keys = ChunkReader(self.is_exact, None, None, []), column_keys(template)
        if self.keys is not None:
            find(pattern, template, **options)
            label_columns = self.choose_columns(template)
        dimensions = template.shape[1] if self.keys is None else len(self.keys)
        nowhere = np.empty((0, dimensions), np.int64 if self.is_exact else np.float64)
        self.nothing = Piece(
            nowhere, np.empty(0, np.int64), np.empty((0, label_columns), object) if label_columns else None
        )
        self.empty = self.find_in(self.nothing, options.get("mismatches"))
        self.points = self.empty._pattern
        if self.points.shape[1] != dimensions:
            raise ValueError(f"the pattern has {self.points.shape[1]} dimensions, but the scene has {dimensions}")
        self.corner = self.points.min(0)
        if self.is_exact:
            self.reach = (self.points.max(0).astype(object) - self.corner.astype(object)).tolist()
            self.margins = [0] * dimensions, self.reach
            return
        self.middle = (self.corner + self.points.max(0)) / 2
        offsets, tolerance = abs(self.points - self.middle), np.array(options["tolerance"], np.float64)
        radius = np.linalg.norm(offsets, axis=1).max() if options.get("rigid") else offsets.max(0)
        scale = 1 if options.get("scale") is None else options["scale"][1]
        self.reach = np.broadcast_to(scale * radius + _borders.REACH_BEYOND_PATTERN * tolerance, dimensions).tolist()
        self.margins = ([_borders.HELD * side for side in self.reach],) * 2
        epsilon = options.get("epsilon", DEFAULT_EPSILON)
        self.options["epsilon"] = epsilon * (1 - _borders.SPARED_SLACK)
        self.room = epsilon * _borders.SPARED_SLACK * tolerance
        # A placement that a row accounts for has its partners this near the row's image.
        self.vicinity = (3 + 3 * epsilon) * tolerance

    def choose_columns(self, template: Any) -> int:
        """Settles a data frame's coordinates once for all chunks. Returns the number of its columns of labels."""
        take = self.options.pop
        columns, label, where = take("columns", None), take("label", None), take("where", None)
        own_label = first(take("scene_label", None), label)
        self.reader = ChunkReader(
            self.is_exact, first(take("scene_columns", None), columns), own_label, [where, take("scene_where", None)]
        )
        self.keys = self.reader.columns = [
            template.columns[axis] for axis in self.reader.points(template, None, "scene").axes
        ]
        # Tiles have only their coordinates, so the shared options go on for the pattern alone.
        conditions = [where, take("pattern_where", None)]
        self.options |= {"scene_columns": self.keys, "pattern_where": [each for each in conditions if each]}
        self.options["pattern_columns"] = first(take("pattern_columns", None), columns)
        self.options["pattern_label"] = first(take("pattern_label", None), label)
        return 0 if own_label is None else len(listed(own_label))

    def find_in(self, tile: Piece, mismatches: Any) -> Matches:
        """The matches among some points, whose partners are still counted within those."""
        scene = tile.coordinates if self.keys is None else dict(zip(self.keys, tile.coordinates.T, strict=True))
        options: dict[str, Any] = self.options | {"mismatches": mismatches, "scene_label": tile.labels}
        return find(self.pattern, scene, **options)

    def survey(self, number: int, chunk: Any) -> tuple[int, Array]:
        """The number of a chunk's rows, and a sample of its points."""
        sample = getattr(chunk, "iloc", chunk)[:: max(1, len(chunk) // SAMPLE)]
        try:
            return len(chunk), self.sampled(sample, number)
        except ValueError:
            # The whole chunk gives the same refusal, with the right number for the row.
            return len(chunk), self.sampled(chunk, number)

    def sampled(self, rows: Any, number: int) -> Array:
        reader = ChunkReader(self.is_exact, self.reader.columns, None, self.reader.conditions)
        return reader.piece(rows, None, number, 0, replace(self.nothing, labels=None)).coordinates

    def lay_out(self, count: int, *surveys: tuple[int, Array]) -> Layout:
        everywhere = Box((-np.inf,) * len(self.reach), (np.inf,) * len(self.reach))
        space = cut(everywhere, np.concatenate([sample for _, sample in surveys]), count, self.reach)
        return Layout(space, cores_of(space), list(accumulate((rows for rows, _ in surveys), initial=0)))

    def split(self, number: int, chunk: Any, labels: Array | None, layout: Layout) -> list[Piece]:
        """A piece of the chunk for each tile."""
        whole = self.reader.piece(chunk, labels, number, layout.starts[number], self.nothing)
        return split(whole, layout.space, *self.margins)

    def search(self, number: int, tile: Piece, layout: Layout, mismatches: Any, earlier: Matches | None) -> Share:
        """The tile's share of the matches, unless an `earlier` round has settled the answer."""
        if earlier is not None and is_settled(earlier):
            return Share(self.empty, self.nothing)
        matches, core, near = self.find_in(tile, mismatches), layout.cores[number], self.nothing
        if self.is_exact:
            # A match belongs to the tile in whose core the pattern's lowest corner lands.
            corner = self.corner.tolist()
            matches = matches[core.widened(corner, [-value for value in corner]).holds(matches.shift)]
        elif not self.is_best:
            matches = matches[_borders.around(core, self.reach, _borders.REPORTED).holds(self.centres(matches))]
            near = self.near(tile, matches)
        return Share(self.in_whole(matches, tile), near)

    def centres(self, matches: Matches) -> Array:
        return _borders.images_of(matches, self.middle[None])[:, 0]

    def near(self, piece: Piece, matches: Matches) -> Piece:
        return piece.select(_borders.near(piece.coordinates, _borders.images_of(matches, self.points), self.vicinity))

    def in_whole(self, matches: Matches, tile: Piece) -> Matches:
        """The matches without their tile, and with their partners counted in the whole scene."""
        pairs = np.append(tile.rows, -1)[matches.pairs] if self.has_pairs or not self.is_exact else None
        return replace(matches, _pairs=pairs, _scene=None)

    def gather(self, layout: Layout, mismatches: Any, earlier: Matches | None, *shares: Share) -> Matches:
        if earlier is not None and is_settled(earlier):
            return earlier
        parts = [share.matches for share in shares]
        matches = concatenated(parts)
        if self.is_exact:
            matches = matches[np.lexsort(matches.shift.T[::-1])]
            if self.is_best and len(matches):
                matches = matches[matches.missing == matches.missing.min()]
                matches.least_missing = int(matches.missing[0]) if matches.complete else None
            return matches
        if not self.is_best:
            return ranked(self.merged(matches, layout, mismatches, shares))
        chance = max((part.chance for part in parts if part.chance is not None), default=None)
        return replace(ranked(matches)[:1], least_missing=min(part.least_missing or 0 for part in parts), chance=chance)

    def merged(self, matches: Matches, layout: Layout, mismatches: Any, shares: tuple[Share, ...]) -> Matches:
        """The rows of all tiles, with each occurrence once."""
        tiles = np.repeat(np.arange(len(shares)), [len(share.matches) for share in shares])
        has_twins = len(matches) > 0 and not self.options.get("cover")
        twins = _borders.twin_groups(matches, self.points, self.room) if has_twins else np.arange(len(matches))
        kept, disputed = _borders.settle(self.centres(matches), tiles, twins, layout.cores, self.reach)
        if len(disputed) == 0:
            return matches[kept]
        pool = joined(*(share.near for share in shares))
        pool = self.near(pool.select(np.unique(pool.rows, return_index=True)[1]), matches[disputed])
        return concatenated([matches[kept], self.in_whole(self.find_in(pool, mismatches), pool)])

    def finish(self, matches: Matches) -> Matches:
        return replace(matches[: self.limit], _pairs=matches.pairs[: self.limit] if self.has_pairs else None)


def concatenated(parts: list[Matches]) -> Matches:
    columns = {name: np.concatenate([part._columns[name] for part in parts]) for name in parts[0]._columns}
    pairs = None if parts[0]._pairs is None else np.concatenate([part.pairs for part in parts])
    return Matches(columns, pairs, parts[0]._pattern, None, all(part.complete for part in parts))


def ranked(matches: Matches) -> Matches:
    return matches[np.lexsort([matches.rms, matches.missing])]


def is_settled(matches: Matches) -> bool:
    return len(matches) > 0 or not matches.complete
