"""Saved replies of the Census batch geocoder. They have no header and come in any order."""

import re
from collections.abc import Sequence
from itertools import chain, islice

import pandas as pd

from bankaccess.sources.files import values
from bankaccess.sources.files.blobs import PUBLISHER_LIMITS, Blob
from bankaccess.sources.files.sheets import NotATableError, sheets
from bankaccess.sources.files.tables import MOST_TITLE_ROWS
from bankaccess.sources.publishers.extract import Extract

_VERDICT = re.compile(rb'[,;\t|] ?"?(no_match|tie|match"?[,;\t|] ?"?(non_)?exact)\b', re.IGNORECASE)


def address_keys(addresses: pd.Series) -> pd.Series:
    """One-line addresses in a form that survives the trip to the geocoder and back.

    Case, punctuation, accented letters (whose encoding can change) and ZIP+4 are dropped.
    """
    text = addresses.str.lower().str.replace(r"(\d{5})-?\d{4}\s*$", r"\1", regex=True)
    text = text.str.replace(r",\s*0+(\d+)\s*$", r", \1", regex=True)
    return text.str.replace(r"[^ -~]|[?'.]", "", regex=True).str.findall("[a-z0-9]+").str.join(" ")


def _is_answer(row: Sequence[str]) -> bool:
    """A match needs the field after its coordinates, or they may have been cut short."""
    verdict = row[2].strip().casefold() if len(row) > 2 else ""
    if verdict == "match":
        return len(row) > 6 and row[3].strip().casefold() in ("exact", "non_exact")
    return verdict in ("no_match", "tie") and "," in row[1]


def read(blob: Blob) -> list[Extract]:
    """`address` as `address_keys` gives it, with `lat` and `lon` where it was matched.

    The list is empty if `blob` is not a reply.
    """
    if not _VERDICT.search(blob.data[:8000].replace(b"\0", b"")):
        return []
    try:
        for sheet in sheets(blob, PUBLISHER_LIMITS):
            rows = iter(sheet.rows)
            head = list(islice(rows, MOST_TITLE_ROWS))
            if any(map(_is_answer, head)):
                answers = list(filter(_is_answer, chain(head, rows)))
                return [Extract("geocoded", blob.name, _table(answers))]
    except NotATableError:
        pass
    return []


def _table(answers: list[Sequence[str]]) -> pd.DataFrame:
    asked = pd.Series([row[1] for row in answers], dtype="str")
    points = pd.Series([row[5] if len(row) > 5 else "" for row in answers], dtype="str")
    lon, _, lat = (part.str.strip() for _, part in points.str.partition(",").items())
    return pd.DataFrame(
        {
            "address": address_keys(asked).astype("str"),
            "lat": values.parse_degrees(lat),
            "lon": values.parse_degrees(lon),
        }
    )
