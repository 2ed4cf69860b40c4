"""From the click to the first real map, and the whole command, against a loopback mirror.

The mirror's ACS files are padded, and two are invented: see `benchmarks.mirror`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from playwright.sync_api import sync_playwright

import bankaccess as ba
from benchmarks import mirror
from benchmarks.common import finish, report, timed
from tests.browser.harness import CHROMIUM_FLAGS, Tab, deciles_in, find_chromium, serving
from tests.publishers import fdic

HERE = Path(__file__).parent.parent
# A child starts with its parent's peak memory, so a small process stands between.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def environment(server, checkout, home):
    server.faults = mirror.faults()
    return {
        "BANKACCESS_MIRROR": server.url,
        "BANKACCESS_HOME": str(home),
        "BANKACCESS_DATA": "",
        "PYTHONPATH": str(checkout),
        "no_proxy": "127.0.0.1",
    }


def command(server, checkout, out):
    """Seconds and gigabytes."""
    fetch = [sys.executable, "-m", "bankaccess", "fetch", "--out", out]
    with tempfile.TemporaryDirectory() as home:
        options = {"env": os.environ | environment(server, checkout, home), "cwd": checkout}
        run = [sys.executable, "-c", MEASURE, *fetch]
        seconds, done = timed(lambda: subprocess.run(run, capture_output=True, **options))
    assert done.returncode == 0, done.stderr.decode()
    return seconds, int(done.stdout) / (1e9 if sys.platform == "darwin" else 1e6)


def first_map(server, checkout):
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        tab = Tab(playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS))
        with serving(env=environment(server, checkout, home), cwd=checkout) as dashboard:
            tab.open(dashboard.url)
            sample = tab.steady_picture()
            tab.page.get_by_role("button", name="Load real data").click()
            start = time.perf_counter()
            real = tab.page.locator(".st-key-dotmap-main").get_by_text("FDIC branches")
            real.wait_for(timeout=900_000)
            tab.until(lambda: _has_other_dots(tab.picture(), sample))
            return time.perf_counter() - start


def _has_other_dots(picture, sample):
    now, before = deciles_in(picture), deciles_in(sample)
    return bool(now.any()) and (now.shape != before.shape or bool((now != before).any()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    default = os.environ.get("BANKACCESS_TEST_DATA", HERE.parent / "shared" / "data")
    parser.add_argument("data", type=Path, nargs="?", default=default, help="the test data")
    parser.add_argument("--released", type=Path, help="a checkout of 3ea8a23, to compare with")
    parser.add_argument("--out", type=Path, help="keep the dataset here")
    options = parser.parse_args()
    server = mirror.start(options.data, padded=True)
    report("Plain files on the mirror, padded", sum(map(len, server.files.values())) / 1e6, "MB")

    with tempfile.TemporaryDirectory() as scratch:
        out = (options.out or Path(scratch, "new")).resolve()
        seconds, peak = command(server, HERE, out)
        dataset = ba.open_dataset(out)
        assert dataset.has("credit_unions") and len(dataset.states) == 51
        report("The whole command", seconds, "s")
        report("  its peak memory", peak, "GB", "<=", 1)
        print("  lacking:", "; ".join(gap.label for gap in dataset.manifest.missing))
        drawn = first_map(server, HERE)
        report("From the click to the first real map, drawn", drawn, "s")
        if options.released:
            # That version leaves state codes unquoted, and takes only a 404 for "not out yet".
            server.unpublished = 404
            with mock.patch.object(fdic, "RESERVED", {"AND"}):
                before = command(server, options.released, Path(scratch, "old"))
                report("3ea8a23, with fewer sources: the whole command", before[0], "s")
                report("  its peak memory", before[1], "GB")
                waited = first_map(server, options.released)
            report("  from the click to the first real map", waited, "s")
            report("The first map now, as a share of that", drawn / waited, "times", "<=", 0.5)
    finish()


if __name__ == "__main__":
    main()
