"""Our side of the tables of Sakong and Zentefis (2022). Each function gives figures by row key."""

import numpy as np

from bankaccess.measure.access import miles_to_branch
from bankaccess.measure.selection import Selection
from bankaccess.topics import gradients, segregation
from bankaccess.topics.validation.model import published
from bankaccess.topics.validation.model.nation import require_surveys
from bankaccess.topics.validation.model.rows import Figures


def _cores(nation: Selection) -> np.ndarray:
    nation.dataset.require("ruca", "picking metro cores")
    return (nation.block_groups["ruca"] == 1).to_numpy()


def population(nation: Selection) -> Figures:
    require_surveys(nation.dataset, with_income=False)
    homes = nation.block_groups
    cores = homes[_cores(nation)]
    found: Figures = {"cores": (cores["population"].sum() / homes["population"].sum(),)}
    for where, rows in (("nation", homes), ("cores", cores)):
        for race in published.SHARES[where]:
            known = rows.dropna(subset=race)
            found[f"{where}_{race}"] = (np.average(known[race], weights=known["population"]),)
    return found


def distance(nation: Selection) -> Figures:
    miles, cores = miles_to_branch(nation), _cores(nation)
    return {"nation": (float(np.median(miles)),), "cores": (float(np.median(miles[cores])),)}


def coefficients(nation: Selection, metro_core: bool = False) -> Figures:
    require_surveys(nation.dataset)
    fit = gradients.regress(nation, gradients.Specification(metro_core=metro_core))
    return {term: (c.estimate, c.low, c.high) for term, c in fit.coefficients.items()}


def core_coefficients(nation: Selection) -> Figures:
    return coefficients(nation, metro_core=True)


def postal_shifts(nation: Selection) -> Figures:
    require_surveys(nation.dataset)
    nation.dataset.require("post_offices", "postal banking")
    fits = gradients.gradients_by_level(nation, gradients.Specification(cluster="tract"))
    before, after = fits["none"].coefficients, fits["median"].coefficients
    return {term: (after[term].estimate - before[term].estimate,) for term in before}


def visitors_segregation(nation: Selection) -> Figures:
    require_surveys(nation.dataset)
    whole = segregation.indices(nation).set_index(["county", "source"])
    return {name: (whole.loc[("", segregation.PREDICTED), name],) for name in published.SEGREGATION}
