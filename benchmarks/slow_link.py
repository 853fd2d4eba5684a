"""A first visit, and a drag over a slow link: `python -m benchmarks.slow_link`.

`bytes`, `chart` or `drags` after the command measures only that part.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.browser import CHROMIUM, ROOT, STREAMLIT, chromium, dashboard, drag, settle
from benchmarks.dragging import by_the_clock
from benchmarks.network import NGINX, base_path, link, nginx
from benchmarks.report import Row, show
from benchmarks.serving import ONE_CHART, PRIVATE

SLOW = {"round_trip": 0.15, "bits_a_second": 5e6}
DRAGS = [
    *(("/", symbol) for symbol in "τθαδ"),
    *(("/rho", symbol) for symbol in "τδ"),
    ("/gamma", "k"),
    *(("/amse", symbol) for symbol in "τθδρk"),
]


def new_tab(browser: Browser) -> Page:
    """It has nothing cached."""
    return browser.new_page(viewport={"width": 1366, "height": 768})


def megabytes(browser: Browser, address: str, route: str) -> float:
    """All that passes in both directions until the page is drawn, and a second brings no more."""
    with link(address) as counted, new_tab(browser) as page:
        page.goto(counted.address + route)
        page.locator(".st-key-main, .tp-chart, h1").first.wait_for()
        page.locator("[data-test-script-state=notRunning]").wait_for(timeout=120_000)
        before = 0
        while counted.bytes > before:
            before = counted.bytes
            page.wait_for_timeout(1000)
        return counted.bytes / 1e6


def first_visits(browser: Browser) -> Iterator[Row]:
    names = sorted(path.stem.replace("_", "-") for path in (ROOT / "pages").glob("*.py"))
    routes = ["/" + name.replace("explorer", "") for name in names]
    with dashboard() as address:
        sizes = {route: megabytes(browser, address, route) for route in routes}
    largest = max(sizes, key=sizes.__getitem__)
    for route in dict.fromkeys(("/", largest)):
        detail = f"the largest of {len(sizes)} pages" * (route == largest)
        yield Row(f"MB of a first visit to {route}", sizes[route], 3.5, detail=detail)
    command = (*STREAMLIT, f"--server.baseUrlPath={base_path()}", "--server.port")
    with dashboard(command, base=f"/{base_path()}") as address, nginx(address) as proxy:
        for route in dict.fromkeys(("/", largest)):
            yield Row(f"the same to {route}, through nginx", megabytes(browser, proxy, route), 3.5)


def seconds_to_a_chart(browser: Browser, address: str) -> float:
    with link(address, **SLOW) as slow, new_tab(browser) as page:
        started = time.perf_counter()
        page.goto(slow.address, wait_until="commit")
        page.wait_for_function("document.querySelector('.js-line')", timeout=60_000, polling=25)
        return time.perf_counter() - started


def first_chart(browser: Browser) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "app.py").write_text(ONE_CHART)
        with dashboard() as ours, dashboard((*STREAMLIT, *PRIVATE), Path(folder)) as theirs:
            turns = [[seconds_to_a_chart(browser, one) for one in (ours, theirs)] for _ in range(3)]
    tailpath, plain = map(statistics.median, zip(*turns, strict=True))
    detail = f"{tailpath:.1f} s and {plain:.1f} s"
    yield Row("first chart, over a one-chart Streamlit app", tailpath / plain, 0.5, detail=detail)


def drags(browser: Browser) -> Iterator[Row]:
    with dashboard() as address, link(address, **SLOW) as slow, new_tab(browser) as page:
        for route, symbol in DRAGS:
            page.goto(slow.address + route)
            settle(page)
            before = slow.bytes
            seen = drag(page, symbol, pace=by_the_clock)
            detail = f"{(slow.bytes - before) / 1e3:.0f} kB"
            page.mouse.up()
            page.mouse.move(0, 0)
            rate = seen.changed / seen.seconds
            yield Row(f"frames a second, {symbol} on {route}", rate, at_least=30, detail=detail)


PARTS = {
    "bytes": ("With an empty cache", first_visits),
    "chart": ("A first visit at 150 ms and 5 Mbit/s", first_chart),
    "drags": ("Drags at 150 ms and 5 Mbit/s", drags),
}


def main(*only: str) -> bool:
    if CHROMIUM is None or NGINX is None:
        sys.exit("Chromium or nginx is not on the PATH; install both to measure a first visit.")
    if not set(only) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}; name some of them, or none for all.")
    with chromium() as browser:
        met = [show(title, rows(browser)) for title, rows in map(PARTS.__getitem__, only or PARTS)]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
