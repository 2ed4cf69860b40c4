"""Credit unions in the measure, the commands and the pages, against brute force."""

import io
import json
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.measure import quality
from bankaccess.measure.selection import select
from bankaccess.present import provenance, reproduce
from bankaccess.topics.access import model as access
from bankaccess.topics.change.model import shift as change
from bankaccess.topics.deserts import model as deserts
from bankaccess.topics.planner import model as planner
from tests import ncua_files, plain, toy
from tests.dashboard.conftest import PAGES, text_of

ON = ba.Scenario(credit_unions=True)
TOY = toy.make()
UNMATCHED = [3, 4, 5]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unions")
    TOY.write(folder / "files")
    answers = ncua_files.offices(TOY)
    answers.loc[UNMATCHED, "lat"] = np.nan
    (folder / "files" / "a.zip").write_bytes(ncua_files.archive(TOY))
    (folder / "files" / "b.csv").write_bytes(ncua_files.reply(answers))
    ba.build_dataset(folder / "files", 2010, folder / "dataset")
    return folder / "dataset"


@pytest.fixture(scope="module")
def held(folder):
    return ba.open_dataset(folder)


@pytest.fixture(scope="module")
def offices():
    rows = ncua_files.offices(TOY).query("serves == 1")
    rows["shares"] = rows.union.map(ncua_files.SHARES) / rows.union.map(rows.union.value_counts())
    rows.loc[UNMATCHED, ["lat", "lon"]] = rows.loc[UNMATCHED, ["zip_lat", "zip_lon"]].to_numpy()
    return rows.dropna(subset="lat")


def brute_force(offices, year=2023):
    deposits = 1000 * plain.full_service(TOY, year).DEPSUMBR
    low, median, high = np.percentile(deposits[deposits > 0], [1, 50, 99])
    where = TOY.centers.LATITUDE, TOY.centers.LONGITUDE, offices.lat, offices.lon
    return plain.toy_access(TOY, year) + plain.gravity(
        *where, offices.shares.clip(low, high) / median
    )


def miles_to_all(offices):
    banks = plain.full_service(TOY, 2023)
    sites = [*banks.SIMS_LATITUDE, *offices.lat], [*banks.SIMS_LONGITUDE, *offices.lon]
    return np.sort(plain.haversine(TOY.centers.LATITUDE, TOY.centers.LONGITUDE, *sites))


@pytest.mark.parametrize("year", [2018, 2023])
def test_access_adds_them_on_the_banks_scale_and_only_when_asked(held, offices, year):
    table = ba.access(held, replace(ON, year=year))
    np.testing.assert_allclose(table["access"], brute_force(offices, year), 1e-8)
    notes = " ".join(table.attrs["notes"])
    assert ("another year" in notes) == ("list is from 2023" in notes) == (year == 2018)
    assert f"3 of {len(offices)} on ZIP points" in notes
    assert "shares per office (a proxy)" in notes
    off = ba.access(held, ba.Scenario(year=year))
    np.testing.assert_allclose(off["access"], plain.toy_access(TOY, year), 1e-8)
    assert "plus credit unions" not in " ".join(off.attrs["notes"])


def test_distances_and_deserts_count_them(held, offices):
    miles = miles_to_all(offices)
    np.testing.assert_allclose(ba.access(held, ON)["nearest_miles"], miles[:, 0], 1e-6)
    found = deserts.classify(select(held, ON), "flat")
    assert found.desert.tolist() == (miles[:, 0] > 10).tolist()
    assert found.one_closure.tolist() == ((miles[:, 0] <= 10) & (miles[:, 1] > 10)).tolist()


@pytest.mark.parametrize("level", ["low", "median", "high"])
def test_post_offices_add_the_same_with_and_without_them(held, level):
    on, off = (
        ba.access(held, ba.Scenario(postal=level, credit_unions=flag)).eval(
            "access - baseline_access"
        )
        for flag in (True, False)
    )
    np.testing.assert_allclose(on, off, 1e-8, 1e-10)


def test_a_profile_names_them_and_adds_up(held, offices):
    found = access.profile(select(held, ON), TOY.geoids[27])
    assert found.sites["access"].sum() == pytest.approx(brute_force(offices)[27])
    assert found.sites["bank"].str.endswith("(credit union)").any()
    assert found.sites["name"].str.contains("ZIP point").any()


def test_closing_one_office_closes_that_one(held, offices):
    shut = offices.iloc[[8]]
    keys, _ = planner.matching(select(held, ON), shut[["lat", "lon"]])
    edits = ba.Edits(keys)
    after = ba.access(held, replace(ON, edits=edits))["access"]
    np.testing.assert_allclose(after, brute_force(offices.drop(shut.index)), 1e-8)
    assert ba.access(held, ba.Scenario(edits=edits))["access"].equals(ba.access(held)["access"])


def test_keys_are_distinct_on_one_point_and_survive_geocoding(held):
    keys = quality.branches(select(held, ON))["key"]
    piled = held.credit_unions.assign(lat=41.8, lon=-87.7)
    assert quality.branches(select(replace(held, id="a", credit_unions=piled), ON))["key"].equals(
        keys
    )
    listed = replace(held, id="b", credit_unions=piled.assign(union=0, site=0))
    assert quality.branches(select(listed, ON))["key"].is_unique


def test_they_never_look_like_openings(held):
    on, off = (change.between(select(held, scenario), 2018) for scenario in (ON, None))
    assert (on.branches_after, on.count("opened")) == (len(plain.full_service(TOY, 2023)), 3)
    np.testing.assert_array_equal(on.access_after, off.access_after)
    assert "left out" in ba.trip_surplus(held, ON, since=2018).attrs["notes"][-1]


def test_a_list_of_one_state_and_no_year_or_deposits_says_all_three(held):
    rows = held.credit_unions.query("county.str.startswith('17')").assign(year=0, deposits=np.nan)
    partial = replace(held, id="partial", credit_unions=rows)
    assert "few or no offices in IN" in provenance.gaps(select(partial, ON, "Chicago"))[-1]
    assert "covers only IL" in provenance.gaps(select(partial, ON, "IL"))[-1]
    assert "year unknown" in provenance.basis(select(partial, ON))
    assert "as median branches (a proxy)" in provenance.basis(select(partial, ON))
    everywhere = held.branches.assign(union=0, on_zip_point=False)
    whole = replace(held, id="whole", credit_unions=everywhere)
    assert provenance.gaps(select(whole, ON)) == provenance.gaps(select(whole))


def test_they_are_refused_where_they_cannot_count(dataset, held):
    with pytest.raises(ba.UnavailableError, match="no list of credit unions"):
        ba.access(dataset, ON)
    visited = replace(held, estimates="never read")
    with pytest.raises(ba.UnavailableError, match="visit estimates"):
        ba.access(visited, replace(ON, quality="visits"))
    with pytest.raises(ba.InputError, match="credit_unions"):
        ba.Scenario(credit_unions="no")


@pytest.mark.parametrize(("scenario", "version"), [(ba.Scenario(), 1), (ON, 2)])
def test_a_scenario_file_has_the_oldest_format_that_holds_it(tmp_path, scenario, version):
    ba.save_scenario(scenario, tmp_path / "s.json")
    document = json.loads((tmp_path / "s.json").read_text())
    assert (document["format_version"], "credit_unions" in document) == (version, version == 2)
    assert ba.load_scenario(tmp_path / "s.json") == scenario


def test_commands_reproduce_and_overrule(cli, folder, held, offices, tmp_path):
    def scores(*arguments):
        return pd.read_csv(io.StringIO(cli(*arguments, "--data", folder)[1]))["access"]

    command = shlex.split(reproduce.command(select(held, ON), "access"))[1:]
    np.testing.assert_allclose(scores(*command), brute_force(offices), 1e-8)
    ba.save_scenario(ON, tmp_path / "s.json")
    saved = "access", "--scenario", tmp_path / "s.json"
    np.testing.assert_allclose(scores(*saved), brute_force(offices), 1e-8)
    np.testing.assert_allclose(
        scores(*saved, "--no-credit-unions"), plain.toy_access(TOY, 2023), 1e-8
    )
    assert "leaves out credit unions" in cli("competition", "--data", folder, "--credit-unions")[2]


@pytest.mark.parametrize("page", [page for page in PAGES if page not in ("data", "methods")])
def test_every_page_counts_them_or_says_that_it_does_not(open_page, folder, page):
    app = open_page(folder, page, credit_unions=1)
    text = text_of(app)
    assert not app.error
    leaves_out = page in ("change", "competition", "estimation", "history")
    assert ("leave out credit unions" in text) == leaves_out
    counts = "plus credit unions (2023" in text or "Credit union offices count" in text
    assert counts != leaves_out


def test_the_switch_goes_into_the_link(open_page, folder, offices):
    app = open_page(folder, place="us")
    assert "credit_unions" not in app.query_params
    app.toggle(key="credit_unions").set_value(True).run()
    median = plain.median_resident(brute_force(offices), TOY.centers.POPULATION)
    assert f"Median access score {median:.1f}" in text_of(app)
    assert "credit_unions" in app.query_params


def test_the_switch_is_off_with_a_reason_where_there_are_none(open_page, toy_folder):
    app = open_page(toy_folder, credit_unions=1)
    switch = app.toggle(key="credit_unions")
    assert (switch.disabled, switch.value) == (True, False)
    assert "no list of credit unions" in switch.help
    assert "no list of credit unions" in text_of(app)


def test_lists_given_to_build_are_not_credited_to_the_publishers(folder, tmp_path):
    mine = tmp_path / "mine.csv"
    mine.write_text("lat,lon\n41.85,-87.7\n")
    files = folder.parent / "files"
    built = ba.build_dataset(files, 2010, tmp_path / "out", credit_unions=mine, post_offices=mine)
    assert "post offices from mine.csv; a user's list for credit" in provenance.sources(built)
    added = plain.gravity(TOY.centers.LATITUDE, TOY.centers.LONGITUDE, [41.85], [-87.7], [1])
    np.testing.assert_allclose(ba.access(built, ON)["access"], plain.toy_access(TOY, 2023) + added)
