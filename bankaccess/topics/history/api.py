"""The event study, for Python."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from bankaccess.base.errors import InputError
from bankaccess.dataset.schema import Dataset
from bankaccess.present import provenance
from bankaccess.present.exports import Export
from bankaccess.present.results import Result, Table
from bankaccess.sources import county_tables
from bankaccess.sources.files.blobs import read_blob
from bankaccess.sources.publishers.recognize import list_files
from bankaccess.topics.history import model, report
from bankaccess.topics.history.model import Design, Event

YOUR_FILES = "Your county files"


def history(
    dataset: Dataset | None,
    *,
    files: Sequence[str | PathLike[str]] | str | PathLike[str] = (),
    outcome: str | None = None,
    event: Event = "lost",
    design: Design = "propensity",
    threshold: float = 0.1,
) -> Result:
    """What followed when counties `lost` or `gained` at least the share `threshold` of branches.

    It uses every county, so it takes no scenario or place. With county tables as `files`, the
    dataset is not used and may be None. The figures are `estimate`, `se`, `low`, `high` (in logs
    if `in_logs`) and `treated`. The tables are `effects` and `balance`.
    """
    skipped: Sequence[str] = ()
    if paths := [files] if isinstance(files, str | PathLike) else files:
        blobs = (read_blob(path, county_tables.LIMITS) for path in list_files(map(Path, paths)))
        panel, skipped = county_tables.read_county_tables(blobs)
        dataset = None
    elif dataset is None:
        raise InputError("An event study needs a dataset, or county files.")
    else:
        panel = model.county_panel(dataset)
    name = outcome.lower() if outcome else next(iter(model.outcomes(panel)), "")
    found = model.event_study(panel, name, event, design, threshold)
    source = report.source_of(dataset) if dataset else YOUR_FILES
    basis = report.basis(found, source, design, threshold)
    notes = [f"{basis}.", *report.checks(found, design), report.CANNOT_PROVE]
    return Result(
        (report.summary(found, name, event),),
        {**found.overall, "outcome": name, "in_logs": found.in_logs, "treated": found.treated},
        {
            "effects": Table(
                lambda: Export(found.effects, basis, notes), lambda _: report.effects_table(found)
            ),
            "balance": Table(
                lambda: Export(found.balance, basis, notes), lambda _: report.balance_table(found)
            ),
        },
        label=provenance.SIMULATED * bool(dataset and dataset.manifest.simulated),
        warnings=tuple(skipped),
    )
