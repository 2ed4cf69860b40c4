import pandas as pd
import pytest

import bankaccess as ba


@pytest.fixture(scope="module")
def dataset_2020(real_files, tmp_path_factory):
    names = [
        "CenPop2020_Mean_BG.txt.gz",
        "ruca2020_tracts.csv.gz",
        "list1_2023.xlsx",
        "list1_2020.xls",
    ]
    files = [real_files / "official" / name for name in [*names, "acsdt5y2019-b19013.dat.gz"]]
    files += [*real_files.glob("formats/cook_*"), *real_files.glob("sod_il_wi/*2025*")]
    return ba.build_dataset(files, 2020, tmp_path_factory.mktemp("2020"), states=["IL", "CT"])


def test_cook_county_exports_are_read_and_the_older_survey_passed_over(dataset_2020, real_files):
    path = real_files / "formats" / "cook_bg_ACSDT5Y2020.B19013-Data.csv"
    published = pd.read_csv(path, skiprows=[1], dtype=str)
    published = published["B19013_001E"].set_axis(published.GEO_ID.str[9:])
    expected = published.replace({"-": None, "250,000+": "250001", "2,500-": "2499"}).astype(float)
    cook = ba.access(dataset_2020, place="county:17031").set_index("geoid")
    assert cook["income"].equals(expected[cook.index])
    assert "age_65_up" in ba.gradients(dataset_2020, place="county:17031", age=True).coefficients
    assert any("acsdt5y2019" in reason for reason in dataset_2020.manifest.skipped)


def test_every_inhabited_part_of_connecticut_is_in_a_metro_or_micro_area(dataset_2020):
    rows = dataset_2020.block_groups.query("county.str.startswith('09') and population > 0")
    assert (rows["cbsa"] != "").all()
    assert rows.query("tract == '09003502100'")["cbsa"].unique().tolist() == ["25540"]


def test_one_states_centers_reveal_their_census(real_files, tmp_path, toy):
    (tmp_path / "centers").write_bytes(
        (real_files / "formats/CenPop2010_Mean_BG42.txt").read_bytes()
    )
    toy.sod.to_csv(tmp_path / "branches")
    with pytest.raises(ba.InputError, match="Mixed vintages: the centers"):
        ba.build_dataset(tmp_path, 2020, tmp_path / "out")
