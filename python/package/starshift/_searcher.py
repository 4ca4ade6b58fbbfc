"""A scene's native indexes, and the calls that search them."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from . import _core
from ._matches import Matches
from ._numbers import Array, NotIntegers, as_float64, as_int64, snapped
from ._pairs import ExactPairs, in_input_rows
from ._points import Points
from ._query import Question
from ._settings import UINT64, Settings


class Searcher:
    """Builds each index on first use, and keeps it."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self.exact: tuple[list[Fraction], Points, _core.ExactScene] | None = None
        self.tolerant: _core.TolerantScene | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Searcher, (self.points,)

    def real_scene(self) -> _core.TolerantScene:
        if self.tolerant is None:
            self.tolerant = _core.TolerantScene(as_reals(self.points).native())
        return self.tolerant

    def find(
        self, pattern: Points, question: Question, steps: list[Fraction], limit: int | None, settings: Settings
    ) -> Matches:
        if len(pattern.coordinates) == 0:
            raise ValueError("the pattern is empty" + (": none of its rows is kept" if pattern.count else ""))
        scene = self.points
        if len(scene.coordinates) == 0 and scene.dimensions != pattern.dimensions:
            empty = Searcher(replace(scene, coordinates=np.empty((0, pattern.dimensions), np.int64)))
            return empty.find(pattern, question, steps, limit, settings)
        if question.shifts_only:
            matches = self.find_shifts(as_reals(pattern), question, settings)
        elif question.tolerances:
            matches = self.find_within(as_reals(pattern), question, settings)
        else:
            try:
                matches = self.find_exactly(pattern, question, steps, limit, settings)
            except NotIntegers as error:
                spacing = self.real_scene().spacing(settings)
                advice = f". The scene's points lie about {spacing:.2g} apart" if spacing else ""
                raise ValueError(f"{error}. Pass a tolerance, or a grid to snap to{advice}") from None
        matches.centre = scene.centre or pattern.centre
        return matches if limit is None else matches[:limit]

    def find_within(self, pattern: Points, question: Question, settings: Settings) -> Matches:
        columns, complete, least_missing, chance = self.real_scene().find(pattern.native(), question, settings)
        columns["missing"] = integer_column(columns["missing"])
        count, side = len(columns["missing"]), pattern.dimensions
        shapes = {"shift": [side], "centroid": [side], "rotation": [side, side], "pairs": [len(pattern.coordinates)]}
        columns = {name: column.reshape(count, *shapes.get(name, [])) for name, column in columns.items()}
        pairs = in_input_rows(columns.pop("pairs"), pattern, self.points)
        least = least_missing if question.best else None
        return Matches(columns, pairs, pattern.coordinates, self.points.coordinates, complete, least, chance)

    def find_shifts(self, pattern: Points, question: Question, settings: Settings) -> Matches:
        flat, complete = self.real_scene().find_shifts(pattern.native(), question, settings)
        shifts = flat.reshape(-1, pattern.dimensions)
        unknown = np.full(len(shifts), np.nan)
        columns = {"shift": shifts, "missing": np.full(len(shifts), -1), "rms": unknown, "max_residual": unknown}
        return Matches(columns, None, pattern.coordinates, self.points.coordinates, complete)

    def find_exactly(
        self, given: Points, question: Question, steps: list[Fraction], limit: int | None, settings: Settings
    ) -> Matches:
        pattern, exact = as_integers(given, steps), self.exact
        if exact is None or exact[0] != steps:
            scene = as_integers(self.points, steps)
            exact = self.exact = steps, scene, _core.ExactScene(scene.native(), settings)
        # A shift gives different positions different partners, so only points at one position could share one.
        may_share = question.one_to_one and pattern.labels is not None
        if may_share and replace(pattern, labels=None).distinct_count() < pattern.distinct_count():
            raise ValueError(
                "the pattern has points with different labels at one position, so one_to_one needs a tolerance"
            )
        most = UINT64[-1] if limit is None else limit
        flat, weights, complete = exact[2].find(pattern.native(), question.mismatches, question.best, most, settings)
        shifts, missing = integer_column(flat).reshape(-1, pattern.dimensions), integer_column(weights)
        columns = {"shift": in_units(shifts, steps), "missing": missing}
        matches = Matches(
            columns, ExactPairs(pattern, exact[1], shifts), given.coordinates, self.points.coordinates, complete
        )
        if question.best and len(missing):
            matches.least_missing = int(missing[0])
        return matches


def as_reals(points: Points) -> Points:
    return replace(points, coordinates=as_float64(points.coordinates, points.name))


def as_integers(points: Points, steps: list[Fraction]) -> Points:
    array, name = points.coordinates, points.name
    return replace(points, coordinates=snapped(array, steps, name) if steps else as_int64(array, name))


def integer_column(values: Array | list[int]) -> Array:
    """The native module gives a list if the values do not fit int64."""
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
