"""Trips drawn from known tastes on a place's own branches, and what masking does to the fit."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from bankaccess.base.errors import InputError
from bankaccess.base.sphere import Floats
from bankaccess.dataset.tastes import Preferences
from bankaccess.measure import quality
from bankaccess.measure.selection import Selection
from bankaccess.topics import estimation
from bankaccess.topics.travel.model import instruments, logit
from bankaccess.topics.travel.model.fit import METHODS, Fit, columns_of, fit
from bankaccess.topics.travel.model.instruments import Instrument
from bankaccess.topics.travel.model.market import Market, Trips, market, studied
from bankaccess.topics.travel.model.options import kinds_of, utilities

# Invented for the demonstration. They are nobody's estimates.
TRUE_DISTANCE = (-1.0, -0.9, -0.8, -0.7)
TRUE_CONTROL = 0.25
TRIPS_A_BLOCK_GROUP = 40
MASKING_RUNS = 3


def chances(found: Market, tastes: tuple[Preferences, ...], control: Floats) -> Floats:
    """`control` is each quartile's unobserved taste for a mile of unpredicted distance."""
    shares = np.zeros(found.counts.shape)
    for quartile, preferences in enumerate(tastes):
        rows = np.flatnonzero(found.homes["quartile"] == quartile)
        if len(rows):
            available = found.available[rows]
            residuals = instruments.control_function(
                columns_of(found, rows), found.instruments[rows], available.astype(float)
            )
            with np.errstate(invalid="ignore"):  # an option that exists nowhere
                utility = (
                    utilities(found.options, preferences)[rows] + control[quartile] * residuals
                )
                utility = np.where(available, utility, -np.inf)
                spreads = np.array(preferences.spreads)
                shares[rows] = logit.probabilities(utility, kinds_of(found.brands), spreads)
    return np.nan_to_num(shares)


def simulated_market(
    selection: Selection,
    instrument: Instrument = "disc",
    center: tuple[float, float] | None = None,
    trips_each: float = TRIPS_A_BLOCK_GROUP,
    seed: int = 0,
) -> tuple[Market, Trips, tuple[Preferences, ...]]:
    """Unmasked trips to the FDIC's branches, their description, and the tastes behind them."""
    sites = quality.branches(studied(selection))[["cert", "bank", "lat", "lon"]]
    nothing = sites[:0].assign(row=0, site=0, count=0.0)[["row", "site", "count"]]
    trips = Trips(
        nothing, sites.rename(columns={"bank": "name"}), "simulated trips", simulated=True
    )
    found, rng = market(selection, trips, instrument, center), np.random.default_rng(seed)
    effects = np.linspace(1.0, 0.0, len(found.brands))
    truth = tuple(
        Preferences(distance, 0.2, 0.3, tuple(effects + 0.1 * at), (0.8, 0.6, 0.4))
        for at, distance in enumerate(TRUE_DISTANCE)
    )
    counts = rng.poisson(trips_each * chances(found, truth, np.full(4, TRUE_CONTROL)))
    return replace(found, counts=counts.astype(float)), trips, truth


def masked_counts(
    shares: Floats, published_pairs: int, periods: int, rng: np.random.Generator
) -> Floats:
    """Each period's trips, masked and added up, at the volume that publishes so many pairs."""
    log_shares = np.log(shares[shares > 0])
    wanted = min(published_pairs / periods, 0.99 * len(log_shares))

    def surplus(log_trips: float) -> float:
        return float(
            -np.expm1(estimation.log_chance_hidden(log_shares + log_trips)[0]).sum() - wanted
        )

    means = shares.ravel() * np.exp(brentq(surplus, -15, 12) if surplus(12) > 0 else 12)
    months = [estimation.mask(rng.poisson(means), rng) for _ in range(periods)]
    return np.sum(months, axis=0).reshape(shares.shape)


@dataclass(frozen=True)
class Masking:
    """For each method: the distance coefficient from masked counts over that from exact ones, less
    one, and that figure's simulation error."""

    shift: dict[str, float]
    error: dict[str, float]
    runs: int


def masking_effect(fitted: Fit, trips: Trips, runs: int = MASKING_RUNS) -> Masking | None:
    """Simulated from the fit itself, on the same homes and as sparsely as the data."""
    found = fitted.market
    control = np.nan_to_num([group.draws["control_function"][0, 3] for group in fitted.groups])
    shares = chances(found, fitted.preferences(), np.resize(control, 4))
    in_place = found.counts.sum() / trips.visits["count"].sum()
    rng, shifts = np.random.default_rng(0), []
    try:
        exact = fit(replace(found, counts=TRIPS_A_BLOCK_GROUP * shares), 0)
        for _ in range(runs):
            pairs = round(trips.published_pairs * in_place)
            counts = masked_counts(shares, pairs, trips.masked_periods, rng)
            masked = fit(replace(found, counts=counts), 0)
            shifts.append([masked.distance(m)[0] / exact.distance(m)[0] - 1 for m in METHODS])
    except InputError:
        return None
    mean, error = np.mean(shifts, axis=0), np.std(shifts, axis=0, ddof=1) / np.sqrt(runs)
    shift, errors = (dict(zip(METHODS, v.tolist(), strict=True)) for v in (mean, error))
    return Masking(shift, errors, runs)
