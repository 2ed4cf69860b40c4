from .command import site
from .model.plan import MOST_EXTRA_WEIGHT, MOST_YEARS, OBJECTIVES, PRIORITIES, offices_in_reach
from .view import page

__all__ = [
    "MOST_EXTRA_WEIGHT",
    "MOST_YEARS",
    "OBJECTIVES",
    "PRIORITIES",
    "offices_in_reach",
    "page",
    "site",
]
