"""A dashboard on loopback and a hand on its sliders, for benchmarks and browser tests."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from playwright.sync_api import Browser, Locator, Page, sync_playwright

ROOT = Path(__file__).parents[1]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

STREAMLIT = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true")

_MOVES_A_SECOND = 30

# Counts the painted frames in which any visible curve of the main charts differs from before.
_WATCH = """() => {
    const plot = document.querySelector(".tp-plot");
    const main = document.querySelector(".st-key-main, #chart");
    const seen = (window.seen = { changed: 0, blank: 0, moved: 0, started: performance.now() });
    const axes = () => JSON.stringify([plot.layout.xaxis.range, plot.layout.yaxis.range]);
    // In an offline lesson, a slider may move only a guide.
    const drawn = ".js-line, .tp-overlay svg path, #chart .tp-overlay path";
    const curves = () => [...main.querySelectorAll(drawn)]
        .filter((path) => !path.closest("[style*=hidden], .legend"))
        .map((path) => path.getAttribute("d")).join("");
    let [before, frame] = [curves(), axes()];
    const look = () => {
        if (seen.seconds) return;
        const now = curves();
        seen.changed += now !== before;
        seen.blank += !now && !plot.querySelector(".shapelayer path");
        seen.moved += axes() !== frame;
        before = now;
        requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
}"""
_STOP = "() => Object.assign(seen, { seconds: (performance.now() - seen.started) / 1000 })"


class Drag(NamedTuple):
    """Counts of painted frames: with a changed curve, with nothing drawn, and with moved axes."""

    changed: int
    blank: int
    moved: int
    seconds: float


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def dashboard(
    command: Sequence[str] = (*STREAMLIT, "--server.port"),
    folder: Path = ROOT,
    log: IO[str] | int | None = None,
    base: str = "",
    port: int | None = None,
) -> Iterator[str]:
    """Run a command that takes a port as its last argument, and give the dashboard's address."""
    port = port or free_port()
    address = f"http://127.0.0.1:{port}{base}"
    server = subprocess.Popen(
        [*command, str(port)], cwd=folder, stdout=subprocess.DEVNULL, stderr=log
    )
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + 90
        while True:
            try:
                direct.open(f"{address}/_stcore/health", timeout=5).close()
                break
            except OSError:
                if server.poll() is not None or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)
        yield address
    finally:
        server.kill()
        server.wait(30)


@contextmanager
def chromium(program: str | None = CHROMIUM, flags: Sequence[str] = ()) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


def settle(page: Page) -> None:
    """Wait until the run has ended and every chart shows its result."""
    page.wait_for_function(
        """() => {
            const charts = [...document.querySelectorAll(".tp-chart")];
            const idle = document.querySelector("[data-test-script-state=notRunning]")
                && !document.querySelector(".tp-overlay, .tp-chart[aria-busy=true]");
            if (!idle || !charts.length) window.idleSince = null;
            else window.idleSince ??= performance.now();
            const done = window.idleSince && performance.now() - window.idleSince > 400;
            if (done) window.idleSince = null;
            return done;
        }""",
        timeout=60_000,
        polling=25,  # asking at each animation frame would keep the browser painting
    )


def slider(page: Page, symbol: str) -> Locator:
    return page.locator(f'input[type=range][aria-label^="{symbol},"]').first


def offline_file(page: Page, symbol: str, path: Path) -> Path:
    """Download the page's first chart as HTML, with this slider."""
    menu = page.locator(".tp-offline").first
    choice = menu.locator("option", has_text=f"slider {symbol},").first.get_attribute("value")
    with page.expect_download(timeout=120_000) as download:
        menu.select_option(choice)
    download.value.save_as(path)
    return path


def in_steps(seconds: float) -> Iterator[float]:
    """Shares of a drag's way that are the same on any machine. A slow one takes longer."""
    steps, started = round(_MOVES_A_SECOND * seconds), time.perf_counter()
    for step in range(steps):
        time.sleep(max(started + step / _MOVES_A_SECOND - time.perf_counter(), 0))
        yield step / steps


def drag(
    page: Page,
    symbol: str,
    start: float = 0,
    end: float = 1,
    seconds: float = 2,
    pace: Callable[[float], Iterator[float]] = in_steps,
) -> Drag:
    """Press a slider, wait 0.6 s, and cross a stretch of its track. The button stays down."""
    box = slider(page, symbol).bounding_box()
    assert box is not None

    def move(share: float) -> None:
        page.mouse.move(box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2)

    move(start)
    page.mouse.down()
    page.wait_for_timeout(600)
    page.evaluate(_WATCH)
    for done in pace(seconds):
        move(start + done * (end - start))
    move(end)
    seen = page.evaluate(_STOP)
    return Drag(*(seen[name] for name in Drag._fields))
