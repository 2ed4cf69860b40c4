from datetime import date

import pytest

from bankaccess.sources.download import addresses, failures, releases
from bankaccess.sources.download.client import connect


@pytest.fixture(autouse=True)
def autumn_of_2026(monkeypatch):
    monkeypatch.setattr(releases, "today", lambda: date(2026, 10, 15))


def newest_survey(server, *years):
    for year in years:
        server.publish(addresses.acs(year, "b19013"), b"GEO_ID|B19013_E001\n")
    with connect() as client:
        return releases.newest(client, releases.acs_candidates("b19013"))


@pytest.mark.parametrize("status", [401, 403, 404])
def test_a_year_not_yet_out_is_passed_over_quietly(mirror, status):
    mirror.unpublished = status
    assert newest_survey(mirror, 2023, 2024) == (addresses.acs(2024, "b19013"), "")


@pytest.mark.parametrize(
    ("year", "fault", "cause"),
    [
        (2025, "rejected", "Request Rejected"),
        (2025, 429, "429"),
        (2024, 503, "503"),
        (2024, 403, "should be out by now"),
        (2024, 404, "should be out by now"),
    ],
)
def test_older_data_is_never_taken_for_a_fault_without_saying_so(mirror, year, fault, cause):
    mirror.faults = {f"5y{year}": [fault] * 9}
    address, sentence = newest_survey(mirror, year, year - 1)
    assert address == addresses.acs(year - 1, "b19013")
    assert all(part in sentence for part in (f"5y{year}", f"5y{year - 1}", cause))


@pytest.mark.parametrize(
    ("fault", "error"),
    [
        (403, failures.BlockedError),
        ("rejected", failures.BlockedError),
        (404, failures.NotPublishedError),
        (429, failures.RateLimitError),
    ],
)
def test_when_nothing_can_be_had_the_cause_is_given(mirror, waits, fault, error):
    mirror.faults = {"acsdt": [fault] * 99}
    with pytest.raises(error):
        newest_survey(mirror, 2024)
    assert sum(waits) < 300


def names(candidates):
    return [addresses.file_name(a).removesuffix(".zip").removesuffix("_500k") for a in candidates]


def test_outlines_have_the_names_that_the_census_gives_them():
    congresses = {2026: 120, 2025: 119, 2024: 119, 2023: 118, 2022: 118, 2021: 116}
    districts = names(releases.outline_candidates("districts", 2020))
    assert districts[:6] == [f"cb_{year}_us_cd{number}" for year, number in congresses.items()]
    assert releases.outline_candidates("tracts", 2010) == [
        "https://www2.census.gov/geo/tiger/GENZ2019/shp/cb_2019_us_tract_500k.zip"
    ]
    tracts = names(releases.outline_candidates("tracts", 2020))
    assert tracts[:2] == ["cb_2021_us_tract", "cb_2020_us_tract"]
    assert "cb_2019_us_tract" not in tracts
    places = names(releases.outline_candidates("places", 2020))
    assert (places[0], places[-1]) == ("cb_2025_us_place", "cb_2019_us_place")


def test_credit_unions_are_sought_for_the_branches_june_first():
    def quarters(year):
        return [name[-7:] for name in names(releases.ncua_candidates(year))]

    assert quarters(2026)[:4] == ["2026-06", "2026-09", "2026-03", "2025-12"]
    assert quarters(2019)[:2] == ["2019-06", "2026-09"]
    assert (quarters(2027)[0], quarters(2027)[-1]) == ("2026-09", "2024-09")
