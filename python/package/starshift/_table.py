"""Arrays, data frames and other tables, as columns."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from ._numbers import Array, lossless, side_by_side

SKY_NAMES: list[tuple[str, str]] = [
    ("ra", "dec"),
    ("ra", "de"),
    ("raj2000", "dej2000"),
    ("ra_icrs", "de_icrs"),
    ("alpha_j2000", "delta_j2000"),
]


def is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    return list(value) if is_many(value) else [value]


def column_names(data: Any) -> list[Hashable] | None:
    if isinstance(data, Mapping):
        return list(data)
    names = getattr(getattr(data, "dtype", None), "names", None) or getattr(data, "columns", None)
    return None if names is None else list(names)


class Table:
    """A row per point. The columns of a plain array go by their numbers, from 0."""

    def __init__(self, data: Any, name: str) -> None:
        self.name = name
        if column_names(data) is None and hasattr(data, "ra") and hasattr(data, "dec"):
            data = {"ra": data.ra, "dec": data.dec}
        names = column_names(data)
        self.is_named = names is not None
        if names is None:
            data = lossless(list(data) if isinstance(data, Set) else data, name)
            if data.ndim not in (1, 2):
                raise ValueError(f"the {name} must have a row for each point, but its shape is {data.shape}")
            data = data[:, None] if data.ndim == 1 else data
            names = list(range(data.shape[1]))
        self.data, self.names = data, names

    def has(self, keys: Iterable[Any]) -> bool:
        return all(isinstance(key, Hashable) and key in self.names for key in keys)

    def column(self, key: Any) -> Any:
        if not self.has([key]):
            raise ValueError(f"the {self.name} has no column {key!r}, only {self.names}")
        return self.data[key] if self.is_named else self.data[:, key]

    def numbers(self, keys: list[Any], in_degrees: bool = False) -> Array:
        """These columns side by side. A unit of angle is obeyed if they are wanted `in_degrees`."""
        if not self.is_named and keys == self.names:
            return np.asarray(self.data)
        columns = [self.column(key) for key in keys]
        arrays = [lossless(column, f"{self.name}'s column {key!r}") for key, column in zip(keys, columns, strict=True)]
        if len({len(array) for array in arrays}) != 1:
            raise ValueError(f"the {self.name} needs one or more columns of numbers, all of one length")
        for axis, column in enumerate(columns):
            if in_degrees and hasattr(getattr(column, "unit", None), "to"):
                arrays[axis] = arrays[axis] * column.unit.to("deg")
        return side_by_side(arrays)

    def find(self, *names: str) -> list[Any] | None:
        """The columns with these names in any letter case, if it has them all."""
        by_name = {str(key).lower(): key for key in self.names}
        return [by_name[name] for name in names] if by_name.keys() >= set(names) else None

    def sky_columns(self) -> list[Any] | None:
        return next(filter(None, (self.find(*names) for names in SKY_NAMES)), None)

    def default_columns(self, reserved: list[Any]) -> list[Any]:
        """x, y and z if it has them, and otherwise the numeric columns that are not `reserved`."""
        named = self.find("x", "y", "z") or self.find("x", "y")
        keys = [key for key in named or self.names if key not in reserved]
        if named or not self.is_named:
            return keys
        keys = [key for key in keys if holds_numbers(np.asarray(self.column(key)))]
        if len(keys) > 3 and all(isinstance(key, str) for key in keys):
            warnings.warn(f"all of {keys} are taken as the {self.name}'s coordinates: pass columns", stacklevel=5)
        return keys


def holds_numbers(column: Array) -> bool:
    if column.dtype == object:
        return not any(isinstance(cell, str | bytes) for cell in column.flat)
    return column.dtype.kind in "iuf"
