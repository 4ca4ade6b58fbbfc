"""The values of the options that say what to look for."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ._numbers import fraction, integer, real
from ._points import Points
from ._table import listed

DEFAULT_EPSILON: float = 0.1
ARCSECONDS: dict[str, float] = {"arcsec": 1.0, "arcmin": 60.0, "deg": 3600.0}


@dataclass(frozen=True)
class Question:
    """As the native module reads it. With no tolerances, the matching is exact."""

    tolerances: list[float]
    epsilon: float
    rigid: bool
    mirror: str
    cover: bool
    shifts_only: bool
    scale: tuple[float, float] | None
    one_to_one: bool
    best: bool
    mismatches: int | None

    def __post_init__(self) -> None:
        tolerant = {"rigid": self.rigid, "mirror": self.mirror != "no", "cover": self.cover, "scale": self.scale}
        for option, is_set in (tolerant | {"shifts_only": self.shifts_only}).items():
            if is_set and not self.tolerances:
                raise ValueError(f"{option} needs a tolerance")


def mismatches_of(mismatches: Any, pattern: Points) -> int | None:
    """A weight, or a share such as "20%", which is rounded down."""
    if isinstance(mismatches, str) and mismatches.endswith("%"):
        mismatches = math.floor(fraction(mismatches[:-1], "a share of mismatches") * pattern.total_weight() / 100)
    if isinstance(mismatches, float) and 0 < mismatches < 1:
        raise ValueError(f'mismatches must be an integer, or a share such as "{100 * mismatches:g}%"')
    return None if mismatches is None else integer(mismatches, "mismatches", range(2**128))


def distance(value: Any, what: str, is_sky: bool) -> float:
    """A bare number, or on the sky an angle such as "2arcmin" or an astropy quantity, in arcseconds."""
    angle = re.fullmatch(r"(.*?)\s*(arcsec|arcmin|deg)", value) if isinstance(value, str) else None
    if angle and not is_sky:
        raise ValueError(f"{what} is an angle, which needs sky=True")
    if is_sky and hasattr(value, "to_value"):
        return float(value.to_value("arcsec"))
    return real(angle[1], what) * ARCSECONDS[angle[2]] if angle else real(value, what)


def pair(value: Any, what: str) -> tuple[float, float] | None:
    if value is None:
        return None
    values = [real(part, what) for part in listed(value)]
    if len(values) != 2:
        raise ValueError(f"{what} must be two numbers, not {value!r}")
    return values[0], values[1]


def steps_of(grid: Any, dimensions: int) -> list[Fraction]:
    steps = [fraction(step, "a step of the grid") for step in listed(grid)]
    if len(steps) not in (1, dimensions) or min(steps) <= 0:
        raise ValueError(f"grid must be one positive step, or one for each of the {dimensions} axes, not {grid!r}")
    return steps * (dimensions // len(steps))
