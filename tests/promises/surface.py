"""What a program can rely on, as found by using the product from outside.

`python -m tests.promises.surface`, in a checkout of 3ea8a23, wrote `surface_1.json`.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import pandas as pd

import bankaccess as ba
from bankaccess.cli.main import main

HERE = Path(__file__).parent
DATA = HERE / "format_1" / "dataset"
COMMANDS = [
    *("serve", "fetch", "build", "access", "gradients", "brief", "competition", "site"),
    *("history", "estimate", "simulate", "travel", "broadband"),
]
RUNS = [
    "access --postal high",
    "access --place IL --quality visits",
    "gradients --place 16980 --json",
    "competition",
    "competition --merge 1,3",
    "site --sites 2 -o {out}",
    "site --sites 2 --objective equity --json",
    "travel --place 16980 --json",
    "travel --place IL --since 2018 --json",
    "travel --monte-carlo 2 --json",
    "travel {visits} --place 16980 --instrument neighbourhood --bootstrap 2 --json",
    "estimate {visits} --json",
    "history {counties} --json",
    "broadband --coefficients published --json",
    "broadband --coefficients published -o {out}",
]


def printed(*arguments):
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main(list(arguments))
        except SystemExit as stop:
            assert not stop.code, (arguments, err.getvalue())
    return out.buffer.getvalue().decode("utf-8-sig")


def _parameters(function):
    """Positional ones carry their position, and plain defaults their value."""
    for at, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"parameter {each.name}"
        if each.kind != each.KEYWORD_ONLY:
            yield f"parameter {each.name} at {at}"
        if isinstance(each.default, str | int | float | tuple | None):
            yield f"parameter {each.name} = {each.default!r}"


def _public(thing):
    if not inspect.isclass(thing):
        return list(_parameters(thing))
    if issubclass(thing, Exception):
        return [f"is a {base.__name__}" for base in thing.__mro__]
    fields = [field.name for field in dataclasses.fields(thing)]
    members = [name for name in [*fields, *vars(thing)] if not name.startswith("_")]
    return [*_parameters(thing), *(f"member {name}" for name in members)]


def _flags(command):
    option = r"(?m)^  (-[-\w, /]+?)(?: [<[](\S+)[]>]| [A-Z]\S*)?(?:  |$)"
    for flags, values in re.findall(option, printed(command, "--help")):
        names = re.findall(r"--?[\w-]+", flags)
        yield from names
        yield from (f"{names[-1]} {value}" for value in values.split("|") if "|" in values)


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}/{key}"
            yield from _keys(inner, f"{path}/{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(inner, path)


def _output(text):
    return _keys(json.loads(text)) if text.startswith("{") else text.splitlines()[0].split(",")


def _counties(path):
    rows = [
        (f"17{2 * n + 1:03}", year, 20 + n - 6 * (n % 3 == 0 and year > 2013), 900 + n * year % 17)
        for n in range(90)
        for year in range(2009, 2020)
    ]
    pd.DataFrame(rows, columns=["county", "year", "branches", "jobs"]).to_csv(path, index=False)


def surface(folder):
    dataset, high = ba.open_dataset(DATA), ba.Scenario(postal="high")
    ba.simulate_visits(dataset, folder / "visits", "IL", sparsity=4)
    _counties(folder / "counties.csv")
    found = {f"ba.{name}": _public(getattr(ba, name)) for name in ba.__all__}
    found |= {f"bankaccess {command}": _flags(command) for command in COMMANDS}
    out = folder / "out.csv"
    files = {"visits": folder / "visits", "counties": folder / "counties.csv", "out": out}
    for run in RUNS:
        arguments = [word.format(**files) for word in run.split()]
        text = printed(*arguments, "--data", str(DATA))
        found[f"output of {run}"] = _output(out.read_text("utf-8-sig") if "{out}" in run else text)
    gains = ba.postal_gains(dataset, high)
    found["postal_gains"] = [*gains, *gains["breakdown"], *gains["group"]]
    found["trip_surplus"] = list(ba.trip_surplus(dataset, high))
    found["best_sites"] = list(ba.best_sites(dataset, sites=2).sites)
    found["source kinds"] = [source.kind for source in dataset.manifest.sources]
    return {name: sorted(set(parts)) for name, parts in found.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        lines = [f"{json.dumps(k)}: {json.dumps(v)}" for k, v in surface(Path(scratch)).items()]
    (HERE / "surface_1.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
