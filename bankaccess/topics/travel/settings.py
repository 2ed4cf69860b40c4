"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, between, block_group, choice
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.travel.model import instruments, surplus


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {
        "travel": choice("travel", ["worth", "estimate", "montecarlo"]),
        "cost": between("cost", surplus.DOLLARS_A_MILE, *surplus.DOLLAR_LIMITS),
        "instrument": choice("instrument", instruments.INSTRUMENTS),
        "centre": block_group(dataset),
    }
