"""The controls that choose the rows of a file: by label, by date and by month."""

from calendar import month_abbr
from functools import partial

import streamlit as st

from tailpath.server.wire import short_hash
from tailpath.state.file_import import FileImport
from tailpath.state.typed import TextBox
from tailpath.ui.components import words_box
from tailpath.ui.notices import plain
from tailpath.ui.sample_choice import choose, held_for
from tailpath.ui.widgets import pills

_MOST_LABEL_COLUMNS = 8


def _set_labels(name: str, file: FileImport, labels: list[str]) -> None:
    where = {**(file.arguments.get("where") or {}), name: labels}
    choose(file, where={column: kept for column, kept in where.items() if kept} or None)


def _set_end(file: FileImport, side: int, text: str | None) -> None:
    ends = list(file.arguments.get("between") or (None, None))
    ends[side] = text
    choose(file, between=ends if any(ends) else None)


def row_controls(file: FileImport) -> None:
    """Nothing, if the file has neither labels nor dates."""
    if file.options is None:
        return
    given, offered = file.arguments, file.options.labels
    where: dict[str, list[str]] = {}
    for name, label in file.given("where"):
        where.setdefault(name, []).append(label)
    columns = list(dict.fromkeys([*list(offered)[:_MOST_LABEL_COLUMNS], *where]))
    dated = given.get("dates", file.options.guessed.get("dates"))
    if not (columns or dated):
        return
    with st.expander("Which rows are used"):
        for name in columns:
            kept = where.get(name, [])
            labels = list(dict.fromkeys([*offered.get(name, ()), *kept]))
            key = f"where-{short_hash((id(file.document), name, labels))}"
            st.multiselect(
                plain(f"Rows whose “{name}” is"),
                labels,
                placeholder="Anything",
                **held_for(file, key, kept, partial(_set_labels, name)),
            )
        if not dated:
            return
        ends = given.get("between") or (None, None)
        for side, (label, place) in enumerate(zip(("From", "To"), st.columns(2), strict=True)):
            with place:
                box = TextBox(partial(_set_end, file, side))
                name = f"between-{side}-{id(file.document)}"
                words_box(label, name, ends[side] and str(ends[side]), box, "Year or date")
        months = list(given.get("months") or ())
        pills(
            "Only these months",
            dict(enumerate(month_abbr[1:], 1)),
            **held_for(
                file,
                f"months-{id(file.document)}",
                months,
                lambda f, new: choose(f, months=sorted(new) or None),
            ),
        )
