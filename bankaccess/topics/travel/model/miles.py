"""What going from one set of branches to another is worth to each block group, in miles a trip."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bankaccess.base.errors import UnavailableError
from bankaccess.base.sphere import Floats
from bankaccess.dataset.tastes import Preferences, Tastes
from bankaccess.measure import quality
from bankaccess.measure.access import access, miles_to, nearest_miles
from bankaccess.measure.scenario import POSTAL_PERCENTILES, Postal
from bankaccess.measure.selection import Selection
from bankaccess.topics.travel.model import logit
from bankaccess.topics.travel.model.options import Options, kinds_of, options, utilities
from bankaccess.topics.travel.model.radii import Radii


@dataclass(frozen=True)
class Offer:
    """Existing `branches` with their owners, and `new` ones, each at a percentile `level`."""

    access: Floats
    nearest: Floats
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
    return Offer(
        access(selection),
        nearest_miles(selection),
        branches,
        pd.concat([rows[columns] for rows in new]),
    )


@dataclass(frozen=True)
class Gain:
    """Miles, with a row for each block group and a column for each set of tastes.

    `equivalent` is the log-sum equivalent, and `by_radius` is that at each radius, if one applies.
    """

    trip_before: Floats
    trip_after: Floats
    equivalent: Floats
    by_radius: dict[float, Floats]


def _equivalent(trip: Floats, before: Floats, after: Floats, beta: float, radius: float) -> Floats:
    """The cut in the average trip that would take access from `before` to `after`.

    Multiplying every distance by k multiplies Φ by k^−β. A loss stops where the trip reaches the
    radius. NaN where no branch was in reach, since there was no trip to shorten.
    """
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        cut = trip - np.minimum(trip * (before / after) ** (1 / beta), radius)
    return np.where(before > 0, np.where(after != before, cut, 0.0), np.nan)


def _average_trip(sums: Floats, nearest: Floats) -> Floats:
    """With no branch in reach, the trip is to the nearest one."""
    fallback = np.broadcast_to(nearest, sums[0].shape).copy()
    return np.divide(sums[1], sums[0], out=fallback, where=sums[0] > 0)


def gravity_gain(
    selection: Selection, before: Offer, after: Offer, sums: Sequence[Floats], radii: Radii
) -> Gain:
    """`sums` are those of `radii.sums_over`, before and after."""
    if selection.beta == 0:
        raise UnavailableError("With no distance decay, access has no equivalent in miles.")
    (old, new), own = sums, radii.index(selection.scenario.radius)
    trips = _average_trip(old, before.nearest)
    by_radius = {}
    for at, radius in enumerate(radii):
        # Access as other pages show it, which under the visits model is a mean over periods.
        was, now = (before.access, after.access) if at == own else (old[0, at], new[0, at])
        by_radius[radius] = _equivalent(trips[at], was, now, selection.beta, radius)[:, None]
    trip_after = _average_trip(new[:, own], after.nearest)
    return Gain(trips[own, :, None], trip_after[:, None], by_radius[radii[own]], by_radius)


def _brand_of(branches: pd.DataFrame, tastes: Tastes) -> np.ndarray:
    position = {brand.cert: at for at, brand in enumerate(tastes.brands) if brand.cert}
    return branches["cert"].map(position).fillna(len(tastes.brands)).to_numpy(np.intp)


def _log_sum_and_trip(
    found: Options, new: dict[Postal, Floats], liked: Floats, tastes: Tastes, own: Preferences
) -> tuple[Floats, Floats]:
    added = [
        np.percentile(liked, POSTAL_PERCENTILES[level]) + own.distance * miles
        for level, miles in new.items()
    ]
    utility = np.column_stack([utilities(found, own), *added])
    kind = np.append(kinds_of(tastes.brands), np.full(len(added), logit.FIXED))
    with np.errstate(invalid="ignore"):  # NaN where no option exists at all
        spreads, miles = np.array(own.spreads), np.column_stack([found.miles, *new.values()])
        chances = logit.probabilities(utility, kind, spreads)
        trip = (chances * np.where(np.isfinite(utility), miles, 0)).sum(axis=1)
        return logit.log_sums(utility, kind, spreads), trip


def choice_gain(selection: Selection, before: Offer, after: Offer, tastes: Tastes) -> Gain:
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
        (old, trip_before), (now, trip_after) = (
            _log_sum_and_trip(s, n, liked, tastes, own) for s, n in zip(sides, new, strict=True)
        )
        columns.append((trip_before, trip_after, (now - old) / -own.distance))
    trips_before, trips_after, equivalents = np.transpose(columns, (1, 2, 0))
    return Gain(trips_before, trips_after, equivalents, {})
