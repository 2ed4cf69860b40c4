"""Opening a packed dataset, and packing the one shown."""

import hashlib
import os
from functools import partial

import streamlit as st

from bankaccess.base import paths
from bankaccess.dashboard import layout
from bankaccess.dataset import pack, pack_file, store
from bankaccess.dataset.locate import locate
from bankaccess.sources.files.blobs import Blob


def _show_everyone(blob: Blob) -> None:
    """A dataset already on this computer is never written over."""
    folder = paths.home() / "dataset"
    if not store.is_vacant(folder):
        folder = paths.home() / "packs" / hashlib.sha256(blob.data).hexdigest()[:16]
    if not store.exists(folder):
        pack.unpack(blob, folder)
    os.environ[paths.DATA_VARIABLE] = str(folder)


def section() -> None:
    st.subheader("A packed dataset")
    is_first = store.is_vacant(paths.home() / "dataset")
    layout.text(
        "One person downloads, and everyone else opens one file with no network. It is shown to "
        "everyone who uses this dashboard,",
        "and becomes this computer's dataset."
        if is_first
        else "until the dashboard is closed. This computer's own dataset is kept.",
    )
    file = st.file_uploader(
        "A file made by `bankaccess pack`", key="pack", max_upload_size=pack_file.LIMITS.megabytes
    )
    with st.container(horizontal=True):
        is_asked = st.button("Open this dataset", disabled=file is None)
        if source := locate():
            st.download_button(
                "Pack the dataset shown",
                partial(pack.packed, source),
                "dataset.bankaccess",
                on_click="ignore",
                icon=":material/download:",
            )
    if is_asked and file:
        with layout.explaining_errors(), st.spinner("Checking the file…"):
            _show_everyone(Blob(file.name, file.getvalue()))
            st.rerun()
