"""The dataset that the server shows, opened once and shared by all viewers."""

import gc
import threading
from functools import lru_cache
from pathlib import Path

from bankaccess.dataset import store
from bankaccess.dataset.locate import locate
from bankaccess.dataset.sample.cache import sample_dataset, sample_folder
from bankaccess.dataset.schema import Dataset

_OPENING = threading.Lock()


@lru_cache(1)
def _open(folder: Path | None, dataset_id: str) -> Dataset:
    gc.collect()  # a download makes several datasets, and each is in a cycle with its results
    return sample_dataset() if folder is None else store.load(folder)


def current_dataset() -> Dataset:
    """Follows a rebuild without a restart, since the id on disk is part of the cache key."""
    folder = locate()
    with _OPENING:
        return _open(folder, store.stored_id(folder) if folder else store.stamp(sample_folder()))
