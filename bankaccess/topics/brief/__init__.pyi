from .report.extra_page import ExtraPage
from .report.pdf import BriefOptions, make_brief
from .view import button

__all__ = ["BriefOptions", "ExtraPage", "button", "make_brief"]
