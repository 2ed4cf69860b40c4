"""The national equilibrium and a merger screen, beside SciPy's root finder and a pandas recount."""

import numpy as np
from scipy.optimize import root

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.topics.competition.model import equilibrium, markets, measures, merger, risk
from benchmarks.common import arguments, finish, report, timed


def recount(rows, buyer, target):
    held = [
        rows.groupby(["county", certs]).deposits.sum()
        for certs in (rows.cert, rows.cert.replace(target, buyer))
    ]
    return [
        each.groupby("county").apply(lambda d: ((100 * d / d.sum()) ** 2).sum()) for each in held
    ]


def main():
    selection, definition = select(ba.open_dataset(arguments(__doc__).data)), markets.Definition()
    buyer, target = merger.banks(selection).index[:2]
    ours, _ = timed(lambda: merger.screen(selection, definition, buyer, target))
    report("The first national screen of the two largest banks", ours, "s", "<=", 0.5)
    rows = markets.offices(selection.dataset, selection.year, definition)
    report(
        "  speed-up over a recount", timed(lambda: recount(rows, buyer, target))[0] / ours, "times"
    )

    data = measures.Industry(selection, definition, equilibrium.Assumptions()).observed
    counties = data.county.max() + 1
    factors = np.random.default_rng(0).normal(0, 0.02, (counties, 11))  # simulated risk
    data = equilibrium.Observed(
        **vars(data) | {"shocks": risk.Shocks(factors, np.full(counties, 1e-4), factors)}
    )
    economy = equilibrium.calibrate(data, equilibrium.Assumptions())
    report(
        f"Rows, for {counties:,} counties and {data.owner.max() + 1:,} banks", len(data.owner), ""
    )
    ours, spreads = timed(lambda: equilibrium.solve(economy, 1.5 * data.spreads))
    report("The equilibrium, from spreads 50% too high", ours, "s", "<=", 5)
    report(
        "  largest error, in millionths", 1e6 * np.abs(spreads - data.spreads).max(), "", "<=", 1
    )
    pairs = economy.pairs

    def gap(logs):
        deposits, shares = economy.demand(np.exp(logs))
        return np.log(economy.markups(shares, pairs) * economy.cost(deposits)) - logs

    peer, _ = timed(
        lambda: root(gap, np.log(1.5 * data.spreads), method="krylov", options={"fatol": 1e-10})
    )
    report("  speed-up over scipy.optimize.root", peer / ours, "times")
    finish()


if __name__ == "__main__":
    main()
