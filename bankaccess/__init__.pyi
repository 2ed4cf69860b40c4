from .base.branch_list import BranchList
from .base.errors import InputError, UnavailableError
from .dataset.build.assembly import build_dataset
from .dataset.fetch.whole import fetch_dataset
from .dataset.locate import open_dataset
from .dataset.schema import Dataset
from .measure.edits import Edits, NewBranch
from .measure.scenario import Scenario
from .present.scenario_file import load_scenario, save_scenario
from .sources.own_branches import read_branches
from .topics.access.api import access
from .topics.brief.api import brief
from .topics.estimation.api.fitting import Estimation, estimate
from .topics.estimation.api.simulation import simulate_visits
from .topics.gradients.api import gradients
from .topics.gradients.model.fit import Coefficient, Gradients
from .topics.postal.api import postal_gains
from .topics.siting.api import best_sites
from .topics.siting.model.plan import Plan
from .topics.travel.api.surplus import trip_surplus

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
