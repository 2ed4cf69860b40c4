"""What a scenario is worth a trip, for Python."""

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import select
from bankaccess.present.credit_unions import NOT_OVER_TIME
from bankaccess.topics.travel.model import surplus


def trip_surplus(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    since: int | None = None,
    dollars_a_mile: float = surplus.DOLLARS_A_MILE,
) -> pd.DataFrame:
    """What the scenario's edits and each postal level are worth a trip, in `miles` and `dollars`.

    With `since`, what the openings and closings from that year are. There is a row for everyone
    and for each income quartile. The figures come from the gravity model, unless `bankaccess
    travel --save` has stored tastes for the place; `attrs["notes"]` say which.
    """
    from bankaccess.topics.travel.report.surplus import export  # slow to import

    selection = select(dataset, scenario, place)
    left_out = [NOT_OVER_TIME] * (since is not None and selection.scenario.credit_unions)
    if since is None:
        table = surplus.of_scenario(selection, dollars_a_mile)
    else:
        selection = selection.on_record.baseline
        table = surplus.of_years(selection, since, dollars_a_mile)
    table.attrs["notes"] = export(table, selection, dollars_a_mile).notes + left_out
    return table
