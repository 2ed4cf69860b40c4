"""Simulated banks, and their branches as they open, close and merge over the years."""

import itertools

import numpy as np
import pandas as pd

from bankaccess.base.sphere import Floats
from bankaccess.dataset.sample.homes import scattered

YEARS = range(2018, 2024)
# Sized like the FDIC's 2018 list, and thinning at about its rate.
FIRST_YEAR_BRANCHES, OPENINGS_A_YEAR, CLOSING_RATE, MERGER_RATE = 84_500, 1_000, 0.036, 0.035
MEDIAN_DEPOSITS, DEPOSIT_SPREAD = 48e6, 0.88
SHOPPING_STREETS = 52_000
NATIONAL_BANKS, BANKS_A_STATE, BANKS_A_COUNTY = 12, 14, 2
FIRST_ID = 9_000_000  # above any real certificate or site number

_COLORS = "Amber Azure Cobalt Coral Indigo Ivory Jade Lilac Ochre Saffron Scarlet Teal Umber Violet"
_BIRDS = "Auk Bittern Curlew Dipper Egret Finch Grebe Heron Ibis Junco Loon Petrel Plover Rail Wren"


def _bank_names(banks: np.ndarray) -> pd.Series:
    stems = [f"{c} {bird}" for bird, c in itertools.product(_BIRDS.split(), _COLORS.split())]
    series, stem = np.divmod(np.arange(banks.max() + 1), len(stems))
    names = [f"{stems[s]} Bank {n + 1} (fictional)" for n, s in zip(series, stem, strict=True)]
    return pd.Series(names, dtype="str").take(banks).reset_index(drop=True)


def _weighted(weights: Floats | pd.Series, count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(len(weights), count, p=np.asarray(weights / weights.sum(), float))


def _sites(homes: pd.DataFrame, count: int, rng: np.random.Generator) -> pd.DataFrame:
    """Branches cluster on shopping streets, which lie in towns."""
    is_built_up = homes["in_town"] | (homes["density"] > 1500)
    pull = homes["population"] ** 0.75 * np.where(is_built_up, 1, 0.15)
    # Nearly every small town has a bank of its own.
    towns = homes[homes["ruca"] > 1].sort_values("in_town", kind="stable")
    towns = towns.drop_duplicates("zip", keep="last")
    towns = towns[towns["population"] > rng.uniform(300, 1950, len(towns))]
    others = homes.iloc[_weighted(pull, SHOPPING_STREETS - len(towns), rng)]
    streets = pd.concat([towns, others], ignore_index=True)
    streets["lat"], streets["lon"] = scattered(streets, rng.uniform(0.2, 1.0, len(streets)), rng)
    busy = rng.lognormal(0, 0.9, len(streets))
    chosen = np.concatenate([np.arange(len(streets)), _weighted(busy, count - len(streets), rng)])
    sites = streets.iloc[rng.permutation(chosen)].reset_index(drop=True)
    sites["lat"], sites["lon"] = scattered(sites, rng.uniform(0, 0.15, count), rng)
    return sites


def _owners(sites: pd.DataFrame, rng: np.random.Generator) -> np.ndarray:
    """A few national banks, some in each state, and many in one county."""
    state, county = (pd.factorize(sites["county"].str[:n], sort=True)[0] for n in (2, 5))

    def by_size(banks: int) -> np.ndarray:
        return _weighted(1 / np.arange(1, banks + 1), len(sites), rng)

    first_local = NATIONAL_BANKS + BANKS_A_STATE * (state.max() + 1)
    tier = rng.random(len(sites)) + 0.25 * (sites["ruca"] > 3)
    return np.select(
        [tier < 0.4, tier < 0.85],
        [by_size(NATIONAL_BANKS), NATIONAL_BANKS + BANKS_A_STATE * state + by_size(BANKS_A_STATE)],
        first_local + BANKS_A_COUNTY * county + by_size(BANKS_A_COUNTY),
    )


def branches(homes: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    count = FIRST_YEAR_BRANCHES + OPENINGS_A_YEAR * (len(YEARS) - 1)
    sites = _sites(homes, count, rng)
    opens = YEARS[0] + np.ceil((np.arange(count) + 1 - FIRST_YEAR_BRANCHES) / OPENINGS_A_YEAR)
    closes = np.maximum(opens, YEARS[0]) + rng.geometric(CLOSING_RATE, count)
    bank, county = _owners(sites, rng), pd.factorize(sites["county"])[0]
    deposits = MEDIAN_DEPOSITS * rng.lognormal(0, DEPOSIT_SPREAD, count)
    deposits *= np.where(sites["ruca"] == 1, 1.2, 0.68)
    is_head_office = ~pd.Series(bank).duplicated().to_numpy()
    # Large banks book money from everywhere at their head offices.
    deposits *= np.where(is_head_office, 1 + 0.9 * np.bincount(bank)[bank], 1)
    sensitivity = rng.uniform(0.3, 1.7, county.max() + 1)

    years = []
    for year in YEARS:
        rows = sites[["city", "zip", "county", "lat", "lon"]].assign(
            year=year,
            site=FIRST_ID + sites.index,
            cert=FIRST_ID + bank,
            office=sites.index,
            bank=_bank_names(bank),
            head_office=is_head_office,
            deposits=deposits.round(-3),
        )
        years.append(rows[(opens <= year) & (year < closes)])
        local = sensitivity * rng.normal(0.04, 0.03) + rng.normal(0, 0.04, len(sensitivity))
        deposits = deposits * np.exp(local[county] + rng.normal(0, 0.06, count))
        is_sold = (rng.random(bank.max() + 1) < MERGER_RATE)[bank] & (bank >= NATIONAL_BANKS)
        bank = np.where(is_sold, rng.integers(0, NATIONAL_BANKS, bank.max() + 1)[bank], bank)
        is_head_office = is_head_office & ~is_sold
    rows = pd.concat(years, ignore_index=True)
    return rows.assign(
        name="Simulated branch",
        address="",
        holding=0,
        holding_name="",
        service=11,
        assets=(1.25 * rows.groupby(["year", "cert"])["deposits"].transform("sum")).round(-3),
        moved=False,
        counted=True,
    )
