"""What a link to this topic can set."""

from bankaccess.dashboard.settings import Setting, block_group
from bankaccess.dataset.schema import Dataset


def settings(dataset: Dataset) -> dict[str, Setting]:
    return {"profile": block_group(dataset)}
