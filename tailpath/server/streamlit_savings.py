"""Cheaper ways for Streamlit to do what it does on every run, which is most of a reply's cost.

Like `streamlit_internals.py`, this reaches beyond its documented functions.
"""

import gc
import json
import sys
import threading
from collections import deque
from contextlib import suppress
from functools import cache, partial
from typing import Any

from streamlit import runtime
from streamlit.components.v2.bidi_component import main as bidi_component
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunnerEvent
from streamlit.runtime.session_manager import SessionClientDisconnectedError

# A run that takes longer than this shows its page piece by piece.
_HOLD_SECONDS = 0.1
_AT_ONCE = 150  # messages; a connection on which 500 are waiting is dropped

_populate_theme = app_session._populate_theme_msg
_take_messages = AppSession.flush_browser_queue
_holding = threading.Lock()


def _hold(session: AppSession, sender: Any, event: ScriptRunnerEvent, **details: Any) -> None:
    """Hand a run's hundred messages to the server's thread together, and not one by one."""
    with _holding:
        held = vars(session).setdefault("_held", deque())
        is_first = not held
        held.append(
            partial(session._handle_scriptrunner_event_on_event_loop, sender, event, **details)
        )

    def deliver() -> None:
        with _holding:
            steps = [held.popleft() for _ in range(len(held))]
        wake, session._message_enqueued_callback = session._message_enqueued_callback, None
        try:
            for step in steps:
                step()
        finally:
            session._message_enqueued_callback = wake
            if wake and steps:
                wake()

    if event is not ScriptRunnerEvent.ENQUEUE_FORWARD_MSG:
        session._call_soon_on_event_loop(deliver)
    elif is_first:
        later: Any = partial(session._event_loop.call_later, _HOLD_SECONDS, deliver)
        session._call_soon_on_event_loop(later)


def _flush(session: AppSession) -> list[ForwardMsg]:
    """Streamlit goes once round its event loop for each message that this returns."""
    messages, server = _take_messages(session), runtime.get_instance()
    if not messages or not (tab := server._session_mgr.get_active_session_info(session.id)):
        return messages
    sent = 0
    with suppress(SessionClientDisconnectedError):  # it meets this again, and ends the session
        for message in messages[:_AT_ONCE]:
            server._send_message(tab, message)
            sent += 1
    return messages[sent:]


@cache
def _theme(section: str) -> CustomThemeConfig:
    _populate_theme(theme := CustomThemeConfig(), section)
    return theme


def _copy_theme(msg: CustomThemeConfig, section: str = "theme") -> None:
    if (theme := _theme(section)).ByteSize():
        msg.MergeFrom(theme)


def _identity(_: object, *, component_name: str, **others: object) -> dict[str, str]:
    return {"component_name": component_name}


def _serialize(data: object, proto: Any) -> None:
    proto.json = json.dumps(data, separators=(",", ":"))


def economise() -> None:
    """Call this once, before the first tab connects."""
    AppSession._on_scriptrunner_event = _hold  # type: ignore[assignment, method-assign]
    AppSession.flush_browser_queue = _flush  # type: ignore[assignment, method-assign]
    app_session._populate_theme_msg = _copy_theme
    # Our components all have a key, plain JSON for their data, and no triggers. So nothing need
    # hash that data, search it for tables, or make a class to merge triggers into their state.
    components: Any = bidi_component
    components.BidiComponentMixin._build_bidi_identity_kwargs = _identity
    components.serialize_mixed_data = _serialize
    components.make_bidi_component_presenter = lambda *_: None
    gc.set_threshold(10_000)  # a run makes far more than the usual 700 short-lived objects
    sys.setswitchinterval(0.001)  # so that a finished reply does not wait behind the next run
