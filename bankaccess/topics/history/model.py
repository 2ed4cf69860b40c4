"""What happened in counties that gained or lost branches, against similar ones that did not.

The designs are those of Section 2.1 of the appendix of Ji, Teng and Townsend.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment, minimize, nnls
from scipy.spatial.distance import cdist
from scipy.special import expit, log_expit, stdtrit

from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.base.sphere import Floats
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.scenario import check_choice
from bankaccess.stats.clusters import clustered_variance

Design = Literal["propensity", "nearest", "exact", "synthetic"]
Event = Literal["lost", "gained"]
DESIGNS: tuple[Design, ...] = ("propensity", "nearest", "exact", "synthetic")
EVENTS: tuple[Event, ...] = ("lost", "gained")
MATCHED_ON = ("branches", "deposits", "population", "median income")
CALIPER, DONORS, FEWEST_TREATED, FEWEST_STATES = 0.1, 30, 10, 5
_FORBIDDEN = 1e6
# The Census Bureau's nine divisions, as state FIPS codes.
_DIVISIONS = (
    "09 23 25 33 44 50", "34 36 42", "17 18 26 39 55", "19 20 27 29 31 38 46",
    "10 11 12 13 24 37 45 51 54", "01 21 28 47", "05 22 40 48", "04 08 16 30 32 35 49 56",
    "02 06 15 41 53",
)  # fmt: skip
_DIVISION_OF = {state: at for at, states in enumerate(_DIVISIONS) for state in states.split()}


@dataclass(frozen=True)
class EventStudy:
    """`effects` has a row for each period from the event: `estimate`, `se`, `low` and `high`.

    They are in logs if `in_logs`, and relative to the period before. `overall` averages those from
    the event on. `balance` has standardized differences `before` and `after` matching. The
    intervals allow for shocks that a state shares if `by_state`.
    """

    effects: pd.DataFrame
    overall: pd.Series
    balance: pd.DataFrame
    treated: int
    unmatched: int
    in_logs: bool
    years: tuple[int, ...]
    placebo_p: float | None
    by_state: bool


@dataclass(frozen=True)
class _Cohort:
    """Counties first treated in one period, then those that could be their controls."""

    counties: np.ndarray
    is_treated: np.ndarray
    traits: Floats
    paths: Floats


def county_panel(dataset: Dataset) -> pd.DataFrame:
    """Branches and deposits by year. A county with none, in a state that is covered, has 0."""
    rows = dataset.branches[dataset.branches["counted"]]
    table = rows.groupby(["county", "year"]).agg(
        branches=("site", "size"), deposits=("deposits", "sum")
    )
    counties = dataset.counties["county"]
    covered = [
        (c, y) for y, states in dataset.states_of_year.items() for c in counties if c[:2] in states
    ]
    table = table.reindex(
        pd.MultiIndex.from_tuples(covered, names=["county", "year"]), fill_value=0
    )
    people = dataset.block_groups.groupby("county")["population"].sum()
    return table.sort_index().join(people).astype(float)


def outcomes(panel: pd.DataFrame) -> list[str]:
    """The variables that change over time, other than the one that defines the event."""
    varies = panel.groupby("county").nunique().max() > 1
    return sorted(
        (n for n in panel if varies[n] and n != "branches"), key=lambda n: n != "median income"
    )


def _cohorts(
    branches: Floats,
    outcome: Floats,
    traits: Floats,
    event: Event,
    threshold: float,
    before: int,
    after: int,
) -> Iterator[_Cohort]:
    """Arrays have a row for each county and a column for each period."""
    step = np.diff(branches, axis=1, prepend=branches[:, :1])
    is_large = (np.abs(step) >= threshold * (branches - step)) & (step != 0)
    happened = is_large & ((step < 0) == (event == "lost"))
    for period in range(before, branches.shape[1] - after):
        window = slice(period - before, period + after + 1)
        known = np.isfinite(
            np.c_[outcome[:, window], branches[:, window], traits[:, period - 1]]
        ).all(axis=1)
        treated = happened[:, period] & ~happened[:, :period].any(axis=1)
        untouched = ~happened[:, : window.stop].any(axis=1) & ~is_large[
            :, period : window.stop
        ].any(axis=1)
        rows = np.flatnonzero(known & (treated | untouched))
        if treated[rows].any() and (~treated[rows]).sum() >= 2:
            paths = outcome[rows, window] - outcome[rows, period - 1][:, None]
            found = traits[rows, period - 1]
            standard = (found - found.mean(axis=0)) / np.where(
                found.std(axis=0) > 1e-9, found.std(axis=0), 1
            )
            yield _Cohort(rows, treated[rows], standard, paths)


def propensity(traits: Floats, is_treated: np.ndarray) -> Floats:
    design, sign = np.c_[np.ones(len(traits)), traits], np.where(is_treated, 1, -1)

    def misfit(b: Floats) -> tuple[float, Floats]:
        return -log_expit(sign * (design @ b)).sum(), design.T @ (expit(design @ b) - is_treated)

    return expit(design @ minimize(misfit, np.zeros(design.shape[1]), jac=True).x)


def _matches(
    cohort: _Cohort, design: Design, is_spent: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One control each, without replacement, at the least total distance."""
    treated = np.flatnonzero(cohort.is_treated & ~is_spent[cohort.counties])
    controls = np.flatnonzero(~cohort.is_treated & ~is_spent[cohort.counties])
    traits = cohort.traits
    if design in ("nearest", "synthetic"):
        precision = np.linalg.pinv(np.atleast_2d(np.cov(traits.T)))
        cost = cdist(traits[treated], traits[controls], "mahalanobis", VI=precision)
    else:
        score = propensity(traits, cohort.is_treated)
        cost = np.abs(score[treated, None] - score[controls])
        if design == "exact":
            thirds = (traits[:, :, None] > np.quantile(traits, [1 / 3, 2 / 3], axis=0).T).sum(
                axis=2
            )
            cost[(thirds[treated, None] != thirds[controls]).any(axis=2)] = _FORBIDDEN
        else:
            cost[cost > CALIPER] = _FORBIDDEN
    rows, columns = linear_sum_assignment(cost)
    allowed = cost[rows, columns] < _FORBIDDEN
    return treated[rows[allowed]], controls[columns[allowed]]


def synthetic_weights(target: Floats, donors: Floats) -> Floats:
    """The mix of donors' rows, with weights from 0 that add up to 1, nearest the target."""
    gaps = np.vstack([(donors - target).T, 0.05 * np.eye(len(donors))])  # the ridge breaks ties
    weights = nnls(np.vstack([gaps, np.ones(len(donors))]), np.r_[np.zeros(len(gaps)), 1])[0]
    return weights / weights.sum()


def _synthetic(cohort: _Cohort, units: np.ndarray, before: int) -> Floats:
    """Each unit's synthetic twin, as a row of weights on the cohort's counties."""
    history = cohort.paths[:, : before - 1]
    predictors = np.c_[cohort.traits, history / np.maximum(history.std(axis=0), 1e-12)]
    controls, twins = np.flatnonzero(~cohort.is_treated), np.zeros((len(units), len(predictors)))
    for at, unit in enumerate(units):
        others = controls[controls != unit]
        donors = others[
            np.argsort(((predictors[others] - predictors[unit]) ** 2).sum(axis=1))[:DONORS]
        ]
        twins[at, donors] = synthetic_weights(predictors[unit], predictors[donors])
    return twins


def _unexplained(cohort: _Cohort) -> Floats:
    """Paths, less what the traits predict of them among the possible controls."""
    design, controls = np.c_[np.ones(len(cohort.traits)), cohort.traits], ~cohort.is_treated
    return cohort.paths - design @ np.linalg.lstsq(design[controls], cohort.paths[controls])[0]


def _regional_errors(
    weights: Floats, residuals: Floats, states: np.ndarray
) -> list[tuple[Floats, float]]:
    """Errors and degrees of freedom by state and by division, where there are enough of them.

    A county counts once, with all its weight, however many twins or cohorts it serves in.
    """
    residuals = residuals.copy()
    for side in (weights > 0, weights < 0):
        residuals[side] -= np.average(residuals[side], axis=0, weights=weights[side])
    found = []
    for regions in (states, np.array([_DIVISION_OF.get(state, -1) for state in states])):
        cluster = pd.factorize(regions)[0]
        if len(np.unique(cluster[weights > 0])) >= FEWEST_STATES:
            variance, freedom = clustered_variance(weights, residuals, cluster)
            found.append((np.sqrt(variance), freedom))
    return found


def event_study(
    panel: pd.DataFrame,
    outcome: str,
    event: Event = "lost",
    design: Design = "propensity",
    threshold: float = 0.1,
) -> EventStudy:
    """The event is a county's first change in branches of at least the share `threshold`."""
    check_choice("event", event, EVENTS)
    check_choice("design", design, DESIGNS)
    if "branches" not in panel or not 0 <= threshold <= 1:
        raise InputError(
            "The panel needs a branches column, and the threshold must be from 0 to 1."
        )
    check_choice("outcome", outcome, outcomes(panel))
    years = sorted(panel[["branches", outcome]].dropna().index.unique("year"))
    if len(years) < 3:
        raise UnavailableError(
            f"An event study needs branches and {outcome} in at least three years, and there are "
            f"{len(years)}. Fetch more years, or give county files."
        )
    before, after = (3 if len(years) >= 7 else 2), min(2, (len(years) - 2) // 2)

    def wide(name: str) -> Floats:
        return panel[name].unstack().reindex(columns=years).to_numpy(float)

    values = wide(outcome)
    in_logs = bool((values[np.isfinite(values)] > 0).mean() > 0.95 and not (values < 0).any())
    names = [
        n
        for n in MATCHED_ON
        if n in panel
        and n != outcome
        and np.isfinite(wide(n)[:, before - 1 : len(years) - after - 1]).any(axis=0).all()
    ]
    with np.errstate(divide="ignore", invalid="ignore"):
        values, traits = (
            np.log(values) if in_logs else values,
            np.stack([np.log1p(wide(n)) for n in names], -1),
        )

    gaps, placebos, raw, matched, offered = [], [], [], [], 0
    is_spent, weights, residuals, counties = np.zeros(len(values), bool), [], [], []
    for cohort in _cohorts(wide("branches"), values, traits, event, threshold, before, after):
        offered += int(cohort.is_treated.sum())
        raw.append(
            cohort.traits[cohort.is_treated] - cohort.traits[~cohort.is_treated].mean(axis=0)
        )
        treated, controls = _matches(cohort, design, is_spent)
        if design == "synthetic":
            treated = np.flatnonzero(cohort.is_treated)
            twins = _synthetic(cohort, treated, before)
            twin_paths, twin_traits = twins @ cohort.paths, twins @ cohort.traits
            placebos.append(
                cohort.paths[controls] - _synthetic(cohort, controls, before) @ cohort.paths
            )
            weight = -twins.sum(axis=0)
        else:
            twin_paths, twin_traits = cohort.paths[controls], cohort.traits[controls]
            is_spent[cohort.counties[np.r_[treated, controls]]] = True
            weight = -np.bincount(controls, minlength=len(cohort.counties)).astype(float)
        weight[treated] = 1
        weights.append(weight)
        residuals.append(_unexplained(cohort))
        counties.append(cohort.counties)
        gaps.append(cohort.paths[treated] - twin_paths)
        matched.append(cohort.traits[treated] - twin_traits)
    count = sum(map(len, gaps))
    if count < FEWEST_TREATED:
        raise UnavailableError(
            f"Only {count} counties {event} branches and have a match, and the study needs "
            f"{FEWEST_TREATED}. Lower the threshold, or use more years."
        )

    def with_mean(parts: list[Floats]) -> Floats:
        stacked = np.vstack(parts)
        return np.c_[stacked, stacked[:, before:].mean(axis=1)]

    found = with_mean(gaps)
    estimate, variance, placebo_p = found.mean(axis=0), found.var(axis=0, ddof=1), None
    if placebos:
        untreated = with_mean(placebos)
        # Twins share donors, so their noise does not average away as fast as the counties' own.
        variance = variance + untreated.var(axis=0, ddof=1) * count / len(untreated)
    se = np.sqrt(variance / count)
    states = panel["branches"].unstack().index.str[:2].to_numpy()[np.concatenate(counties)]
    regional = _regional_errors(np.concatenate(weights) / count, with_mean(residuals), states)
    errors = np.array([se, *(error for error, _ in regional)])
    freedom = np.array([count - 1, *(degrees for _, degrees in regional)])
    margins = stdtrit(freedom, 0.975)[:, None] * errors
    se, margin = errors.max(axis=0), margins.max(axis=0)
    if placebos:
        draws = np.random.default_rng(0).choice(untreated[:, -1], (1999, count)).mean(axis=1)
        # They are drawn county by county, so they are widened to the spread that neighbors give.
        draws *= max(1, se[-1] / max(draws.std(), 1e-12))
        placebo_p = float(1 + (np.abs(draws) >= abs(estimate[-1])).sum()) / 2000
    table = pd.DataFrame(
        {"estimate": estimate, "se": se, "low": estimate - margin, "high": estimate + margin}
    )
    balance = pd.DataFrame(
        {
            "trait": names,
            "before": np.vstack(raw).mean(axis=0),
            "after": np.vstack(matched).mean(axis=0),
        }
    )
    effects = table[:-1].set_axis(pd.RangeIndex(-before, after + 1, name="period")).reset_index()
    return EventStudy(
        effects,
        table.iloc[-1],
        balance,
        count,
        offered - count,
        in_logs,
        tuple(years),
        placebo_p,
        bool(regional),
    )
