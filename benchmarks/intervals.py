"""How often a made-up Black share is called clear, and how often a planted effect is found.

The placebo is a Gaussian field with covariance exp(−d² / 2ℓ²) and a standard deviation of 0.2. It
takes the Black share's place in the real regression, without and with high-quality postal banking.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

import bankaccess as ba
from bankaccess.base import cache, sphere
from bankaccess.measure.selection import select
from bankaccess.topics.gradients.model.fit import gradients_by_level, of_sample
from bankaccess.topics.gradients.model.specification import Specification, sample_for
from benchmarks.common import arguments, finish, report, timed

SCALES, SPREAD, WAVES = (1, 2.35, 5), 0.2, 256
PLANTED = (-0.5, -2)  # 5% and 18% less access for ten points


def placebo(rows, scale, random):
    """A sum of random waves through the Earth, so it needs no map projection."""
    points = sphere.unit_vectors(rows["lat"], rows["lon"]) * sphere.EARTH_RADIUS_MILES
    points = (points - points.mean(axis=0)).astype("float32")
    waves, phases = random.normal(0, 1 / scale, (WAVES, 3)), random.uniform(0, 2 * np.pi, WAVES)
    field = sum(
        np.cos(points @ w.astype("float32") + float(p)) for w, p in zip(waves, phases, strict=True)
    )
    return SPREAD * np.sqrt(2 / WAVES) * field.astype(float)


def trials(selection, count, random):
    sample = sample_for([selection, selection.but(postal="high")], Specification())
    for scale in np.repeat(SCALES, count):
        x = placebo(sample.rows, scale, random)
        made_up = replace(sample, rows=sample.rows.assign(black=x))
        plain, postal = (
            f.coefficients["black"] for f in of_sample(made_up, Specification(), selection)
        )
        by_tract = of_sample(made_up, Specification(cluster="tract"), selection)[0]
        # Planting b adds b to the estimate, and changes neither residuals nor errors.
        found = {f"finds {b}": plain.high + b < 0 for b in PLANTED}
        yield {
            "scale": scale,
            "false": plain.is_clear,
            "postal": postal.is_clear,
            "tract": by_tract.coefficients["black"].is_clear,
        } | found


def summarize(name, results):
    for scale, rows in pd.DataFrame(results).groupby("scale"):
        rates = 100 * rows.mean()
        report(
            f"{name}, {scale:g} miles, {len(rows)} trials: falsely clear",
            rates["false"],
            "%",
            "<=",
            10,
        )
        report("  with postal banking", rates["postal"], "%", "<=", 10)
        report("  clustered by tract", rates["tract"], "%")
        for b in PLANTED:
            report(f"  a planted coefficient of {b} is found", rates[f"finds {b}"], "%")


def main():
    options = arguments(__doc__, metros=60, each=10, national=40, seed=0)
    dataset, random = ba.open_dataset(options.data), np.random.default_rng(options.seed)
    homes = dataset.block_groups.dropna(subset=["income", "black"])
    metros = dataset.metros["cbsa"][dataset.metros["kind"] == "metro area"]
    sizes = homes["cbsa"][homes["cbsa"].isin(metros)].value_counts().loc[lambda n: n >= 80]
    # Evenly through the list, from the largest to the smallest.
    chosen = sizes.index[np.linspace(0, len(sizes) - 1, options.metros).astype(int)]
    results = [
        t for cbsa in chosen for t in trials(select(dataset, None, cbsa), options.each, random)
    ]
    summarize(f"{len(chosen)} metros", results)
    cache.clear()
    largest = select(dataset, None, chosen[0])
    seconds, _ = timed(lambda: gradients_by_level(largest, Specification()))
    report("The largest metro: access and four regressions", seconds, "s", "<=", 1)
    if options.national:
        summarize("The nation", trials(select(dataset), options.national, random))
    finish()


if __name__ == "__main__":
    main()
