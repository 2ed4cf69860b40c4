from .command.building import build, pack, unpack
from .command.fetching import fetch
from .report import build_report, export, source_files
from .view import page

__all__ = ["build", "build_report", "export", "fetch", "pack", "page", "source_files", "unpack"]
