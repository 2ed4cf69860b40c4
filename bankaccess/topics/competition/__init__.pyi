from .api import competition
from .model.published import BBT_SUNTRUST
from .view.page import page

__all__ = ["BBT_SUNTRUST", "competition", "page"]
