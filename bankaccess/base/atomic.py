"""Writing a file so that it is either whole or untouched."""

import os
import uuid
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from bankaccess.base.errors import InputError

PARTIAL_SUFFIX = ".writing"


def locked(folder: Path) -> AbstractContextManager[Any]:
    """Keeps other writers out of the folder."""
    from filelock import FileLock  # slow to import, and most runs only read

    return FileLock(folder / ".lock")


def write_atomically(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
