"""What can lie between a browser and the dashboard: a slow link, and the documented proxy."""

import asyncio
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.browser import ROOT, free_port

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")

_MANUAL = ROOT / "docs" / "hosting.md"
_CHUNK = 4096
# A connection may book the wire so far ahead, which keeps it full between two wake-ups.
_QUEUE_SECONDS = 0.02


class Link:
    """A relay on loopback. All its connections share one rate in each direction, and a new one
    takes a round trip to open. No packet is lost, and there is no slow start."""

    def __init__(self, port: int, round_trip: float, bits_a_second: float) -> None:
        self.address = ""
        self.bytes = 0  # in both directions
        self._port, self._round_trip, self._rate = port, round_trip, bits_a_second / 8
        self._free_at = {"up": 0.0, "down": 0.0}

    async def connect(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, asyncio.CancelledError):
            await asyncio.sleep(self._round_trip)
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
            try:
                up, down = (reader, far_writer, "up"), (far_reader, writer, "down")
                await asyncio.gather(self._carry(*up), self._carry(*down))
            finally:
                far_writer.close()
        writer.close()

    async def _carry(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, way: str
    ) -> None:
        def deliver(chunk: bytes) -> None:
            if not writer.is_closing():
                writer.write(chunk)

        loop = asyncio.get_running_loop()
        with suppress(OSError):
            while not writer.is_closing() and (chunk := await reader.read(_CHUNK)):
                self.bytes += len(chunk)
                sent = max(self._free_at[way], loop.time()) + len(chunk) / self._rate
                self._free_at[way] = sent
                loop.call_at(sent + self._round_trip / 2, deliver, chunk)
                await asyncio.sleep(sent - _QUEUE_SECONDS - loop.time())
        await asyncio.sleep(_QUEUE_SECONDS + self._round_trip / 2 + 0.01)
        writer.close()


@contextmanager
def link(address: str, round_trip: float = 0, bits_a_second: float = 1e10) -> Iterator[Link]:
    """A link to a server on loopback. Its own `address` is the one to visit."""
    port = urlsplit(address).port or 80
    relay, done = Link(port, round_trip, bits_a_second), threading.Event()
    listener = socket.create_server(("127.0.0.1", 0))
    relay.address = address.replace(f":{port}", f":{listener.getsockname()[1]}", 1)

    async def serve() -> None:
        server = await asyncio.start_server(relay.connect, sock=listener)
        await asyncio.to_thread(done.wait)
        server.close()

    thread = threading.Thread(target=asyncio.run, args=(serve(),))
    thread.start()
    try:
        yield relay
    finally:
        done.set()
        thread.join(30)


def documented(pattern: str) -> str:
    """The first group of a pattern in the manual of hosting."""
    found = re.search(pattern, _MANUAL.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    assert found, pattern
    return found[1]


def base_path() -> str:
    return documented(r"^STREAMLIT_SERVER_BASE_URL_PATH=(\S+)")


@contextmanager
def nginx(address: str) -> Iterator[str]:
    """The manual's block before a dashboard that runs under `base_path()`. Gives its address."""
    assert NGINX is not None
    inner, outer = str(urlsplit(address).port), free_port()
    location = documented(r"```nginx\n(.*?)```").replace("8501", inner)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
            + "".join(f"{kind}_temp_path {kind}; " for kind in kinds)
            + f"server {{ listen 127.0.0.1:{outer}; {location} }} }}"
        )
        with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
            try:
                _await_port(outer)
                yield address.replace(f":{inner}", f":{outer}", 1)
            finally:
                proxy.kill()


def _await_port(port: int) -> None:
    deadline = time.monotonic() + 30
    while True:
        try:
            return socket.create_connection(("127.0.0.1", port), 5).close()
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.02)
