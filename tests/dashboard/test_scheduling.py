"""Replies go in turn and before background work, and a heavy one holds nobody up."""

import threading
from contextlib import contextmanager

import pytest

from tailpath.server import scheduling


@contextmanager
def waiting(step):
    """Start a step in another thread, and give the event of its end."""
    started, done = threading.Event(), threading.Event()

    def run():
        started.set()
        with step():
            done.set()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    assert started.wait(30)
    yield done
    thread.join(30)
    assert not thread.is_alive()


@pytest.mark.parametrize("step", [scheduling.replying, scheduling.in_turn])
def test_a_brief_reply_goes_first(step, monkeypatch):
    monkeypatch.setattr(scheduling, "_BRIEF_SECONDS", 60)
    monkeypatch.setattr(scheduling, "_PATIENCE_SECONDS", 60)
    reply = scheduling.replying()
    reply.__enter__()
    with waiting(step) as done:
        early = done.wait(0.1)
        reply.__exit__(None, None, None)
        assert done.wait(30)
    assert not early


@pytest.mark.parametrize("step", [scheduling.replying, scheduling.in_turn])
def test_a_long_reply_or_frame_is_overtaken(step):
    with scheduling.in_turn(), scheduling.replying(), waiting(step) as done:
        assert done.wait(30)


def test_a_failed_run_leaves_the_line():
    with pytest.raises(KeyError), scheduling.replying():
        raise KeyError
    assert scheduling._is_clear()
