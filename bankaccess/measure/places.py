"""The places one can look at, and finding one from what a person typed."""

import difflib
import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base import sphere
from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError
from bankaccess.base.states import STATE_OF_CODE, STATE_OF_FIPS, find_state
from bankaccess.dataset.recodes import CURRENT_COUNTY
from bankaccess.dataset.schema import Dataset

NATION = "us"
CHICAGO = "16980"
_NATION_NAMES = ("", NATION, "usa", "nation", "united states")


@dataclass(frozen=True)
class Place:
    """`key` is a CBSA code, a state's two letters, `county:FIPS` or `us`."""

    key: str
    name: str
    kind: str
    whole: bool = True

    @property
    def label(self) -> str:
        name = f"{self.name} {self.kind}" if self.key.isdigit() else self.name
        return name if self.whole else f"{name} (part)"


@cached
def catalog(dataset: Dataset) -> dict[str, Place]:
    """Every place by key: the nation, areas from the largest down, states, then counties."""
    states = [STATE_OF_FIPS[fips] for fips in sorted(dataset.states)]
    everywhere = "United States"
    if len(states) < len(STATE_OF_FIPS):
        codes = ", ".join(state.code for state in states)
        everywhere = f"All states held ({codes if len(states) <= 6 else len(states)})"
    people = dataset.block_groups.groupby("cbsa")["population"].sum()
    metros = dataset.metros.assign(people=dataset.metros["cbsa"].map(people))
    metros = metros.sort_values("people", ascending=False)
    places = [Place(NATION, everywhere, "nation")]
    places += [Place(m.cbsa, m.name, m.kind, m.whole) for m in metros.itertuples()]
    places += [Place(state.code, state.name, "state") for state in states]
    places += [
        Place(f"county:{c.county}", f"{c.name}, {STATE_OF_FIPS[c.county[:2]].code}", "county")
        for c in dataset.counties.itertuples()
    ]
    return {place.key: place for place in places}


def opening_place(dataset: Dataset) -> Place:
    """Chicago, or else the largest metro area held."""
    places = catalog(dataset)
    metros = (place for place in places.values() if place.key.isdigit())
    return places.get(CHICAGO) or next(metros, None) or places.get("IL") or places[NATION]


def find_place(dataset: Dataset, text: str | int | None) -> Place:
    places = catalog(dataset)
    typed = "" if text is None else str(text).strip()
    if _plain(typed) in _NATION_NAMES and not re.search(r"[^\w\s.]", typed):
        return places[NATION]
    if county := re.fullmatch(r"county:\s*(\d{4,5})", typed, re.IGNORECASE):
        fips = county[1].zfill(5)
        key = f"county:{CURRENT_COUNTY.get(fips, fips)}"
    else:
        key = typed.upper()
    # "New York" and "Washington" are left to the metros: the states have their two letters.
    if (state := find_state(typed)) and state.code not in ("NY", "WA"):
        key = state.code
    if key in places:
        return places[key]
    if typed.isdigit() and f"county:{typed.zfill(5)}" in places:
        raise InputError(f"{typed} is no metro area's code. For the county, use county:{typed}.")
    if key in STATE_OF_CODE or county or typed.isdigit():
        raise InputError(f"This dataset does not hold {typed}.{_metros_hint(dataset)}")
    return _by_name(dataset, typed)


def _plain(text: str) -> str:
    unaccented = unicodedata.normalize("NFKD", text.casefold()).replace(".", "")
    letters = "".join(char for char in unaccented if not unicodedata.combining(char))
    return " ".join(re.findall(r"\w+", letters)).replace("saint ", "st ")


def _spellings(place: Place) -> list[set[str]]:
    """Ways to name a place, from the most exact to the least."""
    cities, _, states = place.name.partition(", ")
    endings = ["", *(f" {state}" for state in states.split("-"))]
    parts = re.split(r"-+|/", cities) if place.key.isdigit() else []
    return [
        {_plain(place.name), _plain(place.label)} if place.kind != "state" else set(),
        {_plain(name + end) for name in (cities, *parts[:1]) for end in endings},
        {_plain(name + end) for name in parts[1:] for end in endings},
    ]


def _by_name(dataset: Dataset, typed: str) -> Place:
    places = catalog(dataset)
    wanted = _plain(typed)
    spellings = {place: _spellings(place) for place in places.values()}
    for exactness in range(3):
        matches = [place for place, ways in spellings.items() if wanted in ways[exactness]]
        metros = [place for place in matches if place.kind == "metro area"]
        if len(metros) == 1:
            return metros[0]
        if len(matches) == 1:
            return matches[0]
        if matches:
            listed = "; ".join(f"{place.key} ({place.label})" for place in matches[:8])
            raise InputError(f"{typed!r} could be several places. Use one of: {listed}.")
    named = {name: place for place, ways in reversed(spellings.items()) for name in ways[1]}
    close = dict.fromkeys(named[n] for n in difflib.get_close_matches(wanted[:80], named, 4, 0.75))
    hint = " Did you mean " + " or ".join(f"{p.key} ({p.label})" for p in close) + "?"
    raise InputError(
        f"No place is called {typed[:80]!r}.{hint if close else ''} Give a metro area's code or "
        f"name, a state's two letters, or county:FIPS.{_metros_hint(dataset)}"
    )


def _metros_hint(dataset: Dataset) -> str:
    return "" if dataset.has("metros") else " It was built without the list of metro areas."


def contains(dataset: Dataset, place: Place) -> NDArray[np.bool_]:
    """Which of the dataset's block groups lie in the place."""
    rows = dataset.block_groups
    if place.kind == "nation":
        return np.ones(len(rows), bool)
    if place.kind == "state":
        return rows["county"].str.startswith(STATE_OF_CODE[place.key].fips).to_numpy()
    if place.kind == "county":
        return (rows["county"] == place.key.removeprefix("county:")).to_numpy()
    return (rows["cbsa"] == place.key).to_numpy()


def holds(dataset: Dataset, place: Place, sites: pd.DataFrame) -> NDArray[np.bool_]:
    """Which sites lie in the place: by their county, or else by the nearest block group."""
    homes, inside = dataset.block_groups, contains(dataset, place)
    county, state = sites["county"], sites["county"].str[:2]
    found = county.isin(homes["county"][inside].unique()).to_numpy(copy=True)
    # Old and new county codes, and Connecticut's metro areas, do not follow the dataset's counties.
    unsure = ~county.isin(dataset.counties["county"]) | ((state == "09") & place.key.isdigit())
    for fips in set(state[unsure]) & dataset.states:
        rows, near = (unsure & (state == fips)).to_numpy(), homes["county"].str.startswith(fips)
        found[rows] = inside[near][sphere.nearest_rows(sites[rows], homes[near])]
    return found


def counties_of(dataset: Dataset, sites: pd.DataFrame) -> pd.Series:
    """Each site's county; for one from a user's list, that of the nearest block group."""
    homes, county = dataset.block_groups, sites["county"].copy()
    if (unknown := county == "").any():
        county[unknown] = homes["county"].to_numpy()[sphere.nearest_rows(sites[unknown], homes)]
    return county


def held_counties(dataset: Dataset, offices: pd.DataFrame) -> pd.Series:
    """Offices' counties. A code too old or new for the dataset is put right by position."""
    county = offices["county"].copy()
    is_recoded = ~county.isin(dataset.counties["county"]) & county.str[:2].isin(dataset.states)
    is_recoded &= offices["lat"].notna()
    county[is_recoded] = counties_of(dataset, offices[is_recoded].assign(county=""))
    return county


def place_around(dataset: Dataset, block_group: pd.Series) -> Place:
    """The block group's metro or micro area, or else its county."""
    places = catalog(dataset)
    return places.get(block_group["cbsa"]) or places[f"county:{block_group['county']}"]


PlaceName = str | int | None


def find_block_group(dataset: Dataset, text: str, zips: pd.DataFrame) -> pd.Series:
    """The block group with this ID, or the inhabited one nearest this ZIP code's center."""
    homes, typed = dataset.block_groups, re.sub(r"^1500000US|-\d{4}$", "", text.strip().upper())
    if re.fullmatch(r"\d{3,5}", typed):
        point = zips[zips["zip"] == typed.zfill(5)]
        if point.empty:
            raise InputError(f"There is no ZIP code {typed.zfill(5)}.")
        lived_in = homes[homes["county"].str.startswith(point["county"].iloc[0][:2])]
        lived_in = lived_in[lived_in["population"] > 0]
        if lived_in.empty:
            raise InputError(f"ZIP code {typed} is in a state that this dataset does not hold.")
        miles = sphere.miles_between(lived_in["lat"], lived_in["lon"], point["lat"], point["lon"])
        return lived_in.iloc[miles.argmin()]
    found = homes[homes["geoid"] == typed.zfill(12 * typed.isdigit())]
    if found.empty:
        example = homes["geoid"].iloc[0]
        raise InputError(
            f"{text[:40]!r} is neither a ZIP code nor one of this dataset's block groups, whose "
            f"IDs look like {example}."
        )
    return found.iloc[0]
