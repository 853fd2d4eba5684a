"""One tab's Monte Carlo studies, which run in the background and outlast a change of page.

Long studies go to worker processes of low priority that all tabs share, so they hold neither
Python's lock nor a core that a page needs. Each tab has only a few blocks in their queue at a time.
"""

import logging
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext, suppress
from typing import Any, NamedTuple, cast

from evtcore import InputError
from evtcore.cache import Memo
from evtcore.simulation.contest import Contest, ContestTally
from evtcore.simulation.run import Tally
from evtcore.simulation.search import Search, SearchTally
from evtcore.simulation.study import Simulation, Study
from evtcore.simulation.tally import STOPPED, BlockTally, Work
from tailpath.server import workers
from tailpath.server.scheduling import give_way
from tailpath.server.stopping import Stopped, Watch, stoppable
from tailpath.server.workers import Team
from tailpath.state import budget

# Below this many values, starting the workers would take longer than the study.
_WORTH_WORKERS = 5_000_000
_VALUES_A_TURN = 10_000_000
_FIRST_PICTURE_SECONDS = 0.6
_LOST = "It stopped when this tab lost its connection."
_TALLIES: dict[type, Callable[[Any], BlockTally[Any, Any]]] = {
    Study: Tally,
    Contest: ContestTally,
    Search: SearchTally,
}

_log = logging.getLogger(__name__)
_ending = threading.Event()


def end_studies() -> None:
    """Stop every tab's studies for good, and wait until their blocks have ended."""
    _ending.set()
    workers.shut_down()


class _Run:
    """One study. `halt` is why it does not go on by itself."""

    def __init__(self, study: Work) -> None:
        self.tally = _TALLIES[type(study)](study)
        self.nbytes = self.tally.nbytes
        self.lock = threading.Lock()
        self.result: Any = None
        self.done = 0  # as of `result`
        self.halt = ""

    @property
    def left(self) -> int:
        return self.tally.study.replications - self.done

    @property
    def n(self) -> int:
        """The size of its samples, which decides the memory of a block."""
        study = self.tally.study
        return study.n if isinstance(study, Simulation) else max(cast(Search, study).sizes)

    def advance(self, team: Team | None, blocks: int | None, wanted: Callable[[], bool]) -> None:
        """Take it forward by so many blocks or all: here, or on the workers."""
        size, window = team.needs(self.n) if team else (workers.bytes_here(self.n), 1)
        if self.n > workers.USUAL_BLOCK:  # others may be waiting for its memory
            blocks = min(blocks or sys.maxsize, max(_VALUES_A_TURN // self.n, 1))
        try:
            budget.work(size, budget.Asked(f"A study at n = {self.n:,}", "lower n"))
        except InputError as error:
            self.halt = str(error)
            return
        with self.lock, closing(self.tally.advance(team, window, blocks)) as steps:
            try:
                if self.tally.done > self.done:  # a block that arrived after a stop
                    self.result, self.done = self.tally.result(), self.tally.done
                for _ in steps:
                    if not wanted():
                        return
                    self.result, self.done = self.tally.result(), self.tally.done
            except InputError as error:
                self.halt = f"It failed: {error}"
            except Exception:
                if not _ending.is_set():
                    _log.exception("A block of a study failed")
                self.halt = "A worker failed, perhaps for want of memory. Try again, or lower n."


class Status(NamedTuple):
    """How far a page's studies are. `share` counts values, and `halt` is why they have stopped."""

    share: float
    running: bool
    halt: str


class _Job:
    """A thread that takes the studies of one page forward in turn."""

    def __init__(
        self, runs: dict[Work, _Run], connected: Callable[[], bool], visitor: object
    ) -> None:
        self.runs, self._connected, self._visitor = runs, connected, visitor
        self.dropped = False
        self.thread = threading.Thread(target=self._work, daemon=True)

    def _open(self) -> list[_Run]:
        return [run for run in self.runs.values() if run.left and not run.halt]

    def stop(self, why: str) -> None:
        self.dropped = True
        for run in self._open():
            run.halt = why

    def _is_awaited(self) -> bool:
        return self._connected() and not (self.dropped or _ending.is_set())

    def _wanted(self) -> bool:
        give_way()
        if not (self._connected() or self.dropped):
            self.stop(_LOST)
        return not (self.dropped or _ending.is_set())

    def _advance(self, run: _Run, blocks: int | None, is_long: bool) -> None:
        watch = Watch(self._is_awaited)
        with suppress(Stopped), budget.claiming(self._visitor, lambda _: watch.check()):
            if team := workers.team_for(run.n) if is_long else None:
                watch.then = team.call_off
            with team or nullcontext(), stoppable(watch):
                run.advance(team, blocks, self._wanted)

    def _work(self) -> None:
        values = sum(run.left * run.tally.study.cost for run in self._open())
        while self._wanted() and (runs := self._open()):
            # Each has something to show before any goes far.
            waiting = [run for run in runs if not run.done]
            blocks = None if len(runs) == 1 else 1 if waiting else 4 * workers.MOST
            for run in waiting or runs:
                if self._wanted():
                    self._advance(run, blocks, values > _WORTH_WORKERS)

    def status(self) -> Status:
        asked = sum(study.replications * study.cost for study in self.runs)
        done = sum(run.done * study.cost for study, run in self.runs.items())
        halts = (run.halt for run in self.runs.values() if run.left and run.halt)
        return Status(done / asked, bool(self._open()), next(halts, ""))


class StudyRunner:
    """Finished and stopped studies stay, within the memory bound that all caches share."""

    def __init__(
        self, connected: Callable[[], bool] = lambda: True, visitor: object = None
    ) -> None:
        self._connected, self._visitor = connected, visitor
        self._kept = Memo()
        self._jobs: dict[str, _Job] = {}
        self.shown: Status | None = None  # as of the last call of `take_up`

    def take_up(self, page: str, studies: Sequence[Work]) -> dict[Work, Any]:
        """Make these the page's studies, and give what they have found so far."""
        for name, lost in list(self._jobs.items()):
            if any(run.halt == _LOST for run in lost.runs.values()) and self._connected():
                self.resume(name)
        job = self._jobs.get(page)
        if job is None or list(job.runs) != list(dict.fromkeys(studies)):
            if job:
                self._jobs.pop(page).dropped = True
            job = self._start(page, studies) if studies else None
        self.shown = job.status() if job else None
        return self.results(page)

    def results(self, page: str) -> dict[Work, Any]:
        runs = self._jobs[page].runs if page in self._jobs else {}
        return {study: result for study, run in runs.items() if (result := run.result)}

    def begin(self, name: str, work: Work) -> None:
        """Start work that no page waits for, in place of the last of this name."""
        if job := self._jobs.pop(name, None):
            job.dropped = True
        run = self._run(work)
        run.halt = ""
        self._launch(name, {work: run})

    def _start(self, page: str, studies: Sequence[Work]) -> _Job:
        runs = {study: self._run(study) for study in studies}
        started = time.monotonic()
        for run in runs.values():
            if not (run.done or run.halt) and time.monotonic() - started < _FIRST_PICTURE_SECONDS:
                run.advance(None, 1, lambda: True)
        return self._launch(page, runs)

    def _run(self, study: Work) -> _Run:
        """Two pages that ask for the same study share it."""
        held = (job.runs[study] for job in self._jobs.values() if study in job.runs)
        return next(held, None) or self._kept.get(study, lambda: _Run(study))

    def _launch(self, page: str, runs: dict[Work, _Run]) -> _Job:
        job = self._jobs[page] = _Job(runs, self._connected, self._visitor)
        job.thread.start()
        return job

    def status(self, page: str) -> Status | None:
        return self._jobs[page].status() if page in self._jobs else None

    def stop(self, page: str) -> None:
        if page in self._jobs:
            self._jobs[page].stop(STOPPED)

    def resume(self, page: str) -> None:
        if job := self._jobs.get(page):
            job.dropped = True
            for run in job.runs.values():
                run.halt = ""
            self._launch(page, job.runs)

    def wait(self, seconds: float = 120) -> None:
        """Until no study is running."""
        deadline = time.monotonic() + seconds
        for job in list(self._jobs.values()):
            job.thread.join(max(deadline - time.monotonic(), 0))
            if job.thread.is_alive():
                raise TimeoutError(f"A study is still running after {seconds:g} s.")
