"""See who in the United States can reach a bank.

`__all__` is the whole public API. Everything in the subpackages may change between releases.
"""

from bankaccess.base.branch_list import BranchList
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.dataset.build.assembly import build_dataset
from bankaccess.dataset.fetch.whole import fetch_dataset
from bankaccess.dataset.locate import open_dataset
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.edits import Edits, NewBranch
from bankaccess.measure.scenario import Scenario
from bankaccess.present.scenario_file import load_scenario, save_scenario
from bankaccess.sources.own_branches import read_branches
from bankaccess.topics.access.api import access
from bankaccess.topics.brief.api import brief
from bankaccess.topics.estimation.api.fitting import Estimation, estimate
from bankaccess.topics.estimation.api.simulation import simulate_visits
from bankaccess.topics.gradients.api import gradients
from bankaccess.topics.gradients.model.fit import Coefficient, Gradients
from bankaccess.topics.postal.api import postal_gains
from bankaccess.topics.siting.api import best_sites
from bankaccess.topics.siting.model.plan import Plan
from bankaccess.topics.travel.api.surplus import trip_surplus

__all__ = [
    "BranchList",
    "Coefficient",
    "Dataset",
    "Edits",
    "Estimation",
    "Gradients",
    "InputError",
    "NewBranch",
    "Plan",
    "Scenario",
    "UnavailableError",
    "access",
    "best_sites",
    "brief",
    "build_dataset",
    "estimate",
    "fetch_dataset",
    "gradients",
    "load_scenario",
    "open_dataset",
    "postal_gains",
    "read_branches",
    "save_scenario",
    "simulate_visits",
    "trip_surplus",
]
