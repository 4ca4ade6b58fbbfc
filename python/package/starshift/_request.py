"""From keywords to the library's options, which have the command's names. Their meaning is the library's."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

from ._cells import text_of
from ._numbers import real
from ._source import Source, listed

# Each option with the parts of its value.
Options: TypeAlias = list[tuple[str, list[str]]]

DEFAULT_EPSILON: float = 0.1
READING: tuple[str, ...] = (
    "input_format",
    "encoding",
    "delimiter",
    "decimal",
    "header",
    "comment",
    "hdu",
    "model",
    "skip_lines",
    "skip_bad_rows",
)


def first(own: Any, shared: Any) -> Any:
    return shared if own is None else own


def spelled(value: Any) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else text_of(value) or str(value)


def plain(**values: Any) -> Options:
    """Options whose values need only be spelled. None and False are left out."""
    given = {name: value for name, value in values.items() if value is not None and value is not False}
    return [(name.replace("_", "-"), [spelled(part) for part in listed(value)]) for name, value in given.items()]


def reading(keywords: Mapping[str, Any], side: int) -> list[tuple[str, str]]:
    """The options for reading the pattern (0) or the scene (1). Each is one value, or a pair with one for each."""
    for name in keywords.keys() - set(READING):
        raise TypeError(f"unexpected keyword argument {name!r}")
    is_pair = {name: isinstance(value, tuple | list) and len(value) == 2 for name, value in keywords.items()}
    own = {name: value[side] if is_pair[name] else value for name, value in keywords.items()}
    return [(name.replace("_", "-"), spelled(value)) for name, value in own.items() if value is not None]


def selection(side: str, source: Source, columns: Any, label: Any, conditions: list[Any], keep: Any) -> Options:
    """The options that choose the columns and rows of the "pattern" or the "scene". Labels are added to `source`."""
    options = [] if columns is None else [(f"{side}-columns", [str(key) for key in listed(columns)])]
    if label is not None:
        is_list = isinstance(label, list | tuple) and len(label) > 0
        has_all = is_list and all(isinstance(key, Hashable) and key in source.keys for key in label)
        names_columns = isinstance(label, str | int) or has_all or source.path is not None
        options.append(
            (f"{side}-label", list(map(str, listed(label))) if names_columns else source.add("labels", label))
        )
    for condition in (each for given in conditions for each in (given if isinstance(given, list) else [given])):
        if not isinstance(condition, Mapping | None):
            raise ValueError('where must map columns to their values, as in {"atom": ["CA", "CB"]}')
        for key, values in (condition or {}).items():
            options.append((f"{side}-where", [str(key), *map(text_of, listed(values))]))
    return options + plain(**{f"{side}_keep": keep})


def weighting(source: Source, weights: Any) -> Options:
    if weights is None or isinstance(weights, str):
        return plain(weight=weights)
    return plain(weight=source.add("weights", weights if hasattr(weights, "dtype") else listed(weights)))


def distances(value: Any, what: str, is_sky: bool) -> list[str] | None:
    """One distance or several. On the sky, an astropy quantity is converted and a bare number is in arcseconds."""

    def spell(part: Any) -> str:
        if isinstance(part, str) and part.endswith(("arcsec", "arcmin", "deg")):
            return part.replace(" ", "")
        number = part.to_value("arcsec") if is_sky and hasattr(part, "to_value") else part
        return f"{real(number, what)}{'arcsec' if is_sky else ''}"

    return None if value is None else [spell(part) for part in listed(value)]


def plane(sky: Any, centre: Any, radius: Any) -> Options:
    return plain(
        sky=sky if isinstance(sky, str) else bool(sky), centre=centre, radius=distances(radius, "radius", True)
    )
