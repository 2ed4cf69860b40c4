import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm
from scipy.special import logsumexp, softmax

from bankaccess.topics.broadband.model import floor, histories, npl
from bankaccess.topics.broadband.model import game as game_model
from bankaccess.topics.broadband.model.game import Game, ladder, solve


def small_game(players, owns, rivals, conditions=3):
    own, rival, z = np.indices((owns, rivals, conditions))
    profit = (1 + z) * 2 * own / (1 + own + 0.7 * rival)
    return Game(profit, ladder(conditions, 0.2, 0.1), players)


def plain_duopoly(game, parameters, rate):
    """Value iteration on both banks' branches at once, in steps short enough for one event."""
    size, nature, step = len(game.profit), game.nature.toarray(), 0.15
    values = np.zeros((2, *game.profit.shape))  # each bank's own branches come first

    def worth(value):
        nowhere = np.full((1, *value.shape[1:]), -np.inf)
        more, fewer = np.vstack([value[1:], nowhere]), np.vstack([nowhere, value[:-1]])
        return np.array([value, more - parameters[-1], fewer])

    for _ in range(2500):
        chances = [softmax(worth(value), axis=0) for value in values]
        for bank, value in enumerate(values.copy()):
            _, opens, closes = chances[1 - bank].transpose(0, 2, 1, 3)
            drift = parameters[bank] * np.arange(size)[:, None, None] + parameters[-2] * game.profit
            drift = drift + value @ nature.T + rate * (logsumexp(worth(value), axis=0) - value)
            drift += rate * opens * (np.roll(value, -1, 1) - value)
            drift += rate * closes * (np.roll(value, 1, 1) - value)
            values[bank] = value + step * (drift - game_model.DISCOUNT_RATE * value)
    return np.array(chances)


@pytest.mark.parametrize("rate", [1.0, 2.5])
def test_two_banks_equilibrium_equals_plain_value_iteration(monkeypatch, rate):
    monkeypatch.setattr(game_model, "MOVE_RATE", rate)
    game, parameters = small_game(2, 4, 4), np.array([-0.1, -0.25, 0.4, 4.0])
    expected = plain_duopoly(game, parameters, rate)
    assert solve(game, parameters) == pytest.approx(expected.reshape(2, 3, -1), abs=1e-5)


def test_expected_changes_equal_a_dense_exponential_over_both_banks():
    game = small_game(2, 4, 4)
    choices = solve(game, np.array([-0.1, -0.25, 0.4, 4.0])).reshape(2, 3, 4, 4, 3)
    states = list(itertools.product(range(4), range(4), range(3)))
    rates = np.kron(np.eye(16), game.nature.toarray())
    for at, (first, second, z) in enumerate(states):
        for action, step in ((1, 1), (2, -1)):
            for to, rate in (
                ((first + step, second, z), choices[0, action, first, second, z]),
                ((first, second + step, z), choices[1, action, second, first, z]),
            ):
                if rate:
                    rates[at, states.index(to)] += rate
                    rates[at, at] -= rate
    found = floor.expected_changes(game, choices.reshape(2, 3, -1), 8)[0]
    assert found == pytest.approx(expm(8 * rates) @ game.own - game.own, abs=1e-6)


def simulate_lists(game, choices, markets, years, rng, rate=1.0):
    """Events in continuous time, seen only as yearly lists of numbered sites."""
    chances = choices.reshape(game.players, 3, *game.profit.shape)
    up, down = game.nature.diagonal(1), game.nature.diagonal(-1)
    clock = rate * game.players + up.max() + down.max()
    offices, conditions, numbers = [], [], itertools.count(1)
    for county in range(markets):
        sites = [
            [next(numbers) for _ in range(n)] for n in rng.poisson(1.2, game.players).clip(0, 4)
        ]
        z = rng.integers(game.profit.shape[2])
        for year in range(years):
            offices += [
                (county, year, bank, site) for bank, own in enumerate(sites) for site in own
            ]
            conditions.append((county, year, z))
            for who, draw in zip(
                clock * rng.random(n := rng.poisson(clock)), rng.random(n), strict=True
            ):
                if (bank := int(who / rate)) >= game.players:
                    step = 1 if who - rate * game.players < up.max() else -1
                    z = min(max(z + step, 0), len(up))
                    continue
                rivals = min(sum(map(len, sites)) - len(sites[bank]), game.profit.shape[1] - 1)
                _, opens, closes = chances[bank, :, len(sites[bank]), rivals, z]
                if draw < opens:
                    sites[bank].append(next(numbers))
                elif draw < opens + closes:
                    sites[bank].pop()
    return (
        pd.DataFrame(offices, columns=["county", "year", "cert", "site"]),
        pd.DataFrame(conditions, columns=["county", "year", "z"]).set_index(["county", "year"]),
    )


@pytest.mark.parametrize("rate", [1.0, 2.0])
def test_the_estimator_recovers_known_parameters_from_yearly_lists(monkeypatch, rate):
    """At a rate other than 1, the paper's Eq. 14 would fail this."""
    for module in (game_model, npl):
        monkeypatch.setattr(module, "MOVE_RATE", rate)
    game, truth = small_game(3, 8, 12), np.array([-0.05, -0.1, -0.15, 0.3, 7.5])
    lists = simulate_lists(game, solve(game, truth), 2500, 8, np.random.default_rng(0), rate)
    moves = histories.intervals(*lists, (0, 1, 2))
    found = npl.estimate(game, histories.spells(moves, game.profit.shape))
    assert (np.abs(found.parameters - truth) < 3 * found.se).all()
    assert (found.se < [0.02, 0.02, 0.02, 0.03, 0.15]).all()
    one = moves[moves.bank == 0]
    assert histories.step_rates(one.z, one.z_end, one.years, 3) == pytest.approx(
        [0.2, 0.1], abs=0.04
    )


def test_a_sale_is_not_a_closing_and_time_adds_up():
    offices = pd.DataFrame(
        [(2018, 1, site) for site in (1, 2, 3, 4)] + [(2021, 1, 1), (2021, 2, 2), (2021, 2, 9)],
        columns=["year", "cert", "site"],
    ).assign(county="a")
    markets = pd.DataFrame({"county": "a", "year": [2018, 2021], "z": [0, 1]})
    moves = histories.intervals(offices, markets.set_index(["county", "year"]), (1, 2))
    assert moves.net.tolist() == [-2, 1]
    spells = histories.spells(moves, (8, 8, 2))
    totals = spells.groupby("bank")[["years", "opens", "closes"]].sum()
    assert totals.to_numpy().tolist() == [[3, 0, 2], [3, 1, 0]]
    closed_from = np.unravel_index(spells.state[spells.closes > 0], (8, 8, 2))[0]
    assert set(closed_from) == {4, 3}
