from .report import gains_table, who_gains
from .view import page

__all__ = ["gains_table", "page", "who_gains"]
