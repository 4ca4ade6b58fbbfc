"""From numbers of any type to those that the library takes, with nothing lost silently."""

import math
import numbers
import operator
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# As the native module takes integers: an array of int64, or a list if they do not fit one.
Vector: TypeAlias = Array | list[int]

EXACT_IN_FLOAT: int = 2**53
INT64: range = range(-(2**63), 2**63)


def integer(value: Any, what: str, within: range | None = None) -> int:
    """`value` as a Python integer. A float that is whole counts as one."""
    try:
        whole = operator.index(value)
    except TypeError:
        if not isinstance(value, numbers.Real | Decimal) or not -math.inf < float(value) < math.inf:
            raise ValueError(f"{what} must be an integer, not {value!r}") from None
        whole = int(value)  # type: ignore[arg-type]
        if whole != value:
            raise ValueError(f"{what} must be an integer, not {value}") from None
    if within is not None and whole not in within:
        raise ValueError(f"{what} must be from {within.start} to {within.stop - 1}, not {whole}")
    return whole


def integers(values: Any, what: str, within: range | None = None) -> list[int]:
    values = values.tolist() if isinstance(values, np.ndarray) else values
    if not isinstance(values, Iterable):
        raise ValueError(f"expected a collection of integers, not {values!r}")
    return [value if within is None and type(value) is int else integer(value, what, within) for value in values]


def vector(values: Any, what: str) -> Vector:
    """Integers in their order. An array or a list of words is converted without a loop in Python."""
    if isinstance(values, Mapping):
        raise ValueError("expected a sequence of integers, not a mapping: `SparsePolynomial` takes terms by exponent")
    if np.ma.is_masked(values):
        raise ValueError(f"{what} is masked")
    if isinstance(values, list | tuple | range) and set(map(type, values)) <= {int}:
        try:
            return np.array(values, np.int64)
        except OverflowError:
            return list(values)
    if hasattr(values, "dtype") and np.ndim(values) == 1 and np.asarray(values).dtype.kind in "biuf":
        array = np.asarray(values)
        if array.dtype.kind in "bi" or bool(((array == np.floor(array)) & (abs(array) < EXACT_IN_FLOAT)).all()):
            return array.astype(np.int64, copy=False)
        return array.tolist() if array.dtype.kind == "u" else integers(array, what)
    return integers(values, what)


def real(value: Any, what: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{what} must be a number, not {value!r}") from None


def as_array(data: Any, name: str) -> Array:
    """`data` as NumPy takes it, except that no integer is rounded."""
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"the {name} has rows of different lengths") from None
    # NumPy makes floats of a list that mixes them with integers, or has integers of both signs past 2^63.
    if array.dtype.kind == "f" and not hasattr(data, "dtype") and (abs(array) >= EXACT_IN_FLOAT).any():
        return np.array(data, dtype=object)
    return array


def lossless(data: Any, name: str) -> Array:
    """`data` as int64 or float64 if one of them holds it exactly, and otherwise as objects."""
    if np.ma.is_masked(data):
        raise ValueError(f"the {name} has masked values")
    array = as_array(data, name)
    kind = array.dtype.kind
    if kind not in "biufO":
        raise ValueError(f"the {name} must hold real numbers, not {array.dtype}")
    if kind in "bi" or kind == "u" and int(array.max(initial=0)) in INT64:
        return array.astype(np.int64)
    return array.astype(np.float64 if kind == "f" and array.itemsize <= 8 else object)


def as_float64(array: Array, name: str) -> Array:
    """The nearest floats to a `lossless` array."""
    if array.dtype != object:
        return array.astype(np.float64, copy=False)
    return np.array([real(value, f"a coordinate of the {name}") for value in array.flat]).reshape(array.shape)
