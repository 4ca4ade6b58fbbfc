"""Exact matching, and the forms that its input may take."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from conftest import brute_force, rows

import starshift


@pytest.mark.parametrize("field", ["auto", "ntt", "ark", "cheng"])
@pytest.mark.parametrize("engine", ["auto", "direct", "folded", "scaling"])
def test_every_engine_and_field_agrees_with_a_brute_force(rng, engine, field):
    pattern, scene, weights = rng.integers(-3, 3, (6, 2)), rng.integers(-5, 5, (60, 2)), rng.integers(1, 5, 6).tolist()
    options = {"weights": weights, "engine": engine, "field": field}
    expected = brute_force(pattern, scene, 5, weights)
    assert rows(starshift.find(pattern, scene, mismatches=5, **options)) == expected != []
    least = min(missing for _, missing in expected)
    best = starshift.find(pattern, scene, best=True, **options)
    assert (rows(best), best.least_missing) == ([row for row in expected if row[1] == least], least)


FORMS = {
    "list": np.ndarray.tolist,
    "set": lambda points: set(map(tuple, points.tolist())),
    "fortran": np.asfortranarray,
    "strided": lambda points: np.repeat(points, 2, axis=1)[::-1, ::2],
    "frame": lambda points: pd.DataFrame({"name": "star", "mag": 1.5, "Y": points[:, 1], "X": points[:, 0]}),
    "unnamed frame": pd.DataFrame,
    "nullable frame": lambda points: pd.DataFrame(points, dtype="Int64"),
    "table": lambda points: Table(points, names=["time", "pitch"]),
    "records": lambda points: np.rec.fromarrays(points.T, names="x,y"),
    "dict": lambda points: {"x": points[:, 0].tolist(), "y": points[:, 1]},
} | {
    kind: lambda points, kind=kind: points.astype(kind)
    for kind in ["int8", "uint16", ">i4", "uint64", "float16", "float32", "longdouble", "object"]
}


@pytest.mark.parametrize("form", FORMS)
def test_any_type_and_layout(rng, form):
    pattern, scene = rng.integers(0, 4, (4, 2)), rng.integers(0, 9, (70, 2))
    assert rows(starshift.find(*map(FORMS[form], (pattern, scene)), mismatches=1)) == brute_force(pattern, scene, 1)


def test_integers_never_pass_through_floats():
    big = 2**62 + 1
    for scene in [[[big, 0], [big + 1, 1.0]], pd.DataFrame({"x": np.array([big, big + 1], "uint64"), "y": [0.0, 1.0]})]:
        assert rows(starshift.find([[0, 0], [1, 1]], scene)) == [((big, 0), 0)]
    (match,) = starshift.find([-(2**63)], [2**63 - 1])
    assert (match.shift.tolist(), match.apply([1]).tolist(), match.pairs.tolist()) == ([2**64 - 1], [2**64], [0])
    assert starshift.find([0, 1, 5], [7], weights=[2**64 - 1] * 3, mismatches=2**65).missing.tolist() == [2**65 - 2] * 3


def test_columns_go_by_name_and_labels_must_agree():
    scene = pd.DataFrame({"time": [0, 2, 10, 12, 20, 22], "pitch": 60, "voice": [1.0, 2, 1, 3, 4, 2]})
    pattern = pd.DataFrame({"pitch": [0, 0], "voice": ["1", "2|3"], "time": [0, 2]})
    assert starshift.find(pattern, scene, label="voice").shift.tolist() == [[0, 60], [10, 60]]
    found = starshift.find([0, 2], [0, 2, 2, 10, 12], pattern_label=["*", "N"], scene_label=list("CONCO"))
    assert found.pairs.tolist() == [[0, 2]]


def test_pairs_count_the_rows_that_are_left_out():
    scene = {"x": [50, 0, 3, 10, 13, 20, 23], "kind": list("aaabbaa"), "flux": [0, 9, 8, 7, 6, 1, 1]}
    pattern = {"x": [0, 1, 3], "kind": list("aba"), "flux": [1, 1, 1]}
    options = {"columns": "x", "where": {"kind": "a"}}
    assert starshift.find(pattern, scene, **options).pairs.tolist() == [[1, -1, 2], [5, -1, 6]]
    assert starshift.find(pattern, scene, **options, keep=(2, "-flux")).pairs.tolist() == [[1, -1, 2]]
    assert starshift.find(pattern, scene, **options, scene_keep=(3, "flux")).pairs.tolist() == [[5, -1, 6]]


def test_a_grid_snaps_exactly_with_ties_going_up():
    assert starshift.find([0], [0.15, 0.349, -0.05], grid=0.1).shift.ravel().tolist() == [0, 0.2, 0.3]
    assert starshift.find([[0, 0]], [[Fraction(1, 3), 7]], grid=["1/24", 2]).shift.tolist() == [[1 / 3, 8]]
    assert starshift.find([0], [2**62 + 1], grid=2).shift.tolist() == [[2**62 + 2]]


def test_a_prepared_scene_has_its_own_copy(rng):
    points = rng.integers(0, 12, (90, 2))
    scene, original = starshift.Scene(points), points.copy()
    points[:] = 0
    for pattern in rng.integers(0, 4, (5, 4, 2)):
        assert scene.find(pattern, mismatches="30%") == starshift.find(pattern, original, mismatches="30%")
        assert scene.find(pattern, tolerance=0.1) == starshift.find(pattern, original, tolerance=0.1)


def test_a_limit_gives_the_first_matches_and_an_empty_scene_none():
    assert [starshift.find([0], range(9), limit=limit).shift.ravel().tolist() for limit in (0, 2)] == [[], [0, 1]]
    for options in [{}, {"tolerance": 1}]:
        nothing = starshift.find([[0, 0]], [], **options)
        assert (nothing.shift.shape, nothing.pairs.shape, nothing.complete) == ((0, 2), (0, 1), True)


@pytest.mark.parametrize(
    ("pattern", "scene", "options", "cause"),
    [
        ([], [1], {}, "pattern is empty"),
        ([0.5], [0, 10, 20], {}, "0.5. is not an integer.*about 10 apart, so try tolerance=1 best=True"),
        ([0], [2**63], {}, "outside the limits"),
        ([0], [-1, 2**63], {}, "outside the limits"),
        ([0], [np.nan], {}, "NaN"),
        ([0], [np.inf], {"tolerance": 1}, "not a number"),
        ([0], [np.nan], {"grid": 1}, "NaN"),
        ([0], [1, None], {}, "row 1.*empty"),
        ([0], np.ma.array([1, 2], mask=[0, 1]), {}, "masked"),
        ([0], ["a"], {}, "not a number"),
        ([0], [1j], {}, "not a number"),
        ([0], None, {}, "a row for each point"),
        ([[0, 1], [2]], [1], {}, "different lengths"),
        ([[0, 1]], [1], {}, "differ in number"),
        ([0], [1], {"mismatches": 1}, "must be below"),
        ([0], [1], {"mismatches": -1}, "mismatches"),
        ([0], [1], {"mismatches": 0.2}, "20%"),
        ([0], [1], {"weights": [0]}, "weights.*outside the limits of 1"),
        ([0], [1], {"weights": [1, 1]}, "2 weights"),
        ([0], [1], {"rigid": True}, "needs tolerance"),
        ([0], [1], {"tolerance": -1}, "positive"),
        ([0], [1], {"tolerance": "1arcsec"}, "needs sky"),
        ([0], [1], {"tolerance": 1, "scale": (2, 1)}, "least and the greatest"),
        ([0], [1], {"tolerance": 1, "scale": 2}, "least and the greatest"),
        ([0], [1], {"tolerance": 1, "mirror": "yes"}, "mirror cannot be.*one of"),
        ([0], [1], {"engine": "fast"}, "engine cannot be.*one of"),
        ([0], [1], {"threads": 0}, "threads"),
        ([0], [1], {"columns": "x"}, "no column"),
        ([0], [1], {"where": "x=1"}, "where must map"),
        ([0], [1], {"pattern_label": ["a"]}, "columns of labels"),
        ([0], range(10**5), {"max_memory": 1000}, "memory"),
    ],
)
def test_bad_input_names_its_cause(pattern, scene, options, cause):
    with pytest.raises(ValueError, match=cause):
        starshift.find(pattern, scene, **options)
