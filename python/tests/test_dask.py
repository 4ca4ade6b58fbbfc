"""Tiles and bags, on a local cluster of worker processes."""

import os

import dask
import dask.array as da
import dask.bag as db
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from conftest import assert_sound, brute_force, rows, turn
from distributed import Client, LocalCluster
from scipy.spatial import cKDTree

import starshift
import starshift.dask


@pytest.fixture(scope="module", autouse=True)
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path_factory.mktemp("dask"))}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster, Client(cluster) as own:
        yield own


def tiled(pattern, scene, **options):
    return starshift.dask.find(pattern, da.from_array(scene, chunks=(len(scene) // 3 + 1, 1)), **options).compute()


@pytest.mark.parametrize("options", [{"mismatches": 2}, {"best": True}, {"mismatches": 3, "limit": 7}])
@pytest.mark.parametrize(("tiles", "offset"), [(1, 0), (5, 2**62 + 1), (16, -(2**63) + 9)])
def test_exact_answers_equal_those_of_one_machine(rng, tiles, offset, options):
    pattern, scene = rng.integers(-4, 4, (6, 2)), rng.integers(-9, 15, (250, 2)) + offset
    found, expected = tiled(pattern, scene, tiles=tiles, **options), starshift.find(pattern, scene, **options)
    assert found == expected and np.array_equal(found.pairs, expected.pairs) and len(found) > 0
    assert "limit" in options or rows(found) == brute_force(pattern, scene, options.get("mismatches", found.missing[0]))


def test_labels_and_chunks_of_unknown_size(rng):
    scene, labels = rng.integers(0, 200, 300), rng.choice(["a", "b"], 300)
    options = {"pattern_label": ["a", "*", "b"]}
    lazy = starshift.dask.find([0, 1, 5], da.from_array(scene, 70), scene_label=da.from_array(labels, 99), **options)
    assert lazy.compute() == starshift.find([0, 1, 5], scene, scene_label=labels, **options) and len(lazy.compute()) > 0
    even = da.from_array(scene, 70)[da.from_array(scene, 70) % 2 == 0]
    found = starshift.dask.find([0, 2], even, tiles=400 // 20).compute()
    assert np.array_equal(found.pairs, starshift.find([0, 2], scene[scene % 2 == 0]).pairs)


def planted(rng, copies, side, noise):
    """Turned and scaled copies of a pattern among clutter. Half of them lie on the middle lines, where tiles part."""
    pattern, centres = rng.uniform(-10, 10, (7, 2)), rng.uniform(-side, side, (copies, 2))
    centres[::4, 0] = centres[1::4, 1] = 0
    images = [rng.uniform(0.9, 1.1) * pattern @ turn(rng.uniform(0, 7)) + centre for centre in centres]
    scene = np.vstack(
        [*(image[1:] + rng.uniform(-noise, noise, (6, 2)) for image in images), rng.uniform(-side, side, (500, 2))]
    )
    return (
        pattern,
        rng.permutation(np.vstack([scene, [1, -1] * scene[-500:], [-1, 1] * scene[-500:], -scene[-500:]])),
        images,
    )


@pytest.mark.parametrize(("copies", "side"), [(24, 3000), (100, 300)])
def test_each_occurrence_within_a_tolerance_is_given_once(rng, copies, side):
    pattern, scene, images = planted(rng, copies, side, 0.03)
    options = {"tolerance": 0.05, "rigid": True, "scale": (0.9, 1.1), "mismatches": 1}
    found = tiled(pattern, scene, tiles=4, **options)
    assert_sound(found, pattern, scene, 0.055)
    assert sorted(found.pairs.tolist()) == sorted(starshift.find(pattern, scene, **options).pairs.tolist())
    for image in images:
        assert sum(cKDTree(match.apply(pattern)).query(image[1:])[0].max() <= 0.115 for match in found) == 1


def test_a_lattice_has_matches_across_every_border():
    scene = np.indices((25, 25)).reshape(2, -1).T * 10.0
    found = tiled([[0, 0], [10, 0], [0, 10], [10, 10]], scene, tolerance=1, rigid=True, tiles=6)
    assert len(found) == len({frozenset(pairs) for pairs in found.pairs.tolist()}) == 24 * 24


@pytest.mark.parametrize("mismatches", [0, 1])
def test_crowded_matches_are_merged_and_complete_across_borders(rng, mismatches):
    for _ in range(4):
        pattern, scene = rng.uniform(0, 6, (3 + mismatches, 2)), rng.uniform(0, 60, (400, 2))
        options = {"tolerance": 0.5, "rigid": True, "mismatches": mismatches}
        found = tiled(pattern, scene, tiles=6, **options)
        assert_sound(found, pattern, scene, 0.55)
        assert len(np.unique(np.sort(found.pairs), axis=0)) == len(found) > 20
        images = np.array([match.apply(pattern) for match in found])
        for match in starshift.find(pattern, scene, **options):
            points = match.apply(pattern)[match.pairs >= 0]
            gaps = np.linalg.norm(points[None, :, None] - images[:, None], axis=3).min(2).max(1)
            assert match.max_residual > 0.5 or gaps.min() <= 2.3 * 0.5


@pytest.mark.parametrize("options", [{}, {"tolerance": 0.1}])
def test_a_data_frame_goes_through_the_shuffle_by_the_same_rules(rng, options):
    y, x = rng.integers(0, 40, (2, 900))
    frame = pd.DataFrame({"id": range(900), "Y_IMAGE": y, "X_IMAGE": x, "kind": rng.choice(["a", "b", None], 900)})
    pattern = pd.DataFrame({"x": [0, 1, 7], "y": [0, 2, 7], "kind": ["a", "*", "b"]})
    options = options | {"label": "kind", "where": {"kind": ["a", "*", None]}}
    found = starshift.dask.find(pattern, dd.from_pandas(frame, npartitions=18), **options).compute()
    expected = starshift.find(pattern, frame, **options)
    assert sorted(np.rint(found.shift).tolist()) == sorted(np.rint(expected.shift).tolist()) != []
    assert sorted(found.pairs[:, 0]) == sorted(expected.pairs[:, 0])


def test_a_masked_chunk_is_refused():
    with pytest.raises(ValueError, match="masked"):
        starshift.dask.find([0, 1], da.ma.masked_equal(da.arange(9, chunks=4), 5)).compute()


def test_the_best_placement_within_a_tolerance(rng):
    scene = rng.uniform(-500, 500, (2000, 2))
    pattern = np.vstack([scene[abs(scene).max(1) < 50] @ turn(1), rng.uniform(-50, 50, (3, 2))])
    found = tiled(pattern, scene, tolerance=0.01, rigid=True, best=True, tiles=4)
    assert (found.missing.tolist(), found.least_missing, found.complete) == ([3], 3, True) and found.chance < 10
    assert_sound(found, pattern, scene, 0.011)


def losing_its_worker(marker):
    """A function that returns its argument, except that its first call ends the process."""

    def load(data):
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return data
        os._exit(1)

    return load


def test_a_worker_may_be_lost_midway(rng, tmp_path):
    pattern, scene = rng.integers(0, 5, (4, 2)), rng.integers(0, 40, (1200, 2))
    chunks = [dask.delayed(np.array)(chunk) for chunk in np.split(scene, 6)]
    # The last chunk waits for the others, so the lost worker has results by then.
    chunks[-1] = dask.delayed(losing_its_worker(str(tmp_path / "lost")))(dask.delayed(lambda *all: all[-1])(*chunks))
    lazy = starshift.dask.find(pattern, da.concatenate([da.from_delayed(chunk, (200, 2), int) for chunk in chunks]))
    assert not (tmp_path / "lost").exists()
    assert lazy.compute() == starshift.find(pattern, scene) and (tmp_path / "lost").exists()


def test_a_bag_of_scenes_keeps_its_order_although_a_worker_is_lost(rng, tmp_path):
    pattern, scenes = rng.integers(0, 3, (3, 2)), list(rng.integers(0, 9, (8, 50, 2)))
    bag = db.from_sequence(scenes, npartitions=4).map(losing_its_worker(str(tmp_path / "lost")))
    found = starshift.dask.find(pattern, bag, mismatches=1).compute()
    assert [rows(each) for each in found] == [brute_force(pattern, scene, 1) for scene in scenes]
    assert np.array_equal(found[3].pairs, starshift.find(pattern, scenes[3], mismatches=1).pairs)
    assert (tmp_path / "lost").exists()


def test_bad_options_are_refused_at_once_and_bad_points_when_they_are_met():
    scene = da.arange(100, chunks=30)
    for options, cause in [
        ({"grid": 2}, "not offered"),
        ({"rigid": True}, "needs tolerance"),
        ({"tiles": 0}, "tiles"),
    ]:
        with pytest.raises(ValueError, match=cause):
            starshift.dask.find([0, 1], scene, **options)
    with pytest.raises(ValueError, match="2 dimensions"):
        starshift.dask.find([[0, 1]], scene)
    with pytest.raises(ValueError, match="chunk . of the scene, row 1.*not an integer"):
        starshift.dask.find([0, 1], scene / 2).compute()
    with pytest.raises(ValueError, match="pairs=False"):
        _ = starshift.dask.find([0, 1], scene, pairs=False).compute().pairs
