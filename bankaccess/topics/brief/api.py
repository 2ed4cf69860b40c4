"""The brief, for Python."""

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import select


def brief(dataset: Dataset, scenario: Scenario | None = None, place: PlaceName = None) -> bytes:
    """A two-page PDF on the place: map, headline numbers, gradients, postal gains and caveats."""
    from bankaccess.topics.brief.report.pdf import make_brief  # slow to import, and seldom needed

    return make_brief(select(dataset, scenario, place))
