"""The FCC's county tiers of broadband take-up, from Form 477.

The tier is 0 to 5, for residential fixed connections of at least 200 kbps: none, up to 200 for each
1,000 homes, and so on to over 800. Homes are households to 2013, and housing units from 2014.
"""

import re

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table
from bankaccess.sources.publishers.extract import Extract

_FROM_2014 = {"year", "month", "fips", "tier1"}
_TO_2013 = {"countyfips", "rfcper1000hhs"}
_WITHHELD = (-999, -9999)


def columns(keys: list[str]) -> set[str]:
    return next((layout for layout in (_FROM_2014, _TO_2013) if layout <= set(keys)), set())


def _date_in_name(name: str) -> tuple[int, int]:
    dates = re.findall(r"(jun|dec)?[a-z]*[\W_]*(20[01]\d)(?!\d)", name.lower())
    if not dates:
        raise InputError(
            f"{name} holds FCC tiers but no date. Put the year in its name, as the FCC's has."
        )
    month, year = dates[-1]
    return int(year), 12 if month == "dec" else 6


def parse(table: Table) -> list[Extract]:
    name, cells = table.name, table.keyed()
    if "tier1" in cells:
        county, tiers = cells["fips"], cells["tier1"]
        year = values.ids(name, cells["year"], 4).astype(int)
        month = pd.to_numeric(cells["month"], errors="coerce")
        values.refuse(name, cells["month"], ~month.isin(range(1, 13)), "is not a month, 1 to 12")
        month = month.astype(int)
    else:
        county, tiers = cells["countyfips"], cells["rfcper1000hhs"]
        year, month = _date_in_name(name)
    tier = values.numbers(name, tiers, table.decimal_comma)
    is_known = tier.notna() & ~tier.isin(_WITHHELD)
    values.refuse(name, tiers, is_known & ~tier.isin(range(6)), "is not a tier from 0 to 5")
    rows = pd.DataFrame({"county": values.ids(name, county, 5), "tier": tier})
    return [Extract("broadband", name, rows.assign(year=year, month=month)[is_known])]
