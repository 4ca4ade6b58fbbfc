"""Sparse convolution, sumsets and 3SUM, on integers of any size."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _core, _wide
from ._numbers import integer, integers
from ._settings import Settings, running
from ._wide import Terms

Vector: TypeAlias = Mapping[int, int] | Iterable[tuple[int, int]]

# The library's indices are below this in magnitude.
INDEX_LIMIT: int = 2**125


def convolve(
    x: Vector, y: Vector, *, at: Iterable[int] | None = None, cyclic: int | None = None, **options: Any
) -> dict[int, int]:
    """The product of two sparse vectors, in time near the size of their sumset.

    Parameters
    ----------
    x, y
        Mappings from index to value, or pairs of the two. The values of repeated indices add up.
    at
        The only indices wanted, for a partial convolution. Their zeros are given too.
    cyclic
        A modulus by which indices wrap.
    **options
        `engine`, `field`, `threads`, `max_memory`, `max_terms`, `progress` and `explain`, as for `find`. At
        `time_limit` this raises `TimeoutError`.

    Examples
    --------
    >>> import starshift
    >>> starshift.convolve({0: 1, 1000: 1}, {0: 1, 1000: -1})
    {0: 1, 2000: -1}
    >>> starshift.convolve({0: 1, 1000: 2}, {0: 1, 1000: 2}, at=[1000, 5])
    {1000: 4, 5: 0}
    """
    first, second = terms_of(x), terms_of(y)
    wanted = None if at is None else integers(at, "an index")
    modulus = None if cyclic is None else integer(cyclic, "cyclic")
    with running(**options) as settings:
        if modulus is None:
            return product(first, second, wanted, None, settings)
        if modulus < 1:
            raise ValueError(f"cyclic must be positive, not {modulus}")
        first, second = _wide.wrapped(first, modulus), _wide.wrapped(second, modulus)
        residues = None if wanted is None else [index % modulus for index in wanted]
        if modulus <= INDEX_LIMIT:
            entries = product(first, second, residues, modulus, settings)
        else:
            lifts = None if residues is None else [lift for index in set(residues) for lift in (index, index + modulus)]
            entries = {}
            for index, value in product(first, second, lifts, None, settings).items():
                entries[index % modulus] = entries.get(index % modulus, 0) + value
    if wanted is None:
        return {index: value for index, value in sorted(entries.items()) if value}
    return {index: entries[index % modulus] for index in wanted}


def sumset(a: Iterable[int], b: Iterable[int], **options: Any) -> dict[int, int]:
    """Each sum of an element of `a` and one of `b`, ascending, with its number of pairs. Repeats count once.

    The options are those of `convolve`.

    >>> import starshift
    >>> starshift.sumset([0, 10], [-10, 0])
    {-10: 1, 0: 2, 10: 1}
    """
    first, second = integers(a, "an element"), integers(b, "an element")
    with running(**options) as settings:
        if are_narrow(first, second):
            return dict(_core.sumset(first, second, settings))
        return _wide.product(ones(first), ones(second), None, settings)


def three_sum(a: Iterable[int], b: Iterable[int], c: Iterable[int], **options: Any) -> tuple[dict[int, int], ...]:
    """For each element of each set, the number of triples a + b + c = 0 that it is in.

    The options are those of `convolve`.

    >>> import starshift
    >>> starshift.three_sum([1, 2], [1, 2], [-3, 9])
    ({1: 1, 2: 1}, {1: 1, 2: 1}, {-3: 2, 9: 0})
    """
    sets = [integers(elements, "an element") for elements in (a, b, c)]
    with running(**options) as settings:
        if are_narrow(*sets):
            return tuple(map(dict, _core.three_sum(sets[0], sets[1], sets[2], settings)))
        counts = []
        for place, own in enumerate(sets):
            negated = [-element for element in sorted(set(own))]
            found = _wide.product(ones(sets[place - 1]), ones(sets[place - 2]), negated, settings)
            counts.append({-index: count for index, count in found.items()})
        return tuple(counts)


def product(x: Terms, y: Terms, wanted: list[int] | None, modulus: int | None, settings: Settings) -> dict[int, int]:
    if not are_narrow([index for index, _ in x + y], wanted or []):
        return _wide.product(x, y, wanted, settings)
    if wanted is None:
        return dict(_core.convolve(x, y, modulus, settings))
    return dict(zip(wanted, _core.convolve_at(x, y, wanted, modulus, settings), strict=True))


def terms_of(vector: Any) -> Terms:
    pairs = (
        vector.items() if hasattr(vector, "items") else vector.tolist() if isinstance(vector, np.ndarray) else vector
    )
    try:
        rows = [(index, value) for index, value in pairs]
    except (TypeError, ValueError):
        raise ValueError("a vector must be a mapping from index to value, or pairs of the two") from None
    indices, values = integers([row[0] for row in rows], "an index"), integers([row[1] for row in rows], "a value")
    return list(zip(indices, values, strict=True))


def ones(elements: list[int]) -> Terms:
    return [(element, 1) for element in sorted(set(elements))]


def are_narrow(*sets: list[int]) -> bool:
    return all(max(map(abs, elements), default=0) < INDEX_LIMIT for elements in sets)
