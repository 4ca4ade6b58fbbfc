"""The options that every computation takes, and its reports of progress."""

import dataclasses
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple, TypeAlias

from . import _core
from ._numbers import integer, real

Engine: TypeAlias = Literal["auto", "direct", "folded", "scaling"]
Field: TypeAlias = Literal["auto", "ntt", "cheng", "ark"]

UINT64: range = range(2**64)
# A shorter run shows no line of progress.
LINE_DELAY: float = 0.5


class Progress(NamedTuple):
    """What a `progress` callback is given, some twenty times a second."""

    task: str
    """The task under way, such as "proving that none is better"."""
    done: int
    """The steps of this task that are done."""
    total: int
    """The steps that it has in all, or 0 if that is not known."""
    found: int
    """The matches so far. With `best`, the improvements."""


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_core.wait_for_abandoned_work)


@dataclasses.dataclass(frozen=True)
class Settings:
    """As the native module reads them."""

    engine: str = "auto"
    field: str = "auto"
    threads: int = 0
    deadline: float | None = None
    max_memory: int = dataclasses.field(default_factory=_core.memory_allowance)
    max_terms: int | None = None
    on_progress: Callable[[str, int, int, int], object] | None = None
    on_stage: Callable[[str, float, str], object] | None = None

    @property
    def time_limit(self) -> float | None:
        """The seconds that are left."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())


class ProgressLine:
    """One line on standard error, which rewrites itself."""

    def __init__(self) -> None:
        self.start = time.monotonic()
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        seconds = time.monotonic() - self.start
        if seconds >= LINE_DELAY:
            share = f", {progress.done / progress.total:.0%}" if progress.total else ""
            self.write(f"{seconds:.0f} s, {progress.found} found, {progress.task}{share}")

    def write(self, text: str) -> None:
        if text or self.width:
            print("\r" + text.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(text)


def print_stage(name: str, seconds: float, detail: str) -> None:
    print(f"{1e3 * seconds:10.1f} ms  {name}: {detail}", file=sys.stderr)


@contextmanager
def running(
    engine: Engine = "auto",
    field: Field = "auto",
    threads: int | None = None,
    time_limit: float | None = None,
    max_memory: int | None = None,
    max_terms: int | None = None,
    progress: bool | Callable[[Progress], object] = False,
    explain: bool = False,
) -> Iterator[Settings]:
    """Checks the options, starts the clock, and clears the line of progress at the end."""
    if time_limit is not None and not real(time_limit, "time_limit") >= 0:
        raise ValueError(f"time_limit must be a number of seconds, not {time_limit!r}")
    line = ProgressLine()
    show = progress if callable(progress) else line
    try:
        yield Settings(
            engine=str(engine),
            field=str(field),
            threads=0 if threads is None else integer(threads, "threads", range(1, 1025)),
            deadline=None if time_limit is None else time.monotonic() + float(time_limit),
            max_memory=_core.memory_allowance() if max_memory is None else integer(max_memory, "max_memory", UINT64),
            max_terms=None if max_terms is None else integer(max_terms, "max_terms", UINT64),
            on_progress=(lambda *state: show(Progress(*state))) if progress else None,
            on_stage=print_stage if explain else None,
        )
    finally:
        line.write("")
