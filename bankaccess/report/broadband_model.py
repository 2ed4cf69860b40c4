"""The broadband model's estimates and counterfactual, beside the paper's."""

import numpy as np
import pandas as pd

from bankaccess.core import banks
from bankaccess.core.regression import WEAK_F
from bankaccess.report import broadband, provenance, tables, words
from bankaccess.report.exports import Export
from bankaccess.studies.broadband import counties, game, model, panel, published
from bankaccess.studies.broadband import floor as floors
from bankaccess.studies.broadband.counties import FIRST_YEAR_OF_HOUSING_UNITS
from bankaccess.studies.broadband.demand import TERMS, Demand
from bankaccess.studies.broadband.model import Dynamic, Setup

PUBLISHED = "Kim (2022), published"
SCOPE = (
    f"The model covers every county of under {panel.LARGEST_COUNTY:,} people in the dataset, "
    "whatever the place and scenario above."
)
NOT_OURS = "Kim's figures are for 1,408 counties from 2010 to 2018, and are not computed here."
MECHANICAL = (
    "The share of people with no account is assumed from income, as in the paper. So the data "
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
    fitted = model.static(setup)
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


def _is_clear(estimate: float, error: float) -> bool:
    return bool(abs(estimate) > 1.96 * error)


def _verdict(term: str, found: Demand) -> str:
    if term not in found.terms.index:
        return _LEFT_OUT[term]
    estimate, error = found.terms.loc[term]
    if np.isnan(estimate):
        return "Not identified: it never varies"
    if term == "within" and found.first_stage_f < WEAK_F:
        return "Weak instruments"
    if not _is_clear(estimate, error):
        return _WEAK
    return "Rests on an assumption" if term in ("tier", "income") else "Clear of zero"


def demand_terms(setup: Setup) -> pd.DataFrame:
    found = model.static(setup).estimated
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
    if not isinstance(found := model.static(setup).estimated, Demand):
        return found
    estimate, error = found.terms.loc["tier_branches"]
    if not _is_clear(estimate, error):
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
    if not isinstance(found := model.static(setup).estimated, Demand):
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
    if found.openings < model.FEWEST_MOVES:
        verdicts[-1] = "Weak: too few openings"
    terms += ["Weight on $1 million of variable profit", "Cost of opening"]
    return table.assign(term=terms, estimate=fit.parameters, se=fit.se, verdict=verdicts)[
        ["term", "estimate", "se", "verdict", *table]
    ]


def game_table(setup: Setup, found: Dynamic) -> pd.DataFrame:
    return _beside_the_papers(game_terms(setup, found), "Table 7")


def game_notes(setup: Setup, found: Dynamic) -> list[str]:
    fitted = model.static(setup)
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
        "rivals' behaviour as known, so they are too small.",
    ]


def _is_unclear(setup: Setup) -> bool:
    """Whether the counterfactual rests on broadband terms of ours that could both be zero."""
    fitted = model.static(setup)
    if fitted.is_published or not isinstance(fitted.estimated, Demand):
        return False
    return not any(_is_clear(*fitted.estimated.terms.loc[t]) for t in ("tier", "tier_branches"))


def warnings(setup: Setup) -> list[str]:
    """What a reader of the counterfactual must know."""
    fitted, dynamic, found = model.static(setup), model.dynamic(setup), []
    own = fitted.estimated
    if setup.source == "estimated" and fitted.is_published:
        cause = own if isinstance(own, str) else "Tiers or branches hardly vary in these data."
        found.append(f"{cause} Kim's published coefficients are used instead.")
    elif setup.source == "estimated" and isinstance(own, Demand):
        if fitted.borrowed:
            found.append(
                "Our σ is outside the model's range, so it is held at Kim's published value."
            )
        elif own.first_stage_f < WEAK_F:
            found.append(f"The instruments for σ are weak (F is {own.first_stage_f:.1f}).")
        if _is_unclear(setup):
            found.append(
                "Neither broadband term is clear of zero in these data, so even the sign of these "
                "changes is not known."
            )
    if isinstance(dynamic, str):
        return [*found, f"{dynamic} Branches are held as they are."]
    if not dynamic.estimate.parameters[-2] > 1.96 * dynamic.estimate.se[-2]:
        found.append(
            "These data do not show profit keeping branches open, so their change is unreliable."
        )
    if dynamic.openings < model.FEWEST_MOVES:
        found.append("There are too few openings to identify their cost well.")
    return found


def _change(percent: float) -> str:
    return f"{words.signed(percent)}%" if np.isfinite(percent) else words.NOT_AVAILABLE


def floor_summary(setup: Setup, year: int, floor: int) -> str:
    total = floors.by_group(setup, year, floor).iloc[0]
    if not total["counties_raised"]:
        return f"No county is below tier {floor} in {year}, so nothing changes."
    branches = (
        f"the five largest banks' branches change by {_change(total['branches_change_pct'])} over "
        f"{floors.HORIZON_YEARS} years, and "
    ) * bool(np.isfinite(total["branches_change_pct"]))
    whose = "Kim's published" if model.static(setup).is_published else "our"
    return (
        f"Suppose over {20 * (floor - 1)}% of homes took broadband everywhere, which raises "
        f"{total['counties_raised']:,} of {total['counties']:,} counties. In the model, with "
        f"{whose} "
        f"demand estimates, {branches}depositors' surplus changes by "
        f"{words.dollars(total['surplus_per_person'], signed=True)} a person a year."
        + " These data cannot tell that from no effect at all."
        * _is_unclear(setup)
    )


def floor_groups(setup: Setup, year: int, floor: int) -> pd.DataFrame:
    table = floors.by_group(setup, year, floor)
    if floor in published.FLOORS:
        for name, figures in (
            ("published_branches_change_pct", published.BRANCHES_PERCENT),
            ("published_surplus_per_person", published.SURPLUS_DOLLARS),
        ):
            by_group = pd.DataFrame(figures, published.GROUPS, published.FLOORS)[floor]
            table[name] = table["group"].map(by_group)
    return table


def floor_table(groups: pd.DataFrame) -> pd.DataFrame:
    layout: tables.Layout = {
        "group": ("Counties", str),
        "counties": ("Number", words.count),
        "counties_raised": ("Raised", words.count),
        "branches_now": ("Large banks' branches now", words.count),
        "branches_change_pct": ("Change in branches", _change),
        "published_branches_change_pct": (f"{PUBLISHED} (Table 8)", _change),
        "surplus_per_person": ("Surplus a person", lambda v: words.dollars(v, signed=True)),
        "published_surplus_per_person": (
            f"{PUBLISHED} (Table 9)",
            lambda v: words.dollars(v, True, 0),
        ),
    }
    return tables.laid_out(groups, layout)


def floor_notes(setup: Setup, year: int) -> list[str]:
    dated = counties.figures(setup.dataset, year)[["tier_year", "income_year"]].median()
    income = "the ACS's" if np.isnan(dated["income_year"]) else f"of {dated['income_year']:.0f}"
    return [
        f"Tiers are of {dated['tier_year']:.0f}, and incomes are {income}.",
        f"Each change compares the model {floors.HORIZON_YEARS} years on, with and without the "
        "floor. "
        "Other banks keep their branches and all keep their rates.",
        MECHANICAL,
        NOT_OURS,
    ]


def export(table: pd.DataFrame, setup: Setup, notes: list[str], year: int | None = None) -> Export:
    dataset = setup.dataset
    about = [provenance.SIMULATED * dataset.manifest.simulated, *notes, broadband.sources(dataset)]
    line = basis(setup, year)
    return Export(table, line, provenance.dataset_notes(dataset, line, about))
