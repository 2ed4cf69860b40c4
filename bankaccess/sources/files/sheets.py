"""Any supported file as rows of cells, before anyone knows which row is the header."""

import codecs
import csv
import io
import json
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from bankaccess.base.errors import InputError
from bankaccess.sources.files import gis
from bankaccess.sources.files.blobs import Blob, Limits

MOST_WORKSHEET_CELLS = 50_000_000
SEPARATORS = ",;\t|"
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class NotATableError(InputError):
    """The file holds nothing that could be read as the table wanted."""


class NoHeaderError(NotATableError):
    """The file is readable, but no row of it is the header looked for."""


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a worksheet, a layer, or its text split on one separator."""

    rows: Iterable[Sequence[str]]
    name: str = ""
    separator: str = ""
    first_row_number: int = 1


def sheets(blob: Blob, limits: Limits) -> Iterator[Sheet]:
    data = blob.data
    if not data.strip():
        raise NotATableError(f"{blob.name} is empty.")
    is_zip = data.startswith(b"PK\x03\x04")
    if gis.is_layered(blob):
        for name, frame in gis.layers(blob, limits):
            yield _frame_sheet(frame, name)
    elif is_zip or data.startswith(_OLD_EXCEL):
        yield from _worksheets(blob, limits)
    elif data.startswith(b"PAR1"):
        yield _frame_sheet(gis.parquet(blob, limits))
    else:
        yield from _text_sheets(blob, limits)


def _frame_sheet(frame: Any, name: str = "") -> Sheet:
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return Sheet(_as_text([frame.columns], cells), name, first_row_number=0)


def _as_text(*parts: Iterable[Iterable[Any]]) -> Iterator[list[str]]:
    for rows in parts:
        for row in rows:
            yield [_cell_text(cell) for cell in row]


def _cell_text(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def _check_extent(blob: Blob) -> None:
    """A worksheet is loaded as a full grid, so one stray cell far away can fill the memory."""
    with zipfile.ZipFile(io.BytesIO(blob.data)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/sheet"):
                with archive.open(name) as sheet:
                    corner = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4000))
                letters, rows = corner.groups() if corner else (b"A", b"1")
                columns = sum((c - 64) * 26**place for place, c in enumerate(reversed(letters)))
                if columns * int(rows) > MOST_WORKSHEET_CELLS:
                    raise InputError(
                        f"{blob.name} reaches to cell {(letters + rows).decode()}, past the limit "
                        f"of {MOST_WORKSHEET_CELLS:,} cells. Delete stray cells, or save as CSV."
                    )


def _worksheets(blob: Blob, limits: Limits) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    if blob.data.startswith(b"PK"):
        _check_extent(blob)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(blob.data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            limits.check_rows(blob.name, sheet.height - 1)
            yield Sheet(_as_text(sheet.to_python(skip_empty_area=False)), name)
    except CalamineError as error:
        raise NotATableError(f"{blob.name} cannot be opened as a workbook ({error}).") from error


def _encoding(blob: Blob) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if blob.data.startswith(mark):
            return encoding
    head = blob.data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.4 * len(head) and 0 not in head[1 - offset :: 2][:20]:
            return encoding
    if 0 in head:
        raise NotATableError(
            f"{blob.name} is not a table: it is neither text nor another known format."
        )
    return "utf-8-sig"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are what Excel writes on US Windows. No number can be affected."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("bankaccess-cp1252", _as_windows_text)


def _text_sheets(blob: Blob, limits: Limits) -> Iterator[Sheet]:
    encoding = _encoding(blob)

    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(
            io.BytesIO(blob.data), encoding, errors="bankaccess-cp1252", newline=""
        )

    head = lines().read(20_000).lstrip()
    if re.match(r"<(!doctype|html|\?xml|head|body)", head, re.IGNORECASE):
        raise NotATableError(f"{blob.name} is a web page, not data. Download the file again.")
    if re.match(r'\{\s*["}]|\[\s*[\[{\]]', head):
        yield _json_sheet(blob, lines().read(), limits)
        return
    # Quick, and loose enough for blank rows and line breaks in cells; the exact count comes later.
    limits.check_rows(blob.name, blob.data.count(b"\n") // 3)
    for separator in sorted(SEPARATORS, key=head.count, reverse=True):
        yield Sheet(_split(blob.name, lines(), separator), separator=separator)


def _split(name: str, lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    try:
        yield from reader
    except csv.Error as error:
        raise NotATableError(
            f"{name}, line {reader.line_num}: a cell never ends. Look for an unclosed quote mark."
        ) from error


def _json_sheet(blob: Blob, text: str, limits: Limits) -> Sheet:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{blob.name} is cut short or is not valid JSON ({error}).") from error
    if isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature"):
        return _frame_sheet(gis.geojson(blob.name, document, limits))
    records = document.get("data") if isinstance(document, dict) else document
    if isinstance(records, list) and records:
        limits.check_rows(blob.name, len(records))
        if all(isinstance(row, list) for row in records):  # a Census API reply
            return Sheet(_as_text(records))
        if all(isinstance(row, dict) for row in records):
            # The FDIC wraps each row in {"data": …} and leaves empty fields out.
            rows = [row["data"] if isinstance(row.get("data"), dict) else row for row in records]
            header = list(dict.fromkeys(field for row in rows for field in row))
            cells = (map(row.get, header) for row in rows)
            return Sheet(_as_text([header], cells), first_row_number=0)
    raise NotATableError(f"{blob.name} is JSON, but holds no rows.")
