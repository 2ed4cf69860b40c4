from .view.page import page
from .view.tools import close_branches

__all__ = ["close_branches", "page"]
