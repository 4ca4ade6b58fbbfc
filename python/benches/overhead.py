"""What a call from Python adds to the library's time, on a million points and one thread."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import starshift

RUNS: int = 15


def workloads() -> dict[str, tuple[Any, Any]]:
    rng = np.random.default_rng(1)
    line, plane = rng.integers(0, 2**56, (10**6, 1)), rng.integers(0, 2**28, (10**6, 2))
    steps = rng.integers(2**39, 2**40, (2, 1))
    lattices = [np.indices((side, side)).reshape(2, -1).T @ steps for side in (550, 1000)]
    return {
        "scattered on a line": (line[:1000], line),
        "scattered in the plane": (plane[:1000], plane),
        "lattice": (lattices[0], rng.permutation(lattices[1])),
    }


def race(pattern: Any, scene: Any, folder: Path) -> tuple[float, float, int]:
    """The least times of the library and of the package, which take turns, and the number of matches."""
    pattern.tofile(folder / "pattern")
    scene.tofile(folder / "scene")
    manifest = Path(__file__).parents[1] / "Cargo.toml"
    command = ["cargo", "run", "--quiet", "--release", "--manifest-path", str(manifest), "--example", "library"]
    command += [str(folder / "pattern"), str(folder / "scene"), str(scene.shape[1])]
    environment, pipe, times = os.environ | {"RAYON_NUM_THREADS": "1"}, subprocess.PIPE, []
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment) as library:
        assert library.stdin and library.stdout
        for _ in range(RUNS):
            print(file=library.stdin, flush=True)
            seconds, count = library.stdout.readline().split()
            start = time.perf_counter()
            matches = starshift.find(pattern, scene, threads=1)
            times.append((float(seconds), time.perf_counter() - start))
            assert len(matches) == int(count)
    return min(pair[0] for pair in times), min(pair[1] for pair in times), int(count)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, (pattern, scene) in workloads().items():
            library, package, count = race(pattern, scene, Path(folder))
            times = f"{1e3 * library:.1f} ms, from Python {1e3 * package:.1f} ms"
            print(f"{name}, {count} matches: {times}, {package / library:.2f} times")


if __name__ == "__main__":
    main()
