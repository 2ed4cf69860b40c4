"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, choice
from bankaccess.dataset.schema import Dataset


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {"since": choice("since", dataset.years)}
