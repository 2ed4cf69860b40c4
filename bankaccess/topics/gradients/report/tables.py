"""Gradients as tables."""

import pandas as pd

from bankaccess.measure.selection import Selection
from bankaccess.present import words
from bankaccess.present.words import PUBLISHED
from bankaccess.topics.gradients.model.effects import effect_size
from bankaccess.topics.gradients.model.fit import Gradients, gradients_by_level
from bankaccess.topics.gradients.model.published import published_gradients
from bankaccess.topics.gradients.model.specification import Specification
from bankaccess.topics.gradients.report import sentences


def coefficients(selection: Selection, specification: Specification) -> pd.DataFrame:
    """One row for each term and series: ours at each postal level, then the paper's."""
    rows = [
        {
            "term": term,
            "series": words.POSTAL[level],
            **vars(coefficient),
            "effect": fit.effect(term),
        }
        for level, fit in gradients_by_level(selection, specification).items()
        for term, coefficient in fit.coefficients.items()
    ]
    paper = published_gradients(specification, selection.quality.has_demand)
    for term, estimate in paper.estimate.items():
        se = paper.se[term]
        interval = {"low": estimate - 1.96 * se, "high": estimate + 1.96 * se}
        interval["effect"] = effect_size(term, estimate)
        rows.append({"term": term, "series": PUBLISHED, "estimate": estimate, "se": se} | interval)
    return pd.DataFrame(rows)


def regression_table(selection: Selection, specification: Specification) -> pd.DataFrame:
    long = coefficients(selection, specification)
    long["cell"] = list(map(words.with_error, long["estimate"], long["se"]))
    wide = long.pivot(index="term", columns="series", values="cell")
    wide = wide.loc[list(specification.terms), long["series"].unique()].fillna("")
    return (
        wide.rename(index=sentences.TERM_NAMES)
        .rename_axis(index="Term", columns=None)
        .reset_index()
    )


def one_regression(fit: Gradients) -> pd.DataFrame:
    rows = [
        (sentences.TERM_NAMES[term], *map(words.coefficient, (c.estimate, c.se, c.low, c.high)))
        for term, c in fit.coefficients.items()
    ]
    return pd.DataFrame(rows, columns=["Term", "Estimate", "Std. error", "95% from", "to"])


def variations(results: pd.DataFrame) -> pd.DataFrame:
    """One row a refit, with each term's estimate and standard error."""
    rows = results.assign(cell=list(map(words.with_error, results["estimate"], results["se"])))
    names = {"quality": "Quality", "radius": "Radius", "beta": "Decay"}
    wide = rows.pivot_table("cell", list(names), "term", "first")[rows["term"].unique()]
    wide = wide.fillna(words.NOT_AVAILABLE).reset_index().rename_axis(columns=None)
    return wide.rename(columns=names | sentences.TERM_NAMES)
