"""The files that need no server: `python -m benchmarks.offline`.

`lessons` or `charts` after the command measures only that part.
"""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.browser import CHROMIUM, ROOT, chromium, dashboard, drag, offline_file, settle
from benchmarks.dragging import by_the_clock
from benchmarks.report import Row, show
from tailpath.state.lesson_sliders import CONTROLS

# The link, and the slider that the file of its first chart gets.
CHARTS = [
    ("/", "δ"),
    ("/amse", "τ"),
    ("/?n=1000000", "α"),
    ("/rho?n=1000000&fan=1", "τ"),
    ("/gamma?n=1000000", "k"),
    ("/simulate?n=1000000", "ρ"),
    ("/risk?n=1000000", "T"),
]
_SCREEN = (1366, 768)


def _rate(browser: Browser, file: Path, symbol: str) -> float:
    """Changed frames a second, while a hand crosses the track in a second."""
    page = browser.new_page(viewport={"width": _SCREEN[0], "height": _SCREEN[1]})
    page.goto(file.as_uri())
    page.wait_for_selector(".tp-chart[aria-busy=false]")
    seen = drag(page, symbol, seconds=1, pace=by_the_clock)
    page.close()
    return seen.changed / seen.seconds


def lessons(folder: Path) -> Iterator[Row]:
    started = time.perf_counter()
    command = [sys.executable, "-m", "tailpath", "lessons", "-o", str(folder)]
    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    yield Row("tailpath lessons, seconds", time.perf_counter() - started, at_most=30)
    pages = {key: (folder / f"{key}.html").read_text(encoding="utf-8") for key in CONTROLS}
    cut = [key for key, page in pages.items() if "taken too long" in page]
    yield Row("lessons cut by the time limit", len(cut), at_most=0, detail=", ".join(cut))
    largest = max(file.stat().st_size for file in folder.iterdir() if file.suffix == ".html")
    yield Row("the largest lesson, MB", largest / 1e6, at_most=6)
    with chromium() as browser:
        for key, controls in CONTROLS.items():
            for symbol in (control.parameter.symbol for control in controls):
                rate = _rate(browser, folder / f"{key}.html", symbol)
                (held,) = re.findall(rf"\d+ positions(?= of {symbol})", pages[key])
                name = f"{symbol} in {key}.html, frames a second"
                yield Row(name, rate, at_least=30, detail=held)


def charts(folder: Path) -> Iterator[Row]:
    with dashboard() as address, chromium() as browser:
        for link, symbol in CHARTS:
            page = browser.new_page(viewport={"width": _SCREEN[0], "height": _SCREEN[1]})
            page.goto(address + link)
            settle(page)
            started = time.perf_counter()
            file = offline_file(page, symbol, folder / "chart.html")
            detail = f"made in {time.perf_counter() - started:.1f} s"
            page.close()
            yield Row(f"{symbol} on {link}, MB", file.stat().st_size / 1e6, 6, detail=detail)
            yield Row("  frames a second", _rate(browser, file, symbol), at_least=30)


def main(only: str = "") -> bool:
    if CHROMIUM is None:
        sys.exit("Chromium is not on the PATH; install it to measure the offline files.")
    with tempfile.TemporaryDirectory() as folder:
        parts = (part for part in (lessons, charts) if only in ("", part.__name__))
        return show("Offline files", (row for part in parts for row in part(Path(folder))))


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:2]))
