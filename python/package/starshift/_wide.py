"""Convolution with indices of any size, as a product of polynomials in one variable."""

from typing import TypeAlias

from . import _core
from ._settings import Settings

Terms: TypeAlias = list[tuple[int, int]]

# The library first takes wide indices modulo this. Sums that differ by a multiple of it make it try another.
FIRST_MODULUS: int = 0x09E3779B97F4A7C1


def wrapped(terms: Terms, modulus: int) -> Terms:
    return [(index % modulus, value) for index, value in terms]


def product(x: Terms, y: Terms, wanted: list[int] | None, settings: Settings) -> dict[int, int]:
    """The entries at the `wanted` indices, or else those that are not zero, ascending."""
    f, g = (_core.Sparse(1, [index for index, _ in terms], [value for _, value in terms], None) for terms in (x, y))
    if wanted is not None:
        return dict(zip(wanted, f.coefficients_of_product(g, wanted, (len(wanted), 1), settings).tolist(), strict=True))
    result = f.multiply(g, None, settings)
    return dict(zip(result.exponents().tolist(), result.coefficients().tolist(), strict=True))
