"""The places one can look at, and finding one from what a person typed."""

import difflib
import itertools
import re
import unicodedata
from collections.abc import Iterator

import pandas as pd

from bankaccess.base import sphere
from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError
from bankaccess.base.states import STATE_OF_CODE, STATE_OF_FIPS, find_state
from bankaccess.dataset.recodes import CURRENT_COUNTY
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.place import County, Metro, Nation, Place, State

NATION = "us"
CHICAGO = "16980"
_NATION_NAMES = ("", NATION, "usa", "nation", "united states")


@cached
def nation(dataset: Dataset) -> Place:
    codes = [STATE_OF_FIPS[fips].code for fips in sorted(dataset.states)]
    held = f"All states held ({', '.join(codes) if len(codes) <= 6 else len(codes)})"
    return Nation(NATION, held if len(codes) < len(STATE_OF_FIPS) else "United States", "nation")


def _metros(rows: pd.DataFrame) -> Iterator[Place]:
    return map(Metro, *(rows[name].tolist() for name in ("cbsa", "name", "kind", "whole")))


def _states(dataset: Dataset) -> Iterator[Place]:
    held = (STATE_OF_FIPS[fips] for fips in sorted(dataset.states))
    return (State(state.code, state.name, "state") for state in held)


def _counties(rows: pd.DataFrame) -> Iterator[Place]:
    for fips, name in zip(rows["county"].tolist(), rows["name"].tolist(), strict=True):
        yield County(f"county:{fips}", f"{name}, {STATE_OF_FIPS[fips[:2]].code}", "county")


@cached
def catalog(dataset: Dataset) -> dict[str, Place]:
    """Every place by key: the nation, areas from the largest down, states, then counties.

    A key is `us`, a CBSA code, a state's two letters or `county:FIPS`.
    """
    people = dataset.block_groups.groupby("cbsa")["population"].sum()
    metros = dataset.metros.assign(people=dataset.metros["cbsa"].map(people))
    metros = metros.sort_values("people", ascending=False)
    places = (nation(dataset), *_metros(metros), *_states(dataset), *_counties(dataset.counties))
    return {place.key: place for place in places}


def _by_key(dataset: Dataset, key: str) -> Place | None:
    """Without making the whole catalog."""
    metros, counties = dataset.metros, dataset.counties
    likely = itertools.chain(
        _metros(metros[metros["cbsa"] == key]),
        _states(dataset),
        _counties(counties[counties["county"] == key.removeprefix("county:")]),
    )
    return next((place for place in likely if place.key == key), None)


def opening_place(dataset: Dataset) -> Place:
    """Chicago, or else the largest metro area held."""
    places = catalog(dataset)
    metros = (place for place in places.values() if isinstance(place, Metro))
    return places.get(CHICAGO) or next(metros, None) or places.get("IL") or places[NATION]


def find_place(dataset: Dataset, text: str | int | None) -> Place:
    typed = "" if text is None else str(text).strip()
    if _plain(typed) in _NATION_NAMES and not re.search(r"[^\w\s.]", typed):
        return nation(dataset)
    if county := re.fullmatch(r"county:\s*(\d{4,5})", typed, re.IGNORECASE):
        fips = county[1].zfill(5)
        key = f"county:{CURRENT_COUNTY.get(fips, fips)}"
    else:
        key = typed.upper()
    # "New York" and "Washington" are left to the metros: the states have their two letters.
    if (state := find_state(typed)) and state.code not in ("NY", "WA"):
        key = state.code
    if place := _by_key(dataset, key):
        return place
    if typed.isdigit() and _by_key(dataset, f"county:{typed.zfill(5)}"):
        raise InputError(f"{typed} is no metro area's code. For the county, use county:{typed}.")
    if key in STATE_OF_CODE or county or typed.isdigit():
        raise InputError(f"This dataset does not hold {typed}.{_metros_hint(dataset)}")
    return _by_name(dataset, typed)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold()).replace(".", "")
    if not letters.isascii():
        letters = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"\w+", letters)).replace("saint ", "st ")


def _spellings(place: Place) -> list[set[str]]:
    """Ways to name a place, from the most exact to the least."""
    cities, _, states = place.name.partition(", ")
    endings = ["", *(f" {state}" for state in states.split("-"))]
    parts = re.split(r"-+|/", cities) if isinstance(place, Metro) else []
    return [
        set() if type(place) is State else {_plain(place.name), _plain(place.label)},
        {_plain(name + end) for name in (cities, *parts[:1]) for end in endings},
        {_plain(name + end) for name in parts[1:] for end in endings},
    ]


@cached
def _by_name(dataset: Dataset, typed: str) -> Place:
    places = catalog(dataset)
    wanted = _plain(typed)
    word = max(wanted.split(), key=len, default="")  # any match has it, but for "st" and "saint"
    likely = (p for p in places.values() if word in f"{_plain(p.label)} saint st")
    spellings = {place: _spellings(place) for place in likely}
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
    named = {name: place for place in reversed(places.values()) for name in _spellings(place)[1]}
    close = dict.fromkeys(named[n] for n in difflib.get_close_matches(wanted[:80], named, 4, 0.75))
    hint = " Did you mean " + " or ".join(f"{p.key} ({p.label})" for p in close) + "?"
    raise InputError(
        f"No place is called {typed[:80]!r}.{hint if close else ''} Give a metro area's code or "
        f"name, a state's two letters, or county:FIPS.{_metros_hint(dataset)}"
    )


def _metros_hint(dataset: Dataset) -> str:
    return "" if dataset.has("metros") else " It was built without the list of metro areas."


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
