"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, choice, whole
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.siting.model import plan

MOST_SITES = 100_000


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {
        "sites": whole("sites", 25, 1, MOST_SITES),
        "objective": choice("objective", plan.OBJECTIVES, "access"),
        "priority": choice("priority", plan.PRIORITIES),
        "weight": whole("weight", 2, 0, plan.MOST_EXTRA_WEIGHT),
        "rollout": whole("rollout", 1, 1, plan.MOST_YEARS),
    }
