"""The test servers refuse what the real services refuse, and our queries get past them."""

import json

import httpx
import pandas as pd
import pytest

from bankaccess.base.states import STATES
from bankaccess.sources.download import fdic
from bankaccess.sources.download.client import connect


@pytest.fixture(scope="module")
def http():
    with httpx.Client(trust_env=False) as client:
        yield client


@pytest.fixture
def banks(mirror):
    for number, state in enumerate(STATES):
        for year in (2019, 2024):
            mirror.branches[year, state.code] = pd.DataFrame({"CERT": [number], "BRNUM": 0})
    return mirror


@pytest.mark.parametrize(
    ("query", "total"),
    [
        ({"filters": 'YEAR:2019 AND STALPBR:"OR"'}, 1),
        ({"filters": 'YEAR:[2020 TO *] AND STALPBR:("OR" OR WA)'}, 2),
        ({"filters": 'STALPBR:"OR" AND NOT YEAR:"2019"'}, 1),
        ({"filters": 'STALPBR:"or"'}, 0),
        ({"filters": 'STATE:"OR"'}, 0),
        ({"filters": "YEAR:2019 AND STALPBR:OR"}, None),
        ({"filters": "STALPBR:OR AND YEAR:2019"}, None),
        ({"filters": 'STALPBR:"OR'}, None),
        ({"filters": "(YEAR:2019"}, None),
        ({"limit": 10_001}, None),
        ({"sort_by": "CERT"}, None),
        ({"sort_by": "ID", "sort_order": "ASC"}, None),
    ],
    ids=str,
)
def test_the_fdics_query_syntax(banks, http, query, total):
    reply = http.get(f"{banks.url}/api.fdic.gov/banks/sod", params=query)
    if total is None:
        assert reply.status_code == reply.json()["errors"][0]["status"] == 400
    else:
        assert reply.json()["meta"]["total"] == len(reply.json()["data"]) == total


def test_every_states_branches_arrive(banks, tmp_path):
    with connect() as client:
        fdic.download(client, fdic.newest_year(client), tmp_path / "sod.json")
    rows = [row["data"] for row in json.loads((tmp_path / "sod.json").read_text())["data"]]
    assert [(row["YEAR"], row["CERT"]) for row in rows] == [(2024, n) for n in range(len(STATES))]


def test_the_usgs_answers_an_error_with_status_200(mirror, http):
    layer = f"{mirror.url}/carto.nationalmap.gov/arcgis/rest/services/structures/MapServer/41"
    query = {"where": "FCODE=78006", "outFields": "POSTCODE", "f": "geojson"}
    reply = http.get(f"{layer}/query", params=query)
    assert (reply.status_code, reply.json()["error"]["code"]) == (200, 400)


@pytest.mark.parametrize(("rows", "status"), [(10_000, 200), (10_001, 400)])
def test_the_geocoders_limit(mirror, http, rows, status):
    reply = http.post(
        f"{mirror.url}/geocoding.geo.census.gov/geocoder/locations/addressbatch",
        data={"benchmark": "Public_AR_Current"},
        files={"addressFile": ("a.csv", "".join(f"{n},a,b,IL,1\n" for n in range(rows)).encode())},
    )
    assert reply.status_code == status
