"""The graph of tasks for a search."""

from dataclasses import replace
from typing import Any

import dask.array
import dask.bag
import numpy as np
from dask.delayed import delayed

from .._find import find as find_here
from .._matches import Matches
from .._numbers import Array, integer
from ._job import Job
from ._tiles import Piece, joined

# They would need the whole scene at once.
UNTILED_OPTIONS: tuple[str, ...] = ("grid", "sky", "centre", "radius", "keep", "scene_keep", "fit")
# They need names for the scene's columns.
FRAME_OPTIONS: tuple[str, ...] = ("columns", "scene_columns", "label", "where", "scene_where")

# Up to this many pieces, each gets a task of its own. More go through Dask's shuffle, which has a fixed cost.
MOST_PIECE_TASKS: int = 256

# For the best placement, all tiles allow these mismatches in turn, until one has a match. A tile without the pattern
# would otherwise have to prove that even a tenth of it is not there.
BEST_ROUNDS: tuple[str, ...] = ("0%", "5%", "20%", "50%")


def find(pattern: Any, scene: Any, *, tiles: int | None = None, pairs: bool = True, **options: Any) -> Any:
    """`starshift.find`, lazily, in a Dask array or data frame of points, or in each scene of a Dask bag.

    A scene is cut into tiles that overlap by the pattern's reach, and no task holds more than a chunk or a tile of it.
    Exact answers equal those of one machine. Those within a tolerance are as sound and complete.

    Parameters
    ----------
    pattern
        As for `starshift.find`.
    scene
        A Dask array or data frame with a row for each point, in any order, or a bag of whole scenes.
    tiles
        The number of tiles. By default, that of the chunks.
    pairs
        Whether the matches have their `pairs`, which take 8 bytes for each point of the pattern.
    **options
        As for `starshift.find`, with one thread for each task by default. Limits on time and memory hold for each
        task. For an array, `scene_label` is a Dask array too, and the scene's columns and rows cannot be chosen.
        `keep`, `sky`, `grid` and `fit` are offered only for a bag.

    Returns
    -------
    A `Delayed` whose value is the `Matches`, or for a bag a bag of them.

    Examples
    --------
    >>> import dask.array, starshift.dask
    >>> squares = dask.array.arange(1000, chunks=250) ** 2
    >>> starshift.dask.find([0, 1001], squares).compute().shift.ravel().tolist()
    [1024, 1600, 4624, 250000]
    """
    options = {"threads": 1} | options
    if isinstance(scene, dask.bag.Bag):
        return scene.map(find_in_one, delayed((pattern, pairs, options), traverse=False))
    is_array = isinstance(scene, dask.array.Array)
    if not (scene.ndim in (1, 2) if is_array else hasattr(scene, "npartitions") and hasattr(scene, "columns")):
        raise ValueError("the scene must be a Dask array or data frame with a row for each point, or a bag of scenes")
    for option in UNTILED_OPTIONS + (FRAME_OPTIONS if is_array else ()):
        if options.get(option) is not None and options[option] is not False:
            raise ValueError(f"{option} is not offered for this scene: apply it to the scene, or to the pattern alone")
    labels = options.pop("scene_label", None) if is_array else None
    scene = in_rows(scene) if is_array else scene
    if labels is not None:
        labels = in_rows(dask.array.asarray(labels)).rechunk({0: scene.chunks[0]})
    template = np.empty((0, scene.shape[1])) if is_array else scene._meta
    local = Job(pattern, template, 0 if labels is None else labels.shape[1], pairs, options)
    job = delayed(local, traverse=False)
    chunks = list(scene.to_delayed().ravel()) if is_array else scene.to_delayed()
    label_chunks = [None] * len(chunks) if labels is None else labels.to_delayed().ravel()
    count = len(chunks) if tiles is None else integer(tiles, "tiles", range(1, 2**20))

    surveys = (delayed(Job.survey)(job, number, chunk) for number, chunk in enumerate(chunks))
    layout = delayed(Job.lay_out)(job, count, *surveys)
    parts = shuffled([(job, number, chunk, label_chunks[number], layout) for number, chunk in enumerate(chunks)], count)
    answer = None
    for mismatches in rounds(local.is_best, options.get("mismatches")):
        found = (
            delayed(Job.search)(job, number, part, layout, mismatches, answer) for number, part in enumerate(parts)
        )
        answer = delayed(Job.gather)(job, layout, mismatches, answer, *found)
    return delayed(Job.finish)(job, answer)


def shuffled(splits: list[tuple[Any, ...]], count: int) -> list[Any]:
    """The `count` tiles, given the arguments of `Job.split` for each chunk."""
    if len(splits) * count <= MOST_PIECE_TASKS:
        pieces = [delayed(Job.split, nout=count)(*arguments) for arguments in splits]
        return [delayed(joined)(*column) for column in zip(*pieces, strict=True)]
    # The pieces form a matrix with a row for each chunk, and Dask rechunks it by columns. On a cluster that is its
    # peer-to-peer shuffle. Elsewhere it goes in stages, and the limit keeps a task to the size of a row or column.
    rows = [dask.array.from_delayed(delayed(split_into_row)(*arguments), (1, count), object) for arguments in splits]
    limit = np.dtype(object).itemsize * max(len(rows), count)
    columns = dask.array.concatenate(rows).rechunk((-1, 1), block_size_limit=limit)
    return [delayed(join_column)(column) for column in columns.to_delayed(optimize_graph=False).ravel()]


def split_into_row(job: Job, *arguments: Any) -> Array:
    return np.array([job.split(*arguments)], object)


def join_column(column: Array) -> Piece:
    return joined(*column.flat)


def rounds(is_best: bool, mismatches: Any) -> list[Any]:
    return [*BEST_ROUNDS, None] if is_best and mismatches is None else [mismatches]


def in_rows(array: Any) -> Any:
    """With two axes, and whole rows in each chunk."""
    return array[:, np.newaxis] if array.ndim == 1 else array.rechunk({1: -1})


def find_in_one(scene: Any, job: tuple[Any, bool, dict[str, Any]]) -> Matches:
    """The matches without the scene, which stays on its worker."""
    pattern, pairs, options = job
    matches = find_here(pattern, scene, **options)
    return replace(matches, _pairs=matches.pairs if pairs else None, _scene=None)
