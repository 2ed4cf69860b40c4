"""The nested pseudo-likelihood estimator of the game.

Time spent in a state, and the moves made from it, have the log likelihood

    Σ moves · log(λσ) − time · λ(σ_open + σ_close).

The paper's Eq. 14 multiplies log σ by λ. The rate of a move is λσ, so λ belongs inside the log.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import log_softmax

from bankaccess.base.errors import NotConvergedError
from bankaccess.base.kernels import one_blas_thread
from bankaccess.base.sphere import Floats
from bankaccess.topics.broadband.model import game as game_model
from bankaccess.topics.broadband.model.game import MOVE_RATE, OPEN, Game

_MOST_ROUNDS, _TOLERANCE = 80, 1e-4


@dataclass(frozen=True)
class Estimate:
    """Errors are clustered by market, and take the choice probabilities as known."""

    parameters: Floats
    se: Floats
    choices: Floats
    rounds: int


@dataclass(frozen=True)
class _Cells:
    """Each action's worth is `slopes` · parameters + `level`."""

    slopes: Floats
    level: Floats
    moves: Floats
    years: Floats

    def at(self, parameters: Floats) -> tuple[float, Floats, Floats]:
        """The log likelihood, each cell's score, and the information."""
        logs = log_softmax(self.slopes @ parameters + self.level, axis=1)
        chances = np.exp(logs)
        tilts = (self.slopes - np.einsum("ca,cap->cp", chances, self.slopes)[:, None])[:, OPEN:]
        expected = MOVE_RATE * self.years[:, None] * chances[:, OPEN:]
        value = np.where(self.moves > 0, logs[:, OPEN:], 0) * self.moves - expected
        flat = tilts.reshape(expected.size, -1)
        scores = np.einsum("ca,cap->cp", self.moves - expected, tilts)
        return float(value.sum()), scores, (flat.T * expected.ravel()) @ flat


def _cells(game: Game, values: Floats, spells: pd.DataFrame) -> _Cells:
    """`values` is by bank, flow and state."""
    bank, state = spells["bank"].to_numpy(), spells["state"].to_numpy()
    gains = values[bank[:, None], :, game.after[:, state].T] - values[bank, :, state][:, None]
    slopes = np.zeros((len(spells), 3, game.players + 2))
    slopes[np.arange(len(spells)), :, bank] = gains[:, :, 0]
    slopes[:, :, -2:] = gains[:, :, 1:3]
    slopes[:, OPEN, -1] -= 1
    level = np.where(game.possible[:, state].T, gains[:, :, 3], -np.inf)
    return _Cells(slopes, level, spells[["opens", "closes"]].to_numpy(), spells["years"].to_numpy())


def _maximize(cells: _Cells, parameters: Floats) -> Floats:
    """Fisher scoring, halving any step that does not help."""
    value, scores, information = cells.at(parameters)
    for _ in range(200):
        step = np.linalg.pinv(information) @ scores.sum(axis=0)
        if step @ scores.sum(axis=0) < 1e-9:
            break
        step /= max(1, np.abs(cells.slopes @ step).max() / 5)
        for _ in range(30):
            if (trial := cells.at(parameters + step))[0] >= value:
                break
            step /= 2
        parameters, (value, scores, information) = parameters + step, trial
    return parameters


@one_blas_thread()
def estimate(game: Game, spells: pd.DataFrame) -> Estimate:
    """`spells` has `market`, `bank`, `state`, `years`, `opens` and `closes`."""
    pooled = spells.groupby(["bank", "state"], as_index=False)[["years", "opens", "closes"]].sum()
    parameters = np.append(np.zeros(game.players + 1), 3.0)
    choices, damping = game.idle(), game_model.Damping()
    values = np.zeros((game.players, 4, game.profit.size))
    for rounds in range(1, _MOST_ROUNDS + 1):
        for bank, generator in enumerate(game.generators(choices)):
            values[bank] = game_model.present_values(
                generator, game.flows(choices[bank]), values[bank]
            )
        parameters = _maximize(_cells(game, values, pooled), parameters)
        worth = np.array(
            [game_model.own_parameters(parameters, b) @ v for b, v in enumerate(values)]
        )
        choices = damping.step(choices, game.respond(worth, parameters[-1]))
        if damping.gap < _TOLERANCE:
            _, scores, information = _cells(game, values, spells).at(parameters)
            by_market = pd.DataFrame(scores).groupby(spells["market"].to_numpy()).sum().to_numpy()
            se = np.linalg.norm(by_market @ np.linalg.pinv(information), axis=0)
            return Estimate(parameters, se, choices, rounds)
    raise NotConvergedError("The estimator of the branching game did not converge on these data.")
