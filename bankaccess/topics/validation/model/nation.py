"""Whether a dataset can speak for the whole country, and in which year."""

from collections.abc import Sequence

from bankaccess.base.errors import UnavailableError
from bankaccess.base.states import STATES
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import Selection, select

# The share of the country's people that a survey table must cover to count as national.
NEARLY_ALL = 0.95
_COLUMNS = {"race": "black", "income": "income"}


def nearest_to(dataset: Dataset, years: Sequence[int]) -> Selection:
    """The nation with the default settings, in the fully covered year nearest to any of `years`."""
    covered = {y: len(states & dataset.states) for y, states in dataset.states_of_year.items()}
    whole = [year for year, states in covered.items() if states == len(STATES)]
    if not whole:
        raise UnavailableError(
            f"This dataset covers {max(covered.values())} of the 50 states and DC, and a part "
            "cannot be compared with a national figure."
        )
    year = min(whole, key=lambda held: (min(abs(held - wanted) for wanted in years), held))
    return select(dataset, Scenario(year=year))


def require_surveys(dataset: Dataset, *, with_income: bool = True) -> None:
    dataset.require("race", "this comparison")
    if with_income:
        dataset.require("income", "this comparison")
    homes = dataset.block_groups
    for name in ("race", "income")[: 1 + with_income]:
        known = homes["population"][homes[_COLUMNS[name]].notna()].sum() / homes["population"].sum()
        if known < NEARLY_ALL:
            raise UnavailableError(
                f"This dataset's ACS files give {name} for only {known:.0%} of the country's "
                "people, and a part cannot be compared with a national figure."
            )
