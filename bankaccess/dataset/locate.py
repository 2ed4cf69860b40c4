"""Which dataset is meant, when none or only a name is given."""

import os
from pathlib import Path

from bankaccess.base import paths
from bankaccess.dataset import store
from bankaccess.dataset.sample.cache import sample_dataset
from bankaccess.dataset.schema import Dataset


def locate(path: str | os.PathLike[str] | None = None) -> Path | None:
    """The dataset's folder or pack, or None for the sample.

    A folder that was named is never replaced by the sample: a typing slip must not turn into
    simulated figures.
    """
    named = paths.named_dataset() if path is None else Path(path).expanduser()
    if named is None:
        return None if store.is_vacant(paths.default_dataset()) else paths.default_dataset()
    return None if named == paths.SAMPLE and not store.exists(named) else named


def open_dataset(path: str | os.PathLike[str] | None = None) -> Dataset:
    """The dataset at `path`, in $BANKACCESS_DATA, or in the user's data folder, in that order.

    `path` is a folder, or a file made by `bankaccess pack`. With none of those, or with the
    name "sample", it is the simulated sample.
    """
    folder = locate(path)
    return sample_dataset() if folder is None else store.load(folder)
