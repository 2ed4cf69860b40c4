"""Writes `format_1/`. Run in a checkout of 3ea8a23, the release whose files it records:

    python -m tests.promises.make_format_1 FOLDER

Everything in it is invented. Never run it with a later version: the point is the old bytes.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import bankaccess as ba
from tests import toy


def results(folder):
    """What the stored files give, through the public API alone."""
    dataset = ba.open_dataset(folder / "dataset")
    saved = ba.load_scenario(folder / "scenario.json")
    high, visits = ba.Scenario(postal="high"), ba.Scenario(quality="visits", postal="low")
    measured = ["access", "decile", "nearest_miles"]
    fit = ba.gradients(dataset, high, "16980", cluster="tract").coefficients
    tables = {
        "default": ba.access(dataset)[measured],
        "saved scenario": ba.access(dataset, saved)[measured],
        "estimates": ba.access(dataset, visits, "IL")[[*measured, "expected_visitors"]],
        "postal gains": ba.postal_gains(dataset, high).select_dtypes("number"),
        "tastes": ba.trip_surplus(dataset, high, "16980")[["miles", "dollars"]],
    }
    found = {name: table.astype(float).to_dict("list") for name, table in tables.items()}
    return found | {"gradients": {term: [c.estimate, c.se] for term, c in fit.items()}}


def write(folder):
    with tempfile.TemporaryDirectory() as scratch:
        files, visits = Path(scratch) / "files", Path(scratch) / "visits"
        toy.make().write(files)
        dataset = ba.build_dataset(files, 2010, folder / "dataset")
        ba.simulate_visits(dataset, visits, "IL", beta=1.0, months=2, sparsity=4)
        ba.estimate(dataset, visits).save()
        travel = ["travel", visits, "--data", dataset.folder, "--place", "16980", "--save"]
        options = ["--instrument", "neighbourhood", "--bootstrap", "4"]
        subprocess.run([sys.executable, "-m", "bankaccess", *travel, *options], check=True)
    (folder / "dataset" / ".lock").unlink(missing_ok=True)
    edits = ba.Edits([5, 6, 8], [ba.NewBranch(41.8, -87.7, "New", "high")])
    scenario = ba.Scenario(year=2018, beta=1.1, radius=7, postal="median", edits=edits)
    ba.save_scenario(scenario, folder / "scenario.json")
    (folder / "results.json").write_text(json.dumps(results(folder)))


if __name__ == "__main__":
    write(Path(sys.argv[1]))
