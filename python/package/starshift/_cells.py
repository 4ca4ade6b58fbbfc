"""A column of an array or a data frame, as the library takes it: integers, floats or texts, with its nulls kept."""

import numbers
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._numbers import EXACT_IN_FLOAT, INT64, Array, as_array

# A null is NaN among floats, and empty among texts.
Cells: TypeAlias = Array | list[str]

# The rows that the library's guesses look at, as many as in a file.
SAMPLED_ROWS: int = 200


class Column(NamedTuple):
    """What the library knows of a column before it asks for the cells."""

    name: str
    aliases: list[str]
    unit: str
    # The name of the vector that this column is an element of.
    vector: str
    is_numeric: bool
    first_cells: list[str]


def text_of(cell: Any) -> str:
    """A cell as a file would spell it."""
    if isinstance(cell, str | bytes):
        return cell if isinstance(cell, str) else cell.decode(errors="replace")
    if isinstance(cell, float | np.floating) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    return "" if text in ("None", "nan", "NaN", "<NA>", "NaT", "--") else text


def unit_of(column: Any) -> str:
    """The astropy unit of a column. An uncommon unit of angle is given as a multiple of the degree."""
    unit = getattr(column, "unit", None)
    if unit is None or not hasattr(unit, "is_equivalent"):
        return ""
    is_common = str(unit) in ("deg", "rad", "arcmin", "arcsec", "mas")
    return f"{unit.to('deg')} deg" if unit.is_equivalent("deg") and not is_common else str(unit)


def unpacked(data: Any, name: str) -> tuple[Array, Array | None]:
    """The values of an array or a column, and which are null if its type keeps them apart."""
    if hasattr(data, "isna"):
        if isinstance(data.dtype, np.dtype):
            return np.asarray(data), None
        kind = getattr(data.dtype, "numpy_dtype", np.dtype(object))
        values = data.to_numpy(kind, na_value=kind.type(0)) if kind.kind in "biuf" else np.asarray(data.astype(object))
        return values, np.asarray(data.isna())
    if hasattr(data, "null_count") and np.any(np.asarray(data.is_null())):
        # polars and Arrow would give NumPy floats, in which wide integers are rounded.
        return np.array(data.to_pylist() if hasattr(data, "to_pylist") else data.to_list(), object), None
    if isinstance(data, np.ma.MaskedArray) or hasattr(data, "unmasked"):
        values = np.asarray(getattr(data, "unmasked", data))
        return values, np.broadcast_to(np.asarray(data.mask), values.shape)
    return as_array(data, name), None


def cells_of(data: Any, name: str, counts_booleans: bool = False) -> Cells:
    """The cells row after row. Numbers stay numbers if int64 or float64 holds them exactly."""
    array, nulls = unpacked(data, name)
    kind, has_nulls = array.dtype.kind, nulls is not None and bool(nulls.any())
    is_whole = kind == "i" or kind == "u" and int(array.max(initial=0)) in INT64 or kind == "b" and counts_booleans
    if is_whole and not has_nulls:
        return np.require(array, np.int64, ["C", "A"]).ravel()
    if kind == "f" and array.itemsize <= 8 or is_whole and (abs(array.astype(np.float64)) < EXACT_IN_FLOAT).all():
        floats = np.require(array, np.float64, ["C", "A"])
        return (floats if nulls is None else np.where(nulls, np.nan, floats)).ravel()
    texts = [text_of(cell) for cell in (array.flat if kind in "Mm" else array.ravel().tolist())]
    return (
        texts if nulls is None else ["" if is_null else text for text, is_null in zip(texts, nulls.flat, strict=True)]
    )


def header_of(key: Any, column: Any, name: str, vector: str = "") -> Column:
    """A key that is no string, such as a number that pandas gave the column, says nothing of its meaning."""
    first = getattr(column, "iloc", column)[:SAMPLED_ROWS]
    array, nulls = unpacked(first, name)
    is_numeric = array.dtype.kind in "iuf"
    if array.dtype == object:
        filled = [cell for cell in (array if nulls is None else array[~nulls]).flat if text_of(cell)]
        is_numeric = bool(filled) and all(
            type(cell) is not bool and isinstance(cell, numbers.Number) for cell in filled
        )
    cells = [] if array.dtype.kind == "f" else cells_of(first, name)
    texts = cells if isinstance(cells, list) else [text_of(cell) for cell in cells.tolist()]
    if isinstance(key, str):
        return Column(key, [], unit_of(column), vector, is_numeric, texts)
    return Column("", [str(key)], unit_of(column), vector, is_numeric, [] if is_numeric else texts)
