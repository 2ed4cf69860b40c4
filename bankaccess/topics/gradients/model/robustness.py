"""Whether a place's gradients survive other assumptions."""

import itertools
from collections.abc import Callable

import pandas as pd

from bankaccess.base.errors import UnavailableError
from bankaccess.measure import quality
from bankaccess.measure.selection import Selection
from bankaccess.topics.gradients.model.fit import effect_size, regress
from bankaccess.topics.gradients.model.specification import TERMS, Specification

BETAS = (0.5, 0.8, 1.2)
RADII = (5.0, 10.0, 20.0)


def variations(selection: Selection) -> list[Selection]:
    """The selection itself, then every combination of decay, radius and quality model."""
    has_deposits = not quality.is_equal(selection.but(quality="deposits"))
    models = ["deposits", "equal"] if has_deposits else [selection.scenario.quality]
    grid = itertools.product(BETAS, RADII, models)
    others = (
        selection.but(beta=beta, radius=radius, quality=model) for beta, radius, model in grid
    )
    visited = [selection.but(radius=radius) for radius in RADII] * selection.uses_visits
    return list(dict.fromkeys([selection, *visited, *others]))


def sweep(
    selection: Selection,
    specification: Specification,
    progress: Callable[[float], object] = lambda done: None,
) -> pd.DataFrame:
    """One row for each term and variation that leaves enough block groups to fit."""
    rows, every = [], variations(selection)
    for done, variation in enumerate(every):
        progress(done / len(every))
        try:
            fit = regress(variation, specification)
        except UnavailableError:
            if variation == selection:
                raise
            continue
        scenario = variation.scenario
        for term in TERMS:
            found = fit.coefficients[term]
            rows.append(
                {"term": term, "beta": round(variation.beta, 2), "radius": scenario.radius}
                | {"quality": scenario.quality, "selected": variation == selection, "n": fit.n}
                | vars(found)
                | {"effect": effect_size(term, found.estimate), "clear": found.is_clear}
            )
    return pd.DataFrame(rows).dropna(subset="estimate")


def verdicts(results: pd.DataFrame) -> pd.DataFrame:
    """For each term: how many variations there are, and how many are negative, and clearly so."""
    negative, clear = results["estimate"] < 0, results["clear"]
    flags = pd.DataFrame(
        {
            "variations": 1,
            "negative": negative,
            "clearly_negative": negative & clear,
            "clearly_positive": ~negative & clear,
        }
    )
    return flags.groupby(results["term"], sort=False).sum()
