"""What a change in branches is worth on each trip to a bank, in miles."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from bankaccess import sphere
from bankaccess.core import change, incomes, quality
from bankaccess.core.access import access, miles_to, sums_over
from bankaccess.core.groups import EVERYONE
from bankaccess.core.scenario import POSTAL_PERCENTILES, Postal
from bankaccess.core.selection import Selection
from bankaccess.core.stats import ratio
from bankaccess.dataset.tastes import Preferences, Tastes
from bankaccess.errors import InputError, UnavailableError
from bankaccess.sphere import Floats
from bankaccess.studies.travel import logit
from bankaccess.studies.travel.options import Options, kinds_of, options, utilities

DOLLARS_A_MILE, DOLLAR_LIMITS = 3.36, (0.0, 100.0)


@dataclass(frozen=True)
class Offer:
    """Existing `branches` with their owners, and `new` ones, each at a percentile `level`."""

    access: Floats
    branches: pd.DataFrame
    new: pd.DataFrame


def _offer(selection: Selection) -> Offer:
    branches, new = quality.branches(selection.unedited), []
    if selection.scenario.edits:
        closed, opened = quality.edited_sites(selection)
        branches = branches.drop(closed.index)
        new.append(opened.assign(level=[b.level for b in selection.scenario.edits.opened]))
    level = selection.scenario.postal
    offices = quality.post_offices(selection)[: None if level != "none" else 0]
    new.append(offices.assign(level=level, quality=quality.postal_quality(selection)))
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
        sums_over(selection, sites, sites["quality"], rows, selection.beta - power)
        for power in (0, 1)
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
    are one more brand, liked as much as the branch at their percentile of those in reach.
    """
    homes, count = selection.block_groups, len(tastes.brands)
    first, second = (
        options(homes, offer.branches, _brand_of(offer.branches, tastes), count, tastes.radius)
        for offer in (before, after)
    )
    sides = [first, replace(second, density=first.density)]
    new = [
        {level: miles_to(selection, sites) for level, sites in offer.new.groupby("level")}
        for offer in (before, after)
    ]
    listed = quality.branches(selection.unedited)
    in_reach = sphere.is_within(listed, homes, tastes.radius)
    columns = []
    for own in tastes.quartiles:
        own = replace(own, fringe=max(own.fringe, 0))
        alone = own.fringe * np.log(2)  # a fringe of one branch
        effects = np.array([alone if e is None else e for e in (*own.effects, None)])
        liked = effects[_brand_of(listed[in_reach], tastes) if in_reach.any() else [-1]]
        old, now = (_log_sum(s, n, liked, tastes, own) for s, n in zip(sides, new, strict=True))
        columns.append((now - old) / -own.distance)
    return np.column_stack(columns)


def saved_tastes(selection: Selection) -> Tastes | None:
    """Those of this very place, if its branches have the owners that they refer to."""
    if selection.uses_visits or selection.scenario.replaces_branches:
        return None
    return next((t for t in selection.dataset.tastes if t.place == selection.place.key), None)


def _by_quartile(selection: Selection, before: Offer, after: Offer) -> pd.DataFrame:
    homes, tastes = selection.block_groups, saved_tastes(selection)
    people = incomes.residents(homes, tastes is not None and tastes.by_household)
    everyone = homes["population"].to_numpy(float)
    if tastes:
        miles = choice_miles(selection, before, after, tastes)
    else:
        miles = gravity_miles(selection, before, after)[:, None]
        people = np.column_stack([people, everyone - people.sum(axis=1)])  # and income not known
    priced, total = (people * ~np.isnan(miles)).sum(axis=0), np.nansum(people * miles, axis=0)
    rows = [
        (EVERYONE, priced.sum(), everyone.sum() - priced.sum(), ratio(total.sum(), priced.sum()))
    ]
    rows += [
        (name, priced[at], people[:, at].sum() - priced[at], ratio(total[at], priced[at]))
        for at, name in enumerate(incomes.QUARTILES)
        if people[:, at].any()
    ]
    return pd.DataFrame(rows, columns=["group", "people", "people_not_priced", "miles"])


@lru_cache(32)
def _between(before: Selection, after: Selection) -> pd.DataFrame:
    return _by_quartile(after, _offer(before), _offer(after))


@lru_cache(8)
def _since(selection: Selection, since: int) -> pd.DataFrame:
    found = change.change(selection, since)
    nothing = _offer(found.later).new
    before = Offer(found.access_before, found.sites_before, nothing)
    return _by_quartile(found.later, before, Offer(found.access_after, found.sites_after, nothing))


def _priced(table: pd.DataFrame, name: str, dollars_a_mile: float) -> pd.DataFrame:
    low, high = DOLLAR_LIMITS
    if not low <= dollars_a_mile <= high:
        raise InputError(f"The cost of a mile must be from ${low:g} to ${high:g}.")
    return table.assign(change=name, dollars=table["miles"] * dollars_a_mile)[
        ["change", *table, "dollars"]
    ]


def of_postal_banking(selection: Selection, dollars_a_mile: float) -> pd.DataFrame:
    """Each level against none. Rows are residents' mean gains a trip, overall and by quartile."""
    return pd.concat(
        [
            _priced(
                _between(selection.baseline, selection.but(postal=level)), level, dollars_a_mile
            )
            for level in POSTAL_PERCENTILES
        ],
        ignore_index=True,
    )


def of_edits(selection: Selection, dollars_a_mile: float) -> pd.DataFrame:
    after = selection.baseline
    return _priced(_between(after.unedited, after), "edits", dollars_a_mile)


def of_years(selection: Selection, since: int, dollars_a_mile: float) -> pd.DataFrame:
    if selection.uses_visits or selection.scenario.branches:  # its label would name other branches
        raise UnavailableError("Years are compared on the FDIC's list alone.")
    return _priced(
        _since(selection.baseline, since), f"{since} to {selection.year}", dollars_a_mile
    )


def of_scenario(selection: Selection, dollars_a_mile: float) -> pd.DataFrame:
    """The edits if there are any, then postal banking if the dataset has post offices."""
    parts = [of_edits] * bool(selection.scenario.edits)
    parts += [of_postal_banking] * selection.dataset.has("post_offices")
    if not parts:
        raise UnavailableError(
            "There is no change to value: the dataset has no post offices, and nothing is edited."
        )
    return pd.concat([part(selection, dollars_a_mile) for part in parts], ignore_index=True)


def of_every_change(selection: Selection, since: int, dollars_a_mile: float) -> pd.DataFrame:
    """The scenario's changes, and that from `since`, as far as the data allow."""
    parts, reasons = [], []
    for value in (of_scenario, lambda chosen, cost: of_years(chosen, since, cost)):
        try:
            parts.append(value(selection, dollars_a_mile))
        except UnavailableError as reason:
            reasons.append(reason)
    if not parts:
        raise reasons[0]
    return pd.concat(parts, ignore_index=True)
