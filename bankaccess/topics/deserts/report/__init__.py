"""Deserts, in sentences, tables, charts and maps."""

from bankaccess.topics.deserts.report.exhibits import (
    desert_map,
    figures,
    group_chart,
    group_table,
    summary,
    walk_table,
)
from bankaccess.topics.deserts.report.labels import RULES, basis_line

__all__ = [
    "RULES",
    "basis_line",
    "desert_map",
    "figures",
    "group_chart",
    "group_table",
    "summary",
    "walk_table",
]
