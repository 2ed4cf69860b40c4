"""Gradients in words."""

import math

import pandas as pd

from bankaccess.measure.selection import Selection
from bankaccess.present import words
from bankaccess.topics.gradients.model.fit import Coefficient, Gradients, effect_size
from bankaccess.topics.gradients.model.published import published_gradients
from bankaccess.topics.gradients.model.specification import Specification

EACH_ROW = (
    "Each row refits the regression of the Gradients page. A smaller radius leaves out more "
    "block groups, those with no branch in reach. The deposits model is a proxy for quality."
)
TOO_SURE = (
    "Errors clustered by tract are too narrow: they call a made-up gradient clear about half the "
    "time."
)
NOT_CAUSAL = "These describe neighborhoods, not individuals, and are not causal."
_SHARE_NOUNS = {
    "black": "Black residents",
    "asian": "Asian residents",
    "hispanic": "Hispanic residents",
    "other": "residents of other races",
}
OUTCOME_NAMES = {
    "access": "access",
    "demand": "demand for branches",
    "visitors": "expected visitors",
}
TERM_NAMES = {
    "log_income": "Median income (log)",
    "black": "Black share",
    "asian": "Asian share",
    "hispanic": "Hispanic share",
    "other": "Other races share",
    "age_under_15": "Share aged under 15",
    "age_35_54": "Share aged 35–54",
    "age_55_64": "Share aged 55–64",
    "age_65_up": "Share aged 65 and over",
}


def gradient_sentence(term: str, coefficient: Coefficient, outcome: str = "access") -> str:
    if math.isnan(coefficient.estimate):
        return f"{TERM_NAMES[term]} does not vary enough here to estimate a gradient."
    subject = (
        "A neighborhood with twice the median income"
        if term == "log_income"
        else f"A neighborhood with 10 points more {_SHARE_NOUNS[term]} (and 10 fewer White)"
    )
    low, high = (
        words.percent(effect_size(term, end), signed=True)
        for end in (coefficient.low, coefficient.high)
    )
    noun = OUTCOME_NAMES[outcome]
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
        f"Differences in {OUTCOME_NAMES[outcome]} between otherwise similar neighborhoods of "
        "the same county, in "
        f"{words.in_place(selection.place)}{condition}."
    )


def regression_method(selection: Selection, specification: Specification, fit: Gradients) -> str:
    is_panel = len(selection.quality.periods) > 1
    effects = "county-by-period" if is_panel else "county"
    effects += " and RUCA" * selection.dataset.has("ruca")
    errors = "allow for nearby neighborhoods being alike over miles"
    if fit.cluster != "spatial":
        errors = f"are clustered by {fit.cluster} ({fit.clusters:,})"
    errors += ", and are widened for the shrinking of demand" * (specification.outcome != "access")
    return (
        f"Least squares of log {OUTCOME_NAMES[specification.outcome]} on {fit.n:,} "
        f"{'block-group periods' if is_panel else 'block groups'} that have a private branch in "
        f"reach, weighted by {fit.weights}, with {effects} fixed effects"
        f"{' and a control for log devices' * (fit.weights == 'devices')}. Standard errors "
        ""
        f"{errors}. "
        f"The omitted share is non-Hispanic White.{f' {TOO_SURE}' * (fit.cluster == 'tract')}"
    )


def verdict(term: str, counts: pd.Series) -> str:
    total, negative = counts["variations"], counts["negative"]
    name = TERM_NAMES[term].removesuffix(" (log)")
    if 0 < negative < total:
        return (
            f"{name}: the sign depends on the assumptions. It is negative in {negative} of {total} "
            f"and positive in {total - negative}."
        )
    sign = "negative" if negative else "positive"
    clear = counts[f"clearly_{sign}"]
    how = "all" if clear == total else clear or "none"
    return f"{name}: {sign} under all {total} sets of assumptions, and clear of zero in {how}."


def about_published(selection: Selection, specification: Specification) -> str:
    paper = published_gradients(specification, selection.quality.has_demand)
    return (
        f"The published series is not computed here. It is from {paper.source}: the whole nation "
        "in 2018–19 without postal banking, with quality estimated from visits and a control for "
        "device counts."
    )
