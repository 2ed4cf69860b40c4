"""The commands."""

from bankaccess.topics.datasets.command.building import build, pack, unpack
from bankaccess.topics.datasets.command.fetching import fetch

__all__ = ["build", "fetch", "pack", "unpack"]
