"""Convolution with indices that are too wide for the library, by way of their residues.

The indices are taken modulo some m, and the library convolves them cyclically. That is right if the pairs in each
residue all have one sum. Let a residue have n pairs, whose sums add up to s and their squares to q. The sums all equal
v exactly if q - 2vs + v²n = 0, since that adds up their squared distances from v. So a few more products prove the
result. If they do not, the next modulus is tried; only divisors of a difference of two sums can fail.
"""

from itertools import count
from typing import TypeAlias

from . import _core
from ._settings import Settings

Terms: TypeAlias = list[tuple[int, int]]

# An odd number of 124 bits with no pattern in them: 2^124 over the golden ratio.
FIRST_MODULUS: int = 0x9E3779B97F4A7C15F39CC0605CEDC83


def wrapped(terms: Terms, modulus: int) -> Terms:
    return [(index % modulus, value) for index, value in terms]


def product(x: Terms, y: Terms, wanted: list[int] | None, settings: Settings) -> dict[int, int]:
    """The entries at the `wanted` indices, or else those that are not zero, ascending."""
    attempts = (attempt(x, y, wanted, modulus, settings) for modulus in count(FIRST_MODULUS, 2))
    return next(entries for entries in attempts if entries is not None)


def attempt(x: Terms, y: Terms, wanted: list[int] | None, modulus: int, settings: Settings) -> dict[int, int] | None:
    residues = None if wanted is None else [index % modulus for index in wanted]

    def cyclic(first: Terms, second: Terms) -> dict[int, int]:
        first, second = wrapped(first, modulus), wrapped(second, modulus)
        if residues is None:
            return dict(_core.convolve(first, second, modulus, settings))
        return dict(zip(residues, _core.convolve_at(first, second, residues, modulus, settings), strict=True))

    def moments(*terms: tuple[int, int, int]) -> dict[int, int]:
        """For each residue, the total of factor · a^i · b^j over its pairs and the `terms` (factor, i, j)."""
        totals: dict[int, int] = {}
        for factor, i, j in terms:
            for residue, value in cyclic([(a, a**i) for a, _ in x], [(b, b**j) for b, _ in y]).items():
                totals[residue] = totals.get(residue, 0) + factor * value
        return totals

    pairs, sums, squares = moments((1, 0, 0)), moments((1, 1, 0), (1, 0, 1)), moments((1, 2, 0), (2, 1, 1), (1, 0, 2))
    if wanted is None:
        claims = sorted((sums.get(residue, 0) // number, residue) for residue, number in pairs.items())
    else:
        claims = [(index, index % modulus) for index in wanted]
    if any(squares.get(at, 0) - 2 * v * sums.get(at, 0) + v * v * pairs[at] for v, at in claims):
        return None
    values = cyclic(x, y)
    return {index: values.get(at, 0) for index, at in claims if wanted is not None or values.get(at)}
