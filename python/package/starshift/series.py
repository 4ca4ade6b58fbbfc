"""Power series modulo a prime of any size, with the lowest coefficient first.

Each function returns the first `length` coefficients of its result. Operands and results are as in `poly`.
"""

from collections.abc import Iterable
from typing import Any

from ._dense import modular, presented

__all__ = ["compose", "exp", "inverse", "log", "pow", "revert", "sqrt"]


def inverse(series: Iterable[int], length: int, prime: int, *, array: bool = False, threads: int | None = None) -> Any:
    """One over a series whose constant term is not 0.

    >>> from starshift import series
    >>> series.inverse([1, -1, -1], 6, 101)
    [1, 1, 2, 3, 5, 8]
    """
    return presented(modular("inverse", (series, ()), length, prime, threads)[0], array)


def log(series: Iterable[int], length: int, prime: int, *, array: bool = False, threads: int | None = None) -> Any:
    """The logarithm of a series whose constant term is 1. The length is at most the prime.

    >>> from starshift import series
    >>> series.log([1, 1], 3, 7)
    [0, 1, 3]
    """
    return presented(modular("log", (series, ()), length, prime, threads)[0], array)


def exp(series: Iterable[int], length: int, prime: int, *, array: bool = False, threads: int | None = None) -> Any:
    """The exponential of a series whose constant term is 0. The length is at most the prime.

    >>> from starshift import series
    >>> series.exp([0, 1], 3, 7)
    [1, 1, 4]
    """
    return presented(modular("exp", (series, ()), length, prime, threads)[0], array)


def pow(
    series: Iterable[int], exponent: int, length: int, prime: int, *, array: bool = False, threads: int | None = None
) -> Any:
    """The series to an integer power of any size and sign.

    >>> from starshift import series
    >>> series.pow([1, 1], 10, 3, 101)
    [1, 10, 45]
    """
    return presented(modular("pow", (series, [exponent]), length, prime, threads)[0], array)


def sqrt(series: Iterable[int], length: int, prime: int, *, array: bool = False, threads: int | None = None) -> Any:
    """The square root whose lowest coefficient is the smaller of the two.

    >>> from starshift import series
    >>> series.sqrt([4, 12, 9], 3, 101)
    [2, 3, 0]
    """
    return presented(modular("sqrt", (series, ()), length, prime, threads)[0], array)


def compose(
    outer: Iterable[int],
    inner: Iterable[int],
    length: int,
    prime: int,
    *,
    array: bool = False,
    threads: int | None = None,
) -> Any:
    """The series outer(inner), where the constant term of `inner` is 0.

    >>> from starshift import series
    >>> series.compose([1] * 6, [0, 1, 1], 6, 101)
    [1, 1, 2, 3, 5, 8]
    """
    return presented(modular("compose", (outer, inner), length, prime, threads)[0], array)


def revert(series: Iterable[int], length: int, prime: int, *, array: bool = False, threads: int | None = None) -> Any:
    """The inverse under composition, of a series whose constant term is 0 and whose linear term is not.

    >>> from starshift import series
    >>> series.revert([0, 1, -1], 7, 101)
    [0, 1, 1, 2, 5, 14, 42]
    """
    return presented(modular("revert", (series, ()), length, prime, threads)[0], array)
