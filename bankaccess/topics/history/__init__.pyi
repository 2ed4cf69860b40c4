from .command import history
from .view import page

__all__ = ["history", "page"]
