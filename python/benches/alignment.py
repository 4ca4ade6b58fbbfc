"""starshift and astroalign on the same simulated star lists, on one thread. This needs `pip install astroalign`."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import astroalign
import numpy as np

import starshift

TRIALS: int = 10
SIDE: float = 2048.0
NOISE: float = 0.15
# astroalign's own tolerance, in pixels, and the number of the brightest stars that it uses.
TOLERANCE: float = 2.0
BRIGHTEST: int = 50


def frames(seed: int, stars: int, overlap: float) -> tuple[Any, Any, Any]:
    """Two lists, brightest first, that share a strip of sky. Also where the first truly lies in the second."""
    rng = np.random.default_rng(seed)
    sky, magnitudes = rng.uniform(0, 1, (2 * stars, 2)) * [2 * SIDE, SIDE], -rng.exponential(1, 2 * stars)

    def frame(left: float) -> Any:
        seen = np.flatnonzero((sky[:, 0] > left) & (sky[:, 0] < left + SIDE) & (rng.random(len(sky)) < 0.95))
        order = np.argsort(magnitudes[seen] + rng.normal(0, 0.2, len(seen)))
        return sky[seen[order]] + rng.normal(0, NOISE, (len(seen), 2))

    first, second, angle = frame(0), frame((1 - overlap) * SIDE), rng.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return first @ turn / rng.uniform(0.9, 1.1), second, first


def by_astroalign(pattern: Any, scene: Any) -> Any:
    try:
        return astroalign.find_transform(pattern, scene, max_control_points=BRIGHTEST)[0](pattern)
    except astroalign.MaxIterError:
        return None


def by_starshift(stars: int | None) -> Callable[[Any, Any], Any]:
    def align(pattern: Any, scene: Any) -> Any:
        options: dict[str, Any] = {"tolerance": TOLERANCE, "rigid": True, "scale": (0.8, 1.25), "threads": 1}
        matches = starshift.find(pattern[:stars], scene[:stars], best=True, **options)
        return matches[0].apply(pattern) if matches else None

    return align


def main() -> None:
    methods = {
        "astroalign": by_astroalign,
        f"the same {BRIGHTEST} stars": by_starshift(BRIGHTEST),
        "all stars": by_starshift(None),
    }
    for stars, overlap in [(50, 1.0), (300, 1.0), (300, 0.5), (300, 0.3), (300, 0.2)]:
        report = []
        for name, align in methods.items():
            seconds, right = [], 0
            for seed in range(TRIALS):
                pattern, scene, truth = frames(seed, stars, overlap)
                start = time.perf_counter()
                image = align(pattern, scene)
                seconds.append(time.perf_counter() - start)
                right += image is not None and np.median(np.linalg.norm(image - truth, axis=1)) <= TOLERANCE
            report.append(f"{name}: {right} of {TRIALS} right, {1e3 * statistics.median(seconds):.1f} ms")
        print(f"{stars} stars, {overlap:.0%} overlap.", "; ".join(report), flush=True)


if __name__ == "__main__":
    main()
