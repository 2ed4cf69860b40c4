"""County tables uploaded by a viewer."""

import pandas as pd
import streamlit as st

from bankaccess.base import hosting
from bankaccess.dashboard import layout
from bankaccess.sources.county_tables import read_county_tables
from bankaccess.sources.files.blobs import Blob

_READ = "_county_tables"


def county_tables(label: str) -> pd.DataFrame | None:
    if hosting.is_public():
        return None
    files = st.file_uploader(label, accept_multiple_files=True, key="county-files")
    if not files:
        return None
    ids = [file.file_id for file in files]
    if st.session_state.get(_READ, [None])[0] != ids:
        with st.spinner("Reading the files…"):
            st.session_state[_READ] = (
                ids,
                *read_county_tables(Blob(f.name, f.getvalue()) for f in files),
            )
    _, table, skipped = st.session_state[_READ]
    layout.note(*skipped)
    return table
