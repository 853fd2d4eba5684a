"""Ctrl-C, which a terminal sends to a program and to all of its worker processes at once."""

import multiprocessing
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_held_back: set[int] = set()


def is_held_back(thread: int) -> bool:
    """Whether a thread is within `uninterrupted`."""
    return thread in _held_back


def _hears_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until a short step, which must not be left half done, is over."""
    if not _hears_signals() or (before := signal.getsignal(signal.SIGINT)) is None:
        _held_back.add(thread := threading.get_ident())
        try:
            yield
        finally:
            _held_back.discard(thread)
        return
    heard: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        if heard:
            signal.raise_signal(signal.SIGINT)


def _sit_out(*_: object) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def _arm() -> None:
    if _hears_signals() and callable(signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, _sit_out)


def leave_interrupt_to_parent() -> None:
    """Make a pool's worker sit out one Ctrl-C. The pool is the user's, so the next one counts."""
    if multiprocessing.parent_process() is None:
        return
    if _hears_signals():
        _arm()
    elif dask := sys.modules.get("distributed"):  # its main thread runs a loop, and no task
        with suppress(ValueError):  # this is no worker of Dask's
            dask.get_worker().loop.add_callback(_arm)
