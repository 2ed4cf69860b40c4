"""Many viewers changing place and scenario at once, on one loopback server.

Every headline is checked afterwards against the library, to catch one viewer getting another's.
"""

import html
import random
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

import bankaccess as ba
from bankaccess.measure.places import catalog
from bankaccess.measure.selection import select
from bankaccess.topics.access import report as access_report
from bankaccess.topics.deserts import report as deserts_report
from bankaccess.topics.gradients.report import sentences
from benchmarks.common import arguments, finish, report
from benchmarks.viewer import Viewer
from tests.browser.harness import serving

PAGES = ["", "", "", "postal", "deserts", "gradients"]
HEADLINES = {
    "": access_report.summary,
    "postal": access_report.postal_summary,
    "deserts": lambda selection: deserts_report.summary(selection, "area"),
    "gradients": sentences.gradient_question,
}


def browse(url, dataset, seed, deadline):
    rng, viewer, seen = random.Random(seed), Viewer(url), []
    places = list(catalog(dataset))
    while time.monotonic() < deadline:
        page, place = (
            rng.choice(PAGES),
            rng.choices(["us", *places[1:60], rng.choice(places)], [4, *[1] * 59, 30])[0],
        )
        scenario = {
            "year": rng.choice(dataset.years),
            "beta": rng.choice([0.5, 0.8, 1.2]),
            "radius": rng.choice([5, 10, 10, 20, 60]),
            "quality": rng.choice(["deposits", "equal"]),
        }
        for postal in rng.sample(["low", "median", "high", *["none"] * (page != "postal")], 2):
            view = viewer.show(page, place=place, postal=postal, **scenario)
            seen.append((page, place, ba.Scenario(postal=postal, **scenario), view))
            time.sleep(rng.uniform(0, 1))
    return seen


def main():
    options = arguments(__doc__, viewers=10, seconds=300, layer="workqueue")
    dataset, memory = ba.open_dataset(options.data), []
    environment = {"NUMBA_THREADING_LAYER": options.layer}
    with (
        serving("--data", options.data, env=environment) as server,
        ThreadPoolExecutor(options.viewers) as pool,
    ):
        deadline = time.monotonic() + options.seconds
        runs = [
            pool.submit(browse, server.url, dataset, n, deadline) for n in range(options.viewers)
        ]
        while not all(run.done() for run in runs):
            memory.append(psutil.Process(server.pid).memory_info().rss / 1e9)
            time.sleep(0.5)
        seen = [visit for run in runs for visit in run.result()]

    views = [view for *_, view in seen]
    wrong = sum(
        HEADLINES[page](select(dataset, scenario, place)) not in html.unescape(view.text)
        for page, place, scenario, view in seen
    )
    report("Page views", len(views), "")
    report("Median wait", np.median([view.seconds for view in views]), "s")
    report("Errors", sum(len(view.errors) for view in views), "", "<=", 0)
    report("Headlines that are not the viewer's own", wrong, "", "<=", 0)
    for fifth, part in enumerate(np.array_split(memory, 5), 1):
        report(f"Peak memory, fifth {fifth} of the run", part.max(), "GB", "<=", 3)
    finish()


if __name__ == "__main__":
    main()
