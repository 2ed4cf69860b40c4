import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely

import bankaccess as ba
from bankaccess.sources.files import streams
from bankaccess.sources.publishers.recognize import read_all
from tests import ncua_files, outline_files, plain


@pytest.fixture
def files(toy, tmp_path):
    toy.write(tmp_path / "files")
    return tmp_path / "files"


def built(files, **options):
    return ba.build_dataset(files, 2010, files.parent / "dataset", **options)


def shapes(dataset, kind):
    rows = dataset.outlines[kind]
    return pd.Series(shapely.from_wkb(rows["geometry"].to_numpy()), rows["geoid"])


def test_outlines_are_told_apart_and_keep_their_shape(toy, files):
    outline_files.write_all(toy, files)
    dataset, tracts = built(files), outline_files.tract_shapes(toy)
    assert dataset.manifest.skipped == ()
    kept = shapes(dataset, "tracts")
    assert list(kept.index) == list(tracts.index)
    assert shapely.hausdorff_distance(kept.to_numpy(), tracts.to_numpy()).max() < 2e-5
    assert shapes(dataset, "places")["1714000"].hausdorff_distance(outline_files.CITY) < 2e-5
    assert dataset.outlines["tribal_areas"][["geoid", "name"]].values.tolist() == [["0010", "Añil"]]
    assert dataset.principal_cities.values.tolist() == [["1714000", "Chicago", "16980"]]
    illinois = built(files, states=["IL"]).outlines
    assert (list(illinois["districts"]["geoid"]), "tribal_areas" in illinois) == (["1707"], False)


def test_newer_districts_replace_only_their_own_states_and_may_be_unzipped(toy, files):
    outline_files.write_all(toy, files)
    newer = outline_files.districts(files, 120, ["1701", "17ZZ"], [outline_files.CITY] * 2)
    zipfile.ZipFile(newer).extractall(files / "unzipped")
    newer.unlink()
    dataset = built(files)
    kept = dataset.outlines["districts"]
    assert kept[["geoid", "congress"]].values.tolist() == [["1701", 120], ["3204", 119]]
    assert dataset.manifest.skipped == ()


def test_tracts_of_the_other_census_and_faulty_added_tables_are_passed_over(toy, files):
    ids = [f"17031{number:04}11" for number in range(5)]
    outline_files.write(files, "tracts", [outline_files.CITY] * 5, TRACTCE=ids, GEOID=ids)
    outline_files.write(files, "places", [outline_files.CITY], PLACEFP=["1"], GEOID=["abc"])
    (files / "cars").write_text("GEO_ID|B25044_E001|B25044_E003|B25044_E010\n17031000100|x|1|1\n")
    dataset = built(files)
    assert not dataset.outlines
    assert "no_vehicle" not in dataset.block_groups
    said = " ".join(dataset.manifest.skipped)
    assert all(part in said for part in ("not on 2010", "'abc' is not", "'x' is not a number"))


def test_vehicles_and_internet_are_shares_of_households(toy, files):
    ids = ["1500000US170310001001", "1400000US17031000100"]
    cars = {"B25044_E001": [200, 900], "B25044_E003": [10, 30], "B25044_E010": [40, 60]}
    internet = {"B28002_E001": [200, 900], "B28002_E002": [190, 800], "B28002_E004": [150, 720]}
    for name, lines in (("cars", cars), ("internet", internet)):
        pd.DataFrame({"GEO_ID": ids} | lines).to_csv(files / name, sep="|", index=False)
    rows = built(files).block_groups.set_index("tract")
    tract = rows.loc["17031000100"]
    np.testing.assert_allclose(tract["no_vehicle"], [0.25, 0.1, 0.1])
    np.testing.assert_allclose(tract["no_broadband"], [0.25, 0.2, 0.2])
    by_people = 900 * tract["population"] / tract["population"].sum()
    np.testing.assert_allclose(tract["households"], [200, *by_people[1:]])
    assert rows.loc["17031000200", ["no_vehicle", "households"]].isna().all(axis=None)


@pytest.mark.parametrize("ending", ["", "1500000US170310001001|5|5|5|5\n"], ids=["sound", "ragged"])
def test_a_streamed_survey_equals_one_read_whole(toy, tmp_path, monkeypatch, ending):
    others = "".join(f"8600000US{number:05}|1\n" for number in range(3000))
    path = tmp_path / "acsdt5y2019-b19013.dat"
    path.write_text(toy.income.to_csv(index=False, sep="|") + others + ending)

    def outcome():
        try:
            return read_all([path], print).extracts[0].rows.to_dict("list")
        except ba.InputError as error:
            return str(error)

    whole = outcome()
    monkeypatch.setattr(streams, "_BLOCK_BYTES", 1024)
    if not ending:
        monkeypatch.setattr("bankaccess.sources.publishers.recognize.read_blob", None)
    assert outcome() == whole
    assert ("5 cells under a header of 2" in whole) == bool(ending)


def test_any_list_of_points_can_be_the_post_offices(toy, files, cli, tmp_path):
    toy.offices = toy.offices[::2]
    san_juan = pd.DataFrame({"name": ["San Juan", "Lost"], "lat": [18.45, 0], "lon": [-66.07, 0]})
    listed = pd.concat([toy.offices.drop(columns="state"), san_juan])
    listed.to_csv(tmp_path / "mine.csv", index=False, sep=";", decimal=",")
    options = "--vintage", 2010, "--out", tmp_path / "out", "--post-offices", tmp_path / "mine.csv"
    report = " ".join(cli("build", files, *options)[1].split())
    assert "gives way to your list" in report
    assert "Left out 1 post offices with no location" in report
    dataset = ba.open_dataset(tmp_path / "out")
    assert dataset.post_offices["name"].tolist() == toy.offices["name"].tolist()
    table = ba.access(dataset, ba.Scenario(quality="equal", postal="low"))
    homes, offices = toy.centers, toy.offices
    expected = plain.gravity(
        homes.LATITUDE, homes.LONGITUDE, offices.lat, offices.lon, np.ones(len(offices)), 0.8, 10
    )
    np.testing.assert_allclose(table["access"] - table["baseline_access"], expected, atol=1e-7)


def test_connecticuts_counties_take_tiers_and_income_from_its_regions(toy, files):
    fairfield = toy.centers[:1].assign(STATEFP="09", LATITUDE=41.2, LONGITUDE=-73.3)
    fairfield.to_csv(files / "fairfield", index=False)
    tiers = [(2021, "09001", 3), (2023, "09190", 4), (2023, "09120", 2), (2023, "09140", 2)]
    table = pd.DataFrame(tiers, columns=["Year", "FIPS", "Tier_1"]).assign(Month=6)
    table.to_csv(files / "tiers", index=False)
    incomes = "09,190,100000\n09,120,80000\n09,140,50000\n"
    header = "2023 Poverty\nState FIPS Code,County FIPS Code,Median Household Income\n"
    (files / "saipe").write_text(header + incomes)
    rows = built(files).county_years.query("county == '09001'")
    assert rows[["year", "tier", "from_regions"]].values.tolist() == [
        [2021, 3, False],
        [2023, 4, True],
    ]
    assert rows["income"].iloc[1] == pytest.approx(91_200)


def test_a_cut_archive_of_an_added_source_is_named_and_stops_nothing(toy, files):
    outlines = outline_files.write_all(toy, files)["tracts"]
    archives = {"renamed": outlines.read_bytes(), "call-report-data.zip": ncua_files.archive(toy)}
    outlines.unlink()
    for name, data in archives.items():
        (files / name).write_bytes(data[: len(data) // 2])
    cut = [line.split()[0] for line in built(files).manifest.skipped if "cut short" in line]
    assert sorted(cut) == sorted(archives)
    (files / "sod.gz").write_bytes(gzip.compress(toy.sod.to_csv().encode())[:-99])
    with pytest.raises(ba.InputError, match="cut short"):
        built(files)


def test_a_state_with_no_income_figures_is_not_called_small(toy, build):
    toy.income.loc[toy.income.GEO_ID.str.contains("US18"), "B19013_E001"] = -666666666
    with pytest.raises(ba.UnavailableError, match="no income figures for Indiana"):
        ba.gradients(build(toy), place="IN")
