"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, place, switch
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import NATION


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {"other": place(dataset, NATION), "micro": switch("micro")}
