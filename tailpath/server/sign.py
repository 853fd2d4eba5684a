"""The sign that says what a run is working on. `working.css` shows it after the first second."""

import html
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

import streamlit as st

from tailpath.server.streamlit_internals import Container

_WAITING = "Waiting for memory that other work on this server is using"
_SHARE_SECONDS = 0.3  # between two reports of a share


@dataclass
class _Sign:
    place: Container
    words: str = "Working on this page"
    drawn: str = ""
    drawn_at: float = field(default_factory=time.monotonic)

    def draw(self, words: str) -> None:
        if words != self.drawn:
            self.drawn, self.drawn_at = words, time.monotonic()
            text = f'<div class="tp-working" role="status">{html.escape(words)}</div>'
            self.place.html(text)


_current: ContextVar[_Sign | None] = ContextVar("sign", default=None)


@contextmanager
def shown() -> Iterator[None]:
    """Around a run."""
    token = _current.set(sign := _Sign(st.empty()))
    try:
        sign.draw(f"{sign.words}…")
        yield
    finally:
        _current.reset(token)


def say(words: str, share: float | None = None) -> None:
    """Name the work under way, with the share done if it is known. Outside a run it is ignored."""
    if sign := _current.get():
        sign.words = words if share is None else sign.words
        if share is None or share >= 1:
            sign.draw(f"{sign.words}…")
        elif time.monotonic() - sign.drawn_at > _SHARE_SECONDS:
            sign.draw(f"{words}… {int(100 * share)}%")


def waiting(still: bool) -> None:
    if (sign := _current.get()) and (still or sign.drawn.startswith(_WAITING)):
        sign.draw(f"{_WAITING if still else sign.words}…")
