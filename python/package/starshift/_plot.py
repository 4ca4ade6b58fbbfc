"""Drawing matches with matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ._match import Match, counted
from ._numbers import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MATCHES: int = 200
MOST_POINTS: int = 200_000


def draw(pattern: Array, scene: Array | None, matches: Sequence[Match], axes: Axes | None) -> Axes:
    """In one dimension, each match gets a line of its own above the scene."""
    if axes is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plotting needs matplotlib: pip install matplotlib") from error
        axes = pyplot.figure().add_subplot()
    if scene is not None:
        axes.plot(*on_paper(scene, 0).T, ".", color="0.6", markersize=3, label="scene")
    shown = matches[: max(1, min(MOST_MATCHES, MOST_POINTS // len(pattern)))]
    if shown:
        images = [on_paper(match.apply(pattern), line) for line, match in enumerate(shown, 1)]
        axes.plot(*np.concatenate(images).T, "o", fillstyle="none", label="pattern, placed")
    if pattern.shape[1] > 1:
        axes.set_aspect("equal", adjustable="datalim")
    title = counted(len(matches))
    axes.set_title(title if len(shown) == len(matches) else f"the first {len(shown)} of {title}")
    if axes.lines:
        axes.legend(loc="upper right")
    return axes


def on_paper(points: Array, line: int) -> Array:
    return np.column_stack([points[:, :2].astype(np.float64), np.full(len(points), line)])[:, :2]
