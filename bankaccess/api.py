"""The functions behind `import bankaccess`. The pages and commands call the same core."""

import copy
from collections.abc import Iterable

import pandas as pd

from bankaccess.base.branch_list import BranchList
from bankaccess.dataset.schema import Dataset
from bankaccess.measure import access as measure_access
from bankaccess.measure.access import DecileScope
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import Selection, select
from bankaccess.present import provenance
from bankaccess.present.credit_unions import NOT_OVER_TIME
from bankaccess.topics.gradients.model import fit
from bankaccess.topics.gradients.model.fit import Gradients
from bankaccess.topics.gradients.model.specification import Cluster, Outcome, Specification
from bankaccess.topics.postal import model as postal
from bankaccess.topics.siting.model import plan
from bankaccess.topics.siting.model.plan import Objective, Plan, Priority, Request
from bankaccess.topics.travel.model import surplus

PlaceName = str | int | None


def _labelled(
    table: pd.DataFrame, selection: Selection, postal: bool | None = None
) -> pd.DataFrame:
    table.attrs["notes"] = provenance.notes(selection, postal)
    return table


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
    return _labelled(measure_access.access_table(selection, deciles), selection)


def gradients(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    metro_core: bool = False,
    age: bool = False,
    cluster: Cluster = "auto",
    outcome: Outcome = "access",
) -> Gradients:
    """Regress log access on log income and race shares, with county and RUCA effects.

    With the visits quality model, `outcome` can also be `demand` or expected `visitors`.
    Raises `UnavailableError` if the place is too small, or the dataset lacks a table needed.
    """
    specification = Specification(metro_core, age, cluster, outcome)
    return fit.gradients(select(dataset, scenario, place), specification)


def postal_gains(
    dataset: Dataset, scenario: Scenario | None = None, place: PlaceName = None
) -> pd.DataFrame:
    """For each group and postal level: the rise in median access, and first branches gained."""
    selection = select(dataset, scenario, place)
    return _labelled(postal.gains(selection), selection, postal=True)


def brief(dataset: Dataset, scenario: Scenario | None = None, place: PlaceName = None) -> bytes:
    """A two-page PDF on the place: map, headline numbers, gradients, postal gains and caveats."""
    from bankaccess.topics.brief.report.pdf import make_brief  # slow to import, and seldom needed

    return make_brief(select(dataset, scenario, place))


def best_sites(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    sites: int,
    objective: Objective = "coverage",
    priority: Priority = "income",
    extra_weight: float = 2.0,
    forced: Iterable[int] = (),
    barred: Iterable[int] = (),
    years: int = 1,
    candidates: BranchList | None = None,
) -> Plan:
    """Choose post offices, or `candidates`, at the scenario's postal level (the median if none).

    `coverage` counts people who gain a first branch, `access` sums log(1 + access) over people, and
    `equity` adds `extra_weight` for the fifth with the lowest `priority` measure. `forced` and
    `barred` are candidates' row numbers, from 1.
    """
    request = Request(
        sites, objective, priority, extra_weight, tuple(forced), tuple(barred), years, candidates
    )
    return copy.deepcopy(plan.best_sites(select(dataset, scenario, place), request))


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
