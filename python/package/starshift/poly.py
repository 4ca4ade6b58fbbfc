"""Dense polynomials modulo a prime of any size, as lists with the lowest coefficient first.

Primality is proved below 2^81. Above that, fixed rounds of the Miller-Rabin test refuse a mistyped number.
"""

from collections.abc import Iterable

from . import _core
from ._numbers import integer, integers
from ._settings import running

__all__ = ["evaluate", "interpolate", "product"]


def product(a: Iterable[int], b: Iterable[int], prime: int, *, threads: int | None = None) -> list[int]:
    """The len(a) + len(b) - 1 coefficients of the product, or none if either is empty.

    >>> from starshift import poly
    >>> poly.product([1, 2], [3, 4], 7)
    [3, 3, 1]
    """
    return _compute("product", a, b, prime, threads)


def evaluate(
    coefficients: Iterable[int], points: Iterable[int], prime: int, *, threads: int | None = None
) -> list[int]:
    """The polynomial's value at each point.

    >>> from starshift import poly
    >>> poly.evaluate([1, 0, 1], [0, 1, 2, 3], 5)
    [1, 2, 0, 0]
    """
    return _compute("evaluate", coefficients, points, prime, threads)


def interpolate(points: Iterable[int], values: Iterable[int], prime: int, *, threads: int | None = None) -> list[int]:
    """The len(points) coefficients of the polynomial with these values at these distinct points.

    >>> from starshift import poly
    >>> poly.interpolate([0, 1, 2], [1, 2, 0], 5)
    [1, 0, 1]
    """
    return _compute("interpolate", points, values, prime, threads)


def _compute(operation: str, first: Iterable[int], second: Iterable[int], prime: int, threads: int | None) -> list[int]:
    prime = integer(prime, "the modulus")
    if prime < 2:
        raise ValueError(f"the modulus must be a prime, not {prime}")
    operands = [[value % prime for value in integers(operand, "an element")] for operand in (first, second)]
    with running(threads=threads) as settings:
        return _core.polynomial(operation, operands, prime, settings)
