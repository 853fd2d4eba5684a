"""What one browser tab remembers, and how it keeps in step with the address bar."""

import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from evtcore.errors import InputError, quoted
from evtcore.simulation.study import Study
from tailpath.server import cleanup, streamlit_internals
from tailpath.server.live_charts import LiveCharts
from tailpath.server.study_runner import StudyRunner
from tailpath.state import links
from tailpath.state.file_import import FileImport
from tailpath.state.samples import Upload, fitting
from tailpath.state.settings import SAMPLE_NAMES, Edit, Settings
from tailpath.state.view import View

Query = dict[str, list[str]]
Plan = Callable[[View], Sequence[Study]]


@dataclass(eq=False)
class Session:
    view: View = field(default_factory=lambda: View(Settings()))
    live: LiveCharts = field(default_factory=LiveCharts)
    runner: StudyRunner = field(default_factory=StudyRunner)
    notices: list[str] = field(default_factory=list)
    file: FileImport | None = None
    page: str = ""
    edits: deque[tuple[Edit, str]] = field(default_factory=deque)
    _unsaid: list[str] = field(default_factory=list)  # notices for the next run
    touched: bool = False  # whether a control, and not the address bar, asked for this run
    tick_due: bool = False
    ticking: bool = False  # whether this run is only to show more of a study
    addresses: deque[Query] = field(default_factory=lambda: deque(maxlen=8))
    # A run that is being replaced goes on until its next Streamlit call.
    lock: threading.Lock = field(default_factory=threading.Lock)

    def edit(self, edit: Edit, then: str = "") -> None:
        """Queue a change from a callback. It is applied, or refused, when the run begins.

        `then` is the script of a page to open if it was applied.
        """
        self.edits.append((edit, then))
        self.touched = True

    def set(self, **changes: Any) -> None:
        self.edit(lambda settings: settings.but(**changes))

    def begin(self, page: str, defaults: Mapping[str, Any], plan: Plan | None) -> View:
        """Bring the view up to date with the address bar, the controls and the page's studies."""
        query = {name: st.query_params.get_all(name) for name in st.query_params}
        with self.lock:
            self.ticking = self.tick_due and page == self.page and not self.touched
            self.tick_due = False
            before = self.view  # keeps the sample in use alive until its successor has it
            if page != self.page:
                self.view = replace(before, windows={}, **defaults)
                self.page, self.notices = page, []
            if self._is_new(query):
                self.view, self.notices = links.follow(query, self.view)
            if self.edits:
                self.notices = []
            if not self.addresses:
                self._open_command_file()
            destination = ""
            while self.edits:
                edit, then = self.edits.popleft()
                changed, problems = links.change(edit, self.view)
                if changed is not self.view:
                    self.view, destination = changed, then or destination
                self.notices += problems
            self.notices, self._unsaid = self.notices + self._unsaid, []
            _ = self.view.source
            results = self.runner.take_up(page, plan(self.view) if plan else ())
            if results != self.view.results:
                self.view = replace(self.view, results=results)
            view = self.view
            _ = view.source
            self.live.open(page, view)
        address = links.address(view)
        written = {name: [text] for name, text in address.items()}
        if written != query:
            st.query_params.from_dict(address)
        self.addresses.extend(q for q in (query, written) if q not in list(self.addresses)[-1:])
        self.touched = False
        if destination:
            st.switch_page(destination)
        return view

    def read(
        self, file: FileImport, progress: Callable[[float], object] | None = None, **remedies: Any
    ) -> None:
        """Make a file the current sample, or leave on it the reason why it cannot be."""
        try:
            self.adopt(file.read(progress), **remedies)
        except InputError as error:
            file.refuse(error)

    def adopt(self, upload: Upload, **remedies: Any) -> None:
        """Make a reading the current sample, with the settings that were made for its column."""
        view, settings = self.view, self.view.settings
        if view.awaits_upload or (view.upload and view.upload.series == upload.series):
            remedies = (settings.leaving_sample().set_aside or {}) | remedies
        kept, problems = fitting(upload, remedies)
        self.view = replace(view, upload=upload)
        self.edit(lambda s: s.leaving_sample().but(upload=True, set_aside=None, **kept.chosen))
        self._unsaid += problems

    def _open_command_file(self) -> None:
        """A new tab opens on the file of `tailpath FILE`, unless its link names another sample."""
        self.file, settings = FileImport.of_command(), self.view.settings
        if self.file is None:
            return
        self.read(self.file)
        if not settings.upload and settings.only(SAMPLE_NAMES):
            self.edits.clear()  # the file stays in the menu of samples
        elif settings.upload and not self.file.problem:
            self._unsaid.append(
                f"This is {quoted(self.file.name)} as Tailpath was started with it. If the view "
                "was made on another file or column, choose that again on the Data page."
            )

    def _is_new(self, query: Query) -> bool:
        """Whether the user has changed the address.

        The navigation empties it, and a quick second move of a slider can still carry an
        address that this session has already replaced.
        """
        if not query or (self.addresses and query == self.addresses[-1]):
            return False
        return not (self.touched and query in self.addresses)


def current_session() -> Session:
    if "session" not in st.session_state:
        session = Session()
        if tab := streamlit_internals.current_tab():
            cleanup.watch(tab)
            session.runner = StudyRunner(partial(streamlit_internals.is_connected, tab))
        st.session_state["session"] = session
    return st.session_state["session"]
