"""Points as GeoParquet 1.1, written with Arrow alone: geopandas is slow to import."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

_WKB_POINT = np.dtype([("little_endian", "u1"), ("kind", "<u4"), ("x", "<f8"), ("y", "<f8")])
_WGS_84 = {  # as PROJJSON
    "type": "GeographicCRS",
    "name": "WGS 84",
    "datum": {
        "type": "GeodeticReferenceFrame",
        "name": "World Geodetic System 1984",
        "ellipsoid": {
            "name": "WGS 84",
            "semi_major_axis": 6378137,
            "inverse_flattening": 298.257223563,
        },
    },
    "coordinate_system": {
        "subtype": "ellipsoidal",
        "axis": [
            {"name": f"Geodetic {name}", "abbreviation": short, "direction": way, "unit": "degree"}
            for name, short, way in (("latitude", "Lat", "north"), ("longitude", "Lon", "east"))
        ],
    },
    "id": {"authority": "EPSG", "code": 4326},
}


def geoparquet_bytes(rows: pd.DataFrame, notes: list[str]) -> bytes:
    """A point at each row's `lon` and `lat`. pandas reads the notes back into `attrs`."""
    lon, lat = (rows[name].to_numpy(float) for name in ("lon", "lat"))
    column: dict[str, Any] = {"encoding": "WKB", "crs": _WGS_84, "geometry_types": ["Point"]}
    if (known := np.isfinite(lon + lat)).any():
        column["bbox"] = [edge(axis[known]) for edge in (np.min, np.max) for axis in (lon, lat)]
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}}
    extension = {
        "ARROW:extension:name": "geoarrow.wkb",
        "ARROW:extension:metadata": json.dumps({"crs": _WGS_84}),
    }
    table = pa.Table.from_pandas(rows, preserve_index=False)
    table = table.append_column(
        pa.field("geometry", pa.binary(), metadata=extension), _well_known_binary(lon, lat)
    )
    described = {"geo": json.dumps(geo), "PANDAS_ATTRS": json.dumps(rows.attrs | {"notes": notes})}
    # Looking for repeats among measurements takes most of the time, and makes the file larger.
    repeating = [
        field.name
        for field in table.schema
        if not pa.types.is_floating(field.type) and field.name not in ("geoid", "geometry")
    ]
    sink = pa.BufferOutputStream()
    pyarrow.parquet.write_table(
        table.replace_schema_metadata(table.schema.metadata | described),
        sink,
        compression="zstd",
        use_dictionary=repeating,
        write_batch_size=16_384,
        write_statistics=[name for name in rows if name != "basis"],
    )
    return bytes(sink.getvalue())


def _well_known_binary(lon: np.ndarray, lat: np.ndarray) -> Any:
    points = np.ones(len(lon), _WKB_POINT)
    points["x"], points["y"] = lon, lat
    ends = np.arange(len(lon) + 1, dtype=np.int32) * _WKB_POINT.itemsize
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(points.view(np.uint8))]
    return pa.Array.from_buffers(pa.binary(), len(lon), buffers)
