from .report import gain_map, gains_table, who_gains
from .view import page

__all__ = ["gain_map", "gains_table", "page", "who_gains"]
