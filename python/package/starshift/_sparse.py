"""Sparse polynomials in many variables."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from . import _core
from ._numbers import Array, Vector, integer, integers, vector
from ._settings import UINT64, running

# A polynomial of more terms is not spelt out by `repr`.
SHOWN_TERMS: int = 50


class SparsePolynomial:
    """A polynomial in the variables x0, x1 and so on, over the integers or modulo a number.

    It has `+`, `-`, `*` and `**`, also with integers, and is evaluated by calling it. `f[2, 0]` is a coefficient, and
    `len(f)` the number of terms. Exponents are integers of any size and sign. Where a tuple of them ends early, the
    others are 0. The terms stay in the library until they are asked for.

    Parameters
    ----------
    terms
        A mapping from tuples of exponents to coefficients, or pairs of the two. Those of equal exponents add up.
    modulus
        If given, coefficients are reduced to lie from 0 up to this. It need not be a prime.

    Examples
    --------
    >>> from starshift import SparsePolynomial
    >>> x, y = SparsePolynomial.generators(2)
    >>> (x + y) * (x - y)
    x0^2 - x1^2
    >>> (SparsePolynomial({(1, 0): 1, (0, 10**20): 1}, modulus=5) ** 5).to_dict()
    {(0, 500000000000000000000): 1, (5, 0): 1}
    """

    __slots__ = ("_modulus", "_native")
    # NumPy's scalars then leave their operators to this class.
    __array_ufunc__: None = None
    # Indexing never ends, so Python must not iterate by it.
    __iter__: None = None

    def __init__(self, terms: Mapping[Any, int] | Iterable[tuple[Any, int]] = (), modulus: int | None = None) -> None:
        try:
            pairs = [(key, value) for key, value in (terms.items() if isinstance(terms, Mapping) else terms)]
        except (TypeError, ValueError):
            raise ValueError("terms must be a mapping from exponents to coefficients, or pairs of the two") from None
        self._fill([key for key, _ in pairs], [value for _, value in pairs], modulus)

    @classmethod
    def from_arrays(cls, exponents: Any, coefficients: Any, modulus: int | None = None) -> SparsePolynomial:
        """The polynomial with a row of `exponents` for each coefficient. Arrays of integers take no loop in Python."""
        polynomial = cls.__new__(cls)
        polynomial._fill(exponents, coefficients, modulus)
        return polynomial

    @classmethod
    def generators(cls, count: int, modulus: int | None = None) -> tuple[SparsePolynomial, ...]:
        """The variables x0, x1 and so on."""
        rows = np.eye(integer(count, "the number of variables", UINT64), dtype=np.int64)
        return tuple(cls.from_arrays(row[np.newaxis], [1], modulus) for row in rows)

    @property
    def modulus(self) -> int | None:
        """The modulus, or None over the integers."""
        return self._modulus

    @property
    def exponents(self) -> Array:
        """A row for each term, ascending in lexicographic order. As int64 if that holds them, and else as objects."""
        return self._native.exponents().reshape(self._native.shape())

    @property
    def coefficients(self) -> Array:
        """The coefficient of each term, none of them 0. As int64 if that holds them, and else as objects."""
        return self._native.coefficients()

    @property
    def degree(self) -> int | None:
        """The largest sum of the exponents of a term, or None for the zero polynomial."""
        return self._native.degree()

    def to_dict(self) -> dict[tuple[int, ...], int]:
        """The coefficients by their exponents."""
        columns = self.exponents.T.tolist()
        keys = zip(*columns, strict=True) if columns else [()] * len(self)
        return dict(zip(keys, self.coefficients.tolist(), strict=True))

    def multiply(self, other: SparsePolynomial | int, *, below: int | None = None, **options: Any) -> SparsePolynomial:
        """The product, or with `below` its terms whose exponents add up to less than that.

        The options are those of `convolve`.
        """
        degree = None if below is None else integer(below, "below")
        with running(**options) as settings:
            return self._like(self._native.multiply(self._operand(other), degree, settings))

    def coefficients_of_product(self, other: SparsePolynomial | int, at: Any, **options: Any) -> Array:
        """The product's coefficient at each row of exponents in `at`, without the rest of the product.

        The options are those of `convolve`.

        >>> from starshift import SparsePolynomial
        >>> half = SparsePolynomial({(1, 0): 1, (0, 1): 1}) ** 100
        >>> half.coefficients_of_product(half, [(198, 2), (1, 1)]).tolist()
        [19900, 0]
        """
        wanted, shape = matrix(at)
        with running(**options) as settings:
            return self._native.coefficients_of_product(self._operand(other), wanted, shape, settings)

    def __call__(self, *point: int) -> int:
        variables = self._native.shape()[1]
        if len(point) < variables:
            raise ValueError(f"the polynomial has {variables} variables, but the point has {len(point)} values")
        with running() as settings:
            return self._native.evaluate(integers(point, "a value"), settings)

    def __getitem__(self, exponents: Any) -> int:
        return self._native.coefficient(integers(as_row(exponents), "an exponent"))

    def __len__(self) -> int:
        return self._native.shape()[0]

    def __add__(self, other: SparsePolynomial | int) -> SparsePolynomial:
        return self._like(self._native.add(self._operand(other), False)) if is_operand(other) else NotImplemented

    def __sub__(self, other: SparsePolynomial | int) -> SparsePolynomial:
        return self._like(self._native.add(self._operand(other), True)) if is_operand(other) else NotImplemented

    def __rsub__(self, other: int) -> SparsePolynomial:
        return self._like(self._operand(other).add(self._native, True)) if is_operand(other) else NotImplemented

    def __mul__(self, other: SparsePolynomial | int) -> SparsePolynomial:
        return self.multiply(other) if is_operand(other) else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> SparsePolynomial:
        return 0 - self

    def __pow__(self, exponent: int) -> SparsePolynomial:
        with running() as settings:
            return self._like(self._native.power(integer(exponent, "the power", UINT64), settings))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SparsePolynomial) and other.modulus != self.modulus:
            return False
        return self._native.equals(self._operand(other)) if is_operand(other) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return SparsePolynomial.from_arrays, (self.exponents, self.coefficients, self.modulus)

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        text = str(self) if len(self) <= SHOWN_TERMS else f"<a polynomial of {len(self)} terms>"
        return text if self.modulus is None else f"{text} modulo {self.modulus}"

    def _fill(self, exponents: Any, coefficients: Any, modulus: int | None) -> None:
        self._modulus = None if modulus is None else integer(modulus, "the modulus")
        if self._modulus is not None and self._modulus < 2:
            raise ValueError(f"the modulus must be at least 2, not {modulus}")
        (flat, (rows, variables)), values = matrix(exponents), vector(coefficients, "a coefficient")
        if rows != len(values):
            raise ValueError(f"{rows} rows of exponents were given for {len(values)} coefficients")
        self._native = _core.Sparse(variables, flat, values, self._modulus)

    def _like(self, native: _core.Sparse) -> SparsePolynomial:
        polynomial = SparsePolynomial.__new__(SparsePolynomial)
        polynomial._native, polynomial._modulus = native, self._modulus
        return polynomial

    def _operand(self, other: Any) -> _core.Sparse:
        if not isinstance(other, SparsePolynomial):
            return _core.Sparse(0, [], [integer(other, "a constant")], self._modulus)
        if other.modulus != self.modulus:
            raise ValueError(f"the polynomials have different moduli: {self.modulus} and {other.modulus}")
        return other._native


def is_operand(value: object) -> bool:
    return isinstance(value, SparsePolynomial | numbers.Integral)


def as_row(exponents: Any) -> tuple[Any, ...]:
    """A lone exponent is that of x0."""
    return tuple(exponents) if isinstance(exponents, Iterable) else (exponents,)


def matrix(exponents: Any) -> tuple[Vector, tuple[int, int]]:
    """The exponents row by row, and the numbers of rows and columns."""
    if hasattr(exponents, "shape"):
        array = np.asanyarray(exponents)
        if array.ndim not in (1, 2):
            raise ValueError(f"the exponents must have a row for each term, not the shape {array.shape}")
        return vector(array.ravel(), "an exponent"), (len(array), array.shape[1] if array.ndim == 2 else 1)
    if not isinstance(exponents, Iterable):
        raise ValueError(f"expected rows of exponents, not {exponents!r}")
    rows = list(map(as_row, exponents))
    width = max(map(len, rows), default=0)
    flat = list(chain.from_iterable(row + (0,) * (width - len(row)) for row in rows))
    return vector(flat, "an exponent"), (len(rows), width)
