"""The list of comparisons, and running them on a dataset."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from bankaccess.base.cache import cached
from bankaccess.base.errors import UnavailableError
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.selection import Selection
from bankaccess.topics import competition, gradients
from bankaccess.topics.validation.model import nation, paper, published, regulators
from bankaccess.topics.validation.model.rows import Figures, Row, Unit


@dataclass(frozen=True)
class Section:
    """The rows from one source. With no `selection`, `unavailable` says why ours are missing."""

    key: str
    rows: tuple[Row, ...]
    selection: Selection | None
    unavailable: str = ""


@cached
def _section(
    dataset: Dataset,
    key: str,
    rows: tuple[Row, ...],
    compute: Callable[[Selection], Figures],
    years: tuple[int, ...] = published.PAPER_YEARS,
) -> Section:
    try:
        selection = nation.nearest_to(dataset, years)
        ours = compute(selection)
    except UnavailableError as reason:
        return Section(key, rows, None, str(reason))
    filled = (Row(r.key, r.unit, r.published, *map(float, ours[r.key])) for r in rows)
    return Section(key, tuple(filled), selection)


def _rows(unit: Unit, figures: Mapping[str, float]) -> tuple[Row, ...]:
    return tuple(Row(key, unit, value) for key, value in figures.items())


def _table_a7(metro_core: bool) -> dict[str, float]:
    column = gradients.published_gradients(gradients.Specification(metro_core=metro_core), False)
    return {term: column.estimate[term] for term in published.WITH_POSTAL}


def comparison(dataset: Dataset) -> Iterator[Section]:
    """One section at a time, so that a page can draw each as it is ready."""
    section = partial(_section, dataset)
    units: dict[str, Unit] = {"tracts": "count", "people": "people", "share": "share"}
    fed = tuple(Row(key, units[key], value) for key, value in published.FED_DESERTS.items())
    yield section("deserts", fed, regulators.fed_deserts, (published.FED_YEAR,))
    shares = {"cores": published.HOUSEHOLDS["cores"] / published.HOUSEHOLDS["nation"]}
    for where, races in published.SHARES.items():
        shares |= {f"{where}_{race}": share for race, share in races.items()}
    yield section("population", _rows("share", shares), paper.population)
    yield section("distance", _rows("miles", published.MEDIAN_MILES), paper.distance)
    yield section("gradients", _rows("coefficient", _table_a7(False)), paper.coefficients)
    yield section("core_gradients", _rows("coefficient", _table_a7(True)), paper.core_coefficients)
    shifts = {t: round(published.WITH_POSTAL[t] - b, 3) for t, b in _table_a7(False).items()}
    yield section("postal", _rows("shift", shifts), paper.postal_shifts)
    yield section("segregation", _rows("index", published.SEGREGATION), paper.visitors_segregation)
    case = competition.BBT_SUNTRUST
    divested = _rows("count", dict.fromkeys(("caught", "flagged"), len(case.markets)))
    yield section("merger", divested, regulators.merger, (case.year,))
