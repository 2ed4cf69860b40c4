"""Do the estimators find a known decay, on Chicago's geography at the paper's sparsity?"""

import numpy as np
import pandas as pd

import bankaccess as ba
from bankaccess.measure import quality
from bankaccess.measure.pairs import find_pairs
from bankaccess.measure.selection import select
from bankaccess.topics.estimation.model import simulate
from bankaccess.topics.estimation.model.methods import estimate_decay
from bankaccess.topics.estimation.model.period import Observed, estimate_period, log_size
from benchmarks.common import arguments, finish, report


def geography(dataset, place):
    selection = select(dataset, ba.Scenario(year=dataset.years[0]), place)
    homes, sites = selection.block_groups, quality.branches(selection)
    sites = sites[selection.holds(sites)].reset_index(drop=True)
    return homes, sites, find_pairs(homes.lat, homes.lon, sites.lat, sites.lon, 10)


def draw(homes, pairs, design, seed):
    rng = np.random.default_rng(seed)
    truth = simulate.draw_parameters(pairs, design, log_size(homes) - 7, rng)
    return truth, simulate.draw_visits(pairs, truth, rng, design.overdispersion)


def observed(homes, sites, truth, problem):
    pairs = problem.pairs
    visits = {
        "home": pairs.origin_of(problem.at),
        "site": pairs.site[problem.at],
        "count": problem.counts,
    }
    sites = sites.assign(
        id="", long_dwell=np.nan, true_beta=-truth.slopes[0], true_quality=np.exp(truth.site)
    )
    return Observed("simulated", homes.assign(devices=np.nan), sites, pd.DataFrame(visits))


def main():
    options = arguments(__doc__, runs=100, slow=5)
    homes, sites, pairs = geography(ba.open_dataset(options.data), "16980")
    for beta in (0.5, 0.8, 1.2):
        draws = [draw(homes, pairs, simulate.Design(beta), seed) for seed in range(options.runs)]
        problems, few = [problem for _, problem in draws], draws[: options.slow]
        fits = [estimate_decay(problem, "ml") for problem in problems]
        print(f"True decay {beta}")
        report(
            "  published pairs a block group",
            np.mean([len(p.at) for p in problems]) / len(homes),
            "",
        )
        report(
            "  share of them equal to 4", np.mean([(p.counts == 4).mean() for p in problems]), ""
        )
        report(
            "  ml: error of the mean", abs(np.mean([f.beta for f in fits]) - beta), "", "<=", 0.02
        )
        report(
            "  ml: coverage",
            np.mean([abs(f.beta - beta) < 1.96 * f.se for f in fits]),
            "",
            ">=",
            0.9,
        )
        alarms = np.mean([f.dispersion.is_excessive for f in fits])
        report("  ml: falsely called overdispersed", alarms, "", "<=", 0.01)
        periods = [estimate_period(observed(homes, sites, *each), "ml", 10) for each in few]
        least = min(period.summary["access_correlation"] for period in periods)
        report("  ml: least correlation of log access", least, "", ">=", 0.98)
        errors = [estimate_decay(problem, "msm").beta - beta for _, problem in few]
        report("  msm: mean error", np.mean(errors), "")
        report("  msm: largest error", np.abs(errors).max(), "", "<=", 0.05)
    for spread in (0, 2):
        print(f"True decay 0.8, overdispersion {spread}: mean estimate")
        design = simulate.Design(overdispersion=spread)
        problems = [draw(homes, pairs, design, seed)[1] for seed in range(options.slow)]
        for method in ("ml", "msm", "ppml", "ols"):
            report(f"  {method}", np.mean([estimate_decay(p, method).beta for p in problems]), "")
    design = simulate.Design(overdispersion=2)
    fits = [estimate_decay(draw(homes, pairs, design, s)[1], "ml") for s in range(options.runs)]
    print("Overdispersion 2")
    report("  ml: coverage", np.mean([abs(f.beta - 0.8) < 1.96 * f.se for f in fits]), "")
    report("  ml: warned", np.mean([f.dispersion.is_excessive for f in fits]), "", ">=", 0.9)
    finish()


if __name__ == "__main__":
    main()
