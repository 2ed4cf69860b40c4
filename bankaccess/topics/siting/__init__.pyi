from .model.plan import offices_in_reach
from .view import page

__all__ = ["offices_in_reach", "page"]
