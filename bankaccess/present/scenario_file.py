"""Scenarios as small, versioned JSON files, and edits as text for a link."""

import base64
import dataclasses
import json
import os
import zlib
from pathlib import Path
from typing import Any

from bankaccess.base.atomic import write_atomically
from bankaccess.base.errors import InputError
from bankaccess.measure.edits import Edits, NewBranch
from bankaccess.measure.scenario import Scenario
from bankaccess.sources.files.blobs import Blob, Limits, read_blob

FORMAT, FORMAT_VERSION = "bankaccess scenario", 2
LIMITS = Limits(megabytes=20, rows=0)
_SETTINGS = ("year", "beta", "radius", "quality", "postal")
_UNREADABLE = (ValueError, KeyError, TypeError, OverflowError, RecursionError, zlib.error)


def _settings(version: int) -> tuple[str, ...]:
    return (*_SETTINGS, "credit_unions") if version >= 2 else _SETTINGS


def _edits_json(edits: Edits) -> dict[str, Any]:
    return {"closed": sorted(edits.closed), "opened": list(map(dataclasses.asdict, edits.opened))}


def _edits(document: dict[str, Any]) -> Edits:
    closed = document["closed"]
    if not isinstance(closed, list) or not all(type(n) is int and abs(n) < 2**62 for n in closed):
        raise InputError('"closed" must be a list of site numbers.')
    return Edits(closed, [NewBranch(**branch) for branch in document["opened"]])


def scenario_bytes(scenario: Scenario) -> bytes:
    # The oldest format that holds it, so that an older release reads it rightly or refuses it.
    version = 2 if scenario.credit_unions else 1
    settings = {name: getattr(scenario, name) for name in _settings(version)}
    document = {"format": FORMAT, "format_version": version, **settings}
    return json.dumps(document | _edits_json(scenario.edits), indent=1).encode()


def parse_scenario(blob: Blob) -> Scenario:
    try:
        document = json.loads(blob.data)
        if document["format"] != FORMAT:
            raise KeyError("format")
        if document["format_version"] > FORMAT_VERSION:
            raise InputError("it is from a newer version. Upgrade bankaccess.")
        settings = {name: document[name] for name in _settings(document["format_version"])}
        return Scenario(**settings, edits=_edits(document))
    except InputError as error:
        raise InputError(f"{blob.name} cannot be used: {error}") from error
    except _UNREADABLE as error:
        raise InputError(f"{blob.name} is not a scenario saved by bankaccess.") from error


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write the settings and edits. A user's own list of branches is not included."""
    write_atomically(Path(path), scenario_bytes(scenario))


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a file written by `save_scenario` or downloaded from the planner."""
    return parse_scenario(read_blob(Path(path), LIMITS))


def edits_to_text(edits: Edits) -> str:
    packed = zlib.compress(json.dumps(_edits_json(edits), separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def edits_from_text(text: str) -> Edits:
    try:
        packed = base64.urlsafe_b64decode(text + "==")
        return _edits(json.loads(zlib.decompressobj().decompress(packed, LIMITS.bytes)))
    except _UNREADABLE as error:
        raise InputError(
            "The link's planner edits are missing or cut short. Ask for the scenario file."
        ) from error
