"""Collecting a paged list, and proving that it is complete."""

import json
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

from bankaccess.base.atomic import write_atomically
from bankaccess.sources.download.failures import DownloadError

Record = dict[str, Any]
# Given an offset: the records there, and how many there are in all.
Page = Callable[[int], tuple[list[Record], int]]


def collect(page: Page, identity: Callable[[Record], Hashable], kept: Path) -> list[Record]:
    """Every record. Pages are saved under `kept`, so an interrupted run asks only for the rest."""
    records: list[Record] = []
    totals = set()
    while True:
        saved = kept / f"{len(records)}.json"
        if not saved.exists():
            write_atomically(saved, json.dumps(page(len(records))).encode())
        batch, total = json.loads(saved.read_bytes())
        records += batch  # the next offset is what arrived, since a page can come up short
        totals.add(total)
        if not batch or len(records) >= total:
            break
    distinct = len(set(map(identity, records)))
    if totals != {distinct} or distinct != len(records):
        for saved in kept.glob("*.json"):
            saved.unlink()
        raise DownloadError(f"the server promised {total:,} rows and sent {distinct:,}")
    return records
