"""Banking deserts: block groups with no branch within a set distance."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.access import miles_to_branch, miles_to_post_office
from bankaccess.measure.groups import area_types, count_by_group
from bankaccess.measure.selection import Selection

Rule = Literal["area", "flat"]
MILES_BY_AREA = (2.0, 5.0, 10.0)  # urban, suburban, rural
FLAT_MILES = 10.0


def rules(dataset: Dataset) -> tuple[Rule, ...]:
    """The rules that the data allow, the default first."""
    return ("area", "flat") if dataset.has("ruca") else ("flat",)


def limits(selection: Selection, rule: Rule) -> Floats:
    homes = selection.block_groups
    if rule == "flat":
        return np.full(len(homes), FLAT_MILES)
    selection.dataset.require("ruca", "the desert rule by kind of area")
    return np.array(MILES_BY_AREA)[area_types(homes["ruca"])]


@dataclass(frozen=True)
class Deserts:
    """`one_closure` has exactly one branch within the limit; `reached` is a desert that has a post
    office within it."""

    desert: NDArray[np.bool_]
    one_closure: NDArray[np.bool_]
    reached: NDArray[np.bool_]


def classify(selection: Selection, rule: Rule) -> Deserts:
    limit = limits(selection, rule)
    desert = miles_to_branch(selection) > limit
    return Deserts(
        desert,
        ~desert & (miles_to_branch(selection, rank=2) > limit),
        desert & (miles_to_post_office(selection) <= limit),
    )


def people_in_deserts(selection: Selection, rule: Rule) -> pd.DataFrame:
    """For each group: `people`, and those in each of the three classes of `Deserts`."""
    return _counts(selection.geography, rule).copy()


@cached
def _counts(geography: Selection, rule: Rule) -> pd.DataFrame:
    table = count_by_group(geography.block_groups, vars(classify(geography, rule)))
    table["desert_share"] = table["desert"] / table["people"]
    return table if geography.dataset.has("post_offices") else table.drop(columns="reached")


def desert_table(selection: Selection, rule: Rule) -> pd.DataFrame:
    found = vars(classify(selection, rule)).copy()
    if not selection.dataset.has("post_offices"):
        del found["reached"]
    return selection.block_groups[["geoid", "population", "lat", "lon"]].assign(
        nearest_miles=miles_to_branch(selection), limit_miles=limits(selection, rule), **found
    )
