"""Starting the server, the names that it answers to, and stopping it."""

import json
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection

import psutil
import pytest
from terminal import Terminal
from waiting import wait_until

from benchmarks.browser import ROOT, free_port
from benchmarks.visitor import Visitor
from tailpath.server.hosts import settle_names

TAILPATH = [sys.executable, "-m", "tailpath"]
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def start(tmp_path):
    """The browser is a script that notes its address, and stays open."""
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\nexec sleep 100\n')
    browser.chmod(0o755)

    @contextmanager
    def started(command, **settings):
        port = free_port()
        variables = {f"STREAMLIT_SERVER_{name}": text for name, text in settings.items()}
        variables |= {"STREAMLIT_SERVER_PORT": str(port), "BROWSER": str(browser)}
        with Terminal(command, **variables) as terminal:
            wait_until(lambda: f":{port}" in terminal.text, "the address is printed", 90)
            yield terminal, port
            assert "Traceback" not in terminal.text

    return started


def ask(port, name, path="/", method="GET", headers=()):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request(method, path, headers={"Host": name, **dict(headers)})
    answer = connection.getresponse()
    text = "" if answer.status == 101 else answer.read().decode()
    connection.close()
    return answer.status, text


def test_a_local_server_refuses_other_names_on_every_route(start):
    with start([sys.executable, "-m", "streamlit", "run", "app.py"]) as (terminal, port):
        for name in (f"localhost:{port}", "127.0.0.1", "[::1]:9000", "LOCALHOST"):
            assert ask(port, name)[0] == 200
            assert ask(port, name, "/_stcore/stream", headers=SOCKET)[0] == 101
        for request in [
            ("/",),
            ("/rho",),
            ("/_stcore/health",),
            ("/_stcore/stream", "GET", SOCKET),
            ("/_stcore/upload_file/a/b", "PUT"),
            ("/_tailpath/scripts/1/chart.js",),
            ("/_tailpath/table", "POST"),
        ]:
            status, text = ask(port, "localhost.example.org:80", *request)
            assert status == 403
            assert "STREAMLIT_SERVER_ALLOWED_HOSTS=localhost.example.org\n" in text
        assert len(terminal.text.strip().splitlines()) < 5, terminal.text


def test_the_setting_adds_names_and_no_browser_opens_none(start, tmp_path):
    names = "tails.example.org *.example.net"
    with start([*TAILPATH, "--no-browser"], ALLOWED_HOSTS=names) as (_, port):
        for name in ("tails.example.org", "a.example.net:8443", "localhost"):
            assert ask(port, name, "/_stcore/stream", headers=SOCKET)[0] == 101
        assert ask(port, "example.org")[0] == 403
    assert not (tmp_path / "opened").exists()


def test_under_a_base_path_the_browser_a_proxy_and_the_health_check_all_arrive(
    start, tmp_path, monkeypatch
):
    opened = tmp_path / "opened"
    with start(TAILPATH, BASE_URL_PATH="/tools/tails/") as (_, port):
        url = wait_until(lambda: opened.exists() and opened.read_text(), "the browser opens")
        assert url == f"http://127.0.0.1:{port}/tools/tails\n"
        assert ask(port, "example.org", "/tools/tails/_stcore/stream", headers=SOCKET)[0] == 101

        check = json.loads(re.search(r"^ +CMD (.+)$", (ROOT / "Dockerfile").read_text(), re.M)[1])
        check = [sys.executable, "-c", check[2].replace("8501", str(port))]
        monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "/tools/tails/")
        assert subprocess.run(check, timeout=60).returncode == 0
    assert subprocess.run(check, timeout=60, capture_output=True).returncode == 1


@pytest.mark.parametrize(
    ("address", "guarded"),
    [("127.0.0.1", True), ("::1", True), ("0.0.0.0", False), ("::", False), ("192.0.2.7", False)],
)
def test_only_a_server_on_loopback_is_for_local_use(address, guarded, monkeypatch):
    options = {"server.address": address, "server.baseUrlPath": "", "server.allowedHosts": []}
    allowed = []
    monkeypatch.setattr("streamlit.get_option", options.get)
    monkeypatch.setattr("tailpath.server.hosts.allow_hosts", allowed.extend)
    settle_names()
    assert bool(allowed) == guarded


def test_an_upload_that_is_cut_off_leaves_nothing_in_the_log(start):
    settings = {"ENABLE_XSRF_PROTECTION": "false"}
    with (
        start([*TAILPATH, "--no-browser"], **settings) as (terminal, port),
        Visitor(f"http://127.0.0.1:{port}", "/data") as visitor,
    ):
        with socket.create_connection(("127.0.0.1", port), 60) as sender:
            sender.sendall(
                f"PUT /_stcore/upload_file/{visitor._session}/a HTTP/1.1\r\nHost: localhost\r\n"
                "Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 9999\r\n"
                "Expect: 100-continue\r\n\r\n".encode()
            )
            assert b"100 Continue" in sender.recv(100)
        terminal.press_ctrl_c()


def test_an_upload_needs_no_room_on_disk(start):
    full_disk = ["sh", "-c", 'ulimit -f 200; exec "$@"', "sh"]
    values = "".join(f"{1e6 / rank**0.5:.4f}\n" for rank in range(1, 200_001))
    with (
        start([*full_disk, *TAILPATH, "--no-browser"]) as (_, port),
        Visitor(f"http://127.0.0.1:{port}", "/data") as visitor,
    ):
        visitor.upload("claims.csv", values.encode())
        assert "200,000" in visitor.text


@pytest.mark.parametrize("command", [TAILPATH, [*TAILPATH[:2], "streamlit", "run", "app.py"]])
def test_ctrl_c_during_a_study_ends_the_server_and_its_workers_quietly(start, command):
    def workers():
        children = psutil.Process(terminal.process.pid).children()
        return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]

    with (
        start(command) as (terminal, port),
        Visitor(f"http://127.0.0.1:{port}", "/monte-carlo?n=1000&replications=2000000"),
    ):
        running = wait_until(workers, "the workers start")
        terminal.press_ctrl_c()
        # A worker closes its output a moment before the system takes it off the list.
        wait_until(lambda: not any(each.is_running() for each in running), "they are gone", 10)
        assert not re.search("Warning|Error|failed", terminal.text), terminal.text
