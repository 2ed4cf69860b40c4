"""Results laid out for people to read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.selection import Selection
from bankaccess.present import words
from bankaccess.sources.publishers.extract import KIND_LABELS
from bankaccess.topics.access.model import Profile
from bankaccess.topics.change import model as change
from bankaccess.topics.compare import model as compare
from bankaccess.topics.deserts import model as deserts
from bankaccess.topics.gradients.model.fit import Gradients, effect_size, gradients_by_level
from bankaccess.topics.gradients.model.published import published_gradients
from bankaccess.topics.gradients.model.specification import Specification
from bankaccess.topics.postal import model as postal

PUBLISHED = "Published (national)"
# For each column to show: its heading, and how to write a value.
Layout = dict[str, tuple[str, Callable[[Any], str]]]
signed_percent = partial(words.percent, signed=True)
GROUP: Layout = {"group": ("Group", str), "people": ("People", words.count)}
RANKING: Layout = {
    "name": ("Place", str),
    "people": ("People", words.count),
    "median_access": ("Median access", words.score),
    "median_miles": ("Median distance", words.miles),
    "desert_share": ("In a desert", words.percent),
    "income_gap": ("Income gap", signed_percent),
    "black_gap": ("Black-share gap", signed_percent),
    "hispanic_gap": ("Hispanic-share gap", signed_percent),
    "postal_gain": ("Postal gain", signed_percent),
}


def laid_out(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    return pd.DataFrame(
        {
            heading: table[name].map(write)
            for name, (heading, write) in layout.items()
            if name in table
        }
    )


def coefficients(selection: Selection, specification: Specification) -> pd.DataFrame:
    """One row for each term and series: ours at each postal level, then the paper's."""
    rows = [
        {"term": term, "series": words.POSTAL[level], **vars(coefficient)}
        for level, fit in gradients_by_level(selection, specification).items()
        for term, coefficient in fit.coefficients.items()
    ]
    paper = published_gradients(specification, selection.uses_visits)
    for term, estimate in paper.estimate.items():
        se = paper.se[term]
        interval = {"low": estimate - 1.96 * se, "high": estimate + 1.96 * se}
        rows.append({"term": term, "series": PUBLISHED, "estimate": estimate, "se": se} | interval)
    table = pd.DataFrame(rows)
    return table.assign(effect=list(map(effect_size, table["term"], table["estimate"])))


def regression(selection: Selection, specification: Specification) -> pd.DataFrame:
    long = coefficients(selection, specification)
    long["cell"] = list(map(words.with_error, long["estimate"], long["se"]))
    wide = long.pivot(index="term", columns="series", values="cell")
    wide = wide.loc[list(specification.terms), long["series"].unique()].fillna("")
    return wide.rename(index=words.TERMS).rename_axis(index="Term", columns=None).reset_index()


def postal_gains(selection: Selection) -> pd.DataFrame:
    gains = postal.gains(selection)
    by_level = {level: rows.reset_index() for level, rows in gains.groupby("postal", sort=False)}
    common = by_level["median"]
    table = {
        "Group": common["group"],
        "People": common["people"].map(words.count),
        "Median access now": common["median_before"].map(words.score),
    }
    for level, rows in by_level.items():
        table[f"Rise: {level}"] = [
            words.percent(row.rise, signed=True)
            if row.median_before > 0
            else f"0 to {words.score(row.median_after)}"
            for row in rows.itertuples()
        ]
    table["Gain a first branch"] = common["first_branch"].map(words.count)
    return pd.DataFrame(table)


def source_files(dataset: Dataset) -> pd.DataFrame:
    rows = [
        (KIND_LABELS.get(s.kind, s.kind), str(s.year or ""), s.file, words.count(s.rows))
        for s in dataset.manifest.sources
    ]
    return pd.DataFrame(rows, columns=["Table", "Year", "File", "Rows"])


def build_report(dataset: Dataset) -> pd.DataFrame:
    order = ["simulated", "kept", "repaired", "filled", "missing", "left out"]
    tallies = sorted(dataset.manifest.tallies, key=lambda tally: order.index(tally.action))
    rows = [(t.action.capitalize(), words.count(t.count), t.what) for t in tallies]
    return pd.DataFrame(rows, columns=["Action", "Count", "What"])


def one_regression(fit: Gradients) -> pd.DataFrame:
    rows = [
        (words.TERMS[term], *map(words.coefficient, (c.estimate, c.se, c.low, c.high)))
        for term, c in fit.coefficients.items()
    ]
    return pd.DataFrame(rows, columns=["Term", "Estimate", "Std. error", "95% from", "to"])


def desert_groups(selection: Selection, rule: deserts.Rule) -> pd.DataFrame:
    layout: Layout = {
        "desert": ("In a desert", words.count),
        "desert_share": ("Share", words.percent),
        "one_closure": ("One closure away", words.count),
        "reached": ("In a desert a post office reaches", words.count),
    }
    return laid_out(deserts.people_in_deserts(selection, rule), GROUP | layout)


def change_groups(result: change.Change, rule: deserts.Rule) -> pd.DataFrame:
    layout: Layout = {
        "median_before": (f"Median access, {result.earlier.year} branches", words.score),
        "median_after": (f"{result.later.year} branches", words.score),
        "change": ("Change", signed_percent),
        "share_losing": (f"Lost over {change.NOTABLE_LOSS:.0%}", words.percent),
        "in_new_deserts": ("In new deserts", words.count),
    }
    return laid_out(change.by_group(result, rule), GROUP | layout)


def closers(result: change.Change, most: int = 10) -> pd.DataFrame:
    layout: Layout = {
        "bank": ("Bank", str),
        "closed": ("Closed", words.count),
        "opened": ("Opened", words.count),
    }
    return laid_out(change.by_bank(result).query("closed > 0").head(most), layout)


def side_by_side(selections: list[Selection], rule: deserts.Rule) -> pd.DataFrame:
    figures = pd.DataFrame([compare.figures_of(selection, rule) for selection in selections])
    shown = laid_out(figures.reset_index(drop=True), RANKING)
    for gap in compare.GAPS:
        is_unclear = (figures[gap].notna() & ~figures[f"{gap}_is_clear"]).to_numpy()
        shown.loc[is_unclear, RANKING[gap][0]] += " (not clear of zero)"
    shown = shown.drop_duplicates("Place").set_index("Place")
    return shown.T.rename_axis(index="Figure", columns=None).reset_index()


def profile_levels(found: Profile) -> pd.DataFrame:
    layout: Layout = {
        "index": ("Postal banking", str.capitalize),
        "access": ("Access", words.score),
        "decile": ("Decile", words.count),
        "nearest_miles": ("Nearest", words.miles),
    }
    return laid_out(found.levels.reset_index(), layout)


def profile_sites(found: Profile, most: int = 10) -> pd.DataFrame:
    sites = found.sites.head(most)
    named = (sites["bank"] + ", " + sites["name"]).str.strip(", ")
    layout: Layout = {
        "name": ("Branch", str),
        "miles": ("Miles", "{:.1f}".format),
        "share": ("Share", words.percent),
    }
    table = laid_out(sites.assign(name=named), layout)
    if len(rest := found.sites[most:]):
        table.loc[len(table)] = (
            words.counted(len(rest), "other", "others"),
            "",
            words.percent(rest["share"].sum()),
        )
    return table


def postal_visitors(selection: Selection) -> pd.DataFrame:
    rises = postal.gains(selection).pivot(index="group", columns="postal", values="visitors_rise")
    rises = rises.reindex(index=postal.gains(selection)["group"].unique()).reset_index()
    layout: Layout = {
        level: (f"Visitors: {level}", signed_percent) for level in ("low", "median", "high")
    }
    return laid_out(rises, GROUP | layout)
