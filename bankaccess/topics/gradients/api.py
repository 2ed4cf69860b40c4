"""Gradients, for Python."""

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import select
from bankaccess.topics.gradients.model import fit
from bankaccess.topics.gradients.model.fit import Gradients
from bankaccess.topics.gradients.model.specification import Cluster, Outcome, Specification


def gradients(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    metro_core: bool = False,
    age: bool = False,
    cluster: Cluster = "auto",
    outcome: Outcome = "access",
) -> Gradients:
    """Regress log access on log income and race shares, with county and RUCA effects.

    With the visits quality model, `outcome` can also be `demand` or expected `visitors`.
    Raises `UnavailableError` if the place is too small, or the dataset lacks a table needed.
    """
    specification = Specification(metro_core, age, cluster, outcome)
    return fit.regress(select(dataset, scenario, place), specification)
