"""The FDIC's Summary of Deposits API."""

import json
import shutil
import time
from functools import partial
from pathlib import Path
from typing import Any

from bankaccess.base.atomic import write_atomically
from bankaccess.base.states import STATES
from bankaccess.sources.download import addresses, paging
from bankaccess.sources.download.client import Client
from bankaccess.sources.download.failures import BadReplyError, NotPublishedError
from bankaccess.sources.download.paging import Record
from bankaccess.sources.publishers import sod

PAGE_ROWS = 10_000
PAUSE = 0.06  # the service allows about 20 requests a second
FIRST_YEAR = 1994


def newest_year(client: Client) -> int:
    query = {"fields": "YEAR", "sort_by": "YEAR", "sort_order": "DESC", "limit": "1"}
    return client.json(addresses.FDIC, query, lambda reply: int(reply["data"][0]["data"]["YEAR"]))


def page(
    client: Client, year: int, state: str, offset: int, limit: int = PAGE_ROWS
) -> tuple[list[Record], int]:
    def read(reply: Any) -> tuple[list[Record], int]:
        rows, total = [row["data"] for row in reply["data"]], int(reply["meta"]["total"])
        if not rows and offset < total:
            raise BadReplyError(
                f"the server promised {total:,} rows for {state} and sent {offset:,}"
            )
        return rows, total

    time.sleep(PAUSE)
    query: dict[str, str | int] = {
        # Unquoted, Oregon's code is an operator.
        "filters": f'YEAR:"{year}" AND STALPBR:"{state}"',
        "fields": ",".join(sod.REQUIRED + sod.OPTIONAL),
        "sort_by": "UNINUMBR",
        "sort_order": "ASC",
        "limit": limit,
        "offset": offset,
    }
    return client.json(addresses.FDIC, query, read)


def download(client: Client, year: int, path: Path) -> None:
    """One year's offices in every state, saved in the API's own layout."""
    pages = path.with_name(f".{path.name}.pages")
    rows: list[Record] = []
    for done, state in enumerate(STATES):
        client.report(f"{state.name}, {len(rows):,} offices so far", done / len(STATES))
        ask = partial(page, client, year, state.code)
        rows += paging.collect(ask, lambda r: (r.get("CERT"), r.get("BRNUM")), pages / state.code)
    if rows:
        write_atomically(path, json.dumps({"data": [{"data": row} for row in rows]}).encode())
    shutil.rmtree(pages)
    if not rows:
        raise NotPublishedError(f"the FDIC lists no offices for {year}")
