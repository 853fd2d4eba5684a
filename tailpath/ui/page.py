"""The frame of every page: title, the sample bar, and the three areas."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module

import streamlit as st

from evtcore.errors import quoted
from tailpath.server.session import Notice, Plan, current_session
from tailpath.server.streamlit_internals import Container
from tailpath.state.samples import why_no_paths
from tailpath.state.view import DEFAULT_ESTIMATORS, View
from tailpath.ui.components import on_demand, page_frame
from tailpath.ui.notices import warn
from tailpath.ui.sample_bar import sample_bar
from tailpath.ui.sample_choice import choose_sample
from tailpath.ui.widgets import action, button

_WITHOUT_PATHS = ("Data", "Efficiency", "Lessons", "The papers")


@dataclass(frozen=True)
class Page:
    """`main` and `controls` share the first screen; `more` scrolls past the controls."""

    view: View
    controls: Container
    main: Container
    _more: Container

    @property
    @contextmanager
    def more(self) -> Iterator[None]:
        with self._more, on_demand():
            yield


@cache
def _load_scipy_soon() -> None:
    """Its import takes half a second, which the first drag of τ would otherwise wait for."""
    timer = threading.Timer(0.3, import_module, ["scipy.special"])
    timer.daemon = True
    timer.start()


def open_page(
    title: str,
    question: str,
    *,
    family: str = "excesses",
    axis: str = "k",
    estimators: tuple[str, ...] = DEFAULT_ESTIMATORS,
    simulates: bool = False,
    studies: Plan | None = None,
    opening: Mapping[str, object] | None = None,
    example: str = "",
) -> Page:
    """Begin a page. `family`, `axis` and `estimators` hold until the user chooses their own.

    `opening` is the estimator of ρ for a bare address. Unlike those, it is written into the
    address, so that a link without it keeps its meaning. So is `example`, which becomes the
    sample if none has been chosen.
    """
    session = current_session()
    defaults = {"family": family, "axis": axis, "estimators": estimators, "simulates": simulates}
    view = session.begin(
        title, {f"page_{name}": v for name, v in defaults.items()}, studies, opening or {}, example
    )
    st.set_page_config(page_title=f"{title} · Tailpath")
    with st.container(key="heading", horizontal=True, vertical_alignment="bottom"):
        st.title(title, anchor=False, width="content")
        st.caption(question, width="content")
        page_frame()
    sample_bar(view)
    # Always present, so that a message that comes or goes does not remount the charts below.
    with st.container(key="notices"):
        if view.awaits_upload:
            _ask_for_the_file(view, title)
        for place, notice in enumerate(session.notices):
            _show_notice(notice, place)
        if (
            title != "Data"
            and (file := session.candidate)
            and file.from_command
            and not view.upload
        ):
            warn(f"{quoted(file.name)} is not in use yet. {file.problem}")
            st.page_link("pages/data.py", label="Settle this", icon=":material/upload_file:")
        if title != "Risk" and (why := why_no_paths(view.source)):
            warn(f"{why} Return levels can be estimated from values of either sign.")
            st.page_link("pages/risk.py", label="Estimate a level", icon=":material/arrow_forward:")
            if title not in _WITHOUT_PATHS:
                st.stop()
    with st.container(key="bench"):
        page = Page(view, *(st.container(key=area) for area in ("controls", "main", "more")))
    _load_scipy_soon()
    return page


def _show_notice(notice: Notice, place: int) -> None:
    """It goes with the next edit, link or page, or when it is dismissed."""

    def dismiss() -> None:
        session = current_session()
        session.notices = [other for other in session.notices if other is not notice]

    with st.container(horizontal=True, vertical_alignment="center"):
        warn(notice.text)
        if notice.edit:
            action(notice.button, notice.edit, key=f"notice-{place}", width="content")
        button("Dismiss", dismiss, key=f"dismiss-{place}", type="tertiary")


def _ask_for_the_file(view: View, title: str) -> None:
    if upload := view.upload:
        warn(
            f"This view was made on another file than {quoted(upload.name)}. Upload that file "
            "again to see it. Until then a simulated sample stands in."
        )
        st.button("Return to the last file", on_click=choose_sample, args=("upload",))
    else:
        warn(
            "This view was made on your own data, which a link or a reload does not keep. Your "
            "settings are kept: upload the file again to see them on it. Until then a simulated "
            "sample stands in."
        )
    if title != "Data":
        st.page_link("pages/data.py", label="Upload the file again", icon=":material/upload_file:")
