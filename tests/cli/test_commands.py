import io
import json
import socket

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from tests import plain

READERS = {
    ".csv": lambda path: pd.read_csv(path, dtype={"geoid": str}),
    ".xlsx": lambda path: pd.read_excel(path, dtype={"geoid": str}, engine="calamine"),
    ".parquet": gpd.read_parquet,
    ".geojson": gpd.read_file,
    ".gpkg": gpd.read_file,
}


@pytest.mark.parametrize("suffix", READERS)
def test_access_writes_each_format_with_its_basis(cli, toy, toy_folder, tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    code, out, _ = cli("access", "--data", toy_folder, "--year", 2018, "--beta", 1.2, "-o", path)
    assert (code, out) == (0, "")
    table = READERS[suffix](path)
    assert table["geoid"].tolist() == toy.geoids.tolist()
    np.testing.assert_allclose(table["access"], plain.toy_access(toy, 2018, 1.2), 1e-8)
    assert {"decile", "nearest_miles"} <= set(table)
    assert table["basis"].str.contains(r"decay 1\.2; quality: deposits \(a proxy\)").all()


def test_access_prints_csv_and_finds_the_dataset_in_the_environment(cli, toy_folder, monkeypatch):
    monkeypatch.setenv("BANKACCESS_DATA", str(toy_folder))
    _, out, messages = cli("access", "--place", "NV")
    assert len(pd.read_csv(io.StringIO(out))) == 15
    assert "Nevada" in messages


def test_gradients_give_the_apis_numbers(cli, toy_folder, dataset):
    arguments = "gradients", "--data", toy_folder, "--postal", "high", "--metro-core"
    printed = json.loads(cli(*arguments, "--json")[1])
    fit = ba.gradients(dataset, ba.Scenario(postal="high"), metro_core=True)
    assert printed["n"] == fit.n
    assert printed["coefficients"] == {term: vars(c) for term, c in fit.coefficients.items()}
    assert f"{fit.coefficients['black'].se:.3f}" in cli(*arguments)[1]


def test_build_reports_what_it_did(cli, toy, tmp_path):
    toy.write(tmp_path / "files", without=["offices"])
    code, out, _ = cli("build", tmp_path / "files", "--vintage", 2010, "--out", tmp_path / "out")
    assert code == 0
    assert "limited-service offices in 2018" in out
    assert "postal banking is off" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("access --year 1999", "It holds 2018, 2023"),
        ("access --radius 0", "from 2 to 60 miles"),
        ("access --beta nan", "from 0 to 3"),
        ("access --postal best", "median"),
        ("access --place Atlantis", "No place is called"),
        ("access -o out.docx", ".csv, .xlsx"),
        ("access --data nowhere", "no dataset in"),
        ("gradients --place NV", "too small"),
        ("build nowhere --vintage 2010 --out new", "no file or folder"),
        ("build . --vintage 2000 --out new", "2010 or 2020"),
        ("--data nowhere", "no dataset in"),
    ],
)
def test_bad_input_exits_2_with_the_cause(
    cli, toy_folder, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.setenv("BANKACCESS_DATA", str(toy_folder))
    monkeypatch.chdir(tmp_path)
    code, out, messages = cli(*arguments.split())
    assert (code, out) == (2, "")
    assert message in messages
    assert not list(tmp_path.iterdir())


def test_a_busy_port_is_explained(cli, toy_folder, monkeypatch):
    monkeypatch.setenv("BANKACCESS_DATA", str(toy_folder))
    with socket.create_server(("127.0.0.1", 0)) as busy:
        code, _, messages = cli("--port", busy.getsockname()[1])
    assert code == 2
    assert "another --port" in messages


@pytest.mark.parametrize("command", ["broadband --floor 0", "history", "site --place NM --sites 3"])
def test_a_finding_from_the_sample_is_labeled_before_it_is_stated(cli, sample, command):
    code, output, _ = cli(*command.split(), "--data", "sample")
    assert code == 0
    assert output.startswith("Simulated sample")
