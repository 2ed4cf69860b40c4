"""The NCUA's quarterly call-report archive: credit unions' offices, and their shares."""

import re
from collections.abc import Iterable

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.base.states import STATE_OF_CODE
from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table, key
from bankaccess.sources.publishers.extract import Extract

REQUIRED = (
    *("CU_NUMBER", "CYCLE_DATE", "SiteId", "MemberServices", "PhysicalAddressLine1"),
    *("PhysicalAddressCity", "PhysicalAddressStateCode", "PhysicalAddressPostalCode"),
)
OPTIONAL = ("CU_NAME", "SiteName", "PhysicalAddressCountry")
ADDRESS = ["street", "city", "state", "zip"]
_SHARES = {"cunumber", "cycledate", "acct018"}
_YES, _NO = ("1", "-1", "1.0", "yes", "y", "true"), ("0", "0.0", "no", "n", "false", "")
_HOME = ("", "united states", "united states of america", "us", "usa")
_SPARE = re.compile(
    r"(fs220[a-z]\w*|foicu(des)?|acct-?_?desc\w*|atm( locations)?|tradenames|grants"
    r"|report1|readme)\.txt"
)


def is_spare_member(name: str) -> bool:
    """Whether this is one of the archive's files that a dataset has no use for."""
    return bool(_SPARE.fullmatch(re.split(r"[/\\]", name)[-1].casefold()))


def columns(keys: list[str]) -> set[str]:
    if _SHARES.issubset(keys):
        return _SHARES
    # The list of ATMs has the same addresses, with a function in place of the flags.
    is_offices = {"cunumber", "siteid", "physicaladdressline1"}.issubset(keys)
    if is_offices and "sitefunctionname" not in keys:
        return {key(field) for field in REQUIRED + OPTIONAL}
    return set()


def parse(table: Table) -> list[Extract]:
    name, cells = table.name, table.keyed()
    if "acct018" in cells:
        kind = "credit_union_shares"
        rows = values.numbers(name, cells["acct018"], table.decimal_comma).to_frame("shares")
    else:
        kind, rows = "credit_unions", _offices(name, cells)
    rows["union"] = values.ids(name, cells["cunumber"], 9).astype("int64")
    rows["cycle"] = dates(name, cells["cycledate"])
    return [
        Extract(kind, name, part, year=int(part["cycle"].iloc[0].year))
        for _, part in rows.groupby("cycle")
    ]


def dates(name: str, cells: pd.Series) -> pd.Series:
    """A quarter ends on the 30th or 31st, so day and month cannot be taken for each other."""
    days = {text: pd.to_datetime(text, errors="coerce") for text in cells.unique()}
    parsed = pd.to_datetime(cells.map(days))
    values.refuse(name, cells, ~parsed.dt.year.between(1970, 2100), "is not a date")
    return parsed.dt.normalize()


def serves_members(name: str, cells: pd.Series) -> pd.Series:
    flags = cells.str.casefold()
    values.refuse(name, cells, ~flags.isin(_YES + _NO), "is neither 1 nor 0")
    return flags.isin(_YES)


def _offices(name: str, cells: pd.DataFrame) -> pd.DataFrame:
    if lacking := [field for field in REQUIRED if key(field) not in cells]:
        raise InputError(
            f"{name} is the NCUA's table of offices without the field {', '.join(lacking)}. "
            "Download the archive again, or leave it out."
        )
    cells = cells.reindex(columns=map(key, REQUIRED + OPTIONAL), fill_value="").astype("str")
    at_home = cells["physicaladdresscountry"].str.casefold().isin(_HOME)
    postal = cells["physicaladdresspostalcode"].str.replace(
        r"^(\d{4,5})(\d{4}|[- ]\d*)$", r"\1", regex=True
    )
    return pd.DataFrame(
        {
            "site": values.ids(name, cells["siteid"], 12).astype("int64"),
            "bank": cells["cuname"],
            "name": cells["sitename"],
            "street": cells["physicaladdressline1"].str.replace(r"\s+", " ", regex=True),
            "city": cells["physicaladdresscity"],
            "state": cells["physicaladdressstatecode"].str.upper().where(at_home, ""),
            "zip": values.optional_ids(postal, 5),
            "serves_members": serves_members(name, cells["memberservices"]),
        }
    )


def newest_offices(extracts: Iterable[Extract]) -> pd.DataFrame:
    """Every office of the newest quarter among `extracts`, once each; empty if there is none."""
    parts = [extract.rows for extract in extracts if extract.kind == "credit_unions"]
    if not parts:
        return pd.DataFrame()
    rows = pd.concat(parts, ignore_index=True)
    rows = rows[rows["cycle"] == rows["cycle"].max()]
    # Site numbers repeat from one credit union to another.
    return rows.drop_duplicates(["union", "site"]).sort_values(["union", "site"], ignore_index=True)


def addresses(extracts: Iterable[Extract]) -> pd.DataFrame:
    """The offices to geocode, in the batch geocoder's columns: id, street, city, state and zip."""
    rows = newest_offices(extracts)
    if rows.empty:
        return pd.DataFrame(columns=["id", *ADDRESS], dtype="str")
    rows = rows[rows["serves_members"] & rows["state"].isin(STATE_OF_CODE) & (rows["street"] != "")]
    ids = rows["union"].astype("str") + "-" + rows["site"].astype("str")
    return rows.assign(id=ids)[["id", *ADDRESS]].reset_index(drop=True)
