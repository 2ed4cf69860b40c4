import json

import altair as alt

from bankaccess.dataset.sample.cache import sample_dataset
from bankaccess.measure import groups
from bankaccess.measure.selection import select
from bankaccess.topics.deserts.report import group_chart
from bankaccess.topics.gradients.model.specification import Specification
from bankaccess.topics.gradients.report.charts import coefficient_chart, scatter_chart
from bankaccess.topics.postal.report import gains_chart


def test_charts_written_as_dicts_fit_vega_lites_schema_and_their_own_data():
    selection = select(sample_dataset())
    breakdown = groups.breakdowns(selection.block_groups)[0]
    for spec in (
        group_chart(selection, "area", breakdown),
        gains_chart(selection, breakdown),
        scatter_chart(selection, Specification(), "log_income"),
        coefficient_chart(selection, Specification()),
    ):
        alt.LayerChart.validate(json.loads(json.dumps(spec, allow_nan=False)))
        for layer in spec["layer"]:
            row = layer.get("data", spec["data"])["values"][0]
            channels = layer["encoding"].values()
            assert {channel["field"] for channel in channels if "field" in channel} <= set(row)
