from .report.extra_page import ExtraPage
from .report.pdf import make_brief
from .view import button

__all__ = ["ExtraPage", "button", "make_brief"]
