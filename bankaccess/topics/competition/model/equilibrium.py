"""The paper's model of deposit spreads, on one row for each bank in each county."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.base.sphere import Floats
from bankaccess.topics.competition.model.risk import Codes, Shocks, covariance_with_owner

MOST_STEPS, TOLERANCE = 5000, 1e-10
LIMITS = {"eta": (1.1, 20.0), "theta": (1.1, 20.0), "gamma": (0.1, 10.0), "curvature": (0.0, 1.0)}


@dataclass(frozen=True)
class Assumptions:
    """Ours: the paper gives no values. `curvature` is the share of cost that rises with lending."""

    eta: float = 4.0
    theta: float = 2.0
    gamma: float = 1.0
    curvature: float = 0.5

    def __post_init__(self) -> None:
        for name, (low, high) in LIMITS.items():
            if not low <= getattr(self, name) <= high:
                raise InputError(f"{name} must be from {low:g} to {high:g}.")
        if self.eta <= self.theta:
            raise InputError(
                "eta must be above theta: people switch banks more readily than counties."
            )


def markup(share: Floats, assumed: Assumptions) -> Floats:
    """Eq. 11."""
    elasticity = assumed.eta * (1 - share) + assumed.theta * share
    return elasticity / (elasticity - 1)


@dataclass(frozen=True)
class Observed:
    """Rows of banks in counties. `other_funds` is each owner's lending less its deposits."""

    owner: Codes
    county: Codes
    deposits: Floats
    spreads: Floats
    other_funds: Floats
    shocks: Shocks

    @property
    def shares(self) -> Floats:
        """Eq. 12."""
        paid = self.spreads * self.deposits
        return paid / np.bincount(self.county, paid)[self.county]

    def lending(self, deposits: Floats) -> Floats:
        """Each row's owner's."""
        by_owner = np.bincount(self.owner, deposits, len(self.other_funds))
        return (by_owner + self.other_funds)[self.owner]

    def risk_premium(self, deposits: Floats) -> Floats:
        """RP of Eq. 14, less 1, which is Eq. 15."""
        covariance = covariance_with_owner(self.shocks, self.owner, self.county, deposits)
        return covariance / self.lending(deposits)


@dataclass(frozen=True)
class Economy:
    """`appeal` is ψ^η and `wealth` φ^θ. Marginal cost is `flat` + `steep` · growth · RP."""

    data: Observed
    assumed: Assumptions
    appeal: Floats
    wealth: Floats
    xi: float
    flat: Floats
    steep: Floats

    def demand(self, spreads: Floats) -> tuple[Floats, Floats]:
        """Deposits and effective shares, by Eqs. 4 to 8."""
        eta, theta, county = self.assumed.eta, self.assumed.theta, self.data.county
        pull = self.appeal * spreads ** (1 - eta)
        county_pull = np.bincount(county, pull)
        draw = self.wealth * county_pull ** ((1 - theta) / (1 - eta))
        index = draw.sum() ** (1 / (1 - theta))
        paid = index * (self.xi / index) ** (1 / self.assumed.gamma) * draw / draw.sum()
        shares = pull / county_pull[county]
        return shares * paid[county] / spreads, shares

    def markups(self, shares: Floats, pairs: Codes) -> Floats:
        return markup(np.bincount(pairs, shares).astype(float)[pairs], self.assumed)

    @cached_property
    def pairs(self) -> Codes:
        """Rows with one owner in one county are priced together."""
        return np.unique(
            self.data.owner * len(self.wealth) + self.data.county, return_inverse=True
        )[1]

    def cost(self, deposits: Floats) -> Floats:
        growth = self.data.lending(deposits) / self.data.lending(self.data.deposits)
        return self.flat + self.steep * growth * (1 + self.data.risk_premium(deposits))

    def merged(self, buyer: int, target: int) -> "Economy":
        """Both brands stay. They are priced together, and share one balance sheet."""
        funds = self.data.other_funds.copy()
        funds[buyer], funds[target] = funds[buyer] + funds[target], 0
        owner = np.where(self.data.owner == target, buyer, self.data.owner)
        return replace(self, data=replace(self.data, owner=owner, other_funds=funds))


def calibrate(data: Observed, assumed: Assumptions) -> Economy:
    """Section 4.1: the tastes and costs at which the observed spreads are an equilibrium."""
    eta, theta, county = assumed.eta, assumed.theta, data.county
    psi = data.spreads * data.deposits ** (1 / eta)
    appeal = (psi / np.bincount(county, psi)[county]) ** eta
    county_spread = np.bincount(county, appeal * data.spreads ** (1 - eta)) ** (1 / (1 - eta))
    paid = np.bincount(county, data.spreads * data.deposits)
    phi = county_spread * (paid / county_spread) ** (1 / theta)
    wealth = (phi / phi.mean()) ** theta
    index = (wealth @ county_spread ** (1 - theta)) ** (1 / (1 - theta))
    cost = data.spreads / markup(data.shares, assumed)
    steep = assumed.curvature * cost / (1 + data.risk_premium(data.deposits))
    xi = index * (paid.sum() / index) ** assumed.gamma
    return Economy(data, assumed, appeal, wealth, xi, (1 - assumed.curvature) * cost, steep)


def solve(economy: Economy, start: Floats) -> Floats:
    """Appendix B.1: move spreads toward markup times cost, in shorter steps if they overshoot."""
    spreads, pairs, last = start, economy.pairs, np.inf
    step = 1 / (1.5 + economy.assumed.curvature * economy.assumed.eta / 2)
    for _ in range(MOST_STEPS):
        deposits, shares = economy.demand(spreads)
        gap = np.log(economy.markups(shares, pairs) * economy.cost(deposits) / spreads)
        if (size := np.abs(gap).max()) < TOLERANCE:
            return spreads
        if not np.isfinite(size):
            break
        step, last = max(0.01, step * 0.7) if size > last else step, size
        spreads = spreads * np.exp(step * gap)
    raise UnavailableError("The model found no equilibrium with these assumptions.")


def first_order(economy: Economy, change: Floats) -> tuple[Floats, Floats]:
    """Section 3.4: how counties' log spreads, and log deposits, follow a change in log spreads."""
    data, assumed = economy.data, economy.assumed
    by_county = np.bincount(data.county, data.shares * change).astype(float)
    overall = np.average(change, weights=data.spreads * data.deposits)
    return by_county, (
        -assumed.eta * change
        + (assumed.eta - assumed.theta) * by_county[data.county]
        + (assumed.theta - 1 / assumed.gamma) * overall
    )
