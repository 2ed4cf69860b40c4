"""The two-page PDF. Text reaches Typst as data, never as markup."""

import dataclasses
import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import typst

from bankaccess.base.errors import UnavailableError
from bankaccess.dataset.schema import Dataset
from bankaccess.measure import groups
from bankaccess.measure import selection as measure_selection
from bankaccess.measure.access import DecileScope
from bankaccess.measure.selection import Selection
from bankaccess.present import fonts, provenance, reproduce
from bankaccess.present.chart_images import chart_image
from bankaccess.present.charts import untitled
from bankaccess.present.map_images import map_image
from bankaccess.present.scenario_file import scenario_bytes
from bankaccess.topics import access, deserts, gradients, postal, travel
from bankaccess.topics.brief.report.extra_page import ExtraPage
from bankaccess.topics.deserts import Rule
from bankaccess.topics.gradients import Specification

_TEMPLATE = Path(__file__).with_name("brief.typ")


@dataclass(frozen=True)
class BriefOptions:
    deciles: DecileScope = "place"
    palette: str = "safe"
    desert_rule: Rule | None = None
    specification: Specification = field(default_factory=Specification)
    cost: float = travel.DOLLARS_A_MILE

    def flags(self, dataset: Dataset) -> list[str]:
        specification = self.specification
        flags = ["--deciles", self.deciles] * (self.deciles != "place")
        flags += ["--palette", self.palette] * (self.palette != "safe")
        flags += deserts.flags(
            dataset, deserts.chosen_rule(dataset, self.desert_rule), "--desert-rule"
        )
        flags += ["--cost", f"{self.cost:g}"] * (self.cost != travel.DOLLARS_A_MILE)
        flags += ["--metro-core"] * specification.metro_core + ["--age"] * specification.age
        return flags + ["--cluster", specification.cluster] * (specification.cluster != "auto")


def _limits(selection: Selection) -> str:
    counted = (
        "ATMs, banks' limited-service offices and online banking do not count."
        if selection.scenario.credit_unions
        else "Access counts only banks' full-service branches: not credit unions, ATMs or online "
        "banking."
    )
    route = selection.distance.route
    return f"Distances are {route}s from each block group's center of population. {counted}"


def _cells(table: pd.DataFrame) -> list[list[str]]:
    return [list(table), *table.to_numpy().tolist()]


def _gradients(selection: Selection, specification: Specification) -> dict[str, Any]:
    try:
        fit = gradients.gradients_by_level(selection, specification)[selection.scenario.postal]
    except UnavailableError as reason:
        return {"lead": str(reason), "sentences": [], "chart": None, "note": ""}
    published = gradients.published_gradients(specification, selection.quality.has_demand)
    chart = untitled(gradients.coefficient_chart(selection, specification), 240)
    notes = [
        gradients.regression_method(selection, specification, fit),
        provenance.from_tracts(fit.income_from_tract, fit.race_from_tract),
        f"Published figures are not computed here: {published.source}.",
        gradients.NOT_CAUSAL,
    ]
    return {
        "lead": gradients.gradient_question(selection),
        "sentences": [gradients.gradient_sentence(term, fit) for term in gradients.TERMS[:4]],
        "chart": chart_image(chart, "svg", width=400, legend_columns=3).decode(),
        "note": " ".join(filter(None, notes)),
    }


def _postal(selection: Selection) -> dict[str, Any]:
    if not selection.dataset.has("post_offices"):
        return {"lead": "This dataset has no post offices.", "table": None, "note": ""}
    shown, table = (
        selection.but(postal=measure_selection.gain_level(selection)),
        postal.gains_table(selection),
    )
    return {
        "lead": f"{access.postal_summary(shown)} {postal.who_gains(shown)}",
        "table": _cells(table[~table["Group"].str.endswith("not known")]),
        "note": " ".join(
            [
                "Low, median and high give post offices the quality of the 10th, 50th and 90th "
                "percentile branch.",
                postal.RATIO_OF_MEDIANS,
                groups.AREA_RULE,
                *provenance.postal_caveats(selection),
            ]
        ),
    }


def _worth(selection: Selection, cost: float) -> dict[str, Any] | None:
    try:
        table = travel.of_scenario(selection, cost)
    except UnavailableError:
        return None
    lead, rows, notes = travel.for_brief(table, selection, cost)
    return {"lead": lead, "table": _cells(rows), "note": " ".join(notes)}


def _extra_page(page: ExtraPage) -> dict[str, Any]:
    return {
        "title": page.title,
        "lead": page.lead,
        "map": page.dot_map is not None,
        "chart": page.chart and chart_image(untitled(page.chart, 230), "svg", width=300).decode(),
        "table": _cells(page.table.map(lambda cell: cell[:60])) if len(page.table) else None,
        "note": " ".join(page.notes),
    }


def make_brief(
    selection: Selection, options: BriefOptions | None = None, extra: ExtraPage | None = None
) -> bytes:
    options, dataset = options or BriefOptions(), selection.dataset
    rule = deserts.chosen_rule(dataset, options.desert_rule)
    dot_map = access.access_map(selection, options.deciles, options.palette)
    with ThreadPoolExecutor(1) as pool:
        picture = pool.submit(map_image, dot_map, "png", height=5.9, captioned=False)
        content = {
            "title": selection.place.label,
            "date": f"{date.today():%B %Y}",
            "basis": provenance.basis(selection),
            "warning": provenance.simulation_warning(selection),
            "lead": access.summary(selection),
            "figures": [dataclasses.asdict(f) for f in access.figures(selection)],
            "map_note": f"Each dot is a block group. {provenance.unit(selection)} "
            f"{provenance.decay(selection.beta)} {provenance.MAP_CREDIT}",
            "deserts": deserts.summary(selection.without_visits, rule),
            "desert_note": " ".join(
                [
                    *deserts.about_postal(selection),
                    deserts.definition(selection, rule),
                    *deserts.warnings(selection, rule),
                ]
            ),
            "gradients": _gradients(selection, options.specification),
            "postal": _postal(selection),
            "worth": _worth(selection, options.cost),
            "caveats": " ".join([*provenance.caveats(selection), _limits(selection)]),
            "sources": f"{provenance.sources(dataset)} Dataset {dataset.id}.",
            "command": reproduce.command(
                selection,
                *(extra.command if extra else ["brief", *options.flags(dataset), "-o"]),
                "brief.pdf",
            ),
            "scenario": scenario_bytes(selection.scenario).decode()
            if selection.scenario.edits
            else None,
            "extra": extra and _extra_page(extra),
        }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "map.png").write_bytes(picture.result())
        if extra and extra.dot_map:
            (folder / "extra.png").write_bytes(
                map_image(extra.dot_map, "png", extra.overlays, height=4.2, captioned=False)
            )
        (folder / "content.json").write_text(json.dumps(content), "utf-8")
        (folder / "brief.typ").write_bytes(_TEMPLATE.read_bytes())
        return bytes(
            typst.compile(
                str(folder / "brief.typ"), font_paths=[str(fonts.FOLDER)], ignore_system_fonts=True
            )
        )
