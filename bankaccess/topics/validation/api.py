"""The comparison with published figures, as a result."""

from functools import partial

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.present import provenance
from bankaccess.present.exports import Export
from bankaccess.present.results import Result, Table
from bankaccess.topics.validation.model.comparison import comparison
from bankaccess.topics.validation.model.sensitivities import sensitivities
from bankaccess.topics.validation.report import tables


def validation_of(dataset: Dataset) -> Result:
    """The table `sensitivities` is there only where real data give the national gradients."""
    sections, simulated = list(comparison(dataset)), dataset.manifest.simulated
    figures, label = tables.figures(sections), provenance.SIMULATED * simulated

    def export(table: pd.DataFrame, basis: str, *notes: str) -> Export:
        basis = f"{provenance.SIMULATED_MARK}; " * simulated + basis
        return Export(table, basis, provenance.dataset_notes(dataset, basis, [label, *notes]))

    reasons = [
        f"{row['title']}. {tables.sources_line(row)} {row['reason']}"
        for _, row in figures.drop_duplicates("section").iterrows()
    ]
    main = export(figures, "the nation, default settings", tables.HOW_TO_READ, *reasons)
    parts = {"comparison": Table(lambda: main, partial(tables.all_laid_out, simulated=simulated))}
    summary, notes = [tables.summary(figures, simulated)], main.notes
    nation = next(section.selection for section in sections if section.key == "gradients")
    if nation and not simulated:
        variants = sensitivities(nation)
        about = [tables.variants_summary(variants), tables.ABOUT_VARIANTS]
        varied = export(variants, f"the nation, {provenance.branch_source(nation)}", *about)
        parts["sensitivities"] = Table(lambda: varied, tables.variants_laid_out)
        summary, notes = [*summary, about[0]], [*notes[:-2], about[1], *notes[-2:]]
    return Result(tuple(summary), {}, parts, label=label, _notes=notes)
