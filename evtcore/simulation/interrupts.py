"""Ctrl-C, which a terminal sends to a program and to all of its worker processes at once."""

import multiprocessing
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def _hears_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until a short step, which must not be left half done, is over."""
    if not _hears_signals() or (before := signal.getsignal(signal.SIGINT)) is None:
        yield
        return
    heard: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        if heard:
            signal.raise_signal(signal.SIGINT)


def leave_interrupt_to_parent() -> None:
    """Make a pool's worker sit out one Ctrl-C. The pool is the user's, so the next one counts."""
    is_worker = multiprocessing.parent_process() is not None and _hears_signals()
    if is_worker and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(
            signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, signal.default_int_handler)
        )
