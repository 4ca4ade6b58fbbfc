"""Matching within a tolerance, and what its results offer."""

import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import SkyCoord
from conftest import assert_sound, turn
from matplotlib.figure import Figure
from skimage.transform import SimilarityTransform

import starshift


def test_the_best_placement_is_a_transform_that_scikit_image_takes(rng):
    pattern = rng.uniform(0, 1000, (60, 2))
    image = 1.3 * pattern @ turn(0.7).T + [40, -9]
    scene = np.vstack([rng.uniform(0, 1000, (30, 2)), image[20:] + rng.normal(0, 0.1, (40, 2))])
    matches = starshift.find(pattern, scene, tolerance=1, rigid=True, scale=(0.5, 2), best=True)
    (match,) = matches
    assert match.pairs.tolist() == [-1] * 20 + list(range(30, 70))
    assert (matches.complete, matches.least_missing) == (True, 20) and matches.chance < 10
    transform = SimilarityTransform(matrix=match.matrix)
    assert np.allclose([transform.scale, transform.rotation], [1.3, 0.7], atol=1e-3)
    assert np.allclose(transform(pattern), match.apply(pattern)) and np.allclose(match.apply(pattern), image, atol=0.3)
    assert_sound(matches, pattern, scene, 1.1)


def test_mirrors_partners_axes_and_nets():
    pattern = np.array([[0, 0], [5, 0], [0, 9]])
    count = lambda scene, **options: len(starshift.find(pattern, scene, **options))  # noqa: E731
    mirrors = [count(pattern * [1, -1], tolerance=0.1, rigid=True, mirror=mirror) for mirror in (False, True, "only")]
    assert mirrors == [0, 1, 1]
    assert [count([[0, 0]], tolerance=6, one_to_one=distinct) for distinct in (False, True)] == [1, 0]
    assert [count([[0, 0], [5, 0], [0, 10]], tolerance=pair) for pair in [(0.1, 1), (1, 0.1)]] == [1, 0]
    assert count(pattern, tolerance=1, cover=True) > 100


def test_shifts_alone_of_a_measured_lattice(rng):
    pattern, scene = (np.argwhere(np.ones((n, n))) * 3 + rng.normal(0, 0.03, (n * n, 2)) for n in (20, 30))
    matches = starshift.find(pattern, scene, tolerance=0.3, shifts_only=True)
    assert matches.complete and (np.diff(matches.shift[:, 0]) >= 0).all()
    assert sorted(np.rint(matches.shift / 3).tolist()) == np.argwhere(np.ones((11, 11))).tolist()
    assert matches[0].missing == -1 and np.isnan(matches[0].rms) and "missing" not in repr(matches)
    assert len(matches[:2].plot(Figure().subplots()).lines) == 2
    for options in [{"tolerance": 1, "rigid": True}, {"tolerance": 1, "best": True}, {}]:
        with pytest.raises(ValueError, match="shifts"):
            starshift.find(pattern, scene, shifts_only=True, **options)


def test_a_pattern_that_shrinks_onto_one_point_is_warned_of(rng):
    with pytest.warns(UserWarning, match="one_to_one=True"):
        matches = starshift.find(*rng.uniform(0, 100, (2, 20, 2)), tolerance=1, scale=(0.001, 1), best=True)
    assert matches.chance == 20


def test_the_sky_is_projected(rng):
    centre = SkyCoord(0.01 * u.deg, 60 * u.deg)
    angles, distances = rng.uniform(0, 360, 50) * u.deg, rng.uniform(0, 400, 50) * u.arcsec
    first, second = (centre.directional_offset_by(angles + roll * u.deg, distances) for roll in (0, -0.5))
    frame = pd.DataFrame({"mag": 5, "DEC": second.dec.deg, "RA": second.ra.deg})
    for scene, tolerance in [(frame, "0.05arcsec"), (starshift.Scene(second, sky=True), 50 * u.mas)]:
        (match,) = starshift.find(
            {"ra": first.ra.to("rad"), "dec": first.dec}, scene, sky=True, rigid=True, tolerance=tolerance
        )
        assert match.pairs.tolist() == list(range(50)) and match.angle == pytest.approx(0.5, abs=1e-3)
    near = starshift.find(first, frame, sky=True, rigid=True, tolerance=0.05, centre=(0.01, 60), radius="3arcmin")
    assert (near.pairs[0] >= 0).tolist() == (distances < 3 * u.arcmin).tolist() and near.centre == (0.01, 60)
    pixels = (
        np.column_stack(
            [distances.value * np.sin(angles.to_value("rad")), distances.value * np.cos(angles.to_value("rad"))]
        )
        / 2
    )
    assert starshift.find(pixels, first, sky="scene", tolerance=0.5, scale=(1, 3))[0].scale == pytest.approx(2, 1e-3)
    with pytest.warns(UserWarning, match="flat numbers"):
        starshift.find(frame, frame, tolerance=1e-4)


@pytest.mark.parametrize("options", [{}, {"tolerance": 0.1, "rigid": True}])
def test_columns_rows_slices_and_pickles_agree(rng, options):
    pattern, scene = np.array([[0, 0], [1, 0], [0, 2], [3, 3]]), rng.integers(0, 7, (40, 2))
    matches = starshift.find(pattern, scene, mismatches=1, **options)
    assert len(matches) > 3 and pickle.loads(pickle.dumps(matches[-1])) == matches[len(matches) - 1]
    assert_sound(matches, pattern, scene, 0.11)
    copy, listed = pickle.loads(pickle.dumps(matches)), list(matches)
    for name in ["shift", "missing", "rotation", "scale", "angle", "rms", "mirrored", "centroid", "matrix", "pairs"]:
        assert np.array_equal(getattr(copy, name), [getattr(match, name) for match in listed]), name
    assert list(matches[1::2]) == listed[1::2] and copy == matches != matches[1:]
    assert np.allclose(matches.centroid[0], matches[0].apply(pattern.mean(0)))
    with pytest.raises(IndexError):
        matches[len(matches)]


def test_results_print_and_plot():
    matches = starshift.find([[0, 0], [4, 0], [0, 1]], [[0, 0], [0, 4], [-1, 0], [9, 9]], tolerance=0.1, rigid=True)
    assert repr(matches).split()[:5] == ["1", "match", "shift", "missing", "angle"] and "angle=90" in repr(matches[0])
    assert repr(starshift.find([0, 1], [5])) == "no match" and repr(starshift.find([0], range(99))).endswith("...")
    scene, placed = matches.plot(Figure().add_subplot()).lines
    assert len(scene.get_xydata()) == 4 and np.allclose(placed.get_xydata(), [[0, 0], [0, 4], [-1, 0]])
    assert starshift.find([0], range(999)).plot(Figure().add_subplot()).get_title() == "the first 200 of 999 matches"
