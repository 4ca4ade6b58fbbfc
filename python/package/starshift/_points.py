"""The points that are matched, with their labels, weights and rows."""

import unicodedata
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _core
from ._numbers import Array, as_float64, integer, integers
from ._table import Table, listed

ARCSECONDS_PER_DEGREE: float = 3600.0


@dataclass(frozen=True)
class Selection:
    """Which columns and rows of one input are used."""

    columns: Any = None
    label: Any = None
    weights: Any = None
    conditions: tuple[Mapping[Any, Any] | None, ...] = ()
    keep: Any = None
    # True for RA and Dec, and None to go by the names of the columns.
    sky: bool | None = False
    # The pattern's weights. If it was cut from the scene's table, that has their column too, which is no coordinate.
    other_weights: Any = None


@dataclass(frozen=True)
class Points:
    name: str
    coordinates: Array
    # The names of the columns, if they have any.
    axes: list[Any] | None
    # The number of rows in the input, and those that are used unless all are.
    count: int
    rows: Array | None = None
    labels: Array | None = None
    weights: Array | None = None
    # The centre of the plane that they have been projected onto.
    centre: tuple[float, float] | None = None

    @property
    def dimensions(self) -> int:
        return int(self.coordinates.shape[1])

    def select(self, places: Array) -> "Points":
        return replace(
            self,
            coordinates=self.coordinates[places],
            rows=places if self.rows is None else self.rows[places],
            labels=None if self.labels is None else self.labels[places],
            weights=None if self.weights is None else self.weights[places],
        )

    def native(self) -> tuple[Array, tuple[list[str], int] | None, Array | None]:
        labels = None if self.labels is None else (self.labels.ravel().tolist(), self.labels.shape[1])
        return self.coordinates, labels, self.weights

    def distinct_count(self) -> int:
        """Points with different labels are distinct."""
        labels = [()] * len(self.coordinates) if self.labels is None else map(tuple, self.labels.tolist())
        return len(set(zip(map(tuple, self.coordinates.tolist()), labels, strict=True)))

    def total_weight(self) -> int:
        return self.distinct_count() if self.weights is None else sum(self.weights.tolist())


def read(
    data: Any,
    name: str,
    selection: Selection,
    *,
    like: list[Any] | None = None,
    centre: tuple[float, float] | None = None,
    radius: float | None = None,
) -> Points:
    """The chosen points, projected if they are on the sky. Columns named `like` the other input's go by name."""
    table = Table(data, name)
    label_keys = keys_of(table, selection.label)
    weight_key = selection.weights if isinstance(selection.weights, str) else None
    weight_keys = [key for key in (selection.weights, selection.other_weights) if isinstance(key, str)]
    keys, is_sky = axes_of(table, selection, [*(label_keys or []), *weight_keys], like)
    coordinates = table.numbers(keys, in_degrees=is_sky)
    count = len(coordinates)
    points = Points(name, coordinates, keys if table.is_named else None, count)
    if selection.label is not None:
        cells = np.array([table.column(key) for key in label_keys], object).T if label_keys else selection.label
        points = replace(points, labels=label_texts(cells, name, count))
    if selection.weights is not None:
        given = integers(
            selection.weights if weight_key is None else table.column(weight_key), "a weight", range(1, 2**64)
        )
        if len(given) != count:
            raise ValueError(f"the {name} has {count} points but {len(given)} weights")
        points = replace(points, weights=np.array(given, np.uint64))
    if not all(each is None or isinstance(each, Mapping) for each in selection.conditions):
        raise ValueError('where must map columns to their values, as in {"atom": ["CA", "CB"]}')
    tests = [
        is_among(table.column(key), values) for each in selection.conditions for key, values in (each or {}).items()
    ]
    if tests:
        points = points.select(np.flatnonzero(np.logical_and.reduce(tests)))
    if not is_sky or len(points.coordinates) == 0:
        return keep(points, table, selection.keep)
    if points.dimensions != 2:
        raise ValueError(f"the {name} has {points.dimensions} coordinates, but the sky has RA and Dec")
    points = replace(points, coordinates=as_float64(points.coordinates, name))
    centre = centre or _core.mean_direction(points.coordinates)
    if radius is not None:
        is_near = _core.separations(points.coordinates, centre) * ARCSECONDS_PER_DEGREE <= radius
        points = points.select(np.flatnonzero(is_near))
    points = keep(points, table, selection.keep)
    return replace(points, coordinates=_core.project(points.coordinates, centre).reshape(-1, 2), centre=centre)


def keys_of(table: Table, label: Any) -> list[Any] | None:
    """The columns that `label` names, unless it holds the labels themselves."""
    names_columns = isinstance(label, str) or isinstance(label, list | tuple) and table.is_named and table.has(label)
    return listed(label) if names_columns else None


def axes_of(table: Table, selection: Selection, reserved: list[Any], like: list[Any] | None) -> tuple[list[Any], bool]:
    """The columns of the coordinates, and whether they are RA and Dec."""
    sky = table.sky_columns()
    if selection.columns is not None:
        keys = listed(selection.columns)
    elif sky and selection.sky is not False:
        keys = sky
    elif like and table.is_named and table.has(like):
        keys = like
    else:
        keys = table.default_columns(reserved)
    is_named_sky = sky is not None and set(sky) <= set(keys)
    if selection.sky is False and is_named_sky:
        warnings.warn(f"the {table.name}'s RA and Dec are matched as flat numbers: pass sky=True", stacklevel=4)
    is_flat = any(str(key).lower().startswith(("x", "y")) for key in keys)
    is_sky = selection.sky if selection.sky is not None else not is_flat
    return (sky if is_sky and sky and set(sky) == set(keys) else keys), is_sky


def text_of(cell: Any) -> str:
    """One spelling for what people take to be one label."""
    if isinstance(cell, float | np.floating) and cell.is_integer():
        cell = int(cell)
    return unicodedata.normalize("NFC", cell.decode() if isinstance(cell, bytes) else str(cell)).strip()


def label_texts(cells: Any, name: str, count: int) -> Array:
    array = np.array(cells, object)
    if array.ndim not in (1, 2) or len(array) != count:
        raise ValueError(f"the {name}'s labels must be names of its columns, or one for each of its {count} points")
    array = array[:, None] if array.ndim == 1 else array
    return np.array([text_of(cell) for cell in array.flat], object).reshape(array.shape)


def is_among(column: Any, values: Any) -> Array:
    wanted = {text_of(value) for value in listed(values)}
    return np.array([text_of(cell) in wanted for cell in np.asarray(column).tolist()], bool)


def keep(points: Points, table: Table, rule: Any) -> Points:
    """The rows that are least in a column, or the greatest after a minus sign. Ties go by coordinates."""
    if rule is None:
        return points
    if not isinstance(rule, tuple | list) or len(rule) != 2:
        raise ValueError(f"keep must be a count and a column, such as (50, 'mag') or (50, '-flux'), not {rule!r}")
    count, key = integer(rule[0], "the count of keep", range(1, 2**63)), rule[1]
    is_reversed = isinstance(key, str) and key.startswith("-")
    values = table.numbers([key[1:] if is_reversed else key])[slice(None) if points.rows is None else points.rows, 0]
    if (values != values).any():
        raise ValueError(f"the {points.name}'s column {key!r} has NaN, so keep cannot rank it")
    ranks = np.unique(values, return_inverse=True)[1]
    order = np.lexsort([*as_float64(points.coordinates, points.name).T[::-1], -ranks if is_reversed else ranks])
    return points.select(np.sort(order[:count]))
