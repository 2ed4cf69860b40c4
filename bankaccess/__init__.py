"""See who in the United States can reach a bank.

`__all__` is the whole public API. Everything in the subpackages may change between releases.
"""

from bankaccess.api import access, best_sites, brief, gradients, postal_gains, trip_surplus
from bankaccess.branch_list import BranchList
from bankaccess.core.edits import Edits, NewBranch
from bankaccess.core.gradients import Coefficient, Gradients
from bankaccess.core.scenario import Scenario
from bankaccess.dataset.build import build_dataset
from bankaccess.dataset.fetch import fetch_dataset
from bankaccess.dataset.locate import open_dataset
from bankaccess.dataset.schema import Dataset
from bankaccess.errors import InputError, UnavailableError
from bankaccess.scenario_file import load_scenario, save_scenario
from bankaccess.sources.own_branches import read_branches
from bankaccess.studies.siting.plan import Plan
from bankaccess.workflows.estimate import Estimation, estimate
from bankaccess.workflows.simulate import simulate_visits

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
