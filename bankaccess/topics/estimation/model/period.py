"""Everything estimated from one month or week of visits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bankaccess.base import sphere
from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.dataset.estimates import Period
from bankaccess.dataset.schema import RACE_SHARES
from bankaccess.measure.distance import STRAIGHT_LINE, Distance
from bankaccess.measure.pairs import Pairs, locate
from bankaccess.stats.weighted import weighted_median
from bankaccess.topics.estimation.model import moments
from bankaccess.topics.estimation.model.likelihood import Point
from bankaccess.topics.estimation.model.methods import ASSUME_THE_RULE, Method, estimate_decay
from bankaccess.topics.estimation.model.privacy import LEAST_PUBLISHED
from bankaccess.topics.estimation.model.problem import Problem
from bankaccess.topics.estimation.model.shrink import shrink

RANKS_SHOWN = 10
_FEWEST_PEOPLE = 25  # an "empty" block group can still send a visitor


@dataclass(frozen=True)
class Observed:
    """One period's data. `visits` has positions in `homes` and `sites`, and a positive `count`."""

    label: str
    homes: pd.DataFrame
    sites: pd.DataFrame
    visits: pd.DataFrame


def log_size(homes: pd.DataFrame) -> Floats:
    if "devices" in homes and homes["devices"].notna().all():
        return np.log(homes["devices"].to_numpy(float).clip(1))
    return np.log(homes["population"].to_numpy(float).clip(_FEWEST_PEOPLE))


def traits(homes: pd.DataFrame) -> pd.DataFrame:
    """The gradients' regressors, with gaps filled by the mean."""
    table = homes[[share for share in RACE_SHARES[1:] if share in homes]]
    if "income" in homes:
        table = table.assign(log_income=np.log(homes["income"]))
    return table.fillna(table.mean()).fillna(0)


@kernel
def _ranks(pairs: Pairs, origin: Any, at: Any) -> Any:
    nearer = np.zeros(len(at), np.int64)
    for row in range(len(at)):
        own = pairs.log_miles[at[row]]
        for pair in range(pairs.starts[origin[row]], pairs.starts[origin[row] + 1]):
            nearer[row] += pairs.log_miles[pair] < own
    return nearer


def _travel(data: Observed, problem: Problem, distance: Distance) -> dict[str, Any]:
    """From every published visit, including those beyond the radius."""
    visits, pairs = data.visits, problem.pairs
    homes, sites = data.homes.iloc[visits["home"]], data.sites.iloc[visits["site"]]
    miles = distance.between(homes, sites)
    ranks = np.minimum(_ranks(pairs, pairs.origin_of(problem.at), problem.at), RANKS_SHOWN)
    by_rank = [
        *np.bincount(ranks, problem.counts, RANKS_SHOWN + 1),
        visits["count"].sum() - problem.counts.sum(),
    ]
    dwell = data.sites["long_dwell"].dropna()
    return {
        "visitors": float(visits["count"].sum()),
        "mean_miles": float(np.average(miles, weights=visits["count"])),
        "median_miles": weighted_median(miles, visits["count"]),
        "visitors_by_rank": list(map(float, by_rank)),
        "median_long_dwell": float(dwell.median()) if len(dwell) else None,
    }


def _model_fit(problem: Problem, point: Point) -> dict[str, Any]:
    pairs, extent = problem.pairs, moments.extent(problem.pairs)
    tallies, _, histogram = moments.simulated(pairs, moments.luckiest_draws(len(pairs.site)), point)
    binned = problem.counts.clip(max=moments.LARGEST_BIN).astype(int)
    return {
        "published_counts": np.bincount(binned, minlength=len(histogram))[
            LEAST_PUBLISHED:
        ].tolist(),
        "fitted_counts": histogram[LEAST_PUBLISHED:].tolist(),
        "published_moments": moments.moments(
            moments.observed(problem).sum(axis=0), extent
        ).tolist(),
        "fitted_moments": moments.moments(tallies.sum(axis=0), extent).tolist(),
    }


def _against_truth(
    data: Observed, log_access: Floats, radius: float, distance: Distance
) -> dict[str, Any]:
    homes, sites = data.homes, data.sites
    if sites["true_quality"].isna().any():
        return {}
    beta = float(sites["true_beta"].iloc[0])
    truth = distance.sums(homes, sites, sites["true_quality"], beta, radius)
    correlation = np.corrcoef(np.log(truth[truth > 0]), log_access[truth > 0])[0, 1]
    return {"true_beta": beta, "access_correlation": float(correlation)}


def estimate_period(
    data: Observed, method: Method, radius: float, distance: Distance = STRAIGHT_LINE
) -> Period:
    homes, sites, visits = data.homes, data.sites, data.visits
    pairs = distance.pairs(homes, sites, radius)
    at = locate(pairs, visits["home"].to_numpy(np.int64), visits["site"].to_numpy(np.int64))
    problem = Problem.of(pairs, at[at >= 0], visits["count"].to_numpy(float)[at >= 0])
    decay = estimate_decay(problem, method)

    # People with few branches nearby still bank, so demand's prior may vary with their number.
    choice = np.log(0.01 + distance.sums(homes, sites, np.ones(len(sites)), decay.beta, radius))
    home_traits, size = traits(homes).to_numpy(float), log_size(homes)
    neighbor = sphere.nearest_rows(sites, homes)
    is_masked = method in ASSUME_THE_RULE
    shrunk = shrink(
        problem,
        "masked" if is_masked else "poisson",
        decay.beta,
        size,
        np.column_stack([home_traits, choice, size]),
        home_traits[neighbor],
    )
    quality = np.exp(shrunk.point.site)
    with np.errstate(divide="ignore"):
        log_access = np.log(distance.sums(homes, sites, quality, decay.beta, radius))
    in_reach = np.diff(pairs.starts) > 0
    summary = {
        "pairs": len(pairs.site),
        "published_pairs": len(problem.at),
        "beyond_radius": int((at < 0).sum()),
        "block_groups": int(in_reach.sum()),
        "branches": len(sites),
        "groups": decay.groups,
        "share_at_four": float((problem.counts == LEAST_PUBLISHED).mean()),
        **_travel(data, problem, distance),
        **(_model_fit(problem, shrunk.point) if is_masked else {}),
        **_against_truth(data, log_access, radius, distance),
    }
    if found := decay.dispersion:
        summary |= {"dispersion": found.ratio, "overdispersed": found.is_excessive}
    demand = np.exp(shrunk.point.origin)
    level = demand[in_reach].mean()  # block groups out of reach are not in the sample
    fitted_homes = homes[["geoid", "devices"]].assign(
        demand=demand / level,
        reliability=shrunk.reliability,
        visitors=np.bincount(visits["home"], visits["count"], len(homes)),
        influence=decay.influence,
    )
    fitted_sites = sites[["id", "name", "lat", "lon", "county"]].assign(quality=quality * level)
    return Period(data.label, decay.beta, decay.se, summary, fitted_homes, fitted_sites, visits)
