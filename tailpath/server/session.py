"""What one browser tab remembers, and how it keeps in step with the address bar."""

import secrets
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from evtcore.errors import InputError, quoted
from evtcore.simulation.tally import Work
from tailpath.server import cleanup, sign, streamlit_internals
from tailpath.server.live_charts import LiveCharts
from tailpath.server.stopping import Stopped
from tailpath.server.study_runner import StudyRunner
from tailpath.server.tab import Tab, TabCharts
from tailpath.state import budget, links
from tailpath.state.file_import import FileImport
from tailpath.state.samples import Upload, fitting
from tailpath.state.settings import (
    DECLARED,
    OF_A_SAMPLE,
    SAMPLE_NAMES,
    TUNING_NAMES,
    Edit,
    Settings,
)
from tailpath.state.view import View

Query = dict[str, list[str]]
Plan = Callable[[View], Sequence[Work]]

_WORTH_NAMING = 100_000  # values; with fewer, it is not the sample that makes a run slow


class Notice(NamedTuple):
    """A message at the top of the page, perhaps with a button that makes an edit."""

    text: str
    button: str = ""
    edit: Edit | None = None


class Refusal(NamedTuple):
    """Why an edit was not made. The browser shows it beside the control, once for each `id`."""

    text: str
    event: int  # the number of the component's event, or 0 for a widget
    id: str


@dataclass(eq=False)
class Session:
    view: View = field(default_factory=lambda: View(Settings()))
    tab: Tab = field(default_factory=Tab)
    live: LiveCharts = field(default_factory=LiveCharts)
    runner: StudyRunner = field(default_factory=StudyRunner)
    notices: list[Notice] = field(default_factory=list)
    refusal: Refusal | None = None
    file: FileImport | None = None  # the one that the view's upload was read from
    candidate: FileImport | None = None  # one that is being read, is refused, or awaits an answer
    page: str = ""
    _opening: Mapping[str, Any] = field(default_factory=dict)
    edits: deque[tuple[Edit, str, int]] = field(default_factory=deque)
    _unsaid: list[Notice] = field(default_factory=list)  # notices for the next run
    # Runs overlap, each in its own thread with its callbacks, and each has its own cause.
    _cause: threading.local = field(default_factory=threading.local)
    tick_due: bool = False
    ticking: bool = False  # whether this run is only to show more of a study
    addresses: deque[Query] = field(default_factory=lambda: deque(maxlen=8))
    # A run that is being replaced goes on for a moment.
    lock: threading.Lock = field(default_factory=threading.Lock)

    def touch(self, event: int = 0) -> None:
        """Note that a control, and not the address bar, has asked for this run."""
        self._cause.event = event

    @property
    def touched(self) -> bool:
        return bool(self.edits) or hasattr(self._cause, "event")

    def edit(self, edit: Edit, then: str = "") -> None:
        """Queue a change from a callback. It is applied, or refused, when the run begins.

        `then` is the script of a page to open if it was applied.
        """
        self.touch(getattr(self._cause, "event", 0))
        self.edits.append((edit, then, self._cause.event))

    def set(self, **changes: Any) -> None:
        self.edit(lambda settings: settings.but(**changes))

    def begin(
        self,
        page: str,
        defaults: Mapping[str, Any],
        plan: Plan | None,
        opening: Mapping[str, Any],
        example: str = "",
    ) -> View:
        """Bring the view up to date with the address bar, the controls and the page's studies."""
        query = {name: st.query_params.get_all(name) for name in st.query_params}
        with self.lock:
            self.ticking = self.tick_due and page == self.page and not self.touched
            before = self.view  # keeps the sample in use alive until its successor has it
            if arrived := page != self.page:
                settings = self._opened(before.settings, {} if query else opening)
                self.view = replace(before, settings=settings, windows={}, **defaults)
                self.page, self.notices, self.refusal, self._opening = page, [], None, opening
            if self._is_new(query):
                self._follow(query)
            self.tick_due = False
            if not self.addresses:
                self._open_command_file()
            if arrived and example and not query:
                self.edits.append((partial(_unless_chosen, example), "", 0))
            destination = self._apply_edits()
            self.notices, self._unsaid = self.notices + self._unsaid, []
            if (n := self.view.sample.n) > _WORTH_NAMING:
                sign.say(f"Working on {n:,} values")
            results = self.runner.take_up(page, plan(self.view) if plan else ())
            if results != self.view.results:
                self.view = replace(self.view, results=results)
            view = self.view
            _ = view.source
            self.live.open(page, view)
        address = links.address(view)
        written = {name: [text] for name, text in address.items()}
        self.addresses.extend(q for q in (query, written) if q not in list(self.addresses)[-1:])
        vars(self._cause).clear()
        if destination:
            self._unsaid = [*self.notices, *_way_back(before, view)]
            st.switch_page(destination, query_params=address)
        if written != query:
            st.query_params.from_dict(address)
        budget.work(budget.WORK_BYTES * n)
        return view

    def _apply_edits(self) -> str:
        """Apply or refuse each edit in turn, and give the page that one of them opens, if any."""
        destination, said, applied = "", [], False
        if self.edits:
            self.refusal = None
        while self.edits:
            edit, then, event = self.edits[0]
            changed, problems = links.change(edit, self.view)
            self.edits.popleft()  # only now, so that a run that is stopped leaves it to the next
            if changed is not self.view:
                self.view, destination, applied = changed, then or destination, True
            elif self.addresses:  # in a tab's first run there is no control to stand beside
                self.refusal = Refusal(" ".join(problems), event, secrets.token_hex(4))
                continue
            said += [Notice(problem) for problem in problems]
        self.notices = said if applied and self.addresses else self.notices + said
        return destination

    def _opened(self, settings: Settings, opening: Mapping[str, Any]) -> Settings:
        """A page's opening estimator is lent, and does not follow the user unless they moved it."""
        if settings.only(TUNING_NAMES) in ({}, self._opening):
            return settings.reset(TUNING_NAMES).but(**opening)
        return settings

    def take(self, name: str, content: bytes) -> FileImport:
        """A new file, with the choices that were last made for the same content."""
        file, known = FileImport.of(name, content), self.view.settings.leaving_sample().set_aside
        last = next(filter(file.matches, reversed(known or {})), None)
        return file.as_in(last) if last else file

    def read(
        self, file: FileImport, progress: Callable[[float], object] | None = None, **remedies: Any
    ) -> None:
        """Make a file the current sample. If it cannot be, it becomes the candidate."""
        words = f"Reading {quoted(file.name)}"
        try:
            with self.tab.working():
                self.adopt(file.read(progress or partial(sign.say, words)), **remedies)
            self.file, self.candidate, file.pending = file, None, False
        except Stopped:
            self.candidate, file.pending = file, True  # the Data page takes it up again
            streamlit_internals.end_run()
        except InputError as error:
            file.refuse(error)
            self.candidate = file

    def adopt(self, upload: Upload, **remedies: Any) -> None:
        """Make a reading the current sample, with the settings that were made for its column."""
        view, settings, series = self.view, self.view.settings, upload.fingerprint
        aside = settings.leaving_sample().set_aside or {}
        own = [
            made for key, made in aside.items() if key and series and key.series == series.series
        ]
        waiting = settings.only(OF_A_SAMPLE) if view.awaits_upload else {}
        if waiting and settings.file is None:  # the link is for any file
            own.append(waiting)
        kept, problems = fitting(upload, (own[-1] if own else {}) | remedies)
        self.view = replace(view, upload=upload)
        chosen = {"upload": True, "file": upload.fingerprint, **kept.chosen}
        self.edit(lambda s: s.leaving_sample().but(**chosen))
        self._unsaid += map(Notice, problems)
        if waiting and not own:
            listed = ", ".join(f"{n}={DECLARED[n].write(value)}" for n, value in waiting.items())
            text = f"This view was made on another file or column, so {listed} was not applied."
            self._unsaid.append(Notice(text, "Apply it here too", lambda s: s.but(**waiting)))

    def _open_command_file(self) -> None:
        """A new tab opens on the file of `tailpath FILE`, unless its link names another sample."""
        file, settings = FileImport.of_command(), self.view.settings
        if file is None:
            return
        self.read(
            file.as_in(settings.file) if settings.file and file.matches(settings.file) else file
        )
        if not settings.upload and settings.only(SAMPLE_NAMES):
            self.edits.clear()  # the file stays in the menu of samples

    def _follow(self, query: Query) -> None:
        before = self.view
        asked = links.asked_for(query, before)[0]
        self.view, problems = links.follow(query, before)
        self.refusal = None
        self.notices = [
            Notice(x, "Try again", lambda _: asked) if isinstance(x, links.ForNow) else Notice(x)
            for x in problems
        ]
        wanted = self.view.settings.file
        if wanted and self.view.awaits_upload and self.file and self.file.matches(wanted):
            self.read(self.file.as_in(wanted))  # as when Back undoes the choice of a column
        elif self.addresses and query not in self.addresses:
            self.notices += _way_back(before, self.view)

    def _is_new(self, query: Query) -> bool:
        """Whether the user has changed the address.

        The navigation empties it, and a quick second move of a slider or a study's tick can
        still carry an address that this session has already replaced.
        """
        if not query or (self.addresses and query == self.addresses[-1]):
            return False
        return not ((self.touched or self.tick_due) and query in self.addresses)


def _unless_chosen(example: str, settings: Settings) -> Settings:
    is_chosen = settings.only((*SAMPLE_NAMES, *OF_A_SAMPLE))
    return settings if is_chosen else settings.but(example=example)


def _way_back(before: View, after: View) -> list[Notice]:
    """A notice if a set-up has replaced a sample or pins that the user had chosen."""
    usual = View(Settings())
    own = before.source.kind != "simulated" or (before.parent, before.n) != (usual.parent, usual.n)
    if own and after.sample is not before.sample:
        lost = f"the sample {quoted(before.source.title)}"
    elif set(before.pins) - set(after.pins):
        lost = "your pinned curves"
    else:
        return []
    settings = before.settings  # and not the view, which would keep its sample in memory
    return [Notice(f"This view has replaced {lost}.", "Restore my settings", lambda _: settings)]


def current_session() -> Session:
    if (session := st.session_state.get("session")) is None:
        tab = Tab()
        if name := streamlit_internals.current_tab():
            cleanup.watch(name)
            tab = Tab(streamlit_internals.connection(name))
            streamlit_internals.wrap_downloads(_download)
        runner = StudyRunner(tab.connected, tab)
        session = st.session_state["session"] = Session(tab=tab, live=TabCharts(tab), runner=runner)
    return session


def _download(make: Callable[[], Any]) -> Callable[[], Any]:
    session = current_session()
    return partial(session.tab.fetch, make, session.view, ConnectionError)


@contextmanager
def attended() -> Iterator[None]:
    """Around a run, which shows a sign, keeps to the budget, and ends once it is unwanted."""
    session = current_session()
    try:
        with sign.shown(), session.tab.working(streamlit_internals.run_is_wanted()):
            yield
    except Stopped:
        streamlit_internals.end_run()
