"""A scene that the library has read, and the answers of its searches as `Matches`."""

import inspect
import warnings
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from . import _core
from ._matches import Matches
from ._numbers import Array
from ._pairs import ExactPairs, in_input_rows
from ._points import Points
from ._settings import UINT64, Settings
from ._source import Source


class Searcher:
    """A scene as one kind of request matches it: as integers, on a grid, or within a tolerance."""

    def __init__(self, source: Source, request: _core.Request, settings: Settings) -> None:
        # Half a scene gives no answer at all, so the time limit does not stop the reading.
        self.native, fields, self.warnings = _core.Scene.read(source, request, replace(settings, deadline=None))
        self.points = Points.of(fields)

    def find(
        self, source: Source, request: _core.Request, is_best: bool, limit: int | None, settings: Settings
    ) -> Matches:
        scene = self.points
        integers = scene.coordinates if scene.coordinates.dtype == np.int64 else None
        answer = self.native.find(source, request, UINT64[-1] if limit is None else limit, integers, settings)
        warn(answer["warnings"])
        pattern, least = Points.of(answer["pattern"]), answer.get("least_missing")
        points, side = pattern.coordinates.shape
        shapes = {"shift": [side], "centroid": [side], "rotation": [side, side], "pairs": [points]}
        shapes |= {"matrix": [side + 1, side + 1], "origin": [side], "unit": [side]}
        rows = len(answer["columns"]["shift"]) // side
        shapes["coefficients"] = [side, len(answer["columns"].get("coefficients", ())) // max(1, side * rows)]
        columns = {
            name: as_column(flat).reshape(rows, *shapes.get(name, [])) for name, flat in answer["columns"].items()
        }
        pairs: Array | ExactPairs | None = None
        if "pairs" in columns:
            pairs = in_input_rows(columns.pop("pairs"), pattern, scene)
        elif "missing" in columns:
            pairs = ExactPairs(pattern, scene, columns["shift"])
            columns["shift"] = in_units(columns["shift"], pattern.steps)
            least = int(columns["missing"][0]) if len(columns["missing"]) else None
        else:
            unknown = np.full(len(columns["shift"]), np.nan)
            columns |= {"missing": np.full(len(unknown), -1), "rms": unknown, "max_residual": unknown}
        matches = Matches(
            columns,
            pairs,
            pattern.in_units(),
            scene.in_units() if scene.axes else np.empty((0, side)),
            complete=answer["complete"],
            least_missing=least if is_best else None,
            chance=answer.get("chance"),
            centre=answer["centre"],
            advice=tuple(answer["advice"]),
        )
        return matches if limit is None else matches[:limit]


def warn(texts: list[str]) -> None:
    """Issues warnings that point at the caller's line, and not into this package."""
    for text in texts:
        frame: Any = inspect.currentframe()
        for level in count(1):
            if frame.f_back is None or frame.f_globals.get("__name__", "").partition(".")[0] != __package__:
                warnings.warn(text, stacklevel=level)
                break
            frame = frame.f_back


def as_column(values: Array | list[int]) -> Array:
    """The native module gives a list if integers do not fit int64."""
    return values if isinstance(values, np.ndarray) else np.array(values, object)


def in_units(shifts: Array, steps: list[Fraction]) -> Array:
    """Shifts that are counted in steps, in the units of the data. They stay integers if the steps are."""
    if not steps:
        return shifts
    whole = shifts.astype(object) * np.array([step.numerator for step in steps], object)
    if any(step.denominator != 1 for step in steps):
        return np.asarray(whole / np.array([step.denominator for step in steps], object), np.float64)
    try:
        return np.asarray(whole, np.int64)
    except OverflowError:
        return np.asarray(whole)
