"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, choice, switch
from bankaccess.dataset.schema import Dataset
from bankaccess.topics.gradients.model.specification import CLUSTERS, OUTCOMES


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {
        "cores": switch("cores", dataset.has("ruca")),
        "age": switch("age", dataset.has("age")),
        "cluster": choice("cluster", CLUSTERS),
        "outcome": choice("outcome", OUTCOMES),
    }
