"""The publishers on loopback, serving the test data with faults.

The test data have no age or income-bin table, so those two are INVENTED. With `padded`, every ACS
table is also filled out to about the publisher's rows and columns with INVENTED cells that no
dataset uses. The geocoder answers with an office's position in the 2017 list, if it has one.
"""

import gzip
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from bankaccess.sources.download import addresses, releases
from tests.publishers.server import Publishers

SURVEY_YEAR, BRANCH_YEARS = 2023, (2018, 2023)
LINES = {"b01001": 49, "b03002": 21, "b19001": 17, "b19013": 1, "b25044": 15, "b28002": 13}
ROWS_OF_ALL_LEVELS = 620_000
NOT_AVAILABLE = -666666666


def faults():
    """Two rate limits, five cut connections, and a dead fcc.gov."""
    busy = (429, {"Retry-After": "10"})
    return {
        "CenPop": ["cut"],
        "%3ATX": ["cut"],
        "b03002": [busy, "cut"],
        "resultOffset=3000": [busy, "cut"],
        "_tract_": [None, "cut"],
        "fcc.gov": [403] * 99,
    }


def _invented(table, geoids, random):
    lines = LINES[table]
    counts = random.integers(0, 120, (len(geoids), lines))
    if table == "b01001":  # line 2 is all men, and line 26 all women
        counts[:, 1], counts[:, 25] = counts[:, 2:25].sum(axis=1), counts[:, 26:].sum(axis=1)
        counts[:, 0] = counts[:, 1] + counts[:, 25]
    else:
        counts[:, 0] = counts[:, 1:].sum(axis=1)
    return pd.DataFrame(counts, geoids, [f"{table.upper()}_E{n + 1:03}" for n in range(lines)])


def _padded(table, rows, geoids, random):
    rows = rows.reindex(geoids.union(rows.index)).fillna(NOT_AVAILABLE).astype("int64")
    others = ROWS_OF_ALL_LEVELS - len(rows)
    columns = {"GEO_ID": [*(f"0700000US{n:015}" for n in range(others)), *rows.index]}
    for line in range(1, LINES[table] + 1):
        for name in (f"{table.upper()}_E{line:03}", f"{table.upper()}_M{line:03}"):
            columns[name] = random.integers(0, 250, ROWS_OF_ALL_LEVELS)
            if name in rows:
                columns[name][others:] = rows[name]
    return columns


def _summary_file(columns):
    stream = io.BytesIO()
    stream.write(("|".join(columns) + "\n").encode())
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter="|", quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns), stream, options)
    return stream.getvalue()


def _publish_surveys(server, folder, padded):
    random = np.random.default_rng(0)
    paths = {table: folder / f"acsdt5y{SURVEY_YEAR}-{table}.dat.gz" for table in LINES}
    geoids = pd.read_csv(paths["b03002"], sep="|", index_col="GEO_ID").index
    for table, path in paths.items():
        if path.exists():
            rows = pd.read_csv(path, sep="|", index_col="GEO_ID")
        else:
            rows = _invented(table, geoids if padded else geoids[::50], random)
        if padded:
            data = _summary_file(_padded(table, rows, geoids, random))
        else:
            data = rows.to_csv(sep="|").encode()
        server.publish(addresses.acs(SURVEY_YEAR, table), data)


def _geocoder(folder):
    with zipfile.ZipFile(folder / "call-report-data-2025-12.zip") as archive:
        listed = archive.read("Credit Union Branch Information.txt")
    sites = pd.read_csv(io.BytesIO(listed), encoding="cp1252", dtype=str).merge(
        pd.read_csv(folder / "credit_unions_2017.csv.gz", dtype=str).dropna(subset=["lat", "lon"]),
        left_on=["CU_NUMBER", "SiteId"],
        right_on=["cu_number", "site_id"],
    )
    known = {
        (s.PhysicalAddressLine1, s.PhysicalAddressCity): (s.lat, s.lon) for s in sites.itertuples()
    }
    return lambda street, city, state, code: known.get((street, city))


def start(data, padded=False):
    """A running server. `data` is the folder of test data."""

    def read(name):
        content = (data / name).read_bytes()
        return gzip.decompress(content) if name.endswith(".gz") else content

    server = Publishers()
    unions = releases.ncua_candidates(max(BRANCH_YEARS))
    files = {
        addresses.CENTERS[2020]: "official/CenPop2020_Mean_BG.txt.gz",
        addresses.RUCA[2020]: "official/ruca2020_tracts.csv.gz",
        addresses.CBSA[2020]: "official/list1_2023.xlsx",
        addresses.PRINCIPAL_CITIES[2020]: "current/list2_2023.xlsx",
        addresses.outlines(2019, "place"): "current/cb_2019_us_place_500k.zip",
        addresses.outlines(2020, "tract"): "current/cb_2020_us_tract_500k.zip",
        addresses.outlines(2021, "aiannh"): "current/cb_2021_us_aiannh_500k.zip",
        addresses.outlines(2024, "cd119"): "current/cb_2024_us_cd119_500k.zip",
        addresses.saipe(2018): "county/est18all.xls",
        # Under its own name, for as long as a download would look that far back.
        addresses.ncua(2025, 12) if addresses.ncua(2025, 12) in unions else unions[0]: (
            "credit_unions/call-report-data-2025-12.zip"
        ),
    }
    for address, name in files.items():
        server.publish(address, read(name))
    _publish_surveys(server, data / "current", padded)
    for year in BRANCH_YEARS:
        server.publish_branches(pd.read_csv(data / f"official/sod_{year}.csv.xz", low_memory=False))
    server.branch_table()
    server.offices = json.loads(read("official/post_offices_zip_standin.geojson.gz"))["features"]
    server.geocode = _geocoder(data / "credit_unions")
    server.faults, server.unpublished = faults(), 403
    return server
