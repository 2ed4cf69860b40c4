"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, choice, switch
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.deserts.model import rules


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {"rule": choice("rule", rules(dataset)), "banks_only": switch("banks_only")}
