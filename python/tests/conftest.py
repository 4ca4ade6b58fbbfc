"""Scenes and brute forces that the tests share."""

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def brute_force(pattern, scene, mismatches, weights=None):
    """The shifts with their missing weights, ascending."""
    pattern, scene = [tuple(map(int, point)) for point in pattern], {tuple(map(int, point)) for point in scene}
    weights = dict.fromkeys(pattern, 1).items() if weights is None else list(zip(pattern, weights, strict=True))
    shifts = {tuple(b - a for a, b in zip(p, q, strict=True)) for p in pattern for q in scene}
    lands = lambda point, shift: tuple(a + b for a, b in zip(point, shift, strict=True)) in scene  # noqa: E731
    missing = {shift: sum(weight for point, weight in weights if not lands(point, shift)) for shift in shifts}
    return sorted(row for row in missing.items() if row[1] <= mismatches)


def rows(matches):
    return list(zip(map(tuple, matches.shift.tolist()), matches.missing.tolist(), strict=True))


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def assert_sound(matches, pattern, scene, reach):
    for match in matches:
        paired = match.pairs >= 0
        assert match.missing == (~paired).sum()
        assert np.linalg.norm(match.apply(pattern)[paired] - scene[match.pairs[paired]], axis=1).max() <= reach


def endless_search():
    """Some points of a crowd in 4D. The first matches come at once, and the proof takes far too long."""
    crowd = np.random.default_rng(2).uniform(0, 10, (60, 4))
    return {"pattern": crowd[:8], "scene": crowd, "tolerance": 1, "rigid": True, "mismatches": 2, "epsilon": 0.01}
