from .api import competition
from .model.markets import Definition
from .model.merger import screen
from .model.published import BBT_SUNTRUST
from .view.page import page

__all__ = ["BBT_SUNTRUST", "Definition", "competition", "page", "screen"]
