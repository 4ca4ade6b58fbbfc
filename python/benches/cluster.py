"""A scene that is larger than a worker's memory limit, on a local cluster."""

import time
from typing import Any

import dask.array
import numpy as np
from dask.delayed import delayed
from distributed import Client, LocalCluster

import starshift.dask

WORKERS: int = 2
MEMORY_LIMIT: int = 10**9
CHUNKS: int = 50
CHUNK_POINTS: int = 2_000_000
COPIES: int = 1000
SIDE: int = 2**30


def planted() -> tuple[Any, Any]:
    """The pattern, and the shifts of its copies."""
    rng = np.random.default_rng(CHUNKS)
    return rng.integers(0, SIDE // 200, (CHUNKS, 2)), rng.integers(0, SIDE, (COPIES, 2))


def chunk(number: int) -> Any:
    """Points from all over the scene, with one point of every copy."""
    pattern, shifts = planted()
    scattered = np.random.default_rng(number).integers(0, SIDE, (CHUNK_POINTS - COPIES, 2))
    return np.vstack([scattered, pattern[number] + shifts])


def main() -> None:
    pattern, shifts = planted()
    chunks = [dask.array.from_delayed(delayed(chunk)(number), (CHUNK_POINTS, 2), np.int64) for number in range(CHUNKS)]
    scene = dask.array.concatenate(chunks)
    cluster = LocalCluster(
        n_workers=WORKERS, threads_per_worker=1, memory_limit=MEMORY_LIMIT, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        workers, start = set(client.nthreads()), time.perf_counter()
        matches = starshift.dask.find(pattern, scene).compute()
        seconds, lost = time.perf_counter() - start, len(workers - set(client.nthreads()))
    assert matches.shift.tolist() == sorted(shifts.tolist())
    print(f"{len(scene):,} points in {scene.nbytes / 1e9:.1f} GB, on {WORKERS} workers of {MEMORY_LIMIT / 1e9:.1f} GB:")
    print(f"all {len(matches)} copies in {seconds:.1f} s, with {lost} workers lost")


if __name__ == "__main__":
    main()
