"""Paths, frames and tables mean what they mean to the command."""

import gzip
import json
import pickle
import warnings
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import FK5, SkyCoord
from astropy.table import MaskedColumn, QTable, Table

import starshift

CASES = json.loads((Path(__file__).parents[2] / "tests/cases.json").read_text(encoding="utf-8"))
READERS = {
    "path": lambda path: path,
    "frame": pd.read_csv,
    "nullable frame": lambda path: pd.read_csv(path, dtype_backend="numpy_nullable"),
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_cases_that_the_command_meets(tmp_path, case, reader):
    for side in ("pattern", "scene"):
        (tmp_path / side).write_text(case[side], encoding="utf-8")
    tables = [READERS[reader](tmp_path / side) for side in ("pattern", "scene")]
    options = {name.replace("-", "_").replace("weight", "weights"): value for name, value in case["options"].items()}
    if "refusal" in case:
        with pytest.raises(ValueError, match=case["refusal"]):
            starshift.find(*tables, **options)
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert np.round(starshift.find(*tables, **options).shift).tolist() == case["shifts"]
    said = " ".join(str(warning.message) for warning in caught)
    assert case["warning"] in said and "--" not in said if "warning" in case else not said
    assert all(warning.filename == __file__ for warning in caught)


def test_files_take_the_options_for_reading(tmp_path):
    path = tmp_path / "frames.xyz.gz"
    path.write_bytes(gzip.compress(b"1\nfirst\nO 1 2 3\n1\nsecond\nO 4 5 6\n"))
    assert starshift.find(path, str(path), model=(1, 2)).shift.tolist() == [[3, 3, 3]]
    with pytest.warns(UserWarning, match="Choose one with model"):
        scene = starshift.Scene(path)
    path.unlink()
    assert pickle.loads(pickle.dumps(scene)).find([[0, 0, 0]]).shift.tolist() == [[1, 2, 3]]
    with pytest.raises(ValueError, match="frames.xyz.gz"):
        starshift.find([0], path)
    with pytest.raises(TypeError, match="tolerence"):
        starshift.find([0], [0], tolerence=1)
    with pytest.warns(UserWarning, match="1 bad row skipped"):
        assert starshift.find([0], [1, np.nan, 3], skip_bad_rows=True).pairs.tolist() == [[0], [2]]


def test_nulls_and_masks_stay_null():
    table = Table({"x": [0, 1, 2], "y": [0, 0, 0], "flag": MaskedColumn([0, 0, 4], mask=[0, 1, 0])})
    assert starshift.find([[0, 0]], table, scene_where={"flag": 0}).pairs.tolist() == [[0]]
    assert starshift.find([[0, 0]], table, scene_where={"flag": None}).pairs.tolist() == [[1]]
    assert starshift.find([[0, 0]], table, pattern_label=[0], scene_label="flag").pairs.tolist() == [[0]]
    ticks = pd.DataFrame({"t": pd.array([2**60 + 1, None], "Int64"), "good": [True, False]})
    assert starshift.find([0], ticks, scene_where={"good": True}).shift.tolist() == [[2**60 + 1]]
    with pytest.raises(ValueError, match="row 1.*masked"):
        starshift.find([0], ticks)


def test_units_and_frames_are_obeyed_or_refused():
    stars = SkyCoord([83, 83.02, 83.05] * u.deg, [40, 40.01, 40.04] * u.deg)
    rows = np.column_stack([stars.ra.rad, stars.dec.rad]) * u.rad
    for pattern in [
        rows,
        rows.to("cycle"),
        stars.galactic,
        stars.transform_to(FK5(equinox="J1950")),
        QTable({"coord": stars}),
    ]:
        assert abs(starshift.find(pattern, stars, sky=True, tolerance=1).shift).max() < 1e-3
    with pytest.raises(ValueError, match="not known as one of angle"):
        starshift.find(rows.value * u.m, stars, sky=True, tolerance=1)
    with pytest.raises(ValueError, match="Angstrom"):
        starshift.find([410.2] * u.nm, [4102] * u.AA, tolerance=1)


def test_vectors_chosen_columns_and_advice():
    table = Table({"id": [1, 2], "pos": [[5, 6], [7, 8]]})
    assert starshift.find([[0, 0], [2, 2]], table).shift.tolist() == [[5, 6]]
    notes = {"f": [0, 4], "loud": [3, 1], "t": [0, 3]}
    assert starshift.Scene({"t": [1, 4], "f": [2, 6]}, columns=["t", "f"]).find(notes).shift.tolist() == [[1, 2]]
    assert "guessed columns" in starshift.find(notes, {"f": [0], "loud": [3], "t": [0]}).advice[0]
