"""Access under the `visits` quality model: each period's own estimates, averaged.

As in the paper's Figure V, a period's weight is its share of the block group's published visitors.
A block group with none gets equal weights.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.dataset.estimates import Period
from bankaccess.measure.gravity import gravity_sums
from bankaccess.measure.scenario import POSTAL_PERCENTILES, Postal
from bankaccess.measure.selection import Selection
from bankaccess.stats.weighted import read_only


@dataclass(frozen=True)
class PeriodView:
    """One period, for a selection's block groups. `homes` is NaN for those not in its sample."""

    period: Period
    homes: pd.DataFrame
    weight: Floats
    private: Floats
    postal_reach: Floats

    def access(self, level: Postal) -> Floats:
        return self.private + postal_quality(self.period, level) * self.postal_reach


def postal_quality(period: Period, level: Postal) -> float:
    if level == "none":
        return 0.0
    return float(np.exp(np.percentile(np.log(period.sites["quality"]), POSTAL_PERCENTILES[level])))


def _homes(period: Period, selection: Selection) -> pd.DataFrame:
    known = period.homes[period.homes.index >= 0].drop(columns="geoid")
    return known.reindex(selection.rows).reset_index(drop=True)


def period_weights(selection: Selection) -> Floats:
    """A row for each period and a column for each block group."""
    visitors = np.nan_to_num(
        [_homes(p, selection)["visitors"] for p in selection.estimates.periods]
    )
    visitors[:, visitors.sum(axis=0) == 0] = 1
    return visitors / visitors.sum(axis=0)


def period_views(selection: Selection) -> Iterator[PeriodView]:
    homes, offices = selection.block_groups, selection.dataset.post_offices

    def sums(sites: pd.DataFrame, weight: Floats, beta: float) -> Floats:
        where = homes["lat"], homes["lon"], sites["lat"], sites["lon"]
        return gravity_sums(*where, weight, beta, selection.scenario.radius)

    for period, weight in zip(selection.estimates.periods, period_weights(selection), strict=True):
        private = sums(period.sites, period.sites["quality"], period.beta)
        reach = sums(offices, np.ones(len(offices)), period.beta)
        yield PeriodView(period, _homes(period, selection), weight, private, reach)


@cached
def _averages(baseline: Selection) -> dict[tuple[str, Postal], Floats]:
    totals: dict[tuple[str, Postal], Floats] = {}
    for view in period_views(baseline):
        demand = view.homes["demand"].fillna(0).to_numpy() / len(baseline.estimates.periods)
        for level in baseline.postal_levels:
            for name, weight in (("access", view.weight), ("visitors", demand)):
                totals[name, level] = totals.get((name, level), 0) + weight * view.access(level)
    return {key: read_only(total) for key, total in totals.items()}


def average_access(selection: Selection) -> Floats:
    return _averages(selection.baseline)["access", selection.scenario.postal]


def expected_visitors(selection: Selection) -> Floats:
    """exp(γ) · Φ in an average period, counted in the panel's devices."""
    return _averages(selection.baseline)["visitors", selection.scenario.postal]
