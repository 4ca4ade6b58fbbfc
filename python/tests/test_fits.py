"""Fitted maps, limits on the pose, and the reasons for no match."""

import pickle

import numpy as np
import pytest
from conftest import turn
from skimage.transform import ProjectiveTransform

import starshift

OPTIONS = {"tolerance": 1, "rigid": True, "scale": (0.8, 1.25), "best": True}


def test_a_projective_matrix_suits_scikit_image(rng):
    pattern, truth = (
        rng.uniform(0, 500, (200, 2)),
        ProjectiveTransform(np.array([[1, 0.1, 5], [-0.1, 1, 0], [2e-4, 0, 1]])),
    )
    matches = starshift.find(pattern, truth(pattern), fit="projective", **OPTIONS)
    assert np.allclose(matches.matrix, [truth.params]) and matches.pairs.tolist() == [list(range(200))]
    assert np.allclose(ProjectiveTransform(matches[0].matrix)(pattern), matches[0].apply(pattern))


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_a_polynomial_is_applied_as_it_was_fitted(rng, dimensions):
    pattern = rng.uniform(0, 5000, (100 * dimensions, dimensions))
    scene = pattern + 4e-10 * pattern[:, ::-1] * pattern[:, :1] ** 2 + 4e-6 * pattern**2
    match = pickle.loads(pickle.dumps(starshift.find(pattern, scene, fit="polynomial:3", **OPTIONS)[0]))
    assert np.allclose(match.apply(pattern), scene) and match.polynomial["coefficients"].shape[0] == dimensions
    with pytest.raises(ValueError, match="no matrix"):
        _ = match.matrix


def test_no_patch_proves_nothing_and_no_match_says_why(rng):
    pattern, scene = rng.uniform(0, 5000, (2, 80, 2))
    for fit, is_proved, words in [("polynomial:2", False, "does not prove"), ("same", True, 'fit="affine"')]:
        matches = starshift.find(pattern, scene, fit=fit, **OPTIONS)
        assert (len(matches), matches.complete) == (0, is_proved) and words in matches.advice[0]


def test_limits_choose_among_copies(rng):
    pattern = rng.uniform(-9, 9, (8, 2))
    pattern -= pattern.mean(0)
    scene = np.vstack([pattern @ turn(0.05) + [20, 0], pattern + [0, 60], pattern @ turn(2) - [20, 0]])
    count = lambda **limits: len(starshift.find(pattern, scene, tolerance=0.1, rigid=True, **limits))  # noqa: E731
    assert [count(), count(max_shift=30), count(max_angle=5), count(max_shift=30, max_angle=5), count(max_shift=0)] == [
        3,
        2,
        2,
        1,
        0,
    ]
