from .command import travel
from .model.instruments import INSTRUMENTS
from .model.surplus import (
    DOLLAR_LIMITS,
    DOLLARS_A_MILE,
    of_edits,
    of_postal_banking,
    of_scenario,
    of_years,
)
from .report.surplus import value_notes, value_table
from .view.page import page
from .view.trip_value import value_section

__all__ = [
    "DOLLARS_A_MILE",
    "DOLLAR_LIMITS",
    "INSTRUMENTS",
    "of_edits",
    "of_postal_banking",
    "of_scenario",
    "of_years",
    "page",
    "travel",
    "value_notes",
    "value_section",
    "value_table",
]
