"""What going from one set of branches to another is worth to each block group, in miles a trip."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bankaccess.base.errors import UnavailableError
from bankaccess.base.sphere import Floats
from bankaccess.dataset.tastes import Preferences, Tastes
from bankaccess.measure import quality
from bankaccess.measure.access import access, miles_to
from bankaccess.measure.scenario import POSTAL_PERCENTILES, Postal
from bankaccess.measure.selection import Selection
from bankaccess.topics.travel.model import logit
from bankaccess.topics.travel.model.options import Options, kinds_of, options, utilities


@dataclass(frozen=True)
class Offer:
    """Existing `branches` with their owners, and `new` ones, each at a percentile `level`."""

    access: Floats
    branches: pd.DataFrame
    new: pd.DataFrame


def offer_of(selection: Selection) -> Offer:
    branches, new = quality.branches(selection.unedited), []
    if selection.scenario.edits:
        closed, opened = quality.edited_sites(selection)
        branches = branches.drop(closed.index)
        new.append(opened.assign(level=[b.level for b in selection.scenario.edits.opened]))
    level = selection.scenario.postal
    offices = selection.sites.post_offices[: None if level != "none" else 0]
    new.append(offices.assign(level=level, quality=selection.quality.postal))
    columns = ["lat", "lon", "level", "quality"]
    return Offer(access(selection), branches, pd.concat([rows[columns] for rows in new]))


def gravity_miles(selection: Selection, before: Offer, after: Offer) -> Floats:
    """The cut in the average trip that would change access by as much as `after` does.

    Multiplying every distance by k multiplies Φ by k^−β, and the model's average trip is
    Σ quality · d^(1−β) over Σ quality · d^−β. A loss stops where that trip reaches the radius.
    NaN where no branch was in reach, since there was no trip to shorten.
    """
    if selection.beta == 0:
        raise UnavailableError("With no distance decay, access has no equivalent in miles.")
    miles = np.where(before.access > 0, 0.0, np.nan)
    rows = (before.access > 0) & (after.access != before.access)
    sites = pd.concat([part[["lat", "lon", "quality"]] for part in (before.branches, before.new)])
    total, weighted = (
        selection.sums(sites, sites["quality"], rows, selection.beta - power) for power in (0, 1)
    )
    trip = weighted / total
    with np.errstate(divide="ignore", over="ignore"):
        factor = (before.access[rows] / after.access[rows]) ** (1 / selection.beta)
    miles[rows] = trip - np.minimum(trip * factor, selection.scenario.radius)
    return miles


def _brand_of(branches: pd.DataFrame, tastes: Tastes) -> np.ndarray:
    position = {brand.cert: at for at, brand in enumerate(tastes.brands) if brand.cert}
    return branches["cert"].map(position).fillna(len(tastes.brands)).to_numpy(np.intp)


def _log_sum(
    found: Options, new: dict[Postal, Floats], liked: Floats, tastes: Tastes, own: Preferences
) -> Floats:
    added = [
        np.percentile(liked, POSTAL_PERCENTILES[level]) + own.distance * miles
        for level, miles in new.items()
    ]
    utility = np.column_stack([utilities(found, own), *added])
    kind = np.append(kinds_of(tastes.brands), np.full(len(added), logit.FIXED))
    with np.errstate(invalid="ignore"):  # NaN where no option exists at all
        return logit.log_sums(utility, kind, np.array(own.spreads))


def choice_miles(selection: Selection, before: Offer, after: Offer, tastes: Tastes) -> Floats:
    """Eq. 8.1, with a column for each quartile's tastes.

    A brand's nearest branch counts however far it is. Co-location keeps its first value and the
    taste for fringe variety is at least 0, so that a new option can never be a loss. New branches
    are one more brand, liked as much as the bank branch at their percentile of those in reach.
    Credit unions, where they count, are in the fringe.
    """
    homes, count = selection.block_groups, len(tastes.brands)
    first, second = (
        options(homes, sites, _brand_of(sites, tastes), count, tastes.radius, selection.distance)
        for sites in (before.branches, after.branches)
    )
    sides = [first, replace(second, density=first.density)]
    new = [
        {level: miles_to(selection, sites) for level, sites in offer.new.groupby("level")}
        for offer in (before, after)
    ]
    listed = quality.branches(selection.unedited.banks_only)
    in_reach = selection.distance.reached(homes, listed, tastes.radius)
    columns = []
    for own in tastes.quartiles:
        own = replace(own, fringe=max(own.fringe, 0))
        alone = own.fringe * np.log(2)  # a fringe of one branch
        effects = np.array([alone if e is None else e for e in (*own.effects, None)])
        liked = effects[_brand_of(listed[in_reach], tastes) if in_reach.any() else [-1]]
        old, now = (_log_sum(s, n, liked, tastes, own) for s, n in zip(sides, new, strict=True))
        columns.append((now - old) / -own.distance)
    return np.column_stack(columns)
