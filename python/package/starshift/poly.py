"""Dense polynomials modulo a prime of any size, with the lowest coefficient first. Products need no prime.

Operands may be lists or NumPy arrays. A result is a list, or with `array=True` an array: of int64 if that holds it, and
otherwise of Python's integers.

Primality is proved below 2^81. Above that, fixed rounds of the Miller-Rabin test refuse a mistyped number.
"""

from collections.abc import Iterable
from typing import Any

from . import _core
from ._dense import modular, presented
from ._numbers import vector
from ._settings import running

__all__ = ["divide", "evaluate", "gcd", "interpolate", "product"]


def product(
    a: Iterable[int], b: Iterable[int], prime: int | None = None, *, array: bool = False, threads: int | None = None
) -> Any:
    """The len(a) + len(b) - 1 coefficients of the product, or none if either is empty.

    Without a prime it is over the integers, of any size.

    >>> from starshift import poly
    >>> poly.product([1, 2], [3, 4], 7)
    [3, 3, 1]
    >>> poly.product([1, -2], [3, 2**64])
    [3, 18446744073709551610, -36893488147419103232]
    """
    if prime is not None:
        return presented(modular("product", (a, b), 0, prime, threads)[0], array)
    with running(threads=threads) as settings:
        return presented(_core.integer_product(vector(a, "an element"), vector(b, "an element"), settings), array)


def divide(
    a: Iterable[int], b: Iterable[int], prime: int, *, array: bool = False, threads: int | None = None
) -> tuple[Any, Any]:
    """The quotient and the remainder, without leading zeros.

    >>> from starshift import poly
    >>> poly.divide([3, 0, 1], [1, 1], 7)
    ([6, 1], [4])
    """
    quotient, remainder = modular("divide", (a, b), 0, prime, threads)
    return presented(quotient, array), presented(remainder, array)


def gcd(a: Iterable[int], b: Iterable[int], prime: int, *, array: bool = False, threads: int | None = None) -> Any:
    """The monic greatest common divisor. It has no coefficients if both polynomials are zero.

    >>> from starshift import poly
    >>> poly.gcd([-1, 0, 1], [3, 3], 7)
    [1, 1]
    """
    return presented(modular("gcd", (a, b), 0, prime, threads)[0], array)


def evaluate(
    coefficients: Iterable[int], points: Iterable[int], prime: int, *, array: bool = False, threads: int | None = None
) -> Any:
    """The polynomial's value at each point.

    >>> from starshift import poly
    >>> poly.evaluate([1, 0, 1], [0, 1, 2, 3], 5)
    [1, 2, 0, 0]
    """
    return presented(modular("evaluate", (coefficients, points), 0, prime, threads)[0], array)


def interpolate(
    points: Iterable[int], values: Iterable[int], prime: int, *, array: bool = False, threads: int | None = None
) -> Any:
    """The len(points) coefficients of the polynomial with these values at these distinct points.

    >>> from starshift import poly
    >>> poly.interpolate([0, 1, 2], [1, 2, 0], 5)
    [1, 0, 1]
    """
    return presented(modular("interpolate", (points, values), 0, prime, threads)[0], array)
