"""The controls that bring in the user's own data."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from evtcore.errors import quoted
from tailpath.server.session import current_session
from tailpath.server.wire import short_hash
from tailpath.state.domains import EXAMPLES, TAILS
from tailpath.state.file_import import FileImport
from tailpath.state.view import View
from tailpath.ui.notices import plain
from tailpath.ui.sample_choice import (
    choose,
    choose_sample,
    file_in_use,
    put_away,
    take,
    treat,
)
from tailpath.ui.widgets import held, menu, segments

_SEPARATORS = {
    ",": "Comma",
    ";": "Semicolon",
    "\t": "Tab",
    "|": "Bar",
    " ": "Spaces",
    "none": "None",
}
_FOUND = "As found"


def _take_file() -> None:
    if (file := st.session_state["file"]) is not None:
        take(file.name, file.getvalue())
    else:
        put_away()


def _held_for(
    file: FileImport | None, key: str, value: object, on_change: Callable[[Any], None]
) -> dict[str, Any]:
    """As `held`, for a widget about one file.

    When one file replaces another, Streamlit may report the old file's widgets as changed.
    """

    def if_current(new: Any) -> None:
        if file is None or file is current_session().file:
            on_change(new)

    return held(key, value, if_current)


def _argument_menu(file: FileImport, label: str, argument: str, options: Mapping[Any, str]) -> None:
    """A menu by position, since an answer may be False, True or any text."""
    values, now = list(options), file.arguments.get(argument)
    if now is None and file.options:
        now = file.options.guessed.get(argument)
    if now not in options:
        values, options = [now, *values], {now: str(now or _FOUND), **options}
    # The browser answers with an option's text, so other options need another widget.
    key = f"{argument}-{short_hash((id(file), list(options.items())))}"
    menu(
        label,
        dict(enumerate(options[value] for value in values)),
        **_held_for(file, key, values.index(now), lambda place: choose(argument, values[place])),
    )


def _names(names: Sequence[str], nothing: str = "") -> dict[Any, str]:
    return {
        **({False: nothing} if nothing else {}),
        **{name: name or "(no name)" for name in names},
    }


def _reading_controls(file: FileImport) -> None:
    """Every guess of the reader, open to change."""
    assert file.options is not None
    options, choice = file.options, partial(_argument_menu, file)
    with st.expander("How the file is read"):
        if options.encodings:
            choice("Encoding", "encoding", _names(options.encodings))
        if options.separators:
            choice("Separator", "separator", {s: _SEPARATORS.get(s, s) for s in options.separators})
        header = file.arguments.get("header", options.guessed.get("header"))
        st.number_input(
            "Header row (0 for none)",
            min_value=0,
            step=1,
            **_held_for(
                file, "header", int(header or 0), lambda row: choose("header", row or False)
            ),
        )
        choice("Decimal mark", "decimal", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"})
        choice("Dates", "dates", _names(options.date_columns, "None"))
        if file.arguments.get("dates", options.guessed.get("dates")):
            choice("Order in a date", "day_first", {True: "Day first", False: "Month first"})
        choice("Censoring flags", "censored", _names(options.flag_columns, "None"))
        choice("Counts", "counts", _names(options.count_columns, "None"))


def source_controls(view: View) -> None:
    upload, paste, examples = st.tabs(["Upload", "Paste", "Examples"])
    upload.file_uploader("A table in any common format", key="file", on_change=_take_file)
    upload.caption("It stays in this server's memory, for this tab only.")
    with paste.form("paste", border=False):
        st.text_area("A column of numbers, or cells from a spreadsheet", key="pasted", height=130)
        st.form_submit_button(
            "Read these values",
            width="stretch",
            on_click=lambda: take("Pasted", st.session_state["pasted"].encode(errors="replace")),
        )
    with examples.container(gap="xsmall"):
        for name, about in EXAMPLES.items():
            st.button(about["title"], width="stretch", on_click=choose_sample, args=(name,))

    file = file_in_use(view)
    options = file.options if file else None
    if file and options:
        if len(options.members) > 1:
            _argument_menu(file, "File in the archive", "member", _names(options.members))
        if len(options.sheets) > 1:
            _argument_menu(file, "Sheet", "sheet", _names(options.sheets))
        if options.columns:
            _argument_menu(file, "Column", "column", _names(options.columns))
    if file.reading if file else view.source.kind != "simulated":
        tail = "right" if file and file.problem else view.source.tail
        segments(
            "Tail",
            TAILS,
            help="Right: the largest values. Left: the most negative, with signs reversed. "
            "Absolute: both together.",
            **_held_for(file, "tail", tail, lambda side: treat(view, tail=side)),
        )
    if file and options and (options.columns or options.separators or options.sheets):
        _reading_controls(file)


def _read_with_progress(file: FileImport) -> None:
    words = plain(f"Reading {quoted(file.name)}…")
    bar = st.progress(0.0, words)
    current_session().read(file, lambda share: bar.progress(min(max(share, 0.0), 1.0), words))
    st.rerun()


def import_status() -> None:
    """A reading under way; or why the last file is not in use, with a button for each answer."""
    file = current_session().file
    if file is None:
        return
    if file.pending:
        _read_with_progress(file)
    question = file.question
    cause = question.question if question else file.problem
    message = plain(f"{quoted(file.name)} is not in use yet. {cause}")
    if question is None:
        if file.problem:
            st.error(f"{message} The current sample is kept.", icon=":material/error:")
        return
    if file.problem:
        st.warning(message, icon=":material/help:")
    elif current_session().view.source.kind == "upload":
        st.info(
            plain(f"The values are in use, but not yet the dates. {cause}"),
            icon=":material/help:",
        )
    else:
        return
    for place, answer in enumerate(question.choices):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            st.button(
                plain(answer.label),
                on_click=choose,
                args=(question.argument, answer.value),
                key=f"answer-{place}",
            )
            st.text(answer.preview)
    if file.problem:
        st.caption("Until you answer, the sample below stays in use.")
