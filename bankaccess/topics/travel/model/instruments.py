"""Instruments for the distance to a brand, and the first stage that uses them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base import sphere
from bankaccess.base.sphere import Floats
from bankaccess.measure import incomes
from bankaccess.measure.gravity import gravity_sums

Instrument = Literal["disc", "neighbourhood"]
INSTRUMENTS: tuple[Instrument, ...] = ("disc", "neighbourhood")
NEIGHBORHOOD_MILES = 5.0
PEAK_MILES = 1.0


def density_peak(sites: pd.DataFrame) -> tuple[float, float]:
    """The branch with the most others within a mile; among equals, the most closely ringed."""
    where = sites["lat"], sites["lon"], sites["lat"], sites["lon"], np.ones(len(sites))
    count, closeness = (gravity_sums(*where, beta, PEAK_MILES) for beta in (0, 1))
    peak = sites.iloc[np.lexsort((closeness, count.round()))[-1]]
    return float(peak["lat"]), float(peak["lon"])


def disc_shares(from_center: Floats, people: Floats, at: Floats) -> Floats:
    """For each distance in `at`: the share of each column of `people` that lives no farther out."""
    order = np.argsort(from_center)
    inside = np.vstack([np.zeros(people.shape[1]), np.cumsum(people[order], axis=0)])
    rank = np.searchsorted(from_center[order], at, side="right")
    return inside[rank] / np.maximum(inside[-1], 1e-12)


def shares(
    homes: pd.DataFrame, points: pd.DataFrame, instrument: Instrument, center: tuple[float, float]
) -> Floats:
    """The four instruments at each point, from the place's block groups."""
    people = incomes.residents(homes, by_household=True)
    if instrument == "disc":
        out = [
            sphere.miles_between(rows["lat"], rows["lon"], [center[0]], [center[1]])
            for rows in (homes, points)
        ]
        return disc_shares(out[0], people, out[1])
    where = points["lat"], points["lon"], homes["lat"], homes["lon"]
    near = np.column_stack([gravity_sums(*where, q, 0, NEIGHBORHOOD_MILES) for q in people.T])
    return near / np.maximum(near.sum(axis=1, keepdims=True), 1e-12)


@dataclass(frozen=True)
class FirstStage:
    residuals: Floats
    f: float
    partial_r2: float


def _residuals(columns: Floats, z: Floats, weights: Floats) -> tuple[Floats, int]:
    """Of the first column on the others, with separate slopes on `z` for each alternative."""
    weighted = weights.T[:, None, :] * z.T
    gram, by_alternative = weighted @ z, columns.transpose(1, 0, 2)
    slopes = np.linalg.pinv(gram, 1e-11, hermitian=True) @ (weighted @ by_alternative)
    left = (by_alternative - z @ slopes).transpose(1, 0, 2)
    rows = (left * np.sqrt(weights)[:, :, None]).reshape(weights.size, -1)
    products = rows.T @ rows
    common = np.linalg.pinv(products[1:, 1:] + 1e-9 * np.eye(len(products) - 1)) @ products[1:, 0]
    rank = np.linalg.matrix_rank(gram, rtol=1e-11, hermitian=True).sum()
    used = rank + np.linalg.matrix_rank(products[1:, 1:], tol=1e-9, hermitian=True)
    return (left[:, :, 0] - left[:, :, 1:] @ common) * (weights > 0), int(used)


def control_function(columns: Floats, instruments: Floats, weights: Floats) -> Floats:
    """Eq. 6.1's residuals. `columns` is choosers by alternatives by (distance, then controls)."""
    return _residuals(columns, np.column_stack([np.ones(len(columns)), instruments]), weights)[0]


def first_stage(columns: Floats, instruments: Floats, available: NDArray[np.bool_]) -> FirstStage:
    """With a row for each chooser and alternative in reach, however many trips it stands for."""
    ones, weights = np.ones((len(columns), 1)), available.astype(float)
    full, used = _residuals(columns, np.column_stack([ones, instruments]), weights)
    bare, used_bare = _residuals(columns, ones, weights)
    left, total = (full**2).sum(), (bare**2).sum()
    if used == used_bare or available.sum() <= used or not left > 0:
        return FirstStage(full, 0.0, 0.0)
    f = (total - left) / (used - used_bare) / (left / (available.sum() - used))
    return FirstStage(full, float(f), float(1 - left / total))
