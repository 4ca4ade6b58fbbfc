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


def frames(seed: int, stars: int, overlap: float, barrel: float) -> tuple[Any, Any, Any]:
    """Two lists, brightest first, that share a strip of sky. Also where the first truly lies in the second.

    The second is seen through a lens that pulls the middle of each edge inward by the share `barrel`.
    """
    rng = np.random.default_rng(seed)
    sky, magnitudes = rng.uniform(0, 1, (2 * stars, 2)) * [2 * SIDE, SIDE], -rng.exponential(1, 2 * stars)

    def frame(left: float) -> Any:
        seen = np.flatnonzero((sky[:, 0] > left) & (sky[:, 0] < left + SIDE) & (rng.random(len(sky)) < 0.95))
        order = np.argsort(magnitudes[seen] + rng.normal(0, 0.2, len(seen)))
        return sky[seen[order]] + rng.normal(0, NOISE, (len(seen), 2))

    def lens(points: Any) -> Any:
        offsets = points - [(1.5 - overlap) * SIDE, SIDE / 2]
        return points - barrel * offsets * (offsets**2).sum(1, keepdims=True) / (SIDE / 2) ** 2

    first, second, angle = frame(0), frame((1 - overlap) * SIDE), rng.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    is_shared = first[:, :1] > (1 - overlap) * SIDE
    return first @ turn / rng.uniform(0.9, 1.1), lens(second), np.where(is_shared, lens(first), np.nan)


def by_astroalign(pattern: Any, scene: Any) -> Any:
    try:
        return astroalign.find_transform(pattern, scene, max_control_points=BRIGHTEST)[0](pattern)
    except astroalign.MaxIterError:
        return None


def by_starshift(stars: int | None, fit: str | None) -> Callable[[Any, Any], Any]:
    def align(pattern: Any, scene: Any) -> Any:
        options: dict[str, Any] = {"tolerance": TOLERANCE, "rigid": True, "scale": (0.8, 1.25), "threads": 1}
        matches = starshift.find(pattern[:stars], scene[:stars], best=True, fit=fit, **options)
        return matches[0].apply(pattern) if matches else None

    return align


def race(align: Callable[[Any, Any], Any], stars: int, overlap: float, barrel: float) -> str:
    """The error of a draw is the rms distance from the true places, over the stars in the overlap."""
    seconds, errors = [], []
    for seed in range(TRIALS):
        pattern, scene, truth = frames(seed, stars, overlap, barrel)
        start = time.perf_counter()
        image = align(pattern, scene)
        seconds.append(time.perf_counter() - start)
        errors.append(np.inf if image is None else np.sqrt(np.nanmean(((image - truth) ** 2).sum(1))))
    right = sum(error <= TOLERANCE for error in errors)
    accuracy = f"error {statistics.median(errors):.3f} px, at worst {max(errors):.3f}"
    return f"{right} of {TRIALS} right, {accuracy}, {1e3 * statistics.median(seconds):.1f} ms"


def main() -> None:
    plain = [(50, 1.0, 0.0), (300, 1.0, 0.0), (300, 0.5, 0.0), (300, 0.3, 0.0), (300, 0.2, 0.0)]
    for stars, overlap, barrel in [*plain, (300, 1.0, 0.01), (300, 0.5, 0.01), (1500, 1.0, 0.03)]:
        fit = "polynomial:3" if barrel else "same"
        methods = {
            "astroalign": by_astroalign,
            f"the same {BRIGHTEST} stars, {fit}": by_starshift(BRIGHTEST, fit),
            f"all stars, {fit}": by_starshift(None, fit),
        }
        print(f"{stars} stars, {overlap:.0%} overlap, {barrel:.0%} barrel distortion")
        for name, align in methods.items():
            print(f"  {name}: {race(align, stars, overlap, barrel)}", flush=True)


if __name__ == "__main__":
    main()
