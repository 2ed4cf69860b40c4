"""Visit files: SafeGraph and Advan Patterns, their companions, and a plain long table."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.sources.files import coordinates, values
from bankaccess.sources.files.sheets import NoHeaderError, NotATableError
from bankaccess.sources.files.streams import numbers, tables_by_role

BANK_NAICS = ("522110", "522120", "551111")
# Our name for each column, and the normalized headers it goes by, the surest first.
ALIASES = {
    "id": "placekey safegraphplaceid idstore persistentidstore branchid branch siteid site placeid",
    "company": "persistentid",  # Advan's ID for a whole chain, never for one site
    "name": "locationname brand bank bankname name branchname",
    "naics": "naicscode naics",
    "lat": "latitude lat branchlat branchlatitude y",
    "lon": "longitude lon lng long branchlon branchlongitude x",
    "start": "daterangestart period date yearmonth week",
    "end": "daterangeend",
    "year": "year",
    "month": "month",
    "homes": "visitorhomecbgs",
    "dwell": "bucketeddwelltimes",
    "geoid": "censusblockgroup blockgroup geoid cbg homecbg blockgroupid",
    "count": "visitors visitorcount visits count",
    "devices": "numberdevicesresiding",
    "true_beta": "simulatedbeta",
    "true_quality": "simulatedquality",
}
_NEEDS = {
    "patterns": {"id", "homes"},
    "panel": {"geoid", "devices"},
    "long": {"geoid", "id", "count"},
    "places": {"id", "lat", "lon"},
}
SITE_COLUMNS = ["period", "id", "name", "lat", "lon", "long_dwell", "true_beta", "true_quality"]


def _kind(roles: Iterable[str]) -> str | None:
    return next((kind for kind, needs in _NEEDS.items() if needs <= set(roles)), None)


def _tables(path: Path) -> Iterator[pd.DataFrame]:
    def accepts(roles: set[str]) -> bool:
        if {"company", "homes"} <= roles and "id" not in roles:
            raise InputError(
                f"{path.name} has persistent_id, which names a company and not a site. Download it "
                "again with id_store or persistent_id_store."
            )
        return _kind(roles) is not None

    return tables_by_role(path, ALIASES, accepts)


@dataclass
class VisitReader:
    """Streams visit files. `dropped` counts what is left out, by reason."""

    naics: Sequence[str] = BANK_NAICS
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    _lengths: set[str] = field(default_factory=set)

    def read(
        self, files: Sequence[Path], progress: Callable[[str], None]
    ) -> Iterator[tuple[str, pd.DataFrame]]:
        """Batches of "sites", "visits" and "devices", each with a `period` column."""
        kinds: dict[str, list[Path]] = {kind: [] for kind in _NEEDS}
        for path in files:
            try:
                first = next(_tables(path), None)
            except NotATableError as reason:
                first = None
                if not isinstance(reason, NoHeaderError):
                    self.notes.append(str(reason))
            if first is not None and (kind := _kind(list(first))):
                kinds[kind].append(path)
            else:
                self.notes.append(f"Passed over {path.name}: it holds no visits, places or panel.")
        if not kinds["patterns"] + kinds["long"]:
            raise InputError(
                "None of the files holds visits. Give Patterns files (with visitor_home_cbgs), or "
                "a table with the columns block_group, branch, latitude, longitude, period and "
                f"visitors. {' '.join(self.notes[:2])}".strip()
            )
        listed = [
            self._banks(batch, count=False) for path in kinds["places"] for batch in _tables(path)
        ]
        places = pd.concat(listed).drop_duplicates("id").set_index("id") if listed else None
        for kind in ("patterns", "long", "panel"):
            for path in kinds[kind]:
                progress(f"Reading {path.name}")
                for batch in _tables(path):
                    if kind == "panel":
                        yield "devices", self._devices(path.name, batch)
                    else:
                        yield from self._visits(path.name, batch, places)

    def _drop(self, rows: pd.DataFrame, bad: pd.Series, reason: str) -> pd.DataFrame:
        if bad.any():
            self.dropped[reason] += int(bad.sum())
        return rows[~bad]

    def _banks(self, rows: pd.DataFrame, count: bool = True) -> pd.DataFrame:
        if "naics" not in rows or not self.naics:
            return rows
        other = ~values.optional_ids(rows["naics"], 6).isin(self.naics)
        return (
            self._drop(rows, other, "rows of other industries (NAICS codes)")
            if count
            else rows[~other]
        )

    def _periods(self, name: str, rows: pd.DataFrame) -> pd.Series:
        """2019-01 for a month, and 2019-01-07 for a week."""
        if "start" not in rows:
            if {"year", "month"} <= set(rows):
                return values.ids(name, rows["year"], 4) + "-" + values.ids(name, rows["month"], 2)
            return rows.get("month", rows.get("year", pd.Series("all", rows.index))).astype("str")
        if "end" not in rows:
            values.refuse(name, rows["start"], rows["start"] == "", "names no period")
            label = rows["start"].str.replace(r"^(\d{4}-\d\d-\d\d)[T ].*", r"\1", regex=True)
            if "devices" not in rows:
                self._lengths |= {"monthly"} if label.str.fullmatch(r"\d{4}-\d\d").any() else set()
                self._lengths |= (
                    {"weekly"} if label.str.fullmatch(r"\d{4}-\d\d-(?!01)\d\d").any() else set()
                )
            return label
        start, end = (
            pd.to_datetime(
                rows[c].str.replace(r"[T ]\d.*", "", regex=True), errors="coerce", format="mixed"
            )
            for c in ("start", "end")
        )
        days = (end - start).dt.days
        is_week = days.between(6, 8)
        values.refuse(
            name,
            rows["start"],
            ~is_week & ~days.between(27, 32),
            "does not start a week or a month",
        )
        self._lengths |= {"weekly" if week else "monthly" for week in is_week.unique()}
        return start.dt.strftime("%Y-%m-%d").where(is_week, start.dt.strftime("%Y-%m"))

    def _devices(self, name: str, rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows[~rows["geoid"].str.startswith("CA:")]
        table = {"period": self._periods(name, rows), "geoid": geoids(name, rows["geoid"])}
        return pd.DataFrame(table | {"devices": numbers(name, rows, "devices")})

    def _visits(
        self, name: str, rows: pd.DataFrame, places: pd.DataFrame | None
    ) -> Iterator[tuple[str, pd.DataFrame]]:
        if "lat" not in rows or "lon" not in rows:
            if places is None:
                raise InputError(
                    f"{name} has no coordinates. Add the places file that goes with it."
                )
            rows = self._drop(
                rows, ~rows["id"].isin(places.index), "rows for no bank in the places file"
            )
            rows = rows.assign(
                **places[places.columns.difference(rows.columns)]
                .loc[rows["id"]]
                .set_axis(rows.index)
            )
        rows = self._banks(rows)
        if rows.empty:
            return
        rows = rows.assign(period=self._periods(name, rows))
        if len(self._lengths) > 1:
            raise InputError(
                f"Weekly and monthly rows are mixed (found on reaching {name}). Their counts are "
                "not comparable: estimate them separately."
            )
        lat, lon = values.parse_degrees(rows["lat"]), values.parse_degrees(rows["lon"])
        faults = coordinates.faults(lat, lon)
        rows = rows.assign(lat=lat, lon=lon)
        for cause in sorted(set(faults) - {""}):
            rows = self._drop(rows, faults[rows.index] == cause, f"rows where {cause}")
        rows = self._drop(rows, rows["id"] == "", "rows with no place ID")

        sites = rows.reindex(columns=SITE_COLUMNS).assign(name=rows.get("name", ""))
        for column in ("true_beta", "true_quality"):
            sites[column] = values.parse_numbers(rows[column]) if column in rows else np.nan
        dwells = _objects(name, rows["dwell"]) if "dwell" in rows else [{}] * len(rows)
        sites["long_dwell"] = [
            d.get(">240", 0) / sum(d.values()) if any(d.values()) else np.nan for d in dwells
        ]
        yield "sites", sites.drop_duplicates(["period", "id"])

        if "homes" in rows:
            lists = _objects(name, rows["homes"])
            rows = rows[["period", "id"]].iloc[
                np.repeat(np.arange(len(rows)), list(map(len, lists)))
            ]
            homes_of = pd.Series(
                [geoid for homes in lists for geoid in homes], rows.index, dtype="str"
            )
            rows = rows.assign(
                geoid=homes_of.array, count=[float(n) for homes in lists for n in homes.values()]
            )
            rows = rows.reset_index(drop=True)
        else:
            counts = numbers(name, rows, "count")
            values.refuse(name, rows["count"], counts < 0, "is not a count")
            rows = rows.assign(count=counts)[counts > 0]
        rows = self._drop(rows, rows["geoid"].str.startswith("CA:"), "pairs from Canada")
        yield "visits", rows[["period", "id", "count"]].assign(geoid=geoids(name, rows["geoid"]))


def geoids(name: str, cells: pd.Series) -> pd.Series:
    text = cells.where(cells.str.startswith("SIM-"), values.bare_ids(name, cells))
    text = text.str.replace(r"^150+US", "", regex=True)
    return text.mask(text.str.fullmatch(r"\d{11}"), "0" + text)


def _objects(name: str, cells: pd.Series) -> list[dict[str, float]]:
    """Cells of JSON such as {"170310101001": 4}, which may be empty or the text None."""
    found = []
    for row, text in cells.mask(values.is_missing(cells), "{}").items():
        try:
            found.append({key: float(count) for key, count in json.loads(text).items()})
            if min(found[-1].values(), default=0) < 0 or not np.isfinite(sum(found[-1].values())):
                raise ValueError(text)
        except (ValueError, AttributeError, TypeError):
            raise InputError(
                f"{name}, row {row}: {text[:60]!r} is not a JSON object of counts."
            ) from None
    return found
