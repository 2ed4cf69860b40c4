"""Access under the `visits` quality model: each period's own estimates, averaged.

As in the paper's Figure V, a period's weight is its share of the block group's published visitors.
A block group with none gets equal weights.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.dataset.estimates import Estimates, Period
from bankaccess.measure.quality import Quality, percentile
from bankaccess.measure.scenario import Postal
from bankaccess.stats.weighted import read_only

if TYPE_CHECKING:
    from bankaccess.measure.selection import Selection


class FromVisits(Quality):
    name = "visits"
    has_demand = True
    unit = "The access score is the visitors that a block group of average demand would send."
    caveat = (
        "Branches, their quality and distance decay come from the saved visit estimates, so the "
        "year and decay settings do not apply. Branches missing from the visit files do not "
        "count, and counties that the files do not reach are left out."
    )

    @property
    def _estimates(self) -> Estimates:
        assert self.selection.dataset.estimates is not None
        return self.selection.dataset.estimates

    def of(self, sites: pd.DataFrame) -> Floats:
        return self._estimates.sites["quality"].to_numpy()

    @property
    def beta(self) -> float:
        return self._estimates.beta

    @property
    def periods(self) -> tuple[Period, ...]:
        return self._estimates.periods

    @property
    def is_simulated(self) -> bool:
        return self._estimates.simulated

    def access(self) -> Floats:
        return _averages(self.selection.baseline)["access", self.selection.scenario.postal]

    def visitors(self) -> Floats:
        return _averages(self.selection.baseline)["visitors", self.selection.scenario.postal]

    def pulls(self, row: int) -> pd.DataFrame:
        parts, level = [], self.selection.scenario.postal
        for period, weight in zip(self.periods, _weights(self.selection)[:, row], strict=True):
            sites = period.sites.assign(bank=period.sites["name"], name="")
            part = self._pulls(row, sites, period.beta, percentile(sites["quality"], level))
            part[["access", "quality"]] *= weight
            parts.append(part)
        same_site = ["bank", "name", "lat", "lon", "post_office", "miles"]
        return pd.concat(parts).groupby(same_site).sum().reset_index()


@dataclass(frozen=True)
class PeriodView:
    """One period, for a selection's block groups. `homes` is NaN for those not in its sample."""

    period: Period
    homes: pd.DataFrame
    weight: Floats
    private: Floats
    postal_reach: Floats

    def access(self, level: Postal) -> Floats:
        return self.private + percentile(self.period.sites["quality"], level) * self.postal_reach


def _homes(period: Period, selection: "Selection") -> pd.DataFrame:
    known = period.homes[period.homes.index >= 0].drop(columns="geoid")
    return known.reindex(selection.rows).reset_index(drop=True)


def _weights(selection: "Selection") -> Floats:
    """A row for each period and a column for each block group."""
    visitors = np.nan_to_num([_homes(p, selection)["visitors"] for p in selection.quality.periods])
    visitors[:, visitors.sum(axis=0) == 0] = 1
    return visitors / visitors.sum(axis=0)


def period_views(selection: "Selection") -> Iterator[PeriodView]:
    offices = selection.sites.post_offices
    for period, weight in zip(selection.quality.periods, _weights(selection), strict=True):
        private = selection.sums(period.sites, period.sites["quality"], beta=period.beta)
        reach = selection.sums(offices, np.ones(len(offices)), beta=period.beta)
        yield PeriodView(period, _homes(period, selection), weight, private, reach)


@cached
def _averages(baseline: "Selection") -> dict[tuple[str, Postal], Floats]:
    totals: dict[tuple[str, Postal], Floats] = {}
    for view in period_views(baseline):
        demand = view.homes["demand"].fillna(0).to_numpy() / len(baseline.quality.periods)
        for level in baseline.postal_levels:
            for name, weight in (("access", view.weight), ("visitors", demand)):
                totals[name, level] = totals.get((name, level), 0) + weight * view.access(level)
    return {key: read_only(total) for key, total in totals.items()}
