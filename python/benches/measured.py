"""Times the search on lattices with noise, and draws `docs/measured.svg`. One thread.

The spacing is ten tolerances, and the noise a tenth of one on each axis.
"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from numpy.typing import NDArray

import starshift

Points = NDArray[np.float64]
Task = tuple[Points, Points, dict[str, Any]]

SPACING: float = 10.0
DRAWS: int = 5
# A curve ends at the first size that takes longer.
LONGEST: float = 12.0


def turned(points: Points, angle: float) -> Points:
    return np.asarray(points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def measured(rng: np.random.Generator, points: Points, lost: float = 0) -> Points:
    return np.asarray((points + rng.normal(0, 0.1, points.shape))[rng.random(len(points)) >= lost])


def cubic(count: float, dimensions: int) -> Points:
    return np.asarray(np.argwhere(np.ones((round(count ** (1 / dimensions)),) * dimensions)) * SPACING, np.float64)


def hexagonal(count: int) -> Points:
    height = 3**0.5 / 2
    row, column = np.indices((round((count / height) ** 0.5), round((count * height) ** 0.5))).reshape(2, -1)
    return np.asarray(np.column_stack([column + row % 2 / 2, row * height]) * SPACING)


def crop(rng: np.random.Generator, sites: Points) -> tuple[Points, Points]:
    """A part with half the side, and the whole. 3% of the sites are vacant, and 0.5% of the whole's atoms unseen."""
    atoms, side = sites[rng.random(len(sites)) > 0.03], np.ptp(sites, axis=0)
    corner = rng.uniform(0.1, 0.4, len(side)) * side
    return measured(rng, atoms[((atoms > corner) & (atoms < corner + side / 2)).all(1)]), measured(rng, atoms, 0.005)


def every_shift(rng: np.random.Generator, count: int) -> Task:
    angle = rng.uniform(0, 6)
    part, whole = (measured(rng, turned(cubic(points, 2), angle)) for points in (count / 4, count))
    return part, whole, {"shifts_only": True}


def best_shift(rng: np.random.Generator, count: int) -> Task:
    return *crop(rng, hexagonal(count)), {"best": True}


def best_motion(rng: np.random.Generator, count: int) -> Task:
    part, whole = crop(rng, hexagonal(count))
    return turned(part, rng.uniform(0, 6)), whole, {"best": True, "rigid": True}


def best_shift_in_3d(rng: np.random.Generator, count: int) -> Task:
    return *crop(rng, cubic(count, 3)), {"best": True}


def times(make: Callable[[np.random.Generator, int], Task], count: int, draws: int, engine: Any) -> list[float]:
    """The seconds of each draw, or none if one does not end in time."""
    seconds = []
    for draw in range(draws):
        pattern, scene, options = make(np.random.default_rng(draw), count)
        start = time.perf_counter()
        found = starshift.find(pattern, scene, tolerance=1, threads=1, engine=engine, time_limit=LONGEST, **options)
        if not found.complete:
            return []
        assert len(found) > 0
        seconds.append(time.perf_counter() - start)
    return seconds


def main() -> None:
    figure = Figure((8, 4.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="scene points", ylabel="seconds, one thread")
    for number, make in enumerate([every_shift, best_shift, best_motion, best_shift_in_3d]):
        name = make.__name__.replace("_", " ").replace("3d", "3D")
        for engine, draws, style in [("auto", DRAWS, "o-"), ("direct", 1, ":")]:
            curve = []
            for count in (2_500, 5_000, 10_000, 20_000, 40_000, 160_000, 400_000):
                if not (seconds := times(make, count, draws, engine)):
                    break
                curve.append((count, float(np.median(seconds))))
                print(f"{name}, {engine}, {count}: median {curve[-1][1]:.3f} s, worst {max(seconds):.3f} s", flush=True)
            axes.plot(*zip(*curve, strict=True), style, color=f"C{number}", label=name if engine == "auto" else None)
    axes.plot([], [], ":", color="0.4", label="the direct engine alone")
    axes.legend(loc="lower right")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "starshift"}):
        figure.savefig(Path(__file__).parents[2] / "docs/measured.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
