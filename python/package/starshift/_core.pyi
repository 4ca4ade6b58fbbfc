from typing import Any, TypeAlias, final

from ._numbers import Array
from ._query import Question
from ._settings import Settings

__all__ = [
    "VERSION",
    "ExactScene",
    "TolerantScene",
    "convolve",
    "convolve_at",
    "exact_pairs",
    "mean_direction",
    "polynomial",
    "project",
    "separations",
    "sumset",
    "three_sum",
    "wildcard",
]

_Points: TypeAlias = tuple[Array, tuple[list[str], int] | None, Array | None]
_Terms: TypeAlias = list[tuple[int, int]]

VERSION: str

@final
class ExactScene:
    def __new__(cls, points: _Points, settings: Settings) -> ExactScene: ...
    def find(
        self, pattern: _Points, mismatches: int | None, best: bool, limit: int, settings: Settings
    ) -> tuple[Array | list[int], Array | list[int], bool]: ...

@final
class TolerantScene:
    def __new__(cls, points: _Points) -> TolerantScene: ...
    def spacing(self, settings: Settings) -> float | None: ...
    def find(
        self, pattern: _Points, question: Question, settings: Settings
    ) -> tuple[dict[str, Any], bool, int, int | None]: ...
    def find_shifts(self, pattern: _Points, question: Question, settings: Settings) -> tuple[Array, bool]: ...

def exact_pairs(pattern: _Points, scene: _Points, shifts: list[int], settings: Settings) -> Array: ...
def mean_direction(positions: Array) -> tuple[float, float]: ...
def separations(positions: Array, centre: tuple[float, float]) -> Array: ...
def project(positions: Array, centre: tuple[float, float]) -> Array: ...
def convolve(x: _Terms, y: _Terms, modulus: int | None, settings: Settings) -> _Terms: ...
def convolve_at(x: _Terms, y: _Terms, wanted: list[int], modulus: int | None, settings: Settings) -> list[int]: ...
def sumset(a: list[int], b: list[int], settings: Settings) -> _Terms: ...
def three_sum(a: list[int], b: list[int], c: list[int], settings: Settings) -> list[_Terms]: ...
def wildcard(
    pattern: tuple[_Terms, int], text: tuple[_Terms, int], text_wildcards: bool, settings: Settings
) -> _Terms: ...
def polynomial(operation: str, operands: list[list[int]], prime: int, settings: Settings) -> list[int]: ...
