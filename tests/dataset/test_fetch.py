import gzip
import json
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.dataset.fetch import FetchError
from bankaccess.sources.download import addresses
from tests import plain
from tests.browser.harness import free_port

HTML = b"<!DOCTYPE html><html><body>Request rejected</body></html>"
ERROR = b'{"error": {"code": 500, "message": "Unable to complete operation."}}'
ALWAYS = 99


def assert_is_the_toy(dataset, toy):
    np.testing.assert_allclose(ba.access(dataset)["access"], plain.toy_access(toy, 2018), 1e-8)
    assert dataset.years == (2019,)
    assert len(dataset.post_offices) == len(toy.offices)
    assert (
        dataset.block_groups["income"].tolist()
        == toy.income.B19013_E001[: len(toy.centres)].tolist()
    )


def test_fetch_builds_the_default_dataset_and_never_downloads_twice(publishers, toy, cli):
    code, out, messages = cli("fetch", "--vintage", 2010)
    assert code == 0
    assert " MB" in messages
    assert "full-service branches in 2019" in out
    assert_is_the_toy(ba.open_dataset(), toy)
    publishers.log.clear()
    assert ba.fetch_dataset(2010) == ba.open_dataset()
    assert publishers.log == []


@pytest.mark.parametrize("fault", [429, 500, "cut", HTML, ERROR], ids=lambda fault: str(fault)[:8])
def test_every_source_survives_a_passing_fault(publishers, toy, waits, fault):
    sources = ["CenPop", "b19013", "%3AIL", "MapServer?", "returnCountOnly", "resultOffset"]
    publishers.faults = {source: [fault, fault] for source in sources}
    assert_is_the_toy(ba.fetch_dataset(2010), toy)
    assert waits == ([7, 7] if fault == 429 else [1, 2]) * len(sources)


def test_short_pages_are_followed_to_the_end(publishers, toy):
    publishers.page_cap = 7
    assert_is_the_toy(ba.fetch_dataset(2010), toy)


@pytest.mark.parametrize("source", ["%3AIL", "resultOffset"])
def test_pages_that_do_not_add_up_are_refused_then_fetched_afresh(publishers, toy, source):
    publishers.page_cap, publishers.faults = 7, {source: [None, "repeat"]}
    with pytest.raises(FetchError, match="promised"):
        ba.fetch_dataset(2010)
    assert_is_the_toy(ba.fetch_dataset(2010), toy)


@pytest.mark.parametrize("then", ["resumes", "no range", "changed"])
def test_an_interrupted_file_goes_on_in_the_next_run(publishers, toy, tmp_path, then):
    publishers.faults = {"b19013": ["cut", 403, then], "%3ANV": [403]}
    with pytest.raises(FetchError):
        ba.fetch_dataset(2010)
    if then == "changed":
        toy.income["B19013_E001"] += 1
        publishers.publish_toy(toy, tmp_path / "published")
    assert_is_the_toy(ba.fetch_dataset(2010), toy)
    assert publishers.asked("b19013")[-1][1].startswith("bytes=")
    assert len(publishers.asked("%3AIL")) == len(publishers.asked("CenPop")) == 1


def test_a_failed_source_is_named_and_can_be_supplied_by_hand(publishers, toy, cli, tmp_path):
    publishers.faults = {"CenPop": [HTML] * ALWAYS}
    code, _, messages = cli("fetch", "--vintage", 2010, "--partial")
    by_hand = tmp_path / "home" / "downloads" / "2010" / "by-hand"
    assert code == 2
    assert all(part in messages for part in ("web page", addresses.CENTRES[2010], str(by_hand)))
    assert not (tmp_path / "home" / "dataset").exists()

    toy.centres.to_csv(by_hand / "my download.csv", index=False)
    assert not publishers.asked("fcc.gov") + publishers.asked("saipe")
    publishers.log.clear()
    assert_is_the_toy(ba.fetch_dataset(2010), toy)
    put_off = publishers.asked("fcc.gov") + publishers.asked("saipe")
    assert publishers.log == put_off and len(put_off) == 2


def test_zip_points_are_offered_when_only_post_offices_fail(publishers, cli):
    publishers.faults = {"MapServer": [500] * ALWAYS}
    assert "--zip-points" in cli("fetch", "--vintage", 2010)[2]
    assert "stand-in" in cli("fetch", "--vintage", 2010, "--zip-points")[1]
    assert ba.open_dataset().manifest.post_offices_stand_in


def test_optional_tables_can_be_done_without(publishers):
    publishers.faults = {"b01001": [404] * ALWAYS}
    with pytest.raises(FetchError, match="--partial"):
        ba.fetch_dataset(2010)
    assert not ba.fetch_dataset(2010, partial=True).has("age")


def test_the_broadband_files_are_fetched_but_never_block_a_build(publishers, toy):
    publishers.faults = {"county_tiers": [403] * ALWAYS}
    without = ba.fetch_dataset(2010)
    assert_is_the_toy(without, toy)
    assert not without.has("broadband")
    assert any(addresses.FCC in line for line in without.manifest.skipped)

    publishers.faults = {}
    assert ba.fetch_dataset(2010).county_years[["tier", "income"]].notna().any().all()


def test_chosen_states_have_the_national_datasets_figures(publishers, toy):
    table = ba.access(ba.fetch_dataset(2010, states=["in"]))
    expected = plain.toy_access(toy, 2018)[toy.centres.STATEFP == "18"]
    np.testing.assert_allclose(table["access"], expected, 1e-8)
    assert "(part)" in ba.access(ba.open_dataset(), place="16980").attrs["notes"][0]


def test_a_proxy_is_used(publishers, toy, monkeypatch):
    monkeypatch.setenv("BANKACCESS_MIRROR", f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("http_proxy", publishers.url)
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.delenv("NO_PROXY", raising=False)
    assert_is_the_toy(ba.fetch_dataset(2010), toy)


def test_no_network_fails_soon_and_lists_every_source(publishers, monkeypatch, waits):
    monkeypatch.setenv("BANKACCESS_MIRROR", f"http://127.0.0.1:{free_port()}")
    with pytest.raises(FetchError, match="could not connect") as caught:
        ba.fetch_dataset()
    assert len({failure.kind for failure in caught.value.failures}) == 9
    assert sum(waits) <= 12


def test_a_kill_in_the_middle_of_saving_loses_nothing(publishers, toy):
    old = ba.fetch_dataset(2010, states=["IL"])
    script = """
import os, bankaccess
from bankaccess.dataset import store
write = store.write_atomically
store.write_atomically = lambda p, d: os._exit(9) if p.name.startswith("metros") else write(p, d)
bankaccess.fetch_dataset(2010)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert ba.open_dataset() == old
    assert_is_the_toy(ba.fetch_dataset(2010), toy)


def test_the_newest_release_is_found_and_connecticut_keeps_its_data(publishers, toy):
    """The centres use the old counties; the survey and the metro list use planning regions."""
    survey_year, old, new = date.today().year - 3, "09003500100", "09110500100"
    centres = "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n"
    publishers.publish(
        addresses.CENTRES[2020], f"{centres}09,003,500100,1,900,41.76,-72.68".encode()
    )
    ruca = f"TractFIPS23,TractFIPS20,CountyName,PrimaryRUCA\n{new},{old},Doña,1"
    publishers.publish(addresses.RUCA[2020], ruca.encode("cp1252"))
    listed = pd.DataFrame(
        [["25540", "Hartford, CT", "Metropolitan", "09", "110"]], columns=toy.cbsa.columns
    )
    publishers.publish(addresses.CBSA[2020], listed.to_csv(index=False).encode())
    for table, rows in (("b19013", toy.income), ("b03002", toy.race)):
        data = rows[:1].assign(GEO_ID=f"1500000US{new}1").to_csv(index=False, sep="|")
        publishers.publish(addresses.acs(survey_year, table), data.encode())
    at_the_centre = {"SIMS_LATITUDE": 41.76, "SIMS_LONGITUDE": -72.68, "STCNTYBR": "09110"}
    publishers.publish_branches(toy.sod[:1].assign(YEAR=2024, **at_the_centre))

    dataset = ba.fetch_dataset(partial=True)
    assert dataset.years == (2019, 2024)
    assert {s.year for s in dataset.manifest.sources if s.kind == "income"} == {survey_year}
    (row,) = ba.access(dataset, ba.Scenario(year=2024, quality="equal"), "Hartford").itertuples()
    assert (row.geoid, row.ruca, row.income) == (f"{old}1", 1, toy.income.B19013_E001[0])
    assert row.access == pytest.approx(0.1**-0.8)


def test_the_real_files_fetched_equal_the_real_files_built(publishers, real_files, national):
    def read(name):
        data = (real_files / "official" / name).read_bytes()
        return gzip.decompress(data) if name.endswith(".gz") else data

    publishers.files, publishers.branches = {}, {}
    publishers.publish(addresses.CENTRES[2010], read("CenPop2010_Mean_BG.txt.gz"))
    publishers.publish(addresses.RUCA[2010], read("ruca2010revised.xlsx"))
    publishers.publish(addresses.CBSA[2010], read("list1_2020.xls"))
    for table in ("b03002", "b19013"):
        publishers.publish(addresses.acs(2019, table), read(f"acsdt5y2019-{table}.dat.gz"))
    publishers.publish_branches(
        pd.read_csv(real_files / "official/sod_2018.csv.xz", low_memory=False)
    )
    publishers.offices = json.loads(read("post_offices_zip_standin.geojson.gz"))["features"]
    publishers.page_cap, publishers.faults = 3000, {"CenPop": ["cut"], "%3ATX": [429, "cut"]}

    fetched = ba.fetch_dataset(2010, years=[2018], partial=True)
    scenario = ba.Scenario(year=2018, postal="high")
    pd.testing.assert_frame_equal(ba.access(fetched, scenario), ba.access(national, scenario))
