"""A visitor without a browser, who speaks Streamlit's protocol. Thirty of them cost little."""

import json
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from itertools import takewhile
from typing import Any, Self

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect
from websockets.typing import Subprotocol

_PATIENCE = 120


class RunFailed(Exception):
    """A run showed an error, or drew no chart."""


class Visitor:
    """One tab. `components` holds what its charts and sliders were last given, by widget."""

    def __init__(self, address: str, link: str) -> None:
        self.address = address
        self.page, _, self.query = link.lstrip("/").partition("?")
        self.http = requests.Session()
        self.http.trust_env = False
        self.http.headers["Connection"] = "close"  # an idle one may be closed as it is reused
        self.http.get(f"{address}/_stcore/health", timeout=_PATIENCE)
        self._open = ExitStack()
        connection = connect(
            f"{address.replace('http', 'ws', 1)}/_stcore/stream",
            subprotocols=[Subprotocol("streamlit")],
            max_size=None,
            proxy=None,
            open_timeout=_PATIENCE,
        )
        self._socket = self._open.enter_context(connection)
        self.components: dict[str, dict[str, Any]] = {}
        self.text = ""
        self._session = self._uploader = self._fragment = ""
        self._events = 0
        self._hashes: dict[str, str] = {}
        self._widgets: dict[str, WidgetState] = {}
        self.run()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()
        self.http.close()

    @property
    def charts(self) -> list[dict[str, Any]]:
        return [data for data in self.components.values() if "traces" in data]

    def _messages(self, seconds: float = _PATIENCE) -> Iterator[ForwardMsg]:
        """What the server sends. After so many seconds in all, this raises TimeoutError."""
        ends = time.monotonic() + seconds
        while (left := ends - time.monotonic()) > 0:
            received = self._socket.recv(left)
            assert isinstance(received, bytes)
            yield ForwardMsg.FromString(received)
        raise TimeoutError(f"/{self.page}?{self.query} did not answer within {seconds} s")

    def _ask_for_a_run(self, fragment: str = "") -> None:
        ask = BackMsg()
        state = ask.rerun_script
        state.page_name, state.query_string = self.page, self.query
        state.page_script_hash = self._hashes.get(self.page, "")
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.widget_states.widgets.extend(self._widgets.values())
        self._socket.send(ask.SerializeToString())

    def run(self) -> float:
        """Ask for a run, and give the seconds until its end."""
        self.components, self.text, started = {}, "", time.perf_counter()
        self._ask_for_a_run()
        for message in self._messages():
            if message.WhichOneof("type") != "script_finished":
                self._note(message)
            elif message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                break
        seconds = time.perf_counter() - started
        self._widgets = {k: v for k, v in self._widgets.items() if k in self.components}
        if not self.charts:
            raise RunFailed(f"/{self.page}?{self.query} drew no chart")
        return seconds

    def _note(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        if message.HasField("new_session"):
            self._session = message.new_session.initialize.session_id
        elif message.HasField("navigation"):
            self._hashes[self.page] = message.navigation.page_script_hash
        elif message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        elif message.HasField("auto_rerun"):
            self._fragment = message.auto_rerun.fragment_id
        elif element.HasField("bidi_component"):
            self.components[element.bidi_component.id] = json.loads(element.bidi_component.json)
        elif element.HasField("file_uploader"):
            self._uploader = element.file_uploader.id
        elif element.HasField("exception") or element.alert.format == element.alert.ERROR:
            raise RunFailed(f"/{self.page}?{self.query}: {element}")
        else:
            self.text += element.html.body + element.alert.body

    def slide(self, name: str, value: float) -> float:
        """Release a slider at a value."""
        (widget,) = (
            widget
            for widget, data in self.components.items()
            if any(slider["name"] == name for slider in data.get("sliders", ()))
        )
        self._events += 1
        event = {"kind": "slide", "name": name, "value": value, "number": self._events}
        self._widgets[widget] = WidgetState(id=widget, json_value=json.dumps({"events": [event]}))
        seconds = self.run()
        if self.charts[0]["acknowledged"] != self._events:
            raise RunFailed(f"/{self.page}?{self.query} did not take {name} = {value}")
        return seconds

    def ask(self, route: str, *, stream: bool = False, **question: Any) -> requests.Response:
        """What the scripts of the first chart ask over HTTP."""
        known = {name: self.charts[0][name] for name in ("token", "revision")}
        address = f"{self.address}/_tailpath/{route}"
        return self.http.post(address, json=known | question, stream=stream, timeout=_PATIENCE)

    def scroll(self) -> float:
        """Fetch the charts below the first screen, as a browser does once they are in sight."""
        started = time.perf_counter()
        for data in self.components.values():
            if "size" in data and "traces" not in data:
                answer = self.ask("scene", chart=data["name"])
                if answer.status_code != 200 or "traces" not in answer.json():
                    raise RunFailed(f"/{self.page}?{self.query} did not send {data['name']}")
        return time.perf_counter() - started

    def drag(self, name: str, values: list[float], seconds: float) -> int:
        """Take frames for so long, as a held slider does, and count them."""
        ends, charts = time.monotonic() + seconds, [self.charts[0]["name"]]
        with self.ask("frames", stream=True, slider=name, values=values, charts=charts) as frames:
            lines = frames.iter_lines(chunk_size=1 << 20)
            return sum(1 for _ in takewhile(lambda _: time.monotonic() < ends, lines))

    def follow_study(self) -> None:
        """One of the half-second ticks with which a browser follows a running study."""
        self._ask_for_a_run(self._fragment)
        with suppress(TimeoutError):
            for message in self._messages(0.5):
                self._note(message)

    def upload(self, name: str, content: bytes) -> float:
        ask, started = BackMsg(), time.perf_counter()
        ask.file_urls_request.request_id, ask.file_urls_request.session_id = name, self._session
        ask.file_urls_request.file_names.append(name)
        self._socket.send(ask.SerializeToString())
        message = next(m for m in self._messages() if m.HasField("file_urls_response"))
        (urls,) = message.file_urls_response.file_urls
        self.http.put(
            self.address + urls.upload_url,
            files={"file": (name, content)},
            headers={"X-Xsrftoken": self.http.cookies["_streamlit_xsrf"] or ""},
            timeout=_PATIENCE,
        ).raise_for_status()
        state = self._widgets[self._uploader] = WidgetState(id=self._uploader)
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=urls.file_id, file_urls=urls
        )
        self.run()
        if f"<strong>{name}" not in self.text:
            raise RunFailed(f"{name} is not in use: {self.text}")
        return time.perf_counter() - started
