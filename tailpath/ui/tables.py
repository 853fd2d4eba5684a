"""A table on a page, with its downloads."""

from functools import partial

import streamlit as st

from tailpath.scenes.table_files import to_csv, to_latex
from tailpath.scenes.tables import Table
from tailpath.scenes.words import stand_in
from tailpath.server.session import current_session

_FILES = (("CSV", "csv", "text/csv", to_csv), ("LaTeX", "tex", "text/x-tex", to_latex))


def show_table(key: str, table: Table) -> None:
    table = table.noting(stand_in(current_session().view))
    with st.container(key=f"table-{key}", gap=None):
        st.html(table.to_html())
        if not table.rows:
            return
        with st.container(horizontal=True, horizontal_alignment="right"):
            for label, ending, kind, write in _FILES:
                st.download_button(
                    label,
                    partial(write, table),
                    f"tailpath-{key}.{ending}",
                    kind,
                    key=f"download-{key}-{ending}",
                    on_click="ignore",
                    type="tertiary",
                )
