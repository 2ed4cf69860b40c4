from .command import brief
from .report.extra_page import ExtraPage
from .report.pdf import make_brief
from .view import maker

__all__ = ["ExtraPage", "brief", "make_brief", "maker"]
