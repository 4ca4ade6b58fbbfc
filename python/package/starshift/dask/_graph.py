"""The graph of tasks for a search."""

from dataclasses import replace
from typing import Any

import dask.array
import dask.bag
import numpy as np
from dask.delayed import delayed

from .._find import find as find_here
from .._matches import Matches
from .._numbers import integer
from ._job import Job
from ._tiles import joined

# They would need the whole scene, or names for its columns.
UNTILED_OPTIONS: tuple[str, ...] = (
    "grid",
    "sky",
    "centre",
    "radius",
    "columns",
    "scene_columns",
    "label",
    "where",
    "scene_where",
    "keep",
    "scene_keep",
)

# For the best placement, all tiles allow these mismatches in turn, until one has a match. A tile without the pattern
# would otherwise have to prove that even a tenth of it is not there.
BEST_ROUNDS: tuple[str, ...] = ("0%", "5%", "20%", "50%")


def find(pattern: Any, scene: Any, *, tiles: int | None = None, pairs: bool = True, **options: Any) -> Any:
    """`starshift.find`, lazily, in a Dask array of points or in each scene of a Dask bag.

    An array is cut into tiles that overlap by the pattern's reach, and no task holds more than a chunk or a tile of it.
    Exact answers equal those of one machine. Those within a tolerance are as sound and complete.

    Parameters
    ----------
    pattern
        As for `starshift.find`.
    scene
        A Dask array with a row for each point, in any order, or a bag of whole scenes.
    tiles
        The number of tiles. By default, that of the chunks.
    pairs
        Whether the matches have their `pairs`, which take 8 bytes for each point of the pattern.
    **options
        As for `starshift.find`, with one thread for each task by default. Limits on time and memory hold for each
        task. For an array, `scene_label` is a Dask array too, and the options that choose the scene's columns or rows,
        project it or snap it are not offered.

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
    if not isinstance(scene, dask.array.Array) or scene.ndim not in (1, 2):
        raise ValueError("the scene must be a Dask array with a row for each point, or a Dask bag of scenes")
    for option in UNTILED_OPTIONS:
        if options.get(option) is not None and options[option] is not False:
            raise ValueError(
                f"{option} is not offered for a Dask array: apply it to the array, or to the pattern alone"
            )
    scene, labels = in_rows(scene), options.pop("scene_label", None)
    if labels is not None:
        labels = in_rows(dask.array.asarray(labels)).rechunk({0: scene.chunks[0]})
    local = Job(pattern, scene.shape[1], 0 if labels is None else labels.shape[1], pairs, options)
    job = delayed(local, traverse=False)
    chunks = scene.to_delayed().ravel()
    label_chunks = [None] * len(chunks) if labels is None else labels.to_delayed().ravel()
    count = len(chunks) if tiles is None else integer(tiles, "tiles", range(1, 2**20))

    layout = delayed(Job.lay_out)(job, count, *(delayed(Job.survey)(job, chunk) for chunk in chunks))
    pieces = [
        delayed(Job.split, nout=count)(job, number, chunk, label_chunks[number], layout)
        for number, chunk in enumerate(chunks)
    ]
    parts = [delayed(joined)(*column) for column in zip(*pieces, strict=True)]
    answer = None
    for mismatches in rounds(local.is_best, options.get("mismatches")):
        found = (
            delayed(Job.search)(job, number, part, layout, mismatches, answer) for number, part in enumerate(parts)
        )
        answer = delayed(Job.gather)(job, layout, answer, *found)
    return delayed(Job.finish)(job, answer)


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
