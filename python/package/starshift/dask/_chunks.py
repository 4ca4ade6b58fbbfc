"""Reading the chunks of a Dask array or data frame, by the library's rules."""

from typing import Any

import numpy as np

from .. import _core
from .._numbers import Array
from .._points import Points
from .._request import plain, selection
from .._settings import Settings
from .._source import Source
from ._tiles import Piece


class ChunkReader:
    """Holds the options that choose the scene's columns and rows. `label` names columns of a data frame."""

    def __init__(self, is_exact: bool, columns: Any, label: Any, conditions: list[Any]) -> None:
        self.is_exact, self.columns, self.label, self.conditions = is_exact, columns, label, conditions

    def points(self, chunk: Any, labels: Array | None, name: str) -> Points:
        source = Source(chunk, name, [])
        options = selection(
            "scene", source, self.columns, self.label if labels is None else labels, self.conditions, None
        )
        # A request has as many columns of labels for the pattern, and any tolerance has the points read as reals.
        options += [("pattern-label", keys) for option, keys in options if option == "scene-label"]
        options += plain(tolerance=None if self.is_exact else 1)
        return Points.of(_core.read_points(source, _core.Request(options), Settings(threads=1)))

    def piece(self, chunk: Any, labels: Array | None, number: int, start: int, empty: Piece) -> Piece:
        """The chosen points of a chunk whose first row is `start`. If there are none, that is `empty`."""
        points = self.points(chunk, labels, f"chunk {number} of the scene")
        if len(points.coordinates) == 0:
            return empty
        rows = np.arange(start, start + points.count) if points.rows is None else start + points.rows
        cells = None if empty.labels is None else np.array(points.labels, object).reshape(len(rows), -1)
        return Piece(points.coordinates, rows, cells)
