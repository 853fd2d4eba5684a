"""A restart of the server, and the container's steps behind the documented proxy."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from screen import drawn, go_to, query, upload
from waiting import wait_until

from benchmarks.browser import ROOT, dashboard, drag, free_port, settle, slider

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


def test_an_open_page_recovers_its_settings_after_a_restart(visit):
    port = free_port()
    with dashboard(port=port) as address:
        page = visit(f"{address}/rho?parent=student&n=900&seed=4&delta=0.5")
        slider(page, "δ").press("ArrowRight")
        page.wait_for_url("**delta=0.51*")
        settle(page)
        before, path = query(page), drawn(page, "rho")
        token = page.evaluate("document.querySelector('.tp-chart').parentElement.chart.data.token")
    with dashboard(port=port):
        page.wait_for_function(
            "old => document.querySelector('.tp-chart').parentElement.chart.data.token !== old",
            arg=token,
        )
        settle(page)
        assert query(page) == before
        assert drawn(page, "rho")[1] == pytest.approx(path[1])
        assert drag(page, "δ", seconds=0.5).changed > 0
        page.mouse.up()
        page.wait_for_url("**delta=1.5*")
        assert query(page) == before | {"delta": "1.5"}
        page.close()


def is_listening(port):
    with socket.socket() as probe:
        probe.settimeout(5)
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def image(tmp_path_factory):
    """The command of the Dockerfile, on loopback, and a folder with only the files it copies."""
    dockerfile, folder = (ROOT / "Dockerfile").read_text(), tmp_path_factory.mktemp("image")
    for line in re.findall(r"^COPY (.+)$", dockerfile, re.MULTILINE):
        *sources, target = line.split()
        (folder / target).mkdir(exist_ok=True)
        for source in (ROOT / name for name in sources):
            if source.is_dir():
                shutil.copytree(source, folder / target, dirs_exist_ok=True)
            else:
                shutil.copy(source, folder / target / Path(source).name)
    start = json.loads(re.search(r"^CMD (.+)$", dockerfile, re.MULTILINE)[1])
    return [sys.executable, *start[1:], "--host", "127.0.0.1", "--port"], folder


@pytest.fixture
def proxied(image, tmp_path, monkeypatch):
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    manual = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    monkeypatch.setenv(*re.search(r"^(STREAMLIT_\w+)=(\S+)", manual, re.MULTILINE).groups())
    inner = free_port()
    with dashboard(*image, base="/tools/tails", port=inner):
        outer = free_port()
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (tmp_path / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
            + "".join(f"{kind}_temp_path {kind}; " for kind in kinds)
            + f"server {{ listen 127.0.0.1:{outer}; {location.replace('8501', str(inner))} }} }}"
        )
        command = [NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]
        with subprocess.Popen(command) as nginx:
            try:
                wait_until(lambda: is_listening(outer), "nginx listens", seconds=30)
                yield f"http://127.0.0.1:{outer}/tools/tails"
            finally:
                nginx.kill()


def test_the_image_behind_the_documented_proxy_takes_a_link_a_drag_and_an_upload(proxied, visit):
    page = visit(f"{proxied}/rho?delta=0.5")
    assert drag(page, "δ", seconds=0.5).changed > 0
    page.mouse.up()
    go_to(page, "Data")
    values = "".join(f"{1e6 / rank**0.5:.4f}\n" for rank in range(1, 150_001))  # past nginx's 1 MB
    upload(page, "claims.csv", values.encode())
    page.locator(".tp-sample").get_by_text("n = 150,000").wait_for()
    assert page.url.startswith(f"{proxied}/data?")
    page.close()
