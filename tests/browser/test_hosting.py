"""A restart of the server, and the container's steps behind the documented proxy."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import plotly
import pytest
import requests
import streamlit
from screen import drawn, go_to, query, upload

from benchmarks.browser import ROOT, dashboard, drag, free_port, settle, slider
from benchmarks.network import NGINX, base_path, nginx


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


def test_scripts_and_frames_arrive_compressed_even_from_loopback(address, visit):
    page = visit("/rho")
    with page.expect_response("**/_tailpath/frames") as frames:
        slider(page, "δ").hover()
    assert frames.value.headers["content-encoding"] == "gzip"
    fetched = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    sources = {
        r"/plotly\.min\.js": Path(plotly.__file__).parent / "package_data",
        r"/chart\.js": ROOT / "assets" / "web",
        r"/index\.[\w-]+\.js": Path(streamlit.__file__).parent / "static" / "static" / "js",
    }
    with requests.Session() as http:
        http.trust_env = False
        for pattern, folder in sources.items():
            url = next(url for url in fetched if re.search(pattern, url))
            content = (folder / url.rpartition("/")[2]).read_bytes()
            for offer, share in (("br, gzip", 0.5), ("identity", 1), ("gzip;q=0", 1)):
                answer = http.get(url, headers={"Accept-Encoding": offer}, timeout=60)
                assert answer.content == content
                sent = int(answer.headers["Content-Length"]) / len(content)
                assert sent == 1 if share == 1 else sent < share
                assert "Accept-Encoding" in answer.headers["Vary"]
        # The page names the scripts of this version, so an older copy must not pass for it.
        opening = http.get(f"{address}/rho", timeout=60)
        assert not {"etag", "last-modified"} & set(map(str.lower, opening.headers))
        early = re.findall(r'href="\.(/_tailpath/[^"]+)"', opening.text)
        assert {address + path for path in early} == {url for url in fetched if "/scripts/" in url}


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
def proxied(image, monkeypatch):
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", base_path())
    with dashboard(*image, base=f"/{base_path()}") as inner, nginx(inner) as outer:
        yield outer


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
