"""The broadband model's estimates, beside the paper's."""

import numpy as np
import pandas as pd

from bankaccess.measure import banks
from bankaccess.present import provenance, words
from bankaccess.present.exports import Export
from bankaccess.stats.regression import WEAK_F
from bankaccess.topics.broadband.model import fit as fit_model
from bankaccess.topics.broadband.model import game, panel, published
from bankaccess.topics.broadband.model.counties import FIRST_YEAR_OF_HOUSING_UNITS
from bankaccess.topics.broadband.model.demand import TERMS, Demand
from bankaccess.topics.broadband.model.fit import Dynamic, Setup
from bankaccess.topics.broadband.report import overlap

PUBLISHED = "Kim (2022), published"
NOT_OURS = "Kim's figures are for 1,408 counties from 2010 to 2018, and are not computed here."
MECHANICAL = (
    "The share of people with no account is assumed from income, after the FDIC's 2017 "
    "National Survey of Unbanked and Underbanked Households, as in the paper. So the data "
    "cannot show broadband drawing people into banking, and the tier and income terms, on which "
    "the surplus rests, mostly reflect that assumption."
)
_TERMS = {
    "within": "Share within the nest (σ)",
    "rate": "Deposit rate × income",
    "branches": "Branches (log)",
    "tier_branches": "Broadband tier × branches (log)",
    "traffic": "Website traffic (log)",
    "website": "Credit unions' websites",
    "tier": "Broadband tier",
    "income": "County income (log)",
}
_LEFT_OUT = dict.fromkeys(("rate", "traffic", "website"), "Left out: needs your file") | {
    "income": "Left out: no SAIPE for these years"
}
_WEAK = "Weak: not clear of zero"


def basis(setup: Setup, year: int | None = None) -> str:
    fitted = fit_model.static(setup)
    parts = [
        provenance.SIMULATED_MARK * setup.dataset.manifest.simulated,
        f"Counties under {panel.LARGEST_COUNTY:,} people" + f" in {year}" * bool(year),
        "demand: PUBLISHED by Kim (2022)" if fitted.is_published else "demand: estimated here",
        "σ: published by Kim (2022)" * (fitted.borrowed == ("within",)),
        "margins from your rates"
        if fitted.has_own_rate
        else f"assumed margin {setup.margin:g} points",
    ]
    return "; ".join(filter(None, parts))


def is_clear(estimate: float, error: float) -> bool:
    return bool(abs(estimate) > 1.96 * error)


def _verdict(term: str, found: Demand) -> str:
    if term not in found.terms.index:
        return _LEFT_OUT[term]
    estimate, error = found.terms.loc[term]
    if np.isnan(estimate):
        return "Not identified: it never varies"
    if term == "within" and found.first_stage_f < WEAK_F:
        return "Weak instruments"
    if not is_clear(estimate, error):
        return _WEAK
    return "Rests on an assumption" if term in ("tier", "income") else "Clear of zero"


def demand_terms(setup: Setup) -> pd.DataFrame:
    found = fit_model.static(setup).estimated
    table = pd.DataFrame(published.DEMAND, ["published_estimate", "published_se"]).T
    if isinstance(found, Demand):
        table = found.terms.reindex(TERMS).join(table)
        table["verdict"] = [_verdict(term, found) for term in TERMS]
    return table.rename_axis("term").reset_index()


def _beside_the_papers(table: pd.DataFrame, source: str) -> pd.DataFrame:
    def cells(prefix: str) -> list[str]:
        pairs = zip(table[f"{prefix}estimate"], table[f"{prefix}se"], strict=True)
        return [
            "" if np.isnan(estimate) else words.with_error(estimate, se, 4)
            for estimate, se in pairs
        ]

    shown = {"Term": table["term"].replace(_TERMS), f"{PUBLISHED} ({source})": cells("published_")}
    if "estimate" in table:
        shown |= {"Estimated here": cells(""), "How well identified": table["verdict"]}
    return pd.DataFrame(shown)


def demand_table(setup: Setup) -> pd.DataFrame:
    return _beside_the_papers(demand_terms(setup), "Table 5")


def demand_summary(setup: Setup) -> str:
    if not isinstance(found := fit_model.static(setup).estimated, Demand):
        return found
    estimate, error = found.terms.loc["tier_branches"]
    if not is_clear(estimate, error):
        finding = "do not show that broadband changes how much branches matter to depositors"
    else:
        finding = (
            f"show branches mattering {'less' if estimate < 0 else 'more'} as broadband spreads"
        )
    return (
        f"These data {finding}. The coefficient is {words.with_error(estimate, error, 4)}, with "
        "its "
        f"standard error in brackets, where Kim published "
        f"{words.with_error(*published.DEMAND['tier_branches'], 4)}."
    )


def demand_notes(setup: Setup) -> list[str]:
    if not isinstance(found := fit_model.static(setup).estimated, Demand):
        return [NOT_OURS]
    lacking = [
        name
        for name, is_there in (
            ("deposit rates", "rate" in found.terms.index),
            ("website traffic", "traffic" in found.terms.index),
            ("credit unions", setup.extra.credit_unions is not None),
        )
        if not is_there
    ]
    spans_change = found.years[0] < FIRST_YEAR_OF_HOUSING_UNITS <= found.years[-1]
    borrowed = sorted(setup.panel.query("is_dated and tier_year != year")["year"].unique())
    return [
        f"Two-stage least squares on {found.rows:,} rows, in {found.counties:,} counties and "
        f"{len(found.years)} years from {found.years[0]} to {found.years[-1]}, with "
        "bank-by-county and "
        f"year effects and errors clustered by county. A county's tier changes "
        f"{found.tier_changes:,} times. The first-stage F is {words.score(found.first_stage_f)}.",
        *[f"Not in the FDIC's files, and so left out: {', '.join(lacking)}."] * bool(lacking),
        *[f"Some counties' tiers for {', '.join(map(str, borrowed))} are a nearby year's."]
        * bool(borrowed),
        *["The FCC changed how it counts homes in 2014, which moves some tiers."] * spans_change,
        MECHANICAL,
        NOT_OURS,
    ]


def game_terms(setup: Setup, found: Dynamic) -> pd.DataFrame:
    names = pd.concat(banks.banks(setup.dataset, year)["name"] for year in setup.dataset.years)
    names = names.groupby(level=0).last()
    terms = [f"Other return on a branch: {names[cert]}" for cert in panel.players(setup.dataset)]
    table = pd.DataFrame(
        [(np.nan, np.nan)] * len(terms) + [published.PROFIT_WEIGHT, published.OPENING_COST],
        columns=["published_estimate", "published_se"],
    )
    fit = found.estimate
    verdicts = np.where(np.abs(fit.parameters) > 1.96 * fit.se, "Clear of zero", _WEAK).tolist()
    if found.openings < fit_model.FEWEST_MOVES:
        verdicts[-1] = "Weak: too few openings"
    terms += ["Weight on $1 million of variable profit", "Cost of opening"]
    return table.assign(term=terms, estimate=fit.parameters, se=fit.se, verdict=verdicts)[
        ["term", "estimate", "se", "verdict", *table]
    ]


def game_table(setup: Setup, found: Dynamic) -> pd.DataFrame:
    return _beside_the_papers(game_terms(setup, found), "Table 7")


def game_notes(setup: Setup, found: Dynamic) -> list[str]:
    fitted = fit_model.static(setup)
    margin = (
        "from your deposit rates" if fitted.has_own_rate else "given the assumed one for all banks"
    )
    return [
        f"Fitted to these five banks' net openings ({found.openings:,}) and closings "
        f"({found.closings:,}), on {found.game.profit.size:,} states.",
        f"Their margin on deposits is {fitted.margin:.2f} percentage points, {margin}. The "
        "discount "
        f"rate is an assumed {game.DISCOUNT_RATE:.0%}. The paper states none, so sizes are not "
        "comparable with its own.",
        f"Moves are dated only to the gap between two lists, here at most {found.longest_gap} "
        f"year{'s' * (found.longest_gap > 1)}, and are spread evenly over it. Errors take demand "
        "and "
        "rivals' behavior as known, so they are too small.",
    ]


def export(table: pd.DataFrame, setup: Setup, notes: list[str], year: int | None = None) -> Export:
    dataset = setup.dataset
    about = [provenance.SIMULATED * dataset.manifest.simulated, *notes, overlap.sources(dataset)]
    line = basis(setup, year)
    return Export(table, line, provenance.dataset_notes(dataset, line, about))
