from .command import broadband
from .model.fit import MARGIN, MARGIN_LIMITS, SOURCES
from .model.overlap import LOW_TIERS
from .model.published import FLOORS
from .view import page

__all__ = ["FLOORS", "LOW_TIERS", "MARGIN", "MARGIN_LIMITS", "SOURCES", "broadband", "page"]
