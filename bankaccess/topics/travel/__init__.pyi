from .model.surplus import DOLLARS_A_MILE, of_edits, of_postal_banking, of_scenario
from .report.surplus import value_notes, value_table
from .view.page import page
from .view.trip_value import value_of_years, value_section

__all__ = [
    "DOLLARS_A_MILE",
    "of_edits",
    "of_postal_banking",
    "of_scenario",
    "page",
    "value_notes",
    "value_of_years",
    "value_section",
    "value_table",
]
