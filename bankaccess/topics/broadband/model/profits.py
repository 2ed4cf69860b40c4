"""Shares, margins, variable profits and consumer surplus under given demand coefficients."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bankaccess.base.sphere import Floats
from bankaccess.topics.broadband.model.counties import TIERS
from bankaccess.topics.broadband.model.demand import INCOME_UNIT
from bankaccess.topics.broadband.model.game import rival_split
from bankaccess.topics.broadband.model.panel import LARGEST, MARKET, PLAYERS

MILLION = 1e6
_REFERENCE_TIER = 4


@dataclass(frozen=True)
class Coefficients:
    """Those that a change in tiers or branches brings into play. The rest stay in `quality`."""

    within: float
    branches: float
    tier_branches: float
    tier: float

    def pull(self, quality: Floats, branches: Floats, tier: Floats) -> Floats:
        """exp(δ / (1 − σ)). A fractional number of branches is a lottery over the nearest two."""
        power = (self.branches + self.tier_branches * tier) / (1 - self.within)
        fewer, chance = np.floor(branches), branches % 1
        size = (1 - chance) * (fewer > 0) * np.maximum(fewer, 1) ** power
        size = size + chance * (fewer + 1) ** power
        return size * np.exp((quality + self.tier * tier) / (1 - self.within))


def quality(rows: pd.DataFrame, c: Coefficients) -> pd.Series:
    """Mean utility, less what branches and the tier explain. It reproduces the shares exactly."""
    utility = np.log(rows["share"] / rows["outside"]) - c.within * np.log(rows["within"])
    slope = c.branches + c.tier_branches * rows["tier"]
    return utility - slope * np.log(rows["branches"]) - c.tier * rows["tier"]


def typical_quality(rows: pd.DataFrame, c: Coefficients) -> pd.Series:
    """By market: that of one of the five largest banks, whether or not any is there."""
    own = quality(rows, c)
    by_market = own.groupby([rows[name] for name in MARKET])
    premium = (own - by_market.transform("mean"))[rows["nest"] == LARGEST]
    return by_market.mean() + (premium.mean() if len(premium) else 0)


def inclusive_sums(rows: pd.DataFrame, pull: Floats, c: Coefficients) -> pd.Series:
    """By market: 1 + Σ over nests of (Σ pull)^(1 − σ). Its log is expected utility."""
    nests = pd.Series(np.asarray(pull), rows.index).groupby([rows[n] for n in (*MARKET, "nest")])
    return 1 + (nests.sum() ** (1 - c.within)).groupby(MARKET).sum()


def margins(rows: pd.DataFrame, c: Coefficients, rate_weight: float) -> pd.Series:
    """Section 3.2's first-order condition, in percentage points, for each row's bank and year.

    A bank sets one rate everywhere, so its margin is its deposits over their slope in that rate.
    """
    own = (1 - c.within * rows["within"]) / (1 - c.within) - rows["share"]
    slope = rate_weight * rows["income"] / INCOME_UNIT * rows["deposits"] * own
    bank = [rows["cert"], rows["year"]]
    return rows["deposits"].groupby(bank).transform("sum") / slope.groupby(bank).transform("sum")


def rate_weight_for(rows: pd.DataFrame, c: Coefficients, margin: float) -> float:
    """The α at which the deposit-weighted mean margin is `margin`."""
    return float(np.average(margins(rows, c, 1.0), weights=rows["deposits"]) / margin)


def profit_table(
    rows: pd.DataFrame, c: Coefficients, margin: float, most: tuple[int, int], sizes: int
) -> tuple[Floats, pd.Series]:
    """A large bank's yearly variable profit in $ million, by own and rival branches, size and tier.

    Also each market's size class, which goes by what a first branch would earn there. The table is
    the mean over the class's counties, each in its last year.
    """
    entrant, own_quality = typical_quality(rows, c), quality(rows, c).to_numpy()
    worth = margin / 100 * rows.groupby(MARKET)["size"].first().to_numpy() / MILLION
    small = rows["branches"].to_numpy() * (rows["nest"] != LARGEST).to_numpy()
    tiers = np.arange(float(TIERS))
    others = [inclusive_sums(rows, c.pull(own_quality, small, t), c).to_numpy() for t in tiers]

    def earnings(tier: int, at: np.ndarray, own: Floats, rivals: Floats) -> Floats:
        unit = c.pull(entrant.to_numpy()[at], np.ones(1), tiers[tier])[:, None, None]
        nest = unit * (own[:, None] + rivals)
        total = others[tier][at, None, None] + nest ** (1 - c.within)
        share = unit * own[:, None] * np.maximum(nest, 1e-300) ** -c.within / total
        return worth[at, None, None] * share

    first = earnings(_REFERENCE_TIER, np.arange(len(worth)), np.ones(1), np.zeros(1))[:, 0, 0]
    size = np.searchsorted(np.quantile(first, np.arange(1, sizes) / sizes), first)
    county = entrant.index.get_level_values("county")
    is_last = ~pd.DataFrame({"county": county, "size": size}).duplicated(keep="last").to_numpy()
    table = np.zeros((most[0] + 1, most[1] + 1, sizes, TIERS))
    for tier in range(TIERS):
        scale = c.pull(-c.tier * tiers[tier], np.arange(max(most) + 1.0), tiers[tier])
        rivals = (PLAYERS - 1) * rival_split(most[1], PLAYERS) @ scale[: most[1] + 1]
        for each in np.unique(size):
            at = np.flatnonzero(is_last & (size == each))
            table[:, :, each, tier] = earnings(tier, at, scale[: most[0] + 1], rivals).mean(axis=0)
    return table, pd.Series(size, entrant.index)
