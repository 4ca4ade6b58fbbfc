"""Giving each occurrence once, although it is near a border and two tiles have found it.

Within a tolerance, two tiles may show one occurrence by different fits. Dropping either could lose a placement that
only that fit accounts for, so a row is dropped only where it is proved that none is lost.

A placement's *centre* is where it puts the middle of the pattern. The *reach* bounds how far from there it has points
or partners. A row and a placement that it accounts for thus have centres within two reaches, and two rows that account
for one placement within four. A tile holds the points within `HELD` reaches of its core, so its rows are right within
`REPORTED` reaches, and it is complete for all that the rows within `TRUSTED` reaches account for.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from .._matches import Matches
from .._numbers import Array
from ._tiles import Box

ACCOUNTED: int = 2
TRUSTED: int = 1
REPORTED: int = TRUSTED + 2 * ACCOUNTED
HELD: int = REPORTED + 1

# Tiles search with a slack that is smaller by this share. That leaves room to drop a row for its twin.
SPARED_SLACK: float = 1e-3


def around(core: Box, reach: list[float], times: int) -> Box:
    margins = [times * side for side in reach]
    return core.widened(margins, margins)


def centres_of(matches: Matches, middle: Array) -> Array:
    return np.asarray(matches.scale[:, None] * (matches.rotation @ middle) + matches.shift)


def needed(centres: Array, tiles: Array, cores: list[Box], reach: list[float]) -> Array:
    """Which rows to keep, given each one's tile.

    A cluster of rows that lies where one tile is trusted is taken from that tile alone. In a wider cluster, each tile
    keeps the rows that may account for a placement in its core.
    """
    if len(centres) == 0:
        return np.zeros(0, bool)
    cluster = clusters(centres / (2 * ACCOUNTED * np.array(reach)))
    source, is_near = np.full(cluster.max() + 1, -1), np.zeros(len(centres), bool)
    for tile, core in enumerate(cores):
        strays = np.bincount(cluster, ~around(core, reach, TRUSTED).holds(centres))
        source[(strays == 0) & (source < 0)] = tile
        is_near[tiles == tile] = around(core, reach, ACCOUNTED).holds(centres[tiles == tile])
    return np.where(source[cluster] < 0, is_near, source[cluster] == tiles)


def clusters(points: Array) -> Array:
    """Numbers that are equal for any two points within 1 of each other on every axis."""
    cells, cell_of = np.unique(np.floor(points), axis=0, return_inverse=True)
    links = cKDTree(cells).query_pairs(1, p=np.inf, output_type="ndarray")
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(cells), len(cells)))
    return np.asarray(connected_components(graph, directed=False)[1][cell_of.ravel()])


def are_twins(matches: Matches, pattern: Array, room: Array) -> Array:
    """Which rows have the partners of an earlier one, and an image within `room` of its image."""
    _, firsts, groups = np.unique(np.sort(matches.pairs, axis=1), axis=0, return_index=True, return_inverse=True)
    earlier, twins = firsts[groups.ravel()], np.zeros(len(matches), bool)
    for row in np.flatnonzero(earlier != np.arange(len(matches))):
        own, other = (matches[int(at)].apply(pattern) / room for at in (row, earlier[row]))
        twins[row] = cKDTree(other).query(own)[0].max() <= 1
    return twins
