"""Charts as PNG or SVG, with no browser or network."""

from typing import Any

from bankaccess.present import fonts, vega
from bankaccess.present.charts import Chart, as_spec

_STYLE: dict[str, Any] = {
    "font": fonts.FAMILY,
    "background": "white",
    "view": {"stroke": None},
    "title": {"fontSize": 16, "offset": 10},
    "axis": {
        "labelFontSize": 12,
        "titleFontSize": 12,
        "titleFontWeight": 400,
        "gridColor": "#e8e8e8",
    },
}


def chart_image(chart: Chart, kind: str, width: int = 620, legend_columns: int = 0) -> bytes:
    spec = as_spec(chart) | {
        "config": _STYLE | {"legend": {"labelFontSize": 12, "columns": legend_columns}}
    }
    if "facet" not in spec:
        spec["width"] = width
    if kind == "svg":
        return vega.svg(spec)
    return vega.png(spec, scale=2.5)
