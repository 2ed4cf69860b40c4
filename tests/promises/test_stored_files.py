"""Files written by a release open whole in every later one, and give the same results."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import bankaccess as ba
from tests.promises.make_format_1 import results

FORMAT_1 = Path(__file__).with_name("format_1")
RECORDED = json.loads((FORMAT_1 / "results.json").read_text())


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "stored")


def assert_as_recorded(found):
    for name, columns in RECORDED.items():
        for column, expected in columns.items():
            np.testing.assert_allclose(found[name][column], expected, 1e-7, 1e-12, err_msg=name)


def test_format_1_gives_the_results_it_gave_and_is_left_as_it_was(stored):
    assert_as_recorded(results(stored))
    for path in FORMAT_1.rglob("*.*"):
        assert (stored / path.relative_to(FORMAT_1)).read_bytes() == path.read_bytes()


def test_format_1_opens_whole(stored):
    manifest = json.loads((stored / "dataset" / "manifest.json").read_text())
    dataset = ba.open_dataset(stored / "dataset")
    assert (manifest["format_version"], dataset.id) == (1, manifest["id"])
    assert all(len(getattr(dataset, table)) for table in manifest["tables"])
    assert len(dataset.manifest.tallies) == len(manifest["tallies"])
    assert [period.label for period in dataset.estimates.periods] == ["2023-01", "2023-02"]
    assert [tastes.place for tastes in dataset.tastes] == ["16980"]
    edits = ba.Edits([5, 6, 8], [ba.NewBranch(41.8, -87.7, "New", "high")])
    assert ba.load_scenario(stored / "scenario.json") == ba.Scenario(
        year=2018, beta=1.1, radius=7, postal="median", edits=edits
    )


def test_estimates_and_tastes_of_format_1_survive_a_rebuild(stored, toy, tmp_path):
    ba.build_dataset(toy.write(tmp_path / "files").values(), 2010, stored / "dataset")
    assert_as_recorded(results(stored))
