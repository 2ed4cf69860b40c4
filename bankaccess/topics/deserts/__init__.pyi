from .model import Rule, classify, limits, rules
from .report import RULES, basis_line, summary
from .view import page, rule_control

__all__ = [
    "RULES",
    "Rule",
    "basis_line",
    "classify",
    "limits",
    "page",
    "rule_control",
    "rules",
    "summary",
]
