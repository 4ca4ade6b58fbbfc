"""Matching a text against a pattern with wildcards."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from . import _core
from ._numbers import integer, integers
from ._settings import running

Text: TypeAlias = Mapping[int, Hashable] | Iterable[Hashable]


def wildcard(
    pattern: Text,
    text: Text,
    *,
    pattern_length: int | None = None,
    text_length: int | None = None,
    text_wildcards: bool = False,
    **options: Any,
) -> list[range]:
    """The positions at which the pattern matches the text, as ascending runs.

    Parameters
    ----------
    pattern, text
        A string, in which "*" is a wildcard; another sequence, in which None is; or a mapping from position to symbol,
        in which the positions that are not listed are. Symbols are any hashable values.
    pattern_length, text_length
        At most 2^63. By default the length of a sequence, or the last position plus one.
    text_wildcards
        Whether the text has wildcards too. If not, a "*" there is a letter, and its gaps match only wildcards.
    **options
        As for `convolve`.

    Examples
    --------
    >>> import starshift
    >>> [position for run in starshift.wildcard("a*a", "abacaa") for position in run]
    [0, 2]
    >>> starshift.wildcard({0: "a", 2: "b"}, {10**15: "a", 10**15 + 2: "b"})
    [range(1000000000000000, 1000000000000001)]
    """
    numbers: dict[Hashable, int] = {}

    def sparse(given: Text, length: int | None, has_wildcards: bool) -> tuple[list[tuple[int, int]], int]:
        try:
            entries = dict(given if isinstance(given, Mapping) else enumerate(given))
            positions = integers(entries, "a position", range(2**63))
            blank = "*" if has_wildcards and isinstance(given, str) else None
            listed = [pair for pair in zip(positions, entries.values(), strict=True) if pair[1] != blank]
            symbols = [(position, numbers.setdefault(symbol, len(numbers))) for position, symbol in listed]
        except TypeError as error:
            raise ValueError(f"expected a sequence or a mapping of hashable symbols: {error}") from None
        return symbols, max(positions, default=-1) + 1 if length is None else integer(
            length, "a length", range(2**63 + 1)
        )

    sought, searched = sparse(pattern, pattern_length, True), sparse(text, text_length, text_wildcards)
    with running(**options) as settings:
        return [range(*run) for run in _core.wildcard(sought, searched, bool(text_wildcards), settings)]
