"""What one browser tab remembers, and how it keeps in step with the address bar."""

import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from evtcore.errors import quoted
from evtcore.simulation.study import Study
from tailpath.server import cleanup
from tailpath.server.live_charts import LiveCharts
from tailpath.server.study_runner import StudyRunner
from tailpath.state import links
from tailpath.state.file_import import FileImport
from tailpath.state.samples import OF_A_SAMPLE, Upload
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
    edits: deque[Edit] = field(default_factory=deque)
    touched: bool = False  # whether a control, and not the address bar, asked for this run
    tick_due: bool = False
    ticking: bool = False  # whether this run is only to show more of a study
    addresses: deque[Query] = field(default_factory=lambda: deque(maxlen=8))
    # A run that is being replaced goes on until its next Streamlit call.
    lock: threading.Lock = field(default_factory=threading.Lock)

    def edit(self, edit: Edit) -> None:
        """Queue a change from a callback. It is applied, or refused, when the run begins."""
        self.edits.append(edit)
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
            while self.edits:
                self.view, problems = links.change(self.edits.popleft(), self.view)
                self.notices += problems
            while self.file and self.file.unfitting:
                self.notices.append(self.file.unfitting.pop(0))
            _ = self.view.source
            destination = self.view.settings.get("go_to")
            if destination:
                self.view = replace(self.view, settings=self.view.settings.but(go_to=None))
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

    def adopt(self, upload: Upload, remedies: Mapping[str, Any]) -> None:
        """Make a reading the current sample."""
        self.view = replace(self.view, upload=upload)
        self.edit(lambda s: s.without(OF_A_SAMPLE).but(upload=True, example=None, **remedies))

    def _open_command_file(self) -> None:
        """A new tab opens on the file of `tailpath FILE`, unless its link names another sample."""
        self.file, settings = FileImport.of_command(), self.view.settings
        if self.file is None:
            return
        self.file.remember(settings)
        named = "upload" not in settings and any(name in settings for name in SAMPLE_NAMES)
        if named:
            self.file.remedies = {}
        if (upload := self.file.attempt()) is None:
            return
        if named:
            self.view = replace(self.view, upload=upload)
            return
        self.adopt(upload, self.file.remedies)
        if "upload" in settings:
            self.notices.append(
                f"This is {quoted(upload.name)} as Tailpath was started with it. If the view was "
                "made on another file or column, choose that again on the Data page."
            )

    def _is_new(self, query: Query) -> bool:
        """Whether the user has changed the address.

        The navigation empties it, and a quick second move of a slider can still carry an
        address that this session has already replaced.
        """
        if not query or (self.addresses and query == self.addresses[-1]):
            return False
        return not (self.touched and query in self.addresses)


def _still_connected() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    server, name = runtime.get_instance(), context.session_id
    cleanup.watch(name)
    return lambda: bool(server.is_active_session(name))


def current_session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session(runner=StudyRunner(_still_connected()))
    return st.session_state["session"]
