"""Ends work that nobody waits for any more, wherever in the library it has got to.

A watching thread raises `Stopped` in the working one, as Ctrl-C does in a main thread, so the
numerical code needs no checkpoints. It does so only while that thread is calculating: never within
an import, a cache's bookkeeping, Streamlit, or the server's own locks and sessions.
"""

import ctypes
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import FrameType

from evtcore.simulation.interrupts import is_held_back

# Quick work is left to end by itself, and a tab that is back within this time loses nothing.
GRACE_SECONDS = 0.75
_LOOK_SECONDS = 0.05

_CALCULATING = ("evtcore.", "tailpath.topics.", "tailpath.scenes.", "tailpath.server.offline.")
_BOOKKEEPING = (
    *("evtcore.cache.", "evtcore.simulation.tally.", "evtcore.simulation.interrupts."),
    *("streamlit.", "threading.", "concurrent.", "loky.", "subprocess.", "logging.", "weakref."),
)


class Stopped(BaseException):
    """Like KeyboardInterrupt it is no Exception, so that nothing takes it for a failure."""


@dataclass(eq=False)
class Watch:
    """Some work in one thread. `then` ends whatever that thread has handed on to others."""

    wanted: Callable[[], bool]
    then: Callable[[], object] = lambda: None
    grace: float = GRACE_SECONDS
    thread: int = field(default_factory=threading.get_ident)
    last_wanted: float = field(default_factory=time.monotonic)

    def is_over(self) -> bool:
        if self.wanted():
            self.last_wanted = time.monotonic()
            return False
        return time.monotonic() - self.last_wanted >= self.grace

    def check(self) -> None:
        """For a thread that waits, and so cannot be stopped from outside."""
        if self.is_over():
            raise Stopped


_watches: set[Watch] = set()
_any = threading.Event()
_first = threading.Lock()


def _is_calculating(frame: FrameType | None) -> bool:
    modules = []
    while frame:
        modules.append(f"{frame.f_globals.get('__name__')}.")
        frame = frame.f_back
    if any(name.startswith("importlib.") for name in modules):
        return False
    # NumPy, SciPy and plugins count as whatever has called them.
    known = (name for name in modules if name.startswith((*_BOOKKEEPING, "evtcore.", "tailpath.")))
    innermost = next(known, "")
    return innermost.startswith(_CALCULATING) and not innermost.startswith(_BOOKKEEPING)


def _interrupt(watch: Watch) -> None:
    thread, error = ctypes.c_ulong(watch.thread), ctypes.py_object(Stopped)
    frame = sys._current_frames().get(watch.thread)
    is_safe = _is_calculating(frame) and not is_held_back(watch.thread)
    # The thread may have had a turn since the first look.
    if is_safe and watch in _watches and sys._current_frames().get(watch.thread) is frame:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)


def _look() -> None:
    for watch in filter(Watch.is_over, _watches.copy()):
        watch.then()
        _interrupt(watch)


def _keep_looking() -> None:
    while _any.wait():
        _any.clear()
        while _watches:
            time.sleep(_LOOK_SECONDS)
            _look()


@contextmanager
def stoppable(watch: Watch) -> Iterator[Watch]:
    """Raise `Stopped` within the block once the work has been unwanted for a moment."""
    if _first.acquire(blocking=False):
        threading.Thread(target=_keep_looking, daemon=True).start()
    _watches.add(watch)
    try:
        _any.set()
        yield watch
    finally:
        _watches.discard(watch)
