import gzip
import json
import signal
import subprocess
import sys
import time
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.base.errors import UnavailableError
from bankaccess.dataset.fetch import whole as fetch_whole
from bankaccess.dataset.fetch.gathering import FetchError
from bankaccess.sources.download import addresses, geocoder, releases
from benchmarks import mirror
from tests import ncua_files, plain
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
        == toy.income.B19013_E001[: len(toy.centers)].tolist()
    )


def test_fetch_builds_the_default_dataset_and_never_downloads_twice(publishers, toy, cli):
    code, out, messages = cli("fetch", "--vintage", 2010)
    assert code == 0
    assert " MB" in messages
    assert "full-service branches in 2019" in out
    assert_is_the_toy(ba.open_dataset(), toy)
    publishers.log.clear()
    assert ba.fetch_dataset(2010) == ba.open_dataset()
    assert not [path for path, _ in publishers.log if path in publishers.files]
    assert not publishers.asked("api.fdic.gov") + publishers.asked("MapServer")


@pytest.mark.parametrize("fault", [429, 500, "cut", HTML, ERROR], ids=lambda fault: str(fault)[:8])
def test_every_source_survives_a_passing_fault(publishers, toy, waits, fault):
    sources = ["CenPop", "b19013", "%3AIL", "MapServer?", "returnCountOnly", "resultOffset"]
    publishers.faults = {source: [fault, fault] for source in sources}
    assert_is_the_toy(ba.fetch_dataset(2010), toy)
    assert sorted(waits) == sorted(([10, 20] if fault == 429 else [1, 2]) * len(sources))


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
    assert all(part in messages for part in ("web page", addresses.CENTERS[2010], str(by_hand)))
    assert "fetch --check" in messages
    assert not (tmp_path / "home" / "dataset").exists()

    toy.centers.to_csv(by_hand / "my download.csv", index=False)
    publishers.log.clear()
    assert_is_the_toy(ba.fetch_dataset(2010), toy)
    assert not publishers.asked("CenPop") + publishers.asked("b19013")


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
    expected = plain.toy_access(toy, 2018)[toy.centers.STATEFP == "18"]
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
    assert max(waits) <= 2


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
    """The centers use the old counties; the survey and the metro list use planning regions."""
    survey_year, old, new = date.today().year - 3, "09003500100", "09110500100"
    centers = "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n"
    publishers.publish(
        addresses.CENTERS[2020], f"{centers}09,003,500100,1,900,41.76,-72.68".encode()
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
    at_the_center = {"SIMS_LATITUDE": 41.76, "SIMS_LONGITUDE": -72.68, "STCNTYBR": "09110"}
    publishers.publish_branches(toy.sod[:1].assign(YEAR=2024, **at_the_center))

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
    publishers.publish(addresses.CENTERS[2010], read("CenPop2010_Mean_BG.txt.gz"))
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


def lacking(dataset):
    return {gap.kind: gap.reason for gap in dataset.manifest.missing}


@pytest.fixture
def unions(publishers, toy):
    """The toy country's credit unions, with a geocoder that knows every address."""
    publishers.publish(addresses.ncua(2019, 6), ncua_files.archive(toy, "6/30/2019"))
    sites = ncua_files.offices(toy).dropna(subset="lat")
    known = {site.street: (site.lat, site.lon) for site in sites.itertuples()}
    publishers.geocode = lambda street, *rest: known.get(street)
    return sites[sites.serves == 1]


def at_true_sites(dataset, unions):
    return int(dataset.credit_unions["lat"].round(6).isin(unions.lat).sum())


def test_a_geocoder_that_hangs_costs_only_a_short_wait_and_goes_on_next_time(
    publishers, unions, monkeypatch
):
    monkeypatch.setattr(fetch_whole, "SECONDS_FOR_SPARES", 1)
    monkeypatch.setattr(geocoder, "BATCH_ROWS", 5)
    publishers.faults = {"addressbatch": [None, "hang"], "list2": ["hang"]}
    early = ba.fetch_dataset(2010)
    assert lacking(early)["geocoded"] == lacking(early)["principal_cities"] == fetch_whole.LATE
    assert "county_income" not in lacking(early)  # the same host, and behind the one that hangs
    assert len(early.credit_unions) == len(unions)
    assert 0 < at_true_sites(early, unions) <= 5

    monkeypatch.setattr(fetch_whole, "SECONDS_FOR_SPARES", 0)
    whole = ba.fetch_dataset(2010, wait=True)
    assert at_true_sites(whole, unions) == len(unions)
    assert "geocoded" not in lacking(whole)
    sent = [row[0] for batch in publishers.batches for row in batch]
    assert len(sent) == len(set(sent))


@pytest.mark.parametrize("fault", [500, HTML, b"PK\x03\x04 cut short", b"a,b\n1,2\n"], ids=repr)
def test_an_added_source_that_fails_is_named_and_stops_nothing(publishers, unions, cli, fault):
    publishers.faults = {"ncua.gov": [fault] * ALWAYS}
    code, out, _ = cli("fetch", "--vintage", 2010)
    assert code == 0
    assert "Credit union offices could not be downloaded" in out and "fetch --check" in out
    with pytest.raises(UnavailableError, match="could not be downloaded"):
        ba.open_dataset().require("credit_unions", "this")


def test_an_archive_supplied_by_hand_is_geocoded(publishers, unions, toy, tmp_path):
    by_hand = tmp_path / "home" / "downloads" / "2010" / "by-hand"
    by_hand.mkdir(parents=True)
    (by_hand / "mine.zip").write_bytes(ncua_files.archive(toy))
    assert at_true_sites(ba.fetch_dataset(2010), unions) == len(unions)
    assert not publishers.asked("ncua.gov")


def test_an_edition_held_is_kept_when_the_search_for_a_better_one_fails(publishers, toy):
    newest_quarter = releases.ncua_candidates(2019)[1]
    publishers.publish(newest_quarter, ncua_files.archive(toy))
    assert ba.fetch_dataset(2010).has("credit_unions")
    publishers.faults = {"ncua.gov": [500] * ALWAYS}
    again = ba.fetch_dataset(2010)
    assert again.has("credit_unions")
    assert any(addresses.file_name(newest_quarter) in line for line in again.manifest.notices)


def test_a_fault_that_leads_to_an_older_survey_is_reported_and_moves_every_table(
    publishers, toy, cli
):
    newer = date.today().year - 2
    centers = "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n"
    publishers.publish(addresses.CENTERS[2020], f"{centers}17,031,010100,1,9,42,-87.7".encode())
    for year in (newer, newer - 1):
        for table, rows in (("b19013", toy.income), ("b03002", toy.race)):
            data = rows[:1].assign(GEO_ID="1500000US170310101001").to_csv(index=False, sep="|")
            publishers.publish(addresses.acs(year, table), data.encode())
    publishers.faults = {f"{newer}-b19013": ["rejected"] * ALWAYS}
    _, out, _ = cli("fetch", "--partial")
    manifest = ba.open_dataset().manifest
    assert {s.year for s in manifest.sources if s.kind in ("race", "income")} == {newer - 1}
    (notice,) = manifest.notices
    assert f"acsdt5y{newer}" in notice and notice in out


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_ends_the_command_while_servers_hang(publishers):
    publishers.faults = {"CenPop": ["stall"], "MapServer": ["hang"]}
    command = [sys.executable, "-m", "bankaccess", "fetch", "--vintage", "2010"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=listen) as process:
        while process.poll() is None and not publishers.asked("MapServer"):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=20)[1]
    assert process.returncode == 130


def test_check_prints_a_line_a_source_and_fails_only_for_a_required_one(publishers, toy, cli):
    publishers.publish_branches(toy.sod[:1].assign(YEAR=2019, STCNTYBR="41051"))  # it asks for OR
    code, out, _ = cli("fetch", "--check", "--vintage", 2010)
    assert code == 0 and "ncua.gov" in out
    publishers.faults = {"CenPop": [404] * ALWAYS}
    code, out, _ = cli("fetch", "--check", "--vintage", 2010)
    (line,) = [line for line in out.splitlines() if addresses.CENTERS[2010] in line]
    assert code == 1 and "moved" in line


def test_a_faulty_mirror_of_the_real_files_gives_the_nation_with_credit_unions(
    real_files, waits, cli, tmp_path, monkeypatch
):
    server = mirror.start(real_files)
    monkeypatch.setenv("BANKACCESS_MIRROR", server.url)
    monkeypatch.setenv("BANKACCESS_HOME", str(tmp_path))
    try:
        assert cli("fetch", "--wait")[0] == 0
    finally:
        server.shutdown()
        server.server_close()
    assert [part for part, left in server.faults.items() if left] == ["fcc.gov"]
    dataset = ba.open_dataset()
    assert (dataset.manifest.vintage, len(dataset.states)) == (2020, 51)
    assert dataset.block_groups["population"].sum() == 331_449_281  # the 2020 census
    assert dataset.years == mirror.BRANCH_YEARS
    assert set(lacking(dataset)) == {"broadband", "county_income"}  # the files have no SAIPE 2023
    assert set(dataset.outlines) == {"places", "tracts", "districts", "tribal_areas"}
    banks, both = (ba.access(dataset, ba.Scenario(credit_unions=on), "CT") for on in (False, True))
    assert (both["access"] >= banks["access"]).all()
    assert (both["access"] > banks["access"]).mean() > 0.5
