"""Giving each occurrence once, although it is near a border and several tiles have found it.

Within a tolerance, two tiles may show one occurrence by different fits. Dropping either could lose a placement that
only that fit accounts for. So where the tiles agree, one of each set of equal rows is kept. Where they do not, the rows
around that place are replaced by one more search, of just the points near those rows.

A placement's *centre* is where it puts the middle of the pattern. The *reach* bounds how far from there it has points
or partners. A row and a placement that it accounts for thus have centres within two reaches, and so have two rows that
should be merged.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from .._matches import Matches
from .._numbers import Array
from ._tiles import Box

# Distances from a tile's core, in reaches. A tile's *own* rows account for all placements in its core. They could be
# merged with the rows that it must *share* with other tiles. It reports those, and holds all their partners.
OWN: int = 2
SHARED: int = 2 * OWN
REPORTED: int = SHARED + 1
HELD: int = REPORTED + 1

# The reach exceeds the pattern's radius by this many tolerances.
REACH_BEYOND_PATTERN: float = 2.5

# Tiles search with a slack that is smaller by this share. That leaves room to drop a row for its twin.
SPARED_SLACK: float = 1e-3


def around(core: Box, reach: list[float], times: int) -> Box:
    margins = [times * side for side in reach]
    return core.widened(margins, margins)


def images_of(matches: Matches, points: Array) -> Array:
    """Where each match puts each of the points."""
    turned = points @ matches.rotation.transpose(0, 2, 1)
    return np.asarray(matches.scale[:, None, None] * turned + matches.shift[:, None])


def near(points: Array, images: Array, radius: Array) -> Array:
    """The places of the points that are within `radius`, which may differ by axis, of any of the images."""
    if images.size == 0 or len(points) == 0:
        return np.zeros(0, np.int64)
    tree = cKDTree(images.reshape(-1, points.shape[1]) / radius, balanced_tree=False)
    return np.flatnonzero(tree.query(points / radius, distance_upper_bound=1)[0] <= 1)


def twin_groups(matches: Matches, pattern: Array, room: Array) -> Array:
    """For each row, the first row that has the same partners and an image within `room` of its image."""
    _, firsts, groups = np.unique(np.sort(matches.pairs, axis=1), axis=0, return_index=True, return_inverse=True)
    earlier = firsts[groups.ravel()]
    later = np.flatnonzero(earlier != np.arange(len(matches)))
    for row, own, other in zip(
        later, *(images_of(matches[rows], pattern) for rows in (later, earlier[later])), strict=True
    ):
        # A symmetric pattern has the same image with its points in another order.
        if not np.allclose(own / room, other / room, 0, 0.1) and len(near(own, other, room)) < len(own):
            earlier[row] = row
    return np.asarray(earlier)


def settle(centres: Array, tiles: Array, twins: Array, cores: list[Box], reach: list[float]) -> tuple[Array, Array]:
    """The rows that are kept as they are, and those whose surroundings must be searched again."""
    is_own = np.zeros(len(centres), bool)
    for tile, core in enumerate(cores):
        is_own[tiles == tile] = around(core, reach, OWN).holds(centres[tiles == tile])
    rows = np.unique(twins[is_own])
    if len(rows) == 0:
        return rows, rows
    is_disputed = np.zeros(len(rows), bool)
    for tile, core in enumerate(cores):
        is_disputed |= around(core, reach, SHARED).holds(centres[rows]) & ~np.isin(rows, twins[tiles == tile])
    cluster = clusters(centres[rows] / (SHARED * np.array(reach)))
    is_searched_again = np.isin(cluster, cluster[is_disputed])
    return rows[~is_searched_again], rows[is_searched_again]


def clusters(points: Array) -> Array:
    """Numbers that are equal for any two points within 1 of each other on every axis."""
    cells, cell_of = np.unique(np.floor(points), axis=0, return_inverse=True)
    links = cKDTree(cells).query_pairs(1, p=np.inf, output_type="ndarray")
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(cells), len(cells)))
    return np.asarray(connected_components(graph, directed=False)[1][cell_of.ravel()])
