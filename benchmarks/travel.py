"""The Monte Carlo beside the paper's KD-tree method, a Chicago fit, and what masking does to it."""

from dataclasses import replace

import numpy as np
import statsmodels.api as sm
from scipy.spatial import KDTree

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.topics.travel.model import fit, monte_carlo, simulate
from bankaccess.topics.travel.report import monte_carlo as monte_carlo_report
from benchmarks.common import arguments, finish, report, timed

MASKED_RUNS = 10


def by_kd_tree(city):
    groups, points = np.eye(4)[city.income], city.position.T
    trees, taus = [KDTree(points[city.income == group]) for group in range(4)], []
    for radius in monte_carlo.RADIUS_STEP * np.arange(1, monte_carlo.RADII + 1):
        near = np.column_stack(
            [t.query_ball_point(points, radius, return_length=True) for t in trees]
        )
        z = np.hstack([groups, near[:, 1:] / near.sum(axis=1, keepdims=True)])
        x = np.column_stack([city.distance, groups, sm.OLS(city.distance, z).fit().resid])
        taus.append(-sm.GLM(city.buys, x, sm.families.Binomial()).fit().params[0])
    return taus


def experiment():
    city = monte_carlo.draw_city(np.random.default_rng(0))
    monte_carlo.estimates(city)  # compile
    (ours, found), (peer, taus) = (
        timed(lambda: monte_carlo.estimates(city)),
        timed(lambda: by_kd_tree(city)),
    )
    np.testing.assert_allclose(found.tau[3:], taus, atol=1e-3)
    report("One city's 60 radii: speed-up over KD-trees and statsmodels", peer / ours, "times")
    seconds, results = timed(lambda: monte_carlo.run(monte_carlo.REPLICATIONS))
    report("200 replications with 60 radii", seconds, "s", "<=", 600)
    table = monte_carlo.summary(results)
    print(monte_carlo_report.laid_out(table).to_string(index=False))
    print(monte_carlo_report.summary(table, monte_carlo.REPLICATIONS))


def chicago(dataset):
    selection = select(dataset, None, "16980")
    market, _, truth = simulate.simulated_market(selection)
    report("Chicago, both models, no errors", timed(lambda: fit.fit(market, 0), 3)[0], "s")
    seconds, fitted = timed(lambda: fit.fit(simulate.simulated_market(selection)[0]))
    report(f"Chicago, both models, {fit.BOOTSTRAP} bootstrap draws", seconds, "s", "<=", 30)
    true = np.mean(simulate.TRUE_DISTANCE)
    estimate, error = fitted.distance("control_function")
    report(f"  control function, for a true {true:g}", estimate, "")
    report("  its miss, in standard errors", abs(estimate - true) / error, "", "<=", 3)
    report("  naive", fitted.distance("naive")[0], "")

    shares = simulate.chances(market, truth, np.full(4, simulate.TRUE_CONTROL))
    rng = np.random.default_rng(0)
    for pairs in (0.3, 1.1, 4):
        counts = (
            simulate.masked_counts(shares, pairs * len(shares), 1, rng) for _ in range(MASKED_RUNS)
        )
        sizes = [
            fit.fit(replace(market, counts=c), 0).distance("control_function")[0] / true
            for c in counts
        ]
        report(
            f"Masked to {pairs} pairs a block group: size against the truth",
            100 * (np.mean(sizes) - 1),
            "%",
        )
        report("  its simulation error", 100 * np.std(sizes, ddof=1) / MASKED_RUNS**0.5, "%")


if __name__ == "__main__":
    chicago(ba.open_dataset(arguments(__doc__).data))
    experiment()
    finish()
