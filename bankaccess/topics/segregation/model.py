"""Segregation among a branch's visitors, and among a tract's residents.

Every index takes a row for each unit (a branch or a tract) and a column for each group.
"""

from collections.abc import Iterator
from math import comb

import numpy as np
import pandas as pd
from scipy.special import entr

from bankaccess.base.cache import cached
from bankaccess.base.census import INCOME_BIN_EDGES
from bankaccess.base.sphere import Floats
from bankaccess.measure import incomes, places, quality
from bankaccess.measure.gravity import gravity_sums
from bankaccess.measure.selection import Selection

POLYNOMIAL_ORDER = 4
INDICES = ("dissimilarity", "entropy", "income")
RESIDENTS, PREDICTED, PUBLISHED = "residents", "predicted", "published"
_RACES = 4  # Black, White, Hispanic and all others; the income bins follow


def dissimilarity(counts: Floats) -> float:
    """The share of the first group that would have to move to be spread like the rest."""
    group, rest = counts[:, 0], counts[:, 1:].sum(axis=1)
    if not group.sum() or not rest.sum():
        return np.nan
    return float(np.abs(group / group.sum() - rest / rest.sum()).sum() / 2)


def entropy_index(counts: Floats) -> float:
    """Theil's H: the share of the whole's diversity that is lost within units."""
    counts = counts[counts.sum(axis=1) > 0]
    sizes = counts.sum(axis=1)
    overall = entr(counts.sum(axis=0) / sizes.sum()).sum() if len(sizes) else 0
    if overall < 1e-12:
        return np.nan
    return float(1 - sizes @ entr(counts / sizes[:, None]).sum(axis=1) / sizes.sum() / overall)


def polynomial_weight(power: int) -> float:
    """2 ∫ E(p) pᵐ dp, with entropy E in natural logs: 1, 1/2, 11/36, 5/24, 137/900."""
    series = sum(
        (-1) ** (power - n) * comb(power, n) / (power - n + 2) ** 2 for n in range(power + 1)
    )
    return float(2 / (2 + power) ** 2 + 2 * series)


def rank_order_index(bins: Floats) -> float:
    """Reardon's index: H at each income threshold, smoothed and averaged over ranks."""
    if not bins.sum():
        return np.nan
    below = bins.cumsum(axis=1)
    rank = below.sum(axis=0)[:-1] / bins.sum()
    splits = (np.column_stack([b, np.maximum(below[:, -1] - b, 0)]) for b in below.T[:-1])
    index = np.array([entropy_index(split) for split in splits])
    known = np.isfinite(index)
    if len(np.unique(rank[known])) <= POLYNOMIAL_ORDER:
        return np.nan
    rank, index = rank[known], index[known]
    weight = entr(rank) + entr(1 - rank)
    powers = np.vander(rank, POLYNOMIAL_ORDER + 1, increasing=True)
    curve = np.linalg.lstsq(powers * weight[:, None], index * weight)[0]
    return float(curve @ [polynomial_weight(power) for power in range(POLYNOMIAL_ORDER + 1)])


def shares(homes: pd.DataFrame) -> Floats:
    """Each block group's make-up: the four race groups, then the income bins."""
    race = [homes["black"], homes["white"], homes["hispanic"], homes["asian"] + homes["other"]]
    if incomes.has_bins(homes):
        bins = homes[incomes.BIN_COLUMNS].to_numpy()
    else:
        bins = incomes.lognormal_bins(homes["income"].to_numpy(), INCOME_BIN_EDGES[1:])
    return np.nan_to_num(np.column_stack([*race, bins]))


def _indices(counts: Floats) -> dict[str, float]:
    if (counts.sum(axis=1) > 0).sum() < 2:
        return dict.fromkeys(INDICES, np.nan)
    race, bins = counts[:, :_RACES], counts[:, _RACES:]
    return {
        "dissimilarity": dissimilarity(race),
        "entropy": entropy_index(race),
        "income": rank_order_index(bins),
    }


def predicted_visitors(selection: Selection, sites: pd.DataFrame) -> Floats:
    """Each site's visitors by group, if every resident chose one branch as the gravity model says.

    People come from across the place's border too.
    """
    everywhere = selection.nationwide.baseline
    homes, beta, radius = everywhere.block_groups, everywhere.beta, everywhere.scenario.radius
    rivals = quality.branches(everywhere)
    phi = gravity_sums(
        homes["lat"], homes["lon"], rivals["lat"], rivals["lon"], rivals["quality"], beta, radius
    )
    near = (
        gravity_sums(
            homes["lat"], homes["lon"], sites["lat"], sites["lon"], np.ones(len(sites)), 0, radius
        )
        > 0
    )
    homes, pull = homes[near], homes["population"].to_numpy()[near] / phi[near]
    where = sites["lat"], sites["lon"], homes["lat"], homes["lon"]
    arriving = [gravity_sums(*where, pull * share, beta, radius) for share in shares(homes).T]
    return np.column_stack(arriving) * sites["quality"].to_numpy()[:, None]


def _published_visitors(selection: Selection) -> Iterator[tuple[pd.Series, Floats]]:
    from scipy.sparse import csr_array

    make_up = np.vstack(
        [shares(selection.dataset.block_groups), np.zeros(_RACES + len(INCOME_BIN_EDGES))]
    )
    for period in selection.estimates.periods:
        visits, shape = period.visits, (len(period.sites), len(period.homes))
        counts = (
            csr_array((visits["count"], (visits["site"], visits["home"])), shape)
            @ make_up[period.homes.index]
        )
        inside = places.holds(selection.dataset, selection.place, period.sites)
        yield period.sites["county"][inside], counts[inside]


def _rows(source: str, county: pd.Series, counts: Floats) -> Iterator[dict[str, object]]:
    yield {"county": "", "source": source, **_indices(counts)}
    for code, at in county.groupby(county.to_numpy()).indices.items():
        if code:
            yield {"county": code, "source": source, **_indices(counts[at])}


def indices(selection: Selection) -> pd.DataFrame:
    """One row for each county and source; the county "" is the whole. Periods are averaged."""
    selection.dataset.require("race", "a segregation index")
    selection.dataset.require("income", "a segregation index")
    return _segregation(selection.baseline).copy()


@cached
def _segregation(baseline: Selection) -> pd.DataFrame:
    homes, dataset = baseline.block_groups, baseline.dataset
    residents = pd.DataFrame(shares(homes) * homes[["population"]].to_numpy())
    tracts = residents.groupby([homes["county"], homes["tract"]]).sum()
    rows = list(
        _rows(RESIDENTS, tracts.index.get_level_values("county").to_series(), tracts.to_numpy())
    )

    sites = quality.branches(baseline)
    sites = sites.assign(county=places.counties_of(dataset, sites))
    sites = sites[places.holds(dataset, baseline.place, sites)]
    rows += _rows(PREDICTED, sites["county"], predicted_visitors(baseline, sites))
    if baseline.uses_visits:
        rows += (
            row
            for county, counts in _published_visitors(baseline)
            for row in _rows(PUBLISHED, county, counts)
        )
    table = pd.DataFrame(rows).groupby(["county", "source"], sort=False).mean().reset_index()
    people = homes.groupby("county")["population"].sum()
    table["people"] = table["county"].map(people).mask(table["county"] == "", people.sum())
    return table.dropna(subset="people").sort_values(
        ["people", "county"], ascending=[False, True], ignore_index=True
    )
