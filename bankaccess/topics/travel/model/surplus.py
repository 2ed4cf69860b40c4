"""What a scenario is worth on each trip to a bank, by income, in miles and dollars."""

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.dataset.tastes import Tastes
from bankaccess.measure import incomes
from bankaccess.measure.groups import EVERYONE
from bankaccess.measure.scenario import POSTAL_PERCENTILES
from bankaccess.measure.selection import Selection
from bankaccess.stats.weighted import ratio
from bankaccess.topics import change
from bankaccess.topics.travel.model.miles import Offer, choice_miles, gravity_miles, offer_of

DOLLARS_A_MILE, DOLLAR_LIMITS = 3.36, (0.0, 100.0)


def saved_tastes(selection: Selection) -> Tastes | None:
    """Those of this very place, if its branches have the owners that they refer to."""
    if not selection.sites.has_owners:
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


@cached
def _between(before: Selection, after: Selection) -> pd.DataFrame:
    return _by_quartile(after, offer_of(before), offer_of(after))


@cached
def _since(selection: Selection, since: int) -> pd.DataFrame:
    found = change.between(selection, since)
    nothing = offer_of(found.later).new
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
    scenario = selection.scenario
    if not selection.sites.has_owners or scenario.branches or scenario.credit_unions:
        # Its label would name other branches.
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
