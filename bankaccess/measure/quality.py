"""How much each branch counts: exp(λ) in the paper's notation."""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.measure import credit_unions
from bankaccess.measure.scenario import POSTAL_PERCENTILES, Postal, Quality
from bankaccess.measure.selection import Selection


@dataclass(frozen=True)
class DepositScale:
    """Turns deposits into multiples of a median branch, taming the head offices' billions."""

    low: float = 1.0
    median: float = 1.0
    high: float = 1.0

    @classmethod
    def of(cls, deposits: Floats) -> "DepositScale":
        positive = deposits[deposits > 0]
        return cls(*np.percentile(positive, [1, 50, 99])) if len(positive) else cls()

    def quality(self, deposits: Floats) -> Floats:
        filled = np.where(deposits > 0, deposits, self.median)
        return np.clip(filled, self.low, self.high) / self.median


def branches(selection: Selection) -> pd.DataFrame:
    """Every private branch that counts, anywhere, with its `quality` and its `key` for edits.

    Where the scenario counts credit unions, their offices follow, marked `credit_union`.
    """
    everywhere, model = selection.geography.nationwide, selection.scenario.quality
    return (_edited if selection.scenario.edits else _branches)(everywhere, model).copy(deep=False)


def _keyed(rows: pd.DataFrame) -> pd.DataFrame:
    """A branch with no FDIC site number is known by a negative hash of what and where it is."""
    key, lacking = rows["site"].to_numpy(np.int64, copy=True), (rows["site"] <= 0).to_numpy()
    described = zip(rows["lat"][lacking], rows["lon"][lacking], rows["bank"][lacking], strict=True)
    digests = (
        hashlib.sha256(f"{lat:.6f} {lon:.6f} {bank}".encode()) for lat, lon, bank in described
    )
    key[lacking] = [-1 - int(digest.hexdigest()[:12], 16) for digest in digests]
    return rows.assign(key=key)


def edited_sites(selection: Selection) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The branches that the edits close, and those they open."""
    rows, edits = branches(selection.unedited), selection.scenario.edits
    opened = pd.DataFrame([vars(b) for b in edits.opened], columns=["lat", "lon", "name", "level"])
    levels = {level: level_quality(selection, level) for level in opened["level"].unique()}
    opened = opened.assign(
        site=0, cert=0, key=0, bank="New branch", city="", county="", deposits=np.nan
    )
    opened = opened.assign(
        quality=opened["level"].map(levels), sets_scale=False, credit_union=False
    )
    return rows[rows["key"].isin(edits.closed)], opened[rows.columns].astype(rows.dtypes)


@cached
def _edited(everywhere: Selection, model: Quality) -> pd.DataFrame:
    closed, opened = edited_sites(everywhere.but(quality=model))
    return pd.concat(
        [_branches(everywhere.unedited, model).drop(closed.index), opened], ignore_index=True
    )


def is_opened(selection: Selection, sites: pd.DataFrame) -> NDArray[np.bool_]:
    """Which of these sites the edits have already made a branch."""
    opened = {(branch.lat, branch.lon) for branch in selection.scenario.edits.opened}
    if not opened:
        return np.zeros(len(sites), bool)
    return np.array(
        [point in opened for point in zip(sites["lat"], sites["lon"], strict=True)], bool
    )


def post_offices(selection: Selection) -> pd.DataFrame:
    """Those that postal banking would add. One opened by an edit is not counted twice."""
    offices = selection.dataset.post_offices
    return offices[~is_opened(selection, offices)] if selection.scenario.edits.opened else offices


@cached
def _branches(everywhere: Selection, model: Quality) -> pd.DataFrame:
    scenario, rows = everywhere.scenario, everywhere.dataset.branches
    columns = ["site", "cert", "bank", "name", "city", "county", "deposits", "lat", "lon"]
    if model == "visits":
        sites = everywhere.estimates.sites
        sites = sites.assign(site=0, cert=0, bank=sites["name"], name="", city="", deposits=np.nan)
        return sites[[*columns, "quality"]].assign(sets_scale=True, key=0, credit_union=False)
    parts = [rows.loc[rows["counted"] & (rows["year"] == scenario.year), columns]]
    if scenario.branches is not None:
        own = scenario.branches.table.assign(site=0, cert=0, city="", county="")
        own = own.assign(bank=own["name"].replace("", "Your list"), name="")[columns]
        parts = [*parts, own] if scenario.add_branches else [own]
    # Added branches are put on the dataset's scale, and do not shift it.
    scale = (
        DepositScale.of(parts[0]["deposits"].to_numpy()) if model == "deposits" else DepositScale()
    )
    rows = pd.concat(parts, ignore_index=True)
    sets_scale = rows.index < len(parts[0])
    rows = _keyed(rows).assign(sets_scale=sets_scale, credit_union=False)
    if scenario.credit_unions:
        offices = credit_unions.sites(everywhere.dataset)[rows.columns]
        rows = pd.concat([rows, offices], ignore_index=True)
    return rows.assign(quality=scale.quality(rows["deposits"].to_numpy()))


@cached
def _percentile(everywhere: Selection, percentile: int) -> float:
    rows = branches(everywhere)
    return float(
        np.exp(np.percentile(np.log(rows["quality"].to_numpy()[rows["sets_scale"]]), percentile))
    )


def level_quality(selection: Selection, level: Postal) -> float:
    """A percentile of λ among all banks' branches: not just the place's, and before any edit."""
    if level == "none":
        return 0.0
    return _percentile(selection.unedited.baseline.nationwide, POSTAL_PERCENTILES[level])


def postal_quality(selection: Selection) -> float:
    return level_quality(selection, selection.scenario.postal)


def is_equal(selection: Selection) -> bool:
    """Whether every branch counts as 1: by choice, or because the user's list has no deposits."""
    scenario = selection.scenario
    if scenario.branches is not None and scenario.replaces_branches:
        return scenario.quality == "equal" or not scenario.branches.has_deposits
    return scenario.quality == "equal"
