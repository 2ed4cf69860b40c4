"""A dataset's files and build report, as tables."""

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.present import provenance, words
from bankaccess.present.exports import Export
from bankaccess.sources.publishers.extract import KIND_LABELS


def export(table: pd.DataFrame, dataset: Dataset) -> Export:
    mark = f"{provenance.SIMULATED_MARK}; " * dataset.manifest.simulated
    notes = [provenance.about_dataset(dataset), provenance.sources(dataset)]
    return Export(table, f"{mark}dataset {dataset.id}", notes)


def source_files(dataset: Dataset) -> pd.DataFrame:
    rows = [
        (KIND_LABELS.get(s.kind, s.kind), str(s.year or ""), s.file, words.count(s.rows))
        for s in dataset.manifest.sources
    ]
    return pd.DataFrame(rows, columns=["Table", "Year", "File", "Rows"])


def build_report(dataset: Dataset) -> pd.DataFrame:
    order = ["simulated", "kept", "repaired", "filled", "missing", "left out"]
    tallies = sorted(dataset.manifest.tallies, key=lambda tally: order.index(tally.action))
    rows = [(t.action.capitalize(), words.count(t.count), t.what) for t in tallies]
    return pd.DataFrame(rows, columns=["Action", "Count", "What"])
