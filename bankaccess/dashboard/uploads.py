"""Taking files from a viewer: visits, and lists of sites with a preview and column mapping."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from bankaccess.base.branch_list import BranchList
from bankaccess.dashboard import exhibits, layout
from bankaccess.sources import own_branches
from bankaccess.sources.files.blobs import Blob
from bankaccess.sources.own_branches import LIMITS, ROLES

PREVIEW_ROWS = 8
Filler = Callable[[Path, Callable[[str], None]], None]  # writes files into a folder


def visit_files(label: str, key: str) -> Filler | None:
    files = st.file_uploader(label, accept_multiple_files=True, key=key)

    def fill(folder: Path, progress: Callable[[str], None]) -> None:
        for number, file in enumerate(files):
            (folder / str(number)).mkdir()
            name = Path(file.name.replace("\\", "/")).name.lstrip(".")[-100:] or "upload"
            (folder / str(number) / name).write_bytes(file.getvalue())

    return fill if files else None


def site_list(label: str, key: str) -> BranchList | None:
    """The uploaded list once it can be read. It lives in this viewer's session and nowhere else."""
    file = st.file_uploader(label, key=key, max_upload_size=LIMITS.megabytes)
    opened = f"_{key}_opened"
    if file is None:
        st.session_state.pop(opened, None)
        return None
    if st.session_state.get(opened, [None])[0] != file.file_id:
        with st.spinner("Reading the file…"):
            table, notes = own_branches.open_list(Blob(file.name, file.getvalue()))
            guesses = {role: own_branches.candidates(table, role) for role in ROLES}
        st.session_state[opened] = file.file_id, table, notes, guesses
    _, table, notes, guesses = st.session_state[opened]

    layout.note(f"The first rows of {len(table.cells):,}:")
    exhibits.text_table(
        table.cells.head(PREVIEW_ROWS).rename_axis("#").reset_index(allow_duplicates=True)
    )
    columns: dict[str, str | None] = {}
    for role in layout.in_columns(list(ROLES), across=len(ROLES)):
        options = list(table.cells)
        is_sure = len(guesses[role]) == 1
        choice = st.selectbox(
            ROLES[role].capitalize(),
            [None, *options],
            index=options.index(guesses[role][0]) + 1 if is_sure else 0,
            format_func=lambda header: "(none)" if header is None else header,
            key=f"{key}-{role}-{file.file_id}",
        )
        # An ambiguous coordinate is left unmapped, so that the reader explains the ambiguity.
        if choice or is_sure or role not in ("lat", "lon"):
            columns[role] = choice
        if choice is None and len(guesses[role]) > 1:
            layout.warn(f"Choose between {' and '.join(guesses[role])}: they differ.")
    with st.container(horizontal=True):
        thousands = st.checkbox(
            "Deposits are in thousands of dollars",
            own_branches.is_in_thousands(columns["deposits"]),
            disabled=columns["deposits"] is None,
        )
        skip = st.checkbox("Leave out faulty rows")
    return own_branches.interpret(
        table, columns, thousands=thousands, skip_bad_rows=skip, notes=notes
    )
