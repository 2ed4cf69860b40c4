"""Our side of what federal agencies published."""

from bankaccess.measure.selection import Selection
from bankaccess.topics import deserts
from bankaccess.topics.validation.model.published import FED_DESERTS
from bankaccess.topics.validation.model.rows import Figures


def fed_deserts(nation: Selection) -> Figures:
    found = deserts.deserts_of(nation, "fed")
    return {name: (getattr(found, name),) for name in FED_DESERTS}
