"""Plain sentences, computed from results."""

import math

import pandas as pd

from bankaccess.dataset.schema import RACE_SHARES
from bankaccess.measure.access import headline
from bankaccess.measure.selection import Selection
from bankaccess.present import words
from bankaccess.topics.access.model import Profile
from bankaccess.topics.change import model as change
from bankaccess.topics.change.model import Change
from bankaccess.topics.deserts.model import Rule, people_in_deserts
from bankaccess.topics.gradients.model.fit import Coefficient, Gradients, effect_size
from bankaccess.topics.gradients.model.specification import Specification
from bankaccess.topics.postal import model as postal

NOT_CAUSAL = "These describe neighbourhoods, not individuals, and are not causal."
_SHARE_NOUNS = {
    "black": "Black residents",
    "asian": "Asian residents",
    "hispanic": "Hispanic residents",
    "other": "residents of other races",
}


def decay(beta: float) -> str:
    return f"Doubling the distance cuts a branch's pull by {words.percent(1 - 2**-beta)}."


def access_summary(selection: Selection) -> str:
    if selection.scenario.postal != "none":
        return postal_summary(selection)
    figures, where = headline(selection), words.in_place(selection.place)
    if not figures.people:
        return f"Nobody lives in {where}."
    radius = f"{selection.scenario.radius:g} miles"
    half = "With these edits, half" if selection.scenario.edits else "Half"
    without = (
        f"{words.people(figures.people_without)} have none within {radius}"
        if figures.people_without
        else f"all have one within {radius}"
    )
    office = "bank or credit union" if selection.scenario.credit_unions else "bank branch"
    return (
        f"{half} the people of {where} live within {words.miles(figures.median_miles)} of a "
        f"{office}, and {without}."
    )


def postal_summary(selection: Selection) -> str:
    level = selection.scenario.postal
    before, after = headline(selection.baseline), headline(selection)
    first = before.people_without - after.people_without
    radius = f"{selection.scenario.radius:g} miles"
    rise = (
        f"rise by {words.percent(after.median_access / before.median_access - 1)}"
        if before.median_access > 0
        else f"go from 0 to {words.score(after.median_access)}"
    )
    newcomers = f"{words.people(first)} people" if first else "nobody"
    return (
        f"If post offices were {level}-quality branches, median access in "
        f"{words.in_place(selection.place)} would {rise}, and {newcomers} would gain a first "
        f"branch within {radius}."
    )


def who_gains(selection: Selection) -> str:
    table = postal.gains(selection)
    rise = table[table["postal"] == selection.scenario.postal].set_index("group")["rise"].dropna()
    if not {"Poorest fifth", "Richest fifth"} <= set(rise.index):
        return ""
    return (
        f"Median access would rise by {words.percent(rise['Poorest fifth'])} in the poorest fifth "
        f"of neighbourhoods and by {words.percent(rise['Richest fifth'])} in the richest."
    )


def gradient(term: str, coefficient: Coefficient, outcome: str = "access") -> str:
    if math.isnan(coefficient.estimate):
        return f"{words.TERMS[term]} does not vary enough here to estimate a gradient."
    subject = (
        "A neighbourhood with twice the median income"
        if term == "log_income"
        else f"A neighbourhood with 10 points more {_SHARE_NOUNS[term]} (and 10 fewer White)"
    )
    low, high = (
        words.percent(effect_size(term, end), signed=True)
        for end in (coefficient.low, coefficient.high)
    )
    noun = words.OUTCOMES[outcome]
    interval = f"(95% interval {low} to {high})"
    if not coefficient.is_clear:
        return f"{subject} shows no clear difference in {noun} {interval}."
    size = effect_size(term, coefficient.estimate)
    direction = "more" if size > 0 else "fewer" if outcome == "visitors" else "less"
    return f"{subject} has {words.percent(abs(size))} {direction} {noun} {interval}."


def gradient_question(selection: Selection, outcome: str = "access") -> str:
    level = selection.scenario.postal
    condition = "" if level == "none" else f", with {level}-quality postal banking"
    return (
        f"Differences in {words.OUTCOMES[outcome]} between otherwise similar neighbourhoods of "
        "the same county, in "
        f"{words.in_place(selection.place)}{condition}."
    )


def regression_method(selection: Selection, specification: Specification, fit: Gradients) -> str:
    is_panel = selection.uses_visits and len(selection.estimates.periods) > 1
    effects = "county-by-period" if is_panel else "county"
    effects += " and RUCA" * selection.dataset.has("ruca")
    return (
        f"Least squares of log {words.OUTCOMES[specification.outcome]} on {fit.n:,} "
        f"{'block-group periods' if is_panel else 'block groups'} that have a private branch in "
        f"reach, weighted by {fit.weights}, with {effects} fixed effects"
        f"{' and a control for log devices' * (fit.weights == 'devices')}. Standard errors are "
        f"clustered by {fit.cluster} ({fit.clusters:,})"
        f"{', and widened for the shrinking of demand' * (specification.outcome != 'access')}. "
        "The omitted share is non-Hispanic White."
    )


def desert_summary(selection: Selection, rule: Rule) -> str:
    everyone = people_in_deserts(selection, rule).iloc[0]
    where = words.in_place(selection.place)
    more = f"{words.people(everyone['one_closure'])} are one closure away from it."
    more += " Credit unions are counted." * selection.scenario.credit_unions
    if not everyone["desert"]:
        return f"Nobody in {where} lives in a banking desert; {more}"
    return (
        f"{words.people(everyone['desert'])} people in {where} "
        f"({words.percent(everyone['desert_share'])}) live in a banking desert, and another {more}"
    )


def change_summary(result: Change, rule: Rule) -> str:
    everyone = change.by_group(result, rule).iloc[0]
    size = everyone["change"]
    moved = (
        f"{'rose' if size > 0 else 'fell'} by {words.percent(abs(size))}"
        if size
        else "did not change"
    )
    closed = words.counted(result.count("closed"), "branch", "branches")
    return (
        f"From {result.earlier.year} to {result.later.year}, {closed} closed and "
        f"{words.count(result.count('opened'))} opened in "
        f"{words.in_place(result.later.place)}." + f" Median access {moved}." * math.isfinite(size)
    )


def change_details(result: Change) -> str:
    sold = words.counted(result.count("changed hands"), "branch", "branches")
    downgraded = words.counted(result.count("downgraded"), "site", "sites")
    return (
        f"{sold} changed hands, which is neither a closing nor an opening. {downgraded} stayed "
        f"listed but ceased to be full-service, and {words.count(result.count('upgraded'))} "
        "became so."
    )


def untracked(result: Change) -> list[str]:
    count = result.count("untracked")
    warning = (
        f"{count:,} branch records have no site number, so they cannot be followed between years. "
        "The counts of openings and closings are unreliable."
    )
    return [warning] * (count > 0)


def verdict(term: str, counts: pd.Series) -> str:
    total, negative = counts["variations"], counts["negative"]
    name = words.TERMS[term].removesuffix(" (log)")
    if 0 < negative < total:
        return (
            f"{name}: the sign depends on the assumptions. It is negative in {negative} of {total} "
            f"and positive in {total - negative}."
        )
    sign = "negative" if negative else "positive"
    clear = counts[f"clearly_{sign}"]
    how = "all" if clear == total else clear or "none"
    return f"{name}: {sign} under all {total} sets of assumptions, and clear of zero in {how}."


def rank(found: Profile, selection: Selection) -> str:
    now = found.levels.loc[selection.scenario.postal]
    if not now["access"]:
        return (
            f"No branch is within {selection.scenario.radius:g} miles; the nearest is "
            f"{words.miles(now['nearest_miles'])} away."
        )
    widest = words.in_place(selection.nationwide.place)
    local = f"{words.percent(now['local_rank'])} of block groups here and " * (
        selection.place.kind != "nation"
    )
    today = " have without postal banking" * (selection.scenario.postal != "none")
    return (
        f"Access score {words.score(now['access'])}: more than {local}"
        f"{words.percent(now['national_rank'])} of those in {widest}{today}."
    )


def residents(found: Profile) -> str:
    home = found.home
    parts = [f"{words.count(home['population'])} residents."]
    if math.isfinite(home.get("income", math.nan)):
        of_tract = " (its tract's)" * bool(home["income_from_tract"])
        parts.append(f"Median household income {words.income(home['income'])}{of_tract}.")
    if math.isfinite(home.get("black", math.nan)):
        shares = ", ".join(f"{home[race]:.0%} {race.title()}" for race in RACE_SHARES)
        parts.append(shares + " (its tract's)" * bool(home["race_from_tract"]) + ".")
    return " ".join(parts)
