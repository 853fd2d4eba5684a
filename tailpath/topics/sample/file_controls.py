"""The controls that bring in the user's own data."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from evtcore.errors import AmbiguousInput, quoted
from evtcore.io import Options
from evtcore.limits import MAX_FILE_BYTES, MB
from evtcore.parameters import Parameter
from tailpath.server.session import current_session
from tailpath.server.streamlit_internals import forget_uploaded_files
from tailpath.server.wire import short_hash
from tailpath.state.domains import EXAMPLES, TAILS
from tailpath.state.file_import import FileImport
from tailpath.state.typed import NumberBox
from tailpath.state.view import View
from tailpath.topics.sample.first_rows import first_rows
from tailpath.topics.sample.row_controls import row_controls
from tailpath.ui.components import number_box, size_guard
from tailpath.ui.notices import plain
from tailpath.ui.sample_choice import (
    attempt,
    choose,
    choose_sample,
    file_in_use,
    held_for,
    mark_limit,
    put_away,
    take,
    treat,
)
from tailpath.ui.widgets import button, held, menu, segments

_SEPARATORS = {
    ",": "Comma",
    ";": "Semicolon",
    "\t": "Tab",
    "|": "Bar",
    " ": "Spaces",
    "none": "None",
}
_FOUND = "As found"
_LIMIT = Parameter("limit", "The limit")
_HEADER = Parameter("header", "The header row", low=0, high=1e9, integer=True)


def _take_file(key: str) -> None:
    if (file := st.session_state[key]) is not None:
        take(file.name, file.getvalue())
        # The tab has the content now, so an empty uploader takes this one's place.
        forget_uploaded_files()
        st.session_state["files taken"] += 1


def _argument_menu(file: FileImport, label: str, argument: str, options: Mapping[Any, str]) -> None:
    """A menu by position, since an answer may be False, True or any text."""
    values, now = list(options), file.arguments.get(argument)
    if now is None and file.options:
        now = file.options.guessed.get(argument)
    now = tuple(now) if isinstance(now, list) else now
    if now not in options:
        text = ", ".join(now) if isinstance(now, tuple) else str(now or _FOUND)
        values, options = [now, *values], {now: text, **options}
    # The browser answers with an option's text, so other options need another widget.
    key = f"{argument}-{short_hash((id(file.document), list(options.items())))}"
    menu(
        label,
        dict(enumerate(options[value] for value in values)),
        **held_for(
            file, key, values.index(now), lambda f, place: choose(f, **{argument: values[place]})
        ),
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
        row = NumberBox(
            replace(_HEADER, name=f"header-{id(file.document)}"),
            1,
            lambda new: choose(file, header=new or False),
        )
        number_box("Header row (0 for none)", int(header or 0), row)
        choice("Decimal mark", "decimal", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"})
        choice("Dates", "dates", _names(options.date_columns, "None"))
        if file.arguments.get("dates", options.guessed.get("dates")):
            choice("Order in a date", "day_first", {True: "Day first", False: "Month first"})
        choice("Censoring flags", "censored", _names(options.flag_columns, "None"))
        choice("Counts", "counts", _names(options.count_columns, "None"))


def _uploader() -> None:
    key = f"file-{st.session_state.setdefault('files taken', 0)}"
    limit = min(MAX_FILE_BYTES, st.get_option("server.maxUploadSize") * MB)
    st.file_uploader(
        "A table in any common format",
        key=key,
        on_change=_take_file,
        args=(key,),
        max_upload_size=math.ceil(limit / 10**6),  # its megabytes are smaller than ours
    )
    size_guard("upload", limit)
    st.caption(f"Up to {limit // MB} MB. It stays in this server's memory, for this tab only.")


def source_controls(view: View) -> None:
    upload, paste, examples = st.tabs(["Upload", "Paste", "Examples"])
    with upload:
        _uploader()
    with paste.form("paste", border=False):
        st.text_area("A column of numbers, or cells from a spreadsheet", key="pasted", height=130)
        # A longer message closes the connection, and the other widgets travel in the same one.
        size_guard("paste", (st.get_option("server.maxWidgetStateSize") * 10**6 // MB) * MB)
        st.form_submit_button(
            "Read these values",
            width="stretch",
            on_click=lambda: take("Pasted", st.session_state["pasted"].encode(errors="replace")),
        )
    with examples.container(gap="xsmall"):
        for name, about in EXAMPLES.items():
            st.button(about["title"], width="stretch", on_click=choose_sample, args=(name,))

    file, candidate = file_in_use(view), current_session().candidate
    if candidate and not _stands_apart(candidate, file):
        _file_menus(candidate, partial(_other_tail, candidate))
    elif file:
        _file_menus(file, partial(_tail, view))
    elif view.source.kind != "simulated":
        _tail(view)


def _stands_apart(candidate: FileImport, file: FileImport | None) -> bool:
    """Whether another file is in use, which keeps its menus."""
    return file is not None and file.document is not candidate.document


def _tail_choice(**binding: Any) -> None:
    segments(
        "Tail",
        TAILS,
        help="Right: the largest values. Left: the most negative, with signs reversed. "
        "Absolute: both together.",
        **binding,
    )


def _tail(view: View) -> None:
    _tail_choice(**held("tail", view.source.tail, lambda side: treat(tail=side)))
    limit = NumberBox(_LIMIT, 1, partial(mark_limit, view), True)
    number_box("Mark a limit: values at it are lower bounds", None, limit, "An amount")


def _other_tail(candidate: FileImport, key: str = "tail") -> None:
    """For values that were read, but have no right tail."""
    if candidate.reading:
        _tail_choice(**held_for(candidate, key, "right", lambda f, side: attempt(f, tail=side)))


def _file_menus(file: FileImport, tail: Callable[[], None]) -> None:
    options = file.options or Options()
    if len(options.members) > 1:
        _argument_menu(file, "File in the archive", "member", _names(options.members))
    if len(options.sheets) > 1:
        _argument_menu(file, "Sheet", "sheet", _names(options.sheets))
    if options.columns:
        _argument_menu(file, "Column", "column", _names(options.columns))
    tail()
    row_controls(file)
    if options.columns or options.separators or options.sheets:
        _reading_controls(file)


def _read_with_progress(file: FileImport) -> None:
    words = plain(f"Reading {quoted(file.name)}…")
    bar = st.progress(0.0, words)
    current_session().read(file, lambda share: bar.progress(min(max(share, 0.0), 1.0), words))
    st.rerun()


def import_status(view: View) -> None:
    """A reading under way; or why the last file is not in use, with a button for each answer."""
    file, candidate = file_in_use(view), current_session().candidate
    if candidate is None:
        if file and file.question:
            cause = f"The values are in use, but not yet the dates. {file.question.question}"
            st.info(plain(cause), icon=":material/help:")
            _answers(file, file.question)
        if file:
            first_rows(file)
        return
    if candidate.pending:
        _read_with_progress(candidate)
    apart = _stands_apart(candidate, file)
    name = "This choice" if file and not apart else quoted(candidate.name)
    if question := candidate.question:
        st.warning(plain(f"{name} is not in use yet. {question.question}"), icon=":material/help:")
        _answers(candidate, question)
        st.caption("Until you answer, the sample below stays in use.")
    else:
        message = f"{name} is not in use yet. {candidate.problem} The current sample is kept."
        st.error(plain(message), icon=":material/error:")
    with st.container(horizontal=True, vertical_alignment="center"):
        options = candidate.options
        if apart and options and (options.columns or options.separators or options.sheets):
            with st.popover("Read it another way"):
                _file_menus(candidate, partial(_other_tail, candidate, "other-tail"))
        st.button("Discard it", on_click=put_away, type="tertiary", icon=":material/close:")
    first_rows(candidate)


def _answers(file: FileImport, question: AmbiguousInput) -> None:
    for place, answer in enumerate(question.choices):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            choice = partial(choose, file, **{question.argument: answer.value})
            button(plain(answer.label), choice, key=f"answer-{place}")
            st.text(answer.preview)
