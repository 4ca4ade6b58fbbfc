"""A pattern or a scene as it was given: a path, an array or a table. The library chooses its columns and rows."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ._cells import Cells, Column, cells_of, header_of, unit_of, unpacked

# Some neighbouring columns, from the first up to but not including the last, and their cells.
Block: TypeAlias = tuple[int, int, Cells]


def listed(value: Any) -> list[Any]:
    """One value or several, as a list."""
    is_many = isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    return list(value) if is_many else [value]


def is_sky_coord(data: Any) -> bool:
    return hasattr(type(data), "transform_to")


def column_keys(data: Any) -> list[Hashable] | None:
    if isinstance(data, Mapping):
        return list(data)
    keys = getattr(getattr(data, "dtype", None), "names", None) or getattr(data, "column_names", None)
    keys = keys or getattr(data, "columns", None)
    return None if keys is None else list(keys)


class Source:
    """The native module reads the attributes, and then asks for the `cells` of the columns that it needs.

    Sky coordinates are transformed to the astropy `frame`, if one is given. `reading` has the options for a file.
    """

    def __init__(self, data: Any, name: str, reading: list[tuple[str, str]], frame: Any = None) -> None:
        self.path = os.fspath(data) if isinstance(data, str | os.PathLike) else None
        self.name, self.reading, self.frame = self.path or name, reading, frame
        self.content: bytes | None = None
        self.columns: list[Column] = []
        self.keys: list[Hashable] = []
        self.row_count = 0
        # The values of each column. Those of a plain array stay together instead.
        self._values: list[Any] = []
        self._array: Any = None
        self._blocks: list[Block] = []
        if self.path is not None:
            return
        if is_sky_coord(data) or column_keys(data) is None and hasattr(data, "ra") and hasattr(data, "dec"):
            data = self._ra_and_dec(data)
        keys = column_keys(data)
        if keys is None:
            self._take_array(list(data) if isinstance(data, Set) else data)
        else:
            self._take_table(data, keys)

    def _ra_and_dec(self, coordinates: Any) -> dict[str, Any]:
        if is_sky_coord(coordinates):
            if self.frame is None:
                own = coordinates if hasattr(coordinates, "ra") else coordinates.icrs
                self.frame = getattr(own, "frame", own).replicate_without_data()
            if not coordinates.is_equivalent_frame(self.frame):
                # Without its old attributes, such as the equinox, the result has those of the new frame.
                coordinates = getattr(coordinates, "frame", coordinates).transform_to(self.frame)
        return {"ra": coordinates.ra, "dec": coordinates.dec}

    def _take_array(self, data: Any) -> None:
        array, nulls = unpacked(data, self.name)
        if array.ndim not in (1, 2) or array.size == 0 < len(array):
            raise ValueError(f"the {self.name} must have a row for each point, but its shape is {array.shape}")
        self.row_count = len(array)
        if self.row_count:
            self._array = (array if nulls is None else np.ma.array(array, mask=nulls)).reshape(len(array), -1)
            self._values = [None] * self._array.shape[1]
            self.columns = [Column("", [], unit_of(data), "", True, [])] * len(self._values)

    def _take_table(self, data: Any, keys: list[Hashable]) -> None:
        self.keys = keys
        for place, key in enumerate(keys):
            for name, vector, values in self._split(key, data.iloc[:, place] if hasattr(data, "iat") else data[key]):
                self.columns.append(header_of(name, values, self.name, vector))
                self._values.append(values)
        self.row_count = len(self._values[0]) if self._values else 0
        if not self.row_count and not any(column.is_numeric for column in self.columns):
            self.columns = []

    def _split(self, key: Any, column: Any) -> Iterator[tuple[Any, str, Any]]:
        """A column for each element of a vector, as in a file. Each comes with its key and the vector's name."""
        if is_sky_coord(column):
            yield from ((f"{key}.{axis}", str(key), values) for axis, values in self._ra_and_dec(column).items())
            return
        if not hasattr(column, "dtype") and not hasattr(column, "null_count"):
            column = unpacked(listed(column), self.name)[0]
        if getattr(column, "ndim", 1) == 2:
            yield from ((f"{key}_{place + 1}", str(key), column[:, place]) for place in range(column.shape[1]))
        elif getattr(column, "ndim", 1) == 1:
            yield key, "", column

    def add(self, what: str, values: Any) -> list[str]:
        """Adds columns with a value, or a row of values, for each point. Returns their names."""
        if self.path is not None:
            raise ValueError(f"the {what} of a file must be given as its columns")
        array, nulls = unpacked(values if hasattr(values, "dtype") else np.array(values, object), what)
        if array.ndim not in (1, 2) or len(array) != self.row_count:
            found = f"{len(array)} {what}" if array.ndim in (1, 2) else f"{what} of shape {array.shape}"
            raise ValueError(f"the {self.name} has {self.row_count} points but {found}, which name no columns either")
        table = np.ma.array(array, mask=False if nulls is None else nulls)
        columns = [table] if table.ndim == 1 else list(table.T)
        names = [f"given {what} {number}" for number in range(len(columns))]
        if self.columns:
            self.columns += [Column(name, [], "", "", False, []) for name in names]
            self._values += columns
        return names

    def cells(self, numeric: list[int], compared: list[int]) -> list[Block]:
        """The cells of the columns that are read as numbers, and of those whose text is compared."""
        if not self._values:
            return self._blocks
        width = 0 if self._array is None else self._array.shape[1]
        is_whole = width > 0 and numeric[:width] == list(range(width))
        blocks: list[Block] = [(0, width, cells_of(self._array, self.name, True))] if is_whole else []
        for place in sorted({*numeric, *compared} - set(range(width if is_whole else 0))):
            values = self._array[:, place] if place < width else self._values[place]
            blocks.append((place, place + 1, cells_of(values, self.name, place in numeric)))
        self._blocks = blocks
        return blocks

    def load(self) -> None:
        """Reads a file's bytes, so that later changes to the file make no difference."""
        if self.path is not None:
            try:
                self.content = Path(self.path).read_bytes()
            except OSError as error:
                raise ValueError(f"{self.path}: {error.strerror}") from None

    def detach(self) -> None:
        """Keeps a copy of the cells that were last asked for, and lets go of the caller's data."""
        self._blocks = [(start, stop, cells.copy()) for start, stop, cells in self._blocks]
        self._values, self._array = [], None
