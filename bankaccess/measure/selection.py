"""A dataset, a place and a scenario, checked against each other."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.base.states import STATE_OF_FIPS, STATES, state_codes
from bankaccess.dataset.estimates import Estimates
from bankaccess.dataset.schema import Dataset
from bankaccess.measure import places
from bankaccess.measure.edits import Edits, Level
from bankaccess.measure.places import Place
from bankaccess.measure.scenario import POSTAL_LEVELS, QUALITY_MODELS, Postal, Quality, Scenario
from bankaccess.stats.weighted import read_only


@dataclass(frozen=True)
class Selection:
    """The argument of every computation, and so the key of every cache. Made by `select`."""

    dataset: Dataset
    place: Place
    scenario: Scenario

    @property
    def year(self) -> int:
        assert self.scenario.year is not None
        return self.scenario.year

    @property
    def block_groups(self) -> pd.DataFrame:
        """The place's block groups, numbered from 0 as every result is."""
        return self._shown[1].copy(deep=False)

    @property
    def rows(self) -> NDArray[np.intp]:
        """Their positions among the dataset's."""
        return self._shown[0]

    @property
    def _shown(self) -> tuple[NDArray[np.intp], pd.DataFrame]:
        return _block_groups(self.dataset, self.place, self.states_with_branches, self.uses_visits)

    @property
    def uses_visits(self) -> bool:
        return self.scenario.quality == "visits"

    @property
    def estimates(self) -> Estimates:
        assert self.dataset.estimates is not None
        return self.dataset.estimates

    @property
    def without_visits(self) -> "Selection":
        """For results that need every branch, which visit files do not list."""
        return self.but(quality="deposits") if self.uses_visits else self

    @property
    def is_simulated(self) -> bool:
        return self.dataset.manifest.simulated or (self.uses_visits and self.estimates.simulated)

    @property
    def beta(self) -> float:
        return self.estimates.beta if self.uses_visits else self.scenario.beta

    @property
    def states_with_branches(self) -> frozenset[str]:
        if self.scenario.replaces_branches or self.uses_visits:
            return frozenset(STATE_OF_FIPS)  # these do not depend on the year's files
        return self.dataset.states_of_year[self.year]

    @property
    def has_every_states_branches(self) -> bool:
        return len(self.states_with_branches) == len(STATES)

    @property
    def states(self) -> frozenset[str]:
        """Those that the place lies in."""
        return _states(self.dataset, self.place)

    @property
    def states_left_out(self) -> frozenset[str]:
        """States of the place whose branches the year's files do not list."""
        return self.states - self.states_with_branches

    @property
    def postal_levels(self) -> tuple[Postal, ...]:
        return POSTAL_LEVELS if self.dataset.has("post_offices") else ("none",)

    @property
    def at_every_level(self) -> list["Selection"]:
        return [self.but(postal=level) for level in self.postal_levels]

    @property
    def baseline(self) -> "Selection":
        return self.but(postal="none")

    @property
    def unedited(self) -> "Selection":
        return self.but(edits=Edits()) if self.scenario.edits else self

    @property
    def banks_only(self) -> "Selection":
        return self.but(credit_unions=False) if self.scenario.credit_unions else self

    @property
    def on_record(self) -> "Selection":
        """The FDIC's list alone, for results that need each branch's owner or its other years."""
        model = self.without_visits.scenario.quality
        return self.banks_only.but(edits=Edits(), branches=None, add_branches=False, quality=model)

    @property
    def geography(self) -> "Selection":
        """Without the settings that move no branch, so that more results share a cache entry."""
        model = "visits" if self.uses_visits else "equal"
        return self.but(beta=Scenario.beta, radius=Scenario.radius, quality=model, postal="none")

    @property
    def nationwide(self) -> "Selection":
        return replace(self, place=places.catalog(self.dataset)[places.NATION])

    def but(self, **changes: Any) -> "Selection":
        return select(self.dataset, replace(self.scenario, **changes), self.place)


def select(
    dataset: Dataset, scenario: Scenario | None = None, place: Place | str | int | None = None
) -> Selection:
    scenario = scenario or Scenario()
    year = dataset.default_year if scenario.year is None else scenario.year
    if year not in dataset.years:
        held = ", ".join(map(str, dataset.years))
        raise InputError(f"This dataset has no branches for {year!r}. It holds {held}.")
    if scenario.postal != "none":
        dataset.require("post_offices", "postal banking")
    if scenario.credit_unions:
        dataset.require("credit_unions", "counting credit unions")
    if scenario.quality == "visits" and dataset.estimates is None:
        raise UnavailableError(
            "This dataset has no estimates from visits. Run `bankaccess estimate VISITS --save`."
        )
    if scenario.quality == "visits" and (scenario.branches or scenario.edits):
        raise UnavailableError(
            "Your own list and planner edits cannot be combined with visit estimates. Choose "
            "another quality model."
        )
    if scenario.quality == "visits" and scenario.credit_unions:
        raise UnavailableError(
            "Credit unions cannot be added to visit estimates, which count only the places in the "
            "visit files. Turn them off, or choose another quality model."
        )
    if not isinstance(place, Place):
        place = places.find_place(dataset, place)
    selection = Selection(dataset, place, replace(scenario, year=int(year)))
    if selection.states_left_out == _states(dataset, place):
        raise UnavailableError(
            f"This dataset lists {year} branches only for "
            f"{state_codes(selection.states_with_branches)}, so it cannot show {place.label}."
        )
    if selection.uses_visits and not len(selection.rows):
        raise UnavailableError(
            f"The saved visit estimates do not cover {place.label}. Choose another place or "
            "quality model."
        )
    return selection


def quality_models(dataset: Dataset) -> tuple[Quality, ...]:
    return QUALITY_MODELS if dataset.estimates else QUALITY_MODELS[:2]


@cached
def _visited_counties(dataset: Dataset) -> frozenset[str]:
    """Those with a place in the visit files, and all of a state in which half the counties have."""
    assert dataset.estimates is not None
    county = dataset.counties["county"]
    has_place = county.isin(dataset.estimates.sites["county"].unique())
    return frozenset(
        county[has_place | (has_place.groupby(county.str[:2]).transform("mean") >= 0.5)]
    )


@cached
def _states(dataset: Dataset, place: Place) -> frozenset[str]:
    counties = dataset.block_groups["county"][places.contains(dataset, place)].unique()
    return frozenset(county[:2] for county in counties)


@cached
def _block_groups(
    dataset: Dataset, place: Place, states: frozenset[str], visited_only: bool
) -> tuple[NDArray[np.intp], pd.DataFrame]:
    shown = places.contains(dataset, place)
    if not dataset.states <= states:
        # A state with no branch file is unknown, not a desert.
        shown = shown & dataset.block_groups["county"].str[:2].isin(states).to_numpy()
    if visited_only:
        shown = shown & dataset.block_groups["county"].isin(_visited_counties(dataset)).to_numpy()
    rows = dataset.block_groups if shown.all() else dataset.block_groups[shown]
    return read_only(np.flatnonzero(shown)), rows.reset_index(drop=True)


def gain_level(selection: Selection) -> Level:
    """The level at which to show postal gains: the toggle's, or the median when it is off."""
    return "median" if selection.scenario.postal == "none" else selection.scenario.postal
