"""Many viewers changing place and scenario at once, on one loopback server.

With --released, that checkout then serves the same viewers, who make the same choices in the same
order. Every headline is checked against the library, to catch one viewer getting another's.

Memory is flat when the straight line fitted to it, from the end of the first minute on, rises by
at most 3% a minute. Under three minutes that slope is mostly the luck of who opened the nation, so
the default run does not judge it: use --seconds 300.
"""

import html
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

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
SETTLING_SECONDS, FEWEST_SECONDS, MOST_GROWTH = 60, 180, 3


@dataclass
class Run:
    visits: list  # a list for each viewer, of (page, place, scenario, view)
    memory: np.ndarray  # rows of seconds and gigabytes
    cpu_seconds: float

    @property
    def views(self):
        return [view for visits in self.visits for *_, view in visits]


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


def load(checkout, dataset, options):
    environment = {"NUMBA_THREADING_LAYER": options.layer, "PYTHONPATH": str(checkout)}
    with (
        serving("--data", options.data.resolve(), env=environment, cwd=checkout) as server,
        ThreadPoolExecutor(options.viewers) as pool,
    ):
        Viewer(server.url).show()  # start-up has its own benchmark
        process, start, memory = psutil.Process(server.pid), time.monotonic(), []
        cpu = sum(process.cpu_times()[:2])
        runs = [
            pool.submit(browse, server.url, dataset, seed, start + options.seconds)
            for seed in range(options.viewers)
        ]
        while (now := time.monotonic() - start) < options.seconds:
            memory.append((now, process.memory_info().rss / 1e9))
            time.sleep(0.5)
        visits = [run.result() for run in runs]
        return Run(visits, np.array(memory), sum(process.cpu_times()[:2]) - cpu)


def median_wait(views):
    return np.median([view.seconds for view in views])


def describe(name, run, is_judged):
    def at_most(target):
        return ("<=", target) if is_judged else ()

    report(f"{name}: page views", len(run.views), "")
    report(f"{name}: median wait", median_wait(run.views), "s")
    report(f"{name}: 95th percentile", np.percentile([v.seconds for v in run.views], 95), "s")
    report(f"{name}: processor time a view", run.cpu_seconds / len(run.views), "s")
    report(f"{name}: errors", sum(len(view.errors) for view in run.views), "", *at_most(0))
    for fifth, part in enumerate(np.array_split(run.memory[:, 1], 5), 1):
        report(f"{name}: median memory, fifth {fifth} of the run", np.median(part), "GB")
    report(f"{name}: peak memory", run.memory[:, 1].max(), "GB", *at_most(3))
    seconds, gigabytes = run.memory[run.memory[:, 0] >= SETTLING_SECONDS].T
    if run.memory[-1, 0] < FEWEST_SECONDS - 5:
        print(f"{name}: flatness NOT JUDGED, which takes --seconds {FEWEST_SECONDS} or more")
        return
    growth = 100 * np.polyfit(seconds / 60, gigabytes, 1)[0] / gigabytes.mean()
    report(f"{name}: growth after the first minute", growth, "%/min", *at_most(MOST_GROWTH))


def main():
    options = arguments(__doc__, viewers=10, seconds=95, layer="workqueue", released="")
    dataset = ba.open_dataset(options.data)
    ours = load(Path(__file__).resolve().parents[1], dataset, options)
    describe("Now", ours, is_judged=True)
    if options.released:
        released = load(Path(options.released).resolve(), dataset, options)
        describe("Released", released, is_judged=False)
        # The faster server gets further down each viewer's list, so compare the views both served.
        pairs = [
            (new[-1], old[-1])
            for both in zip(ours.visits, released.visits, strict=True)
            for new, old in zip(*both, strict=False)
        ]
        new, old = map(median_wait, zip(*pairs, strict=True))
        report("Median wait over the released one, on the same views", new / old, "", "<=", 0.5)
    wrong = sum(
        HEADLINES[page](select(dataset, scenario, place)) not in html.unescape(view.text)
        for visits in ours.visits
        for page, place, scenario, view in visits
    )
    report("Headlines that are not the viewer's own", wrong, "", "<=", 0)
    finish()


if __name__ == "__main__":
    main()
