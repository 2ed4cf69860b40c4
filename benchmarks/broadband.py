"""The branching game at the paper's size, beside a direct sparse solve; and the whole study."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

import bankaccess as ba
from bankaccess.topics.broadband.model import fit, floor
from bankaccess.topics.broadband.model import game as game_model
from benchmarks.common import arguments, finish, report, timed


def main():
    dataset = ba.open_dataset(arguments(__doc__).data)
    own, rivals, z = np.indices((25, 33, 50))  # made-up profits, of about the paper's size
    game = game_model.Game(
        0.3 * (1 + z) * own / (3 + own + rivals), game_model.ladder(50, 0.6, 0.5), 5
    )
    parameters = np.array([-0.25, -0.3, -0.35, -0.2, -0.28, 1.2451, 6.4427])
    seconds, choices = timed(lambda: game_model.solve(game, parameters))
    report(f"The equilibrium of 5 banks on {game.profit.size:,} states", seconds, "s", "<=", 30)

    rates = game.generators(choices)
    flows = [game_model.own_parameters(parameters, b) @ game.flows(choices[b]) for b in range(5)]
    discount = game_model.DISCOUNT_RATE * sparse.eye_array(game.profit.size)
    peer, values = timed(
        lambda: [spsolve((discount - q).tocsc(), f) for q, f in zip(rates, flows, strict=True)]
    )
    gap = np.abs(game.respond(np.array(values), parameters[-1]) - choices).max()
    report("  largest gap from a best response, in millionths", 1e6 * gap, "", "<=", 1)
    report("  speed-up of all its rounds over one round by SuperLU", peer / seconds, "times")

    if dataset.has("broadband"):
        whole = timed(lambda: floor.by_group(fit.Setup(dataset), dataset.default_year, 5))[0]
        report("This dataset: demand, the game and a floor", whole, "s")
    finish()


if __name__ == "__main__":
    main()
