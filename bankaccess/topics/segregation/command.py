"""The command for segregation."""

from bankaccess.cli.options import gives_result
from bankaccess.measure.selection import Selection
from bankaccess.present.results import Result
from bankaccess.topics.segregation import api


@gives_result
def segregation(selection: Selection) -> Result:
    """Segregation at home and at the bank, for the place and each of its counties."""
    return api.segregation_of(selection)
