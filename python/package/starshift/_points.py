"""The points that the library has read from a table."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._numbers import Array


@dataclass(frozen=True)
class Points:
    # On a grid, they count its steps.
    coordinates: Array
    # The number of rows in the input, and those that are used unless all are.
    count: int
    rows: Array | None
    # The cells of the labels, point after point.
    labels: list[str]
    # The columns of the input that hold the coordinates.
    axes: list[int]
    steps: list[Fraction]

    @staticmethod
    def of(fields: dict[str, Any]) -> "Points":
        """From what the native module returns."""
        coordinates = fields["coordinates"].reshape(-1, max(1, len(fields["axes"])))
        steps = [Fraction(*step) for step in fields["steps"]]
        return Points(coordinates, fields["count"], fields["rows"], fields["labels"], fields["axes"], steps)

    def in_units(self) -> Array:
        """The coordinates in the units of the data."""
        return self.coordinates * np.array(self.steps, np.float64) if self.steps else self.coordinates
