"""The counterfactual: every county's broadband raised to at least a given tier."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse.linalg import expm_multiply

from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.base.sphere import Floats
from bankaccess.topics.broadband.model import fit, histories, panel, profits, published
from bankaccess.topics.broadband.model.counties import TIERS
from bankaccess.topics.broadband.model.demand import INCOME_UNIT
from bankaccess.topics.broadband.model.fit import Dynamic, Setup
from bankaccess.topics.broadband.model.game import Game
from bankaccess.topics.broadband.model.panel import LARGEST, MARKET

HORIZON_YEARS = 8  # the span of the paper's panel


def check_floor(floor: int) -> None:
    if floor not in range(TIERS):
        raise InputError(f"The floor must be a tier from 0 to {TIERS - 1}, not {floor}.")


def expected_changes(game: Game, choices: Floats, years: float) -> Floats:
    """By bank and state: the expected change in its branches, with no simulation noise."""
    own = game.own.astype(float)
    return np.array([expm_multiply(years * rates, own) - own for rates in game.generators(choices)])


@cached
def _changes(setup: Setup) -> Floats:
    """Each county's tier stays where it starts, though banks still expect it to move."""
    found = fit.dynamic(setup)
    assert isinstance(found, Dynamic)
    still = replace(found.game, nature=found.size_moves)
    return expected_changes(still, found.estimate.choices, HORIZON_YEARS)


def _branches(setup: Setup, held: pd.DataFrame, tier: pd.Series) -> pd.DataFrame:
    if not isinstance(found := fit.dynamic(setup), Dynamic):
        return held
    own, z = held.to_numpy(), (found.size[held.index] * TIERS + tier.astype(int)).to_numpy()
    where = own, own.sum(axis=1, keepdims=True) - own, z[:, None]
    state = np.ravel_multi_index(where, found.game.profit.shape, "clip")
    return (held + _changes(setup)[np.arange(own.shape[1]), state]).clip(lower=0)


def _options(setup: Setup, year: int) -> pd.DataFrame:
    """The year's options with their quality, and each of the five largest banks in every county."""
    c, everything = fit.static(setup).coefficients, setup.panel
    rows = everything.assign(quality=profits.quality(everything, c)).query("year == @year")
    if rows.empty:
        raise UnavailableError(f"No small county has both deposits and a broadband tier in {year}.")
    players = pd.DataFrame({"cert": panel.players(setup.dataset), "nest": LARGEST})
    typical = profits.typical_quality(everything, c).rename("quality").reset_index()
    absent = typical[typical["year"] == year].merge(players, "cross").assign(branches=0)
    return pd.concat([rows[list(absent)], absent], ignore_index=True).drop_duplicates(
        ["county", "cert"]
    )


@cached
def by_county(setup: Setup, year: int, floor: int) -> pd.DataFrame:
    """The five largest banks' branches after the horizon, without and with the floor, and the
    yearly change in depositors' surplus in dollars. Other banks keep their branches."""
    check_floor(floor)
    fitted, rows = fit.static(setup), _options(setup, year)
    facts = ["population", "income", "has_income", "tier", "size"]
    table = setup.panel.query("year == @year").groupby(MARKET)[facts].first()
    players = panel.players(setup.dataset)
    held = histories.holdings(panel.offices(setup.dataset), table.index, players)
    market = table.index.get_indexer(pd.MultiIndex.from_frame(rows[MARKET]))
    bank = pd.Index(players).get_indexer(rows["cert"])

    def outcome(tier: pd.Series) -> tuple[pd.Series, pd.Series]:
        expected, c = _branches(setup, held, tier), fitted.coefficients
        branches = np.where(bank >= 0, expected.to_numpy()[market, bank], rows["branches"])
        pull = c.pull(rows["quality"].to_numpy(), branches, tier.to_numpy()[market])
        return expected.sum(axis=1), np.log(profits.inclusive_sums(rows, pull, c))

    (before, utility), (after, raised) = map(
        outcome, (table["tier"], table["tier"].clip(lower=floor))
    )
    points = (raised - utility) / (fitted.rate_weight * table["income"] / INCOME_UNIT)
    return table.assign(
        income=table["income"].where(table.pop("has_income")),
        branches_now=held.sum(axis=1),
        branches_without=before,
        branches_with=after,
        surplus=points / 100 * table["size"],
    ).reset_index()


def by_group(setup: Setup, year: int, floor: int) -> pd.DataFrame:
    """`branches_change_pct` is NaN where the game could not be fitted, unless no tier changes."""
    rows, has_game = by_county(setup, year, floor), isinstance(fit.dynamic(setup), Dynamic)
    groups = {published.ALL: rows}
    for column, cuts, names in (
        ("population", published.POPULATION_CUTS, published.BY_POPULATION),
        ("income", published.INCOME_CUTS, published.BY_INCOME),
    ):
        kind = pd.cut(rows[column], [0, *cuts, np.inf], right=False, labels=names)
        groups |= dict(list(rows.groupby(kind, observed=True)))
    table = []
    for name, part in groups.items():
        raised, without = int((part["tier"] < floor).sum()), part["branches_without"].sum()
        change = 100 * (part["branches_with"].sum() - without) / max(without, 1e-9)
        table.append(
            {
                "group": name,
                "floor": floor,
                "counties": len(part),
                "counties_raised": raised,
                "branches_now": int(part["branches_now"].sum()),
                "branches_without": without,
                "branches_change_pct": change if has_game or not raised else np.nan,
                "surplus_per_person": part["surplus"].sum() / part["population"].sum(),
            }
        )
    return pd.DataFrame(table)
