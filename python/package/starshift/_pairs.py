"""The partners in exact matches, which are looked up only if they are asked for."""

from dataclasses import dataclass, field

import numpy as np

from . import _core
from ._numbers import Array
from ._points import Points
from ._settings import Settings

# Each lookup sorts the scene, so one match gets its partners along with its neighbours: this many in all.
BLOCK_PAIRS: int = 1 << 20


def in_input_rows(pairs: Array, pattern: Points, scene: Points) -> Array:
    """From the points that were matched to the rows of the input. A pattern row that was left out has no partner."""
    if scene.rows is not None:
        pairs = np.append(scene.rows, -1)[pairs]
    if pattern.rows is None:
        return pairs
    wide = np.full((len(pairs), pattern.count), -1, np.int64)
    wide[:, pattern.rows] = pairs
    return wide


@dataclass
class ExactPairs:
    pattern: Points
    scene: Points
    shifts: Array
    # The number of the last block that was looked up, and its pairs.
    block: tuple[int, Array] | None = field(default=None, repr=False)

    def select(self, index: slice | Array) -> "ExactPairs":
        return ExactPairs(self.pattern, self.scene, self.shifts[index])

    def all(self) -> Array:
        if len(self.shifts) == 0:
            return np.empty((0, self.pattern.count), np.int64)
        pattern, scene = (
            (np.require(each.coordinates, None, ["C", "A"]), each.labels) for each in (self.pattern, self.scene)
        )
        pairs = _core.exact_pairs(pattern, scene, self.shifts.ravel().tolist(), Settings())
        return in_input_rows(pairs.reshape(len(self.shifts), -1), self.pattern, self.scene)

    def __getitem__(self, index: int) -> Array:
        size = max(1, BLOCK_PAIRS // self.pattern.count)
        (number, place), block = divmod(index, size), self.block
        if block is None or block[0] != number:
            block = self.block = number, self.select(slice(number * size, (number + 1) * size)).all()
        return np.array(block[1][place])
