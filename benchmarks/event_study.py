"""How often is the event study "clear" about nothing, when neighboring counties move together?"""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import bankaccess as ba
from bankaccess.base import sphere
from bankaccess.topics.history import model
from benchmarks.common import arguments, finish, report

YEARS, EFFECT, EARTH_MILES = np.arange(2010, 2018), -0.02, 3956.5


def mixers(counties):
    """Matrices that turn independent draws into a field of variance 1 over the counties."""
    points = EARTH_MILES * sphere.unit_vectors(counties["lat"], counties["lon"])
    apart, state = cdist(points, points), counties.index.str[:2].to_numpy(int)
    kernels = {
        "independent counties": apart == 0,
        "state-by-year shocks": state[:, None] == state,
        **{f"smooth over {miles} miles": np.exp(-((apart / miles) ** 2)) for miles in (50, 150)},
    }
    for name, kernel in kernels.items():
        yield name, kernel / np.sqrt((kernel**2).sum(axis=1, keepdims=True))


def placebo(counties, mixer, seed):
    """Half the variance of growth, and of what decides an event, is shared. They are unrelated."""
    rng, shape = np.random.default_rng(seed), (len(counties), len(YEARS))
    growth, risk = (
        (mixer @ rng.normal(size=shape) + rng.normal(size=shape)) / 2**0.5 for _ in range(2)
    )
    since = ((risk > 1.7) & (YEARS >= 2013)).cumsum(axis=1) > 0
    people = counties["population"].to_numpy(float)[:, None] * np.ones(len(YEARS))
    table = {
        "branches": np.ceil(people / 3000) * np.where(since, 0.7, 1),
        "population": people,
        "jobs": np.exp(0.02 * growth.cumsum(axis=1)),
    }
    index = pd.MultiIndex.from_product([counties.index, YEARS], names=["county", "year"])
    return pd.DataFrame({name: values.ravel() for name, values in table.items()}, index)


def main():
    options = arguments(__doc__, runs=60, designs="propensity")
    homes = ba.open_dataset(options.data).block_groups
    counties = homes.groupby("county").agg({"lat": "mean", "lon": "mean", "population": "sum"})
    for name, mixer in mixers(counties):
        panels = [placebo(counties, mixer, seed) for seed in range(options.runs)]
        for design in options.designs.split(","):
            found = pd.DataFrame(
                model.event_study(panel, "jobs", design=design).overall for panel in panels
            )
            print(f"{name}, {design}")
            clear = (found["low"] > 0) | (found["high"] < 0)
            report("  falsely clear", clear.mean(), "", "<=", 0.1)
            # Nothing is matched on later outcomes, so an effect only shifts the interval.
            report(f"  power against {EFFECT:.0%}", (found["high"] + EFFECT < 0).mean(), "")
    finish()


if __name__ == "__main__":
    main()
