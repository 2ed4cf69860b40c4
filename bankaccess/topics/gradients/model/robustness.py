"""Whether a place's gradients survive other assumptions."""

import contextlib
import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.base.errors import UnavailableError
from bankaccess.measure import quality
from bankaccess.measure.scenario import QualityName
from bankaccess.measure.selection import Selection
from bankaccess.topics.gradients.model.fit import Gradients, of_sample, regress
from bankaccess.topics.gradients.model.specification import TERMS, Specification, sample_of

BETAS = (0.5, 0.8, 1.2)
RADII = (5.0, 10.0, 20.0)


def _models(selection: Selection) -> list[QualityName]:
    has_deposits = selection.but(quality="deposits").quality.varies
    return ["deposits", "equal"] if has_deposits else [selection.scenario.quality]


def variations(selection: Selection) -> list[Selection]:
    """The selection itself, then every combination of decay, radius and quality model."""
    grid = itertools.product(BETAS, RADII, _models(selection))
    others = (
        selection.but(beta=beta, radius=radius, quality=model) for beta, radius, model in grid
    )
    visited = [selection.but(radius=radius) for radius in RADII] * selection.quality.has_demand
    return list(dict.fromkeys([selection, *visited, *others]))


@cached
def _grid(selection: Selection, specification: Specification) -> dict[Selection, Gradients]:
    """One pass over the pairs serves every combination, and one fit all those of a radius."""
    models = [selection.but(quality=model) for model in _models(selection)]
    homes, branches = models[0].block_groups, [quality.branches(each) for each in models]
    weights = np.array([sites["quality"] for sites in branches])
    private = scores = selection.distance.table(homes, branches[0], weights, BETAS, RADII)
    if selection.scenario.postal != "none":
        offices = models[0].sites.post_offices
        postal = np.outer([each.quality.postal for each in models], np.ones(len(offices)))
        scores = private + selection.distance.table(homes, offices, postal, BETAS, RADII)
    found: dict[Selection, Gradients] = {}
    for reach, radius in enumerate(RADII):
        alike = [each.but(beta=beta, radius=radius) for beta in BETAS for each in models]
        columns = [score for of_decay in scores[:, reach] for score in of_decay]
        with contextlib.suppress(UnavailableError):
            sample = sample_of(alike[0], specification, private[0, reach, 0], columns)
            found |= zip(alike, of_sample(sample, specification, alike[0]), strict=True)
    return found


def sweep(
    selection: Selection,
    specification: Specification,
    progress: Callable[[float], object] = lambda done: None,
) -> pd.DataFrame:
    """One row for each term and variation that leaves enough block groups to fit."""
    progress(0)
    rows, every = [], variations(selection)
    grid = _grid(selection.without_visits.but(beta=BETAS[0], radius=RADII[0]), specification)
    for done, variation in enumerate(every):
        if variation not in grid:
            progress(done / len(every))
        try:
            fit = grid.get(variation) or regress(variation, specification)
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
                | {"effect": fit.effect(term), "clear": found.is_clear}
                | {"can_be_told": fit.steps[term] > 0}
            )
    return pd.DataFrame(rows).dropna(subset="estimate")


def told(results: pd.DataFrame) -> pd.DataFrame:
    """The rows of the terms whose link can be told under the selected assumptions."""
    return results[results["term"].isin(results.query("selected and can_be_told")["term"])]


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
