"""The CSV and GeoParquet writers against pandas and geopandas."""

import io

import geopandas
import numpy as np
import pandas as pd
import pytest

from bankaccess.present import csv_text
from bankaccess.present.exports import FORMATS, Export


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(csv_text, "ROWS_PER_CHUNK", 1000)


def test_numbers_are_written_as_pandas_writes_them():
    rng, count = np.random.default_rng(0), 20_000
    tens = 10.0 ** np.arange(-12, 14)
    edges = [0.0, -0.0, np.nan, np.inf, -np.inf, 5e-324, 1.7e308, 9.9999999995, 9998999999.9]
    edges += [*tens, *np.nextafter(tens, 0), *np.nextafter(tens, np.inf), *(tens * (1 - 4e-11))]
    rows = pd.DataFrame(
        {
            "any size": rng.normal(size=count) * 10.0 ** rng.integers(-8, 13, count),
            "ties": (rng.integers(10**9, 10**10, count) + 0.5) / 10.0 ** rng.integers(0, 13, count),
            "short": rng.uniform(-200, 200, count).round(3),
            "edges": np.resize(edges, count),
            "single": rng.random(count, np.float32),
            "whole": rng.integers(-(2**62), 2**62, count),
            "nullable": pd.array(np.resize([1, None], count), "Int64"),
            "nullable float": pd.array(np.resize([1 / 3, None], count), "Float64"),
            "category": pd.Categorical(np.resize(["a,b", 'c "d"', "e\nf", None], count)),
            "date": pd.date_range("1990-01-01", periods=count),
            "flag": rng.random(count) < 0.5,
        }
    )
    for part in (rows, rows[:0], rows[5:50], rows[["edges"]]):
        assert csv_text.csv_bytes(part) == part.to_csv(index=False, float_format="%.10g").encode()


@pytest.mark.parametrize("accent", ["", "ñ"])
def test_a_large_table_keeps_text_as_a_small_one_does(accent, monkeypatch):
    texts = ["01001", "a,b", 'say "x"', "two\nlines", "a\rb", "", None, "=1+1", " @x", "\x00-1"]
    names = pd.Series([*texts, accent] * 150, dtype="str")
    table = pd.DataFrame({"a, name": pd.concat([names, names], ignore_index=True), "x": np.inf})
    export = Export(table, "=basis,\x01 too", [])
    large = FORMATS[".csv"].write(export)
    monkeypatch.setattr(csv_text, "ROWS_PER_CHUNK", len(table))
    assert large == FORMATS[".csv"].write(export)
    assert b'\n"a\rb",' in large  # unquoted, the rest could start a row as a formula
    assert large.startswith(b"\xef\xbb\xbf") == bool(accent)
    assert b"\n'=1+1,,\"'=basis, too\"" in large


@pytest.mark.parametrize("count", [0, 3])
def test_geoparquet_reads_back_as_what_geopandas_writes(count):
    table = pd.DataFrame(
        {"geoid": ["01", "02", None], "lat": [41.5, 52.0, 19.0], "lon": [-87.0, 179.0, -155.0]}
    )[:count]
    export = Export(table, "basis", ["A note, with ñ."])
    data, rows = FORMATS[".parquet"].write(export), export.rows
    expected = geopandas.GeoDataFrame(
        rows, geometry=geopandas.points_from_xy(rows["lon"], rows["lat"]), crs=4326
    )
    read = geopandas.read_parquet(io.BytesIO(data))
    pd.testing.assert_frame_equal(read, expected)
    assert read.crs == expected.crs
    assert read.crs.to_epsg() == 4326
    assert pd.read_parquet(io.BytesIO(data)).attrs["notes"] == export.notes
