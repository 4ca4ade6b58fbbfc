"""The call behind each function of `poly` and `series`."""

from collections.abc import Iterable
from typing import Any

from . import _core
from ._numbers import Array, integer, vector
from ._settings import UINT64, running


def modular(
    operation: str, operands: tuple[Iterable[int], Iterable[int]], length: int, prime: int, threads: int | None
) -> list[Array]:
    prime = integer(prime, "the modulus")
    if prime < 2:
        raise ValueError(f"the modulus must be a prime, not {prime}")
    vectors = [vector(operand, "an element") for operand in operands]
    with running(threads=threads) as settings:
        return _core.polynomial(operation, vectors, integer(length, "the length", UINT64), prime, settings)


def presented(result: Array, array: bool) -> Any:
    return result if array else result.tolist()
