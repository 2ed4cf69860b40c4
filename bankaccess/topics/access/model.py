"""One neighborhood: where its access comes from, and how it ranks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bankaccess.base import sphere
from bankaccess.base.cache import cached
from bankaccess.base.errors import UnavailableError
from bankaccess.measure import access, quality, visits
from bankaccess.measure.gravity import FLOOR_MILES
from bankaccess.measure.selection import Selection


@dataclass(frozen=True)
class Profile:
    """`levels` has a row for each postal level; `sites` one for each site in reach, largest first.

    Ranks are the share of block groups with less access, without postal banking.
    """

    home: pd.Series
    levels: pd.DataFrame
    sites: pd.DataFrame


def _pulls(
    selection: Selection, home: pd.Series, sites: pd.DataFrame, beta: float, office_quality: float
) -> pd.DataFrame:
    sites = sites[["bank", "name", "lat", "lon", "quality"]].assign(post_office=False)
    if selection.scenario.postal != "none":
        offices = quality.post_offices(selection)[["name", "lat", "lon"]]
        offices = offices.assign(bank="Post office", quality=office_quality, post_office=True)
        sites = pd.concat([sites, offices], ignore_index=True)
    sites["miles"] = sphere.miles_between(sites["lat"], sites["lon"], [home["lat"]], [home["lon"]])
    sites = sites[sites["miles"] <= selection.scenario.radius]
    return sites.assign(access=sites["quality"] * np.maximum(sites["miles"], FLOOR_MILES) ** -beta)


def _in_reach(selection: Selection, home: pd.Series, row: int) -> pd.DataFrame:
    if selection.uses_visits:
        parts, weights = [], visits.period_weights(selection)[:, row]
        for period, weight in zip(selection.estimates.periods, weights, strict=True):
            named = period.sites.assign(bank=period.sites["name"], name="")
            office = visits.postal_quality(period, selection.scenario.postal)
            part = _pulls(selection, home, named, period.beta, office)
            parts.append(
                part.assign(access=weight * part["access"], quality=weight * part["quality"])
            )
        same_site = ["bank", "name", "lat", "lon", "post_office", "miles"]
        sites = pd.concat(parts).groupby(same_site).sum().reset_index()
    else:
        office = quality.postal_quality(selection)
        sites = _pulls(selection, home, quality.branches(selection), selection.beta, office)
    sites = sites.assign(share=sites["access"] / sites["access"].sum())
    return sites.sort_values("access", ascending=False, ignore_index=True)


@cached
def profile(selection: Selection, geoid: str) -> Profile:
    rows = np.flatnonzero(selection.block_groups["geoid"] == geoid)
    if len(rows) == 0:
        raise UnavailableError(f"Block group {geoid} is not in {selection.place.label}.")
    row, baseline = rows[0], selection.baseline
    local, national = access.access(baseline), access.access(baseline.nationwide)
    levels = {}
    for level in selection.postal_levels:
        scenario = selection.but(postal=level)
        phi = access.access(scenario)[row]
        levels[level] = {
            "access": phi,
            "decile": access.deciles(scenario)[row],
            "local_rank": (local < phi).mean(),
            "national_rank": (national < phi).mean(),
            "nearest_miles": access.nearest_miles(scenario)[row],
        }
    home = selection.block_groups.iloc[row]
    return Profile(home, pd.DataFrame(levels).T, _in_reach(selection, home, row))
