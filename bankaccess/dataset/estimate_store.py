"""Estimates on disk: a zip for each period, and a manifest that is replaced last."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterable
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

import pandas as pd

from bankaccess.base.atomic import locked, write_atomically
from bankaccess.base.errors import InputError
from bankaccess.dataset.estimates import Estimates, Period

FORMAT_VERSION = 1
FOLDER, MANIFEST = "estimates", "estimates.json"
_TABLES = ("homes", "sites", "visits")
_HEADER = ("method", "radius", "beta", "se", "simulated")


def period_bytes(period: Period) -> bytes:
    buffer = io.BytesIO()
    facts = {name: getattr(period, name) for name in ("label", "beta", "se", "summary")}
    with zipfile.ZipFile(buffer, "w") as archive:  # ZipInfo has a fixed date, so bytes repeat
        archive.writestr(zipfile.ZipInfo("period.json"), json.dumps(facts))
        for name in _TABLES:
            data = getattr(period, name).to_parquet(index=False, compression="zstd")
            archive.writestr(zipfile.ZipInfo(f"{name}.parquet"), data)
    return buffer.getvalue()


def read_period(data: bytes, geoids: pd.Index) -> Period:
    """A block group that the dataset no longer holds gets the row −1."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        homes, sites, visits = (
            pd.read_parquet(io.BytesIO(archive.read(f"{n}.parquet"))) for n in _TABLES
        )
        facts = json.loads(archive.read("period.json"))
    homes = homes.set_axis(geoids.get_indexer(homes["geoid"]))
    return Period(**facts, homes=homes, sites=sites, visits=visits)


def assemble(header: dict[str, Any], periods: Iterable[bytes], geoids: pd.Series) -> Estimates:
    index, identity, opened = pd.Index(geoids), hashlib.sha256(), []
    for data in periods:
        identity.update(data)
        opened.append(read_period(data, index))
    facts = {name: header[name] for name in _HEADER}
    return Estimates(
        identity.hexdigest()[:16], **facts, notes=tuple(header["notes"]), periods=tuple(opened)
    )


def save(dataset_folder: Path, header: dict[str, Any], periods: Iterable[bytes]) -> None:
    """`header` names the geography that the estimates belong to, under "geography"."""
    folder, files = dataset_folder / FOLDER, []
    try:
        with locked(dataset_folder):
            for data in periods:
                files.append(f"period-{hashlib.sha256(data).hexdigest()[:32]}.zip")
                write_atomically(folder / files[-1], data)
            document = {"format_version": FORMAT_VERSION, **header, "periods": files}
            write_atomically(folder / MANIFEST, json.dumps(document, indent=1).encode())
            for old in folder.glob("period-*.zip"):
                if old.name not in files:
                    old.unlink()
    except OSError as error:
        raise InputError(f"Cannot write to {dataset_folder}: {error.strerror}.") from error


def load(dataset_folder: Traversable, geography: str, geoids: pd.Series) -> Estimates | None:
    """None if there are none, or if the dataset has since been rebuilt on another geography."""
    folder = dataset_folder / FOLDER
    if not (folder / MANIFEST).is_file():
        return None
    try:
        document = json.loads((folder / MANIFEST).read_bytes())
        if document["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"The estimates in {folder} are from a newer version. Upgrade bankaccess."
            )
        if document["geography"] != geography:
            return None
        return assemble(
            document, ((folder / Path(n).name).read_bytes() for n in document["periods"]), geoids
        )
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile) as error:
        raise InputError(
            f"The estimates in {folder} are damaged. Delete that folder, and estimate again."
        ) from error
