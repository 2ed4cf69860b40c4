"""The continuous-time game of opening and closing branches, and its equilibrium.

A bank's state is its own branches, its rivals' total, and the county's condition z. It may move at
rate λ, and then opens one, closes one or stays. With ρ the discount rate, its value solves

    ρV = u + Σ q(z→z′)·(V′ − V) + Σ rival rates·(V′ − V) + λ·(E max(ψ + ε + V′) − V).

The paper's equation has no term for rivals' moves. Their rates depend on how their total is split
among them, which the state does not hold: each branch is taken to be any rival's with equal chance.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import bicgstab, spsolve
from scipy.special import binom, softmax, xlogy

from bankaccess.base.errors import NotConvergedError
from bankaccess.base.kernels import one_blas_thread
from bankaccess.base.sphere import Floats

DISCOUNT_RATE, MOVE_RATE = 0.05, 1.0
STAY, OPEN, CLOSE = range(3)


def rival_split(most: int, players: int) -> Floats:
    """Row r: the chance that one rival holds 0, 1, 2, … of the rivals' r branches."""
    total, held, chance = np.arange(most + 1)[:, None], np.arange(most + 1), 1 / (players - 1)
    return binom(total, held) * chance**held * (1 - chance) ** np.maximum(total - held, 0)


def ladder(steps: int, up: float, down: float) -> sparse.csr_array:
    """The rates of a quantity that moves one step at a time."""
    moves = sparse.csr_array(up * np.eye(steps, k=1) + down * np.eye(steps, k=-1))
    return sparse.csr_array(moves - sparse.diags_array(moves.sum(axis=1)))


@dataclass(frozen=True)
class Game:
    """`profit` is by own branches, rivals' branches and z. `nature` holds z's transition rates.

    Parameters are each bank's other return on a branch, the weight on profit, and the opening
    cost. Choice probabilities are by bank, action, and state in the order of `profit.ravel()`.
    """

    profit: Floats
    nature: sparse.csr_array
    players: int

    @cached_property
    def own(self) -> np.ndarray:
        return np.indices(self.profit.shape)[0].ravel()

    @cached_property
    def after(self) -> np.ndarray:
        """The state that each action leads to; the same one where it is not possible."""
        step = np.array([0, 1, -1])[:, None] * self.profit[0].size
        return np.arange(self.profit.size) + step * self.possible

    @cached_property
    def possible(self) -> np.ndarray:
        return np.array([self.own >= 0, self.own < len(self.profit) - 1, self.own > 0])

    @cached_property
    def _as_a_rival(self) -> sparse.csr_array:
        """From a rival's (own, rivals) to ours, averaged over how many branches it may hold."""
        owns, totals = self.profit.shape[:2]
        own, total, held = np.indices((owns, totals, totals)).reshape(3, -1)
        theirs = np.minimum(held, owns - 1) * totals + (own + total - held).clip(0, totals - 1)
        chance = rival_split(totals - 1, self.players)[total, held]
        matrix = sparse.csr_array((chance, (own * totals + total, theirs)), (owns * totals,) * 2)
        matrix.eliminate_zeros()
        return matrix

    def generators(self, choices: Floats) -> list[sparse.csr_array]:
        """Each bank's transition rates among states: nature's moves, its own and its rivals'."""
        owns, totals, conditions = self.profit.shape
        seen = np.array(
            [
                [(self._as_a_rival @ p.reshape(-1, conditions)).ravel() for p in bank[OPEN:]]
                for bank in choices
            ]
        )
        total = np.indices(self.profit.shape)[1].ravel()
        rivals = MOVE_RATE * (seen.sum(axis=0) - seen) * [total < totals - 1, total > 0]
        nature = sparse.kron(sparse.eye_array(owns * totals), self.nature, "csr")
        found, stride = [], totals * conditions
        for mine, (up, down) in zip(MOVE_RATE * choices, rivals, strict=True):
            own = [mine[OPEN][:-stride], mine[CLOSE][stride:]]
            moves = sparse.diags_array(
                [*own, up[:-conditions], down[conditions:], -mine[OPEN] - mine[CLOSE] - up - down],
                offsets=[stride, -stride, conditions, -conditions, 0],
                format="csr",
            )
            found.append(moves + nature)
        return found

    def flows(self, choices: Floats) -> Floats:
        """One bank's payoff a year for a unit of each of its three parameters, then from shocks."""
        shocks = -xlogy(choices, choices).sum(axis=0)
        return np.array(
            [self.own, self.profit.ravel(), -MOVE_RATE * choices[OPEN], MOVE_RATE * shocks]
        )

    def respond(self, values: Floats, opening_cost: float) -> Floats:
        """Eq. 7, for every bank."""
        worth = values[:, self.after] - opening_cost * (np.arange(3) == OPEN)[:, None]
        return softmax(np.where(self.possible, worth, -np.inf), axis=1)

    def idle(self) -> Floats:
        """Rare moves everywhere: where the iterations start."""
        rates = np.array([1, 0.01, 0.03])[:, None] * self.possible
        return np.tile(rates / rates.sum(axis=0), (self.players, 1, 1))


def present_values(generator: sparse.csr_array, flows: Floats, guesses: Floats) -> Floats:
    """Solve (ρI − Q)V = flow for each row of `flows`."""
    system = sparse.csr_array(DISCOUNT_RATE * sparse.eye_array(flows.shape[1]) - generator)
    scaling, values = sparse.diags_array(1 / system.diagonal()), []
    for flow, value in zip(flows, guesses, strict=True):
        for _ in range(5):  # the method can break down, and a restart mends it
            value, failed = bicgstab(system, flow, value, rtol=1e-9, maxiter=400, M=scaling)
            if not failed:
                break
        values.append(spsolve(system.tocsc(), flow) if failed else value)
    return np.array(values)


def own_parameters(parameters: Floats, bank: int) -> Floats:
    """The weights on `Game.flows`."""
    return np.array([parameters[bank], *parameters[-2:], 1])


class Damping:
    """Shortens the step whenever an iteration fails to get closer."""

    def __init__(self) -> None:
        self._share, self.gap = 1.0, np.inf

    def step(self, old: Floats, new: Floats) -> Floats:
        gap = float(np.abs(new - old).max())
        self._share = max(0.2, 0.7 * self._share) if gap >= self.gap else min(1, 1.1 * self._share)
        self.gap = gap
        return old + self._share * (new - old)


@one_blas_thread()
def solve(game: Game, parameters: Floats, tolerance: float = 1e-7) -> Floats:
    """Equilibrium choice probabilities, by policy iteration. A game can have other equilibria."""
    choices, values, damping = game.idle(), np.zeros((game.players, game.profit.size)), Damping()
    for _ in range(300):
        for bank, generator in enumerate(game.generators(choices)):
            flow = own_parameters(parameters, bank) @ game.flows(choices[bank])
            values[bank] = present_values(generator, flow[None], values[bank][None])[0]
        choices = damping.step(choices, game.respond(values, parameters[-1]))
        if damping.gap < tolerance:
            return choices
    raise NotConvergedError("The game's equilibrium was not found.")
