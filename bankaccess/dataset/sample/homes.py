"""Simulated neighborhoods."""

import numpy as np
import pandas as pd
import shapely

from bankaccess.base import census, sphere
from bankaccess.base.sphere import Floats
from bankaccess.base.states import STATE_OF_FIPS
from bankaccess.dataset.schema import AGE_SHARES, RACE_SHARES
from bankaccess.sources import bundled

PEOPLE_EACH = 1450
SMALLEST_METRO = 100_000
_AGE_MIX = (0.19, 0.26, 0.13, 0.15, 0.27)  # AGE_SHARES, then the omitted 15 to 34


def inhabited_zips() -> pd.DataFrame:
    """With gaps filled from the county, then the state, and a whole county in one metro area."""
    zips = bundled.zips().query("population > 0").reset_index(drop=True)
    zips["wage"] = (zips["wages"] / zips["population"]).clip(5_000, 60_000)
    for column in ("wage", *RACE_SHARES[:-1]):
        for area in ("county", "state"):
            zips[column] = zips[column].fillna(zips.groupby(area)[column].transform("median"))
    people = zips.groupby(["county", "cbsa"])["population"].sum().sort_values(kind="stable")
    main = people.reset_index().drop_duplicates("county", keep="last").set_index("county")["cbsa"]
    zips["cbsa"] = zips["county"].map(main).fillna("")
    zips["density"] = zips["population"] / zips["land"].clip(lower=0.05)
    return zips


def metros(zips: pd.DataFrame) -> pd.DataFrame:
    """The ZIP table has codes but no titles, so each area is named after its largest town."""
    inside = zips[zips["cbsa"] != ""]
    towns = bundled.towns().merge(inside[["county", "cbsa"]].drop_duplicates(), on="county")
    towns = towns.drop_duplicates("cbsa").set_index("cbsa")
    states = towns["county"].str[:2].map({fips: s.code for fips, s in STATE_OF_FIPS.items()})
    names = towns["name"].replace("New York City", "New York") + ", " + states
    people = inside.groupby("cbsa")["population"].sum()
    return pd.DataFrame(
        {
            "cbsa": people.index,
            "name": names.reindex(people.index).fillna("Unnamed").to_numpy(),
            "kind": np.where(people >= SMALLEST_METRO, "metro area", "micro area"),
            "whole": True,
        }
    )


def scattered(
    around: pd.DataFrame, miles: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Points `miles` from each row in a random direction, drawn back in if they leave the state."""
    lat, lon = around["lat"].to_numpy(), around["lon"].to_numpy()
    angle, degrees = rng.uniform(0, 2 * np.pi, len(lat)), miles / sphere.MILES_PER_DEGREE
    north, east = degrees * np.sin(angle), degrees * np.cos(angle) / np.cos(np.radians(lat))
    for fips, at in around.groupby(around["county"].str[:2]).indices.items():
        state = bundled.outlines("states")["geometry"][fips]
        shapely.prepare(state)
        for _ in range(3):
            at = at[~shapely.contains_xy(state, lon[at] + east[at], lat[at] + north[at])]
            north[at] *= -0.7
            east[at] *= -0.7
    return (lat + north).round(6), (lon + east).round(6)


def _commuting_codes(zips: pd.DataFrame) -> Floats:
    area_people = zips.groupby("cbsa")["population"].transform("sum").where(zips["cbsa"] != "", 0)
    in_metro, in_micro = area_people >= SMALLEST_METRO, area_people > 0
    is_town = zips["population"] > 5000
    cases = [in_metro & (zips["density"] > 200), in_metro, in_micro & is_town, in_micro, is_town]
    return np.select(cases, [1, 2, 4, 5, 7], 10)


def _mixes(means: Floats, concentration: float, rng: np.random.Generator) -> Floats:
    draws = rng.gamma(concentration * means + 0.02) + 1e-12
    return (draws / draws.sum(axis=1, keepdims=True)).round(5)


def neighborhoods(zips: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Each ZIP code's real population, split into neighborhoods in and around its town."""
    counts = np.maximum(1, np.round(zips["population"] / PEOPLE_EACH)).astype(int)
    rows = zips.assign(ruca=_commuting_codes(zips), parts=counts).sort_values(["county", "zip"])
    rows = rows.loc[rows.index.repeat(rows["parts"])].reset_index(drop=True)
    count, position = len(rows), rows.groupby("zip").cumcount()

    reach = np.sqrt(rows["land"].clip(0.02, 600).to_numpy(float) / np.pi)
    in_town = rng.random(count) < np.where(rows["density"] > 1500, 0, 0.55)
    town = np.minimum(reach, 0.015 * np.sqrt(rows["population"].to_numpy()))
    lat, lon = scattered(rows, np.where(in_town, town, reach) * np.sqrt(rng.random(count)), rng)

    race = rows[list(RACE_SHARES[:-1])].to_numpy(float)
    race = np.column_stack([race, np.maximum(1 - race.sum(axis=1), 0)])
    income = 63_000 * (rows["wage"] / 16_000) ** 0.8 * rng.lognormal(0, 0.25, count)
    homes = pd.DataFrame(
        {
            "geoid": "SIM-" + pd.Series(np.arange(1, count + 1)).astype("str").str.zfill(6),
            "population": rows["population"].astype("int64") // rows["parts"]
            + (position < rows["population"] % rows["parts"]),
            "lat": lat,
            "lon": lon,
            "tract": "SIM-T" + (position % 3 == 0).cumsum().astype("str").str.zfill(5),
            "county": rows["county"],
            **dict(zip(RACE_SHARES, _mixes(race, 12, rng).T, strict=True)),
            "race_from_tract": False,
            "income": income.astype(float).round().clip(upper=census.INCOME_TOP_CODE),
            "income_from_tract": False,
            **dict(zip(AGE_SHARES, _mixes(np.tile(_AGE_MIX, (count, 1)), 50, rng).T, strict=False)),
            "age_from_tract": False,
            "ruca": rows["ruca"].astype("int8"),
            "cbsa": rows["cbsa"],
        }
    )
    homes["other"] = (1 - homes[list(RACE_SHARES[:-1])].sum(axis=1)).clip(lower=0)
    return homes.assign(
        in_town=in_town, zip=rows["zip"], city=rows["city"], density=rows["density"]
    )
