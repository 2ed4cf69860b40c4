"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, choice
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.deserts.model import rules


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {"rule": choice("rule", rules(dataset))}
