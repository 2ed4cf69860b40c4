"""The dataset that the server shows, opened once and shared by all viewers."""

import threading
from functools import lru_cache
from pathlib import Path

from bankaccess.base import cache
from bankaccess.dataset import store
from bankaccess.dataset.locate import locate
from bankaccess.dataset.sample.cache import sample_dataset, sample_folder
from bankaccess.dataset.schema import Dataset

_OPENING = threading.Lock()
_shown: Dataset | None = None


@lru_cache(2)
def _open(folder: Path | None, dataset_id: str) -> Dataset:
    return sample_dataset() if folder is None else store.load(folder)


def current_dataset() -> Dataset:
    """Follows a rebuild without a restart, since the id on disk is part of the cache key."""
    global _shown
    folder = locate()
    with _OPENING:
        held = _open(folder, store.stored_id(folder) if folder else store.stamp(sample_folder()))
        if _shown and _shown.manifest.missing and _shown.manifest != held.manifest:
            cache.clear()  # results hold on to their dataset, and a download makes several
        _shown = held
        return held
