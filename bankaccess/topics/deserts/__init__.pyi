from .api import chosen_rule
from .command import RuleOption
from .model import Rule, classify, limits, rules
from .report import RULES, basis_line, summary
from .view import page, rule_control

__all__ = [
    "RULES",
    "Rule",
    "RuleOption",
    "basis_line",
    "chosen_rule",
    "classify",
    "limits",
    "page",
    "rule_control",
    "rules",
    "summary",
]
