"""Access, for Python."""

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.measure import access as measure_access
from bankaccess.measure.access import DecileScope
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import select
from bankaccess.present.provenance import labeled


def access(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    deciles: DecileScope = "place",
) -> pd.DataFrame:
    """One row a block group: `geoid`, `access`, `decile`, `nearest_miles` and demographics.

    Access is Σ quality · miles^−beta over the branches within the radius. `place` is a CBSA code
    or name, a state's two letters or `county:FIPS`; the nation if omitted. Decile 0 means no
    branch in reach. The frame's `attrs["notes"]` say what the figures rest on.
    """
    selection = select(dataset, scenario, place)
    return labeled(measure_access.access_table(selection, deciles), selection)
