"""Access, distance to the nearest branch, and deciles, for each block group of a selection."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base import sphere
from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.measure import quality, visits
from bankaccess.measure.gravity import gravity_sums
from bankaccess.measure.scenario import check_choice
from bankaccess.measure.selection import Selection
from bankaccess.stats.weighted import read_only, weighted_median

DecileScope = Literal["place", "nation"]
DECILE_SCOPES: tuple[DecileScope, ...] = ("place", "nation")
NO_BRANCH = 0


def sums_over(
    selection: Selection,
    sites: pd.DataFrame,
    weight: Floats | pd.Series,
    rows: NDArray[np.bool_] | slice = slice(None),
    beta: float | None = None,
) -> Floats:
    """The gravity sum over any sites, for the selection's block groups, decay and radius."""
    lat, lon = (selection.block_groups[name].to_numpy()[rows] for name in ("lat", "lon"))
    decay, radius = selection.beta if beta is None else beta, selection.scenario.radius
    return gravity_sums(lat, lon, sites["lat"], sites["lon"], weight, decay, radius)


@cached
def _private_access(baseline: Selection) -> Floats:
    branches = quality.branches(baseline)
    if not baseline.scenario.edits:
        return read_only(sums_over(baseline, branches, branches["quality"]))
    # Summed afresh where an edit is in reach: subtracting would leave dust where access ends.
    changed = pd.concat(quality.edited_sites(baseline))
    affected = sums_over(baseline, changed, np.ones(len(changed))) > 0
    phi = _private_access(baseline.unedited).copy()
    phi[affected] = sums_over(baseline, branches, branches["quality"], affected)
    return read_only(phi)


@cached
def _postal_reach(baseline: Selection) -> Floats:
    offices = quality.post_offices(baseline)
    return read_only(sums_over(baseline, offices, np.ones(len(offices))))


def access(selection: Selection) -> Floats:
    """Φ. It is linear in the post offices' quality, so a change of level is one pass."""
    if selection.uses_visits:
        return visits.average_access(selection)
    private = _private_access(selection.baseline)
    if selection.scenario.postal == "none":
        return private
    return private + quality.postal_quality(selection) * _postal_reach(selection.baseline)


def miles_to(selection: Selection, sites: pd.DataFrame, rank: int = 1) -> Floats:
    homes = selection.block_groups
    origins = sphere.unit_vectors(homes["lat"], homes["lon"])
    return sphere.nearest(origins, sphere.unit_vectors(sites["lat"], sites["lon"]), rank)[0]


@cached
def _miles(geography: Selection, kind: str, rank: int) -> Floats:
    sites = quality.branches(geography) if kind == "branch" else geography.dataset.post_offices
    return read_only(miles_to(geography, sites, rank))


def miles_to_branch(selection: Selection, rank: int = 1) -> Floats:
    """To the `rank`-th nearest private branch, however far."""
    return _miles(selection.geography, "branch", rank)


def miles_to_post_office(selection: Selection) -> Floats:
    return _miles(selection.geography, "post office", 1)


def nearest_miles(selection: Selection) -> Floats:
    """To the nearest place to bank: under postal banking that can be a post office."""
    if selection.scenario.postal == "none":
        return miles_to_branch(selection)
    return np.minimum(miles_to_branch(selection), miles_to_post_office(selection))


def decile_breaks(selection: Selection, scope: DecileScope = "place") -> Floats:
    """The nine cuts among block groups with a branch in reach, without postal banking or edits."""
    check_choice("deciles", scope, DECILE_SCOPES)
    today = selection.baseline.unedited
    return _breaks(today.nationwide if scope == "nation" else today)


@cached
def _breaks(baseline: Selection) -> Floats:
    phi = access(baseline)
    if not phi.any():  # nothing to rank here, yet post offices may bring access
        whole = baseline.nationwide
        return _breaks(whole) if whole != baseline else read_only(np.full(9, np.inf))
    return read_only(np.percentile(phi[phi > 0], np.arange(10, 100, 10)))


def deciles(selection: Selection, scope: DecileScope = "place") -> NDArray[np.int8]:
    """1 (least access) to 10, and 0 for no branch in reach."""
    phi = access(selection)
    ranks = np.searchsorted(decile_breaks(selection, scope), phi) + 1
    return np.where(phi > 0, ranks, NO_BRANCH).astype(np.int8)


@dataclass(frozen=True)
class Headline:
    """Medians are over residents, so a large block group counts for more than a small one."""

    people: int
    block_groups: int
    median_access: float
    median_miles: float
    people_without: int


@cached
def headline(selection: Selection) -> Headline:
    people, phi = selection.block_groups["population"].to_numpy(), access(selection)
    return Headline(
        people=int(people.sum()),
        block_groups=len(people),
        median_access=weighted_median(phi, people),
        median_miles=weighted_median(nearest_miles(selection), people),
        people_without=int(people[phi == 0].sum()),
    )


def access_table(selection: Selection, scope: DecileScope = "place") -> pd.DataFrame:
    """One row a block group: results first, then what the dataset knows about it."""
    homes = selection.block_groups
    results = {
        "geoid": homes["geoid"],
        "access": access(selection),
        "decile": deciles(selection, scope),
        "nearest_miles": nearest_miles(selection),
    }
    if (today := selection.baseline.unedited) != selection:
        results["baseline_access"] = access(today)
        results["baseline_decile"] = deciles(today, scope)
        results["baseline_nearest_miles"] = miles_to_branch(today)
    if selection.uses_visits:
        results["expected_visitors"] = visits.expected_visitors(selection)
    known = [name for name in homes if name != "geoid" and not name.startswith("income_bin")]
    return pd.DataFrame(results).join(homes[known])
