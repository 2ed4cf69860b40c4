from .report import build_report, export, source_files
from .view import page

__all__ = ["build_report", "export", "page", "source_files"]
