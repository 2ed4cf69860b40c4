"""Postal gains, for Python."""

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import select
from bankaccess.present.provenance import labeled
from bankaccess.topics.postal import model


def postal_gains(
    dataset: Dataset, scenario: Scenario | None = None, place: PlaceName = None
) -> pd.DataFrame:
    """For each group and postal level: the rise in median access, and first branches gained."""
    selection = select(dataset, scenario, place)
    return labeled(model.gains(selection), selection, postal=True)
