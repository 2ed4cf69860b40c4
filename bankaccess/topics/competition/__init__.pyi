from .command import competition
from .model.equilibrium import LIMITS, Assumptions
from .model.markets import MARKETS, OWNERS
from .view.page import page

__all__ = ["LIMITS", "MARKETS", "OWNERS", "Assumptions", "competition", "page"]
