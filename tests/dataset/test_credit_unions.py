import io

import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.dataset.build import credit_unions
from bankaccess.sources.files.blobs import Blob
from bankaccess.sources.publishers import geocoded, ncua
from bankaccess.sources.publishers.recognize import recognize
from tests import ncua_files


@pytest.fixture
def truth(toy):
    return ncua_files.offices(toy)


def counted(truth):
    return truth[(truth.serves == 1) & truth.county.notna()].sort_values(["union", "site"])


def extracts(toy, cycle="12/31/2023"):
    files = ncua_files.members(toy, cycle).items()
    return [e for n, d in files if not ncua.is_spare_member(n) for e in recognize(Blob(n, d))]


def table(dataset, found=(), *replies, own=None):
    chosen, tallies = {}, []
    for extract in [*found, *(e for data in replies for e in geocoded.read(Blob("reply", data)))]:
        chosen.setdefault(extract.kind, []).append(extract)
    rows = credit_unions.table(chosen, own, dataset.block_groups, tallies)
    return rows, lambda words: sum(t.count for t in tallies if words in f"{t.action} {t.what}")


def test_geocoded_offices_are_where_they_are_with_their_part_of_the_shares(toy, truth, dataset):
    rows, tally = table(dataset, extracts(toy), ncua_files.reply(truth))
    wanted = counted(truth)
    for column in ("union", "site", "lat", "lon", "county"):
        assert rows[column].tolist() == wanted[column].tolist()
    serving = truth.union[truth.serves == 1].tolist()
    shares = [ncua_files.SHARES[union] / serving.count(union) for union in wanted.union]
    np.testing.assert_allclose(rows.deposits, shares)
    assert set(rows.bank) == set(ncua_files.NAMES.values())
    assert set(rows.year) == {2023}
    assert not rows.on_zip_point.any()
    assert (tally("kept"), tally("left out")) == (len(wanted), len(truth) - len(wanted))


def test_without_replies_every_office_is_on_its_zip_point_and_the_report_says_so(
    toy, truth, dataset
):
    rows, tally = table(dataset, extracts(toy))
    assert rows.lat.tolist() == counted(truth).zip_lat.tolist()
    assert rows.on_zip_point.all()
    assert tally("no geocoder replies were given") == len(rows)


def test_unmatched_far_off_and_moved_offices_fall_back(toy, truth, dataset):
    answers = truth.copy()
    unmatched, other_state, other_town, moved = truth.index[truth.state == "IL"][:4]
    answers.loc[unmatched, "lat"] = np.nan
    answers.loc[other_state, ["lat", "lon"]] = 41.55, -87.35  # Indiana, and near enough the ZIP
    answers.loc[other_town, ["lat", "lon"]] = 39.8, -89.6
    answers.loc[moved, "street"] = "7 Former Ave"
    rows, tally = table(dataset, extracts(toy), ncua_files.reply(answers))
    wanted = counted(truth)
    fell = wanted.index.isin([unmatched, other_state, other_town, moved])
    assert rows.on_zip_point.tolist() == fell.tolist()
    assert rows.lat.tolist() == wanted.lat.mask(fell, wanted.zip_lat).tolist()
    assert [tally(cause) for cause in ("no match", "lies far", "no saved")] == [1, 2, 1]


RESAVED = {
    "capitals": lambda data: data.decode().upper().encode(),
    "utf-16": lambda data: data.decode().encode("utf-16"),
    "cp1252": lambda data: data.decode().encode("cp1252"),
    "accents lost": lambda data: data.decode().encode("ascii", "replace"),
    "accents garbled": lambda data: data.decode("cp1252").encode(),
    "titled, with semicolons": lambda data: (
        b"Results\n"
        + pd.read_csv(io.BytesIO(data), names=range(8)).to_csv(sep=";", index=False).encode()
    ),
}


@pytest.mark.parametrize("how", RESAVED)
def test_a_reply_saved_another_way_gives_the_same_offices(toy, truth, dataset, how):
    rows, _ = table(dataset, extracts(toy), RESAVED[how](ncua_files.reply(truth)))
    assert rows.lat.tolist() == counted(truth).lat.tolist()


def test_a_reply_cut_anywhere_never_gives_a_wrong_point():
    line = b'"1","1 A St, B, IL, 60601","Match","Exact","1 A ST","-87.625,41.875","9","L"\n'
    for end in range(len(line)):
        (found,) = geocoded.read(Blob("reply", line + line[:end]))
        assert set(found.rows.lat) == {41.875}


@pytest.mark.parametrize("data", [b"", b"a,b,c\n1,2,Tie\n", b"<html>,Tie", b"\0\1,No_Match"])
def test_other_files_are_not_replies(data):
    assert geocoded.read(Blob("other", data)) == []


def test_only_the_newest_quarter_is_used_and_never_another_quarters_shares(toy, truth, dataset):
    older, newer = extracts(toy, "6/30/2023"), extracts(toy, "3/31/2024")
    rows, tally = table(dataset, [e for e in newer if e.kind == "credit_unions"] + older)
    assert rows.year.tolist() == [2024] * len(counted(truth))
    assert tally("no shares") == rows.deposits.isna().sum() == len(rows)


def test_addresses_are_the_physical_ones_of_members_offices_at_home(toy, truth):
    asked = ncua.addresses(extracts(toy))
    wanted = truth[(truth.serves == 1) & ~truth.state.isin(["PR", ""])]
    assert asked.id.is_unique
    assert sorted(asked[ncua.ADDRESS].values.tolist()) == sorted(
        wanted[ncua.ADDRESS].values.tolist()
    )
    assert ncua.addresses([]).empty


def test_cash_machines_are_not_offices_under_any_name(toy):
    with pytest.raises(ba.InputError, match="not one of the tables"):
        recognize(Blob("renamed.csv", ncua_files.members(toy)["ATM Locations.txt"]))


@pytest.mark.parametrize(("name", "year"), [("cu_2017.csv", 2017), ("cu_120175.csv", 0)])
def test_a_list_replaces_the_archive(toy, dataset, tmp_path, name, year):
    (tmp_path / name).write_text(
        "cu_name,lat,lon,deposits,MemberServices\nFaulty,0,0,1,1\nA,41.85,-87.7,5,1\n"
        "Back office,41.8,-87.7,6,0\nSan Juan,18.4,-66.1,7,1\nB,21.3,-157.85,,1\n"
    )
    rows, tally = table(dataset, extracts(toy), own=credit_unions.read_list(tmp_path / name))
    assert rows[["bank", "county", "year"]].values.tolist() == [
        ["A", "17031", year],
        ["B", "15003", year],
    ]
    assert [tally(w) for w in ("faulty", "outside", "do not serve", "no shares")] == [1] * 4


def test_a_list_of_several_years_keeps_the_newest(dataset, tmp_path):
    (tmp_path / "2001.csv").write_text("year,lat,lon\n2020,41.8,-87.7\n2022,41.9,-87.7\n")
    rows, _ = table(dataset, own=credit_unions.read_list(tmp_path / "2001.csv"))
    assert rows[["year", "lat"]].values.tolist() == [[2022, 41.9]]


def test_the_real_list_of_2017_is_kept_whole(real_files, dataset):
    own = credit_unions.read_list(real_files / "credit_unions" / "credit_unions_2017.csv.gz")
    rows, _ = table(dataset, own=own)
    assert (len(rows), set(rows.year), rows.county.str[:2].nunique()) == (21_743, {2017}, 51)
