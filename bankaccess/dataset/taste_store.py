"""Tastes on disk: one JSON file beside the dataset's tables, with an entry for each place."""

import dataclasses
import json
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from bankaccess.base.atomic import locked, write_atomically
from bankaccess.base.errors import InputError
from bankaccess.dataset.schema import Dataset
from bankaccess.dataset.tastes import Brand, Preferences, Tastes

FORMAT_VERSION = 1
FILE = "tastes.json"


def _tastes(entry: dict[str, Any]) -> Tastes:
    def frozen(fields: dict[str, Any]) -> dict[str, Any]:
        return {k: tuple(v) if isinstance(v, list) else v for k, v in fields.items()}

    brands = [Brand(**brand) for brand in entry["brands"]]
    quartiles = [Preferences(**frozen(quartile)) for quartile in entry["quartiles"]]
    return Tastes(**frozen(entry | {"brands": brands, "quartiles": quartiles}))


def load(folder: Traversable, geography: str) -> tuple[Tastes, ...]:
    """None if the dataset has since been rebuilt on another geography."""
    path = folder / FILE
    if not path.is_file():
        return ()
    try:
        document = json.loads(path.read_bytes())
        if document["format_version"] <= FORMAT_VERSION:
            return tuple(map(_tastes, document["places"])) * (document["geography"] == geography)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged. Delete it, and estimate again.") from error
    raise InputError(f"{path} is from a newer version. Upgrade bankaccess.")


def folder_of(dataset: Dataset) -> Path:
    """Where what is estimated on the dataset can be saved."""
    if dataset.folder is None:
        raise InputError(
            "This dataset is not a folder, so nothing can be saved with it. Turn a packed one "
            "into a folder with `bankaccess unpack`."
        )
    return dataset.folder


def store(dataset: Dataset, place: str, tastes: Tastes | None) -> None:
    """Replace one place's tastes, or with None remove them. Other places' stay."""
    folder = folder_of(dataset)
    try:
        with locked(folder):
            kept = [each for each in load(folder, dataset.geography) if each.place != place]
            document = {
                "format_version": FORMAT_VERSION,
                "geography": dataset.geography,
                "places": [dataclasses.asdict(each) for each in [*kept, tastes] if each],
            }
            write_atomically(folder / FILE, json.dumps(document, indent=1).encode())
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
