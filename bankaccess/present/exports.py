"""Tables as files that carry their own provenance, and in which text stays text."""

import codecs
import io
import json
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow

from bankaccess.base.errors import InputError
from bankaccess.measure.selection import Selection
from bankaccess.present import provenance
from bankaccess.present.csv_text import csv_bytes
from bankaccess.present.geoparquet import geoparquet_bytes

# No spreadsheet or XML can hold these.
_UNWRITABLE = "".join(chr(code) for code in range(32) if chr(code) not in "\t\n\r")


@dataclass(frozen=True)
class Export:
    """`basis` goes on every row, so that it survives copying; `notes` go wherever there is room."""

    table: pd.DataFrame
    basis: str
    notes: list[str]

    @classmethod
    def of(
        cls,
        table: pd.DataFrame,
        selection: Selection,
        *notes: str,
        postal: bool | None = None,
        basis: str = "",
    ) -> "Export":
        basis = basis or provenance.basis(selection, postal)
        said = [*provenance.notes(selection, postal, basis), *filter(None, notes)]
        return cls(table, basis, list(dict.fromkeys(said)))

    @property
    def rows(self) -> pd.DataFrame:
        rows = self.table.copy(deep=False)
        for name, column in self.table.items():
            if column.dtype == "str":
                if _holds_any(column, _UNWRITABLE):
                    rows[name] = column.str.replace(f"[{_UNWRITABLE}]", "", regex=True)
            elif column.dtype != np.float64 or np.isinf(column).any():
                rows[name] = column.replace([np.inf, -np.inf], np.nan)
        basis = pyarrow.scalar(re.sub(f"[{_UNWRITABLE}]", "", self.basis), pyarrow.large_string())
        return rows.assign(basis=pd.array(pyarrow.repeat(basis, len(rows)), "str"))


def _holds_any(texts: pd.Series, characters: str) -> bool:
    """A quick look for ASCII characters, before a slow pattern. A yes may be wrong; a no is not."""
    parts = pyarrow.chunked_array(pyarrow.array(texts)).chunks
    held = (bytes(part.buffers()[2] or b"") for part in parts)
    return any(mark in data for data in held for mark in characters.encode())


def _csv(export: Export) -> bytes:
    rows = export.rows
    for name in rows.select_dtypes(["object", "str"]):
        rows[name] = text = rows[name].astype("str")
        if _holds_any(text, "=+-@\t\r"):
            rows[name] = text.mask(text.str.match(r"\s*[=+\-@]|[\t\r]"), "'" + text)  # no formula
    data = csv_bytes(rows)
    # Excel needs the mark to read accents; plain ASCII is kinder to everything else.
    return data if data.isascii() else codecs.BOM_UTF8 + data


def _excel(export: Export) -> bytes:
    import xlsxwriter

    rows, buffer = export.rows, io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(buffer, options) as book:
        sheet, notes = book.add_worksheet("Data"), book.add_worksheet("Notes")
        # By default "{=1+1}" would still become an array formula.
        sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
        sheet.freeze_panes(1, 0)
        for position, name in enumerate(rows):
            sheet.set_column(position, position, max(14, len(name) + 2))
        sheet.write_row(0, 0, list(rows), book.add_format({"bold": True}))
        cells = rows.astype(object).where(rows.notna(), None)
        for number, row in enumerate(cells.itertuples(index=False, name=None), 1):
            sheet.write_row(number, 0, row)
        notes.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        for number, note in enumerate(export.notes):
            notes.write_string(number, 0, note)
    return buffer.getvalue()


def _points(export: Export) -> Any:
    import geopandas

    rows = export.rows
    return geopandas.GeoDataFrame(
        rows, geometry=geopandas.points_from_xy(rows["lon"], rows["lat"]), crs=4326
    )


def _geoparquet(export: Export) -> bytes:
    return geoparquet_bytes(export.rows, export.notes)


def _geojson(export: Export) -> bytes:
    rows = export.rows
    records = rows.to_json(orient="records", lines=True, double_precision=12).splitlines()
    features = ",\n".join(
        f'{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{lon},{lat}]}},'
        f'"properties":{record}}}'
        for lon, lat, record in zip(rows["lon"], rows["lat"], records, strict=False)
    )
    notes = json.dumps(export.notes)
    return f'{{"type":"FeatureCollection","notes":{notes},"features":[\n{features}]}}'.encode()


def _geopackage(export: Export) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "export.gpkg"
        description = {"DESCRIPTION": " ".join(export.notes)}
        _points(export).to_file(path, layer="bank_access", layer_options=description)
        return path.read_bytes()


@dataclass(frozen=True)
class Format:
    label: str
    write: Callable[[Export], bytes]
    needs_coordinates: bool = False


FORMATS = {
    ".csv": Format("CSV", _csv),
    ".xlsx": Format("Excel", _excel),
    ".gpkg": Format("GeoPackage", _geopackage, True),
    ".parquet": Format("GeoParquet", _geoparquet, True),
    ".geojson": Format("GeoJSON", _geojson, True),
}


def format_of(path: Path, coordinates: bool = True) -> Format:
    offered = {s: f for s, f in FORMATS.items() if coordinates or not f.needs_coordinates}
    if path.suffix.lower() not in offered:
        raise InputError(f"The output file must end in {', '.join(offered)}; {path.name} does not.")
    return offered[path.suffix.lower()]
