"""A cold start, and the largest sample: `python -m benchmarks.serving`."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.browser import CHROMIUM, ROOT, STREAMLIT, chromium, dashboard
from benchmarks.classroom import csv_of
from benchmarks.memory import watched
from benchmarks.report import Row, show
from benchmarks.visitor import Visitor
from evtcore.limits import MAX_PAGE_VALUES

ONE_CHART = """
import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Scatter(y=[1, 3, 2], mode="lines")))
"""
PRIVATE = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port")
# Each page that works on the sample, with the sliders that are moved there.
_TOUR: dict[str, list[tuple[str, float]]] = {
    "": [("delta", 1), ("tau", 2), ("alpha", 1.3), ("tau", 2.5), ("alpha", 2), ("theta", 1)],
    "data": [("k", 50_000)],
    "gamma": [("k", 900)],
    "scale": [("k", 7_000)],
    "rho": [("delta", 0.5), ("tau", 1.5)],
    "risk": [("period", 500)],
    "pot": [("k", 20_000)],
    "efficiency": [("at_gamma", 0.3)],
}


def first_chart(browser: Browser, command: Sequence[str], folder: Path) -> float:
    """Seconds from the command to a drawn curve, in a browser that has nothing cached."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    started = time.perf_counter()
    with dashboard(command, folder, subprocess.DEVNULL) as address:
        page.goto(address, wait_until="commit")
        page.locator(".js-line").first.wait_for(state="attached")
        seconds = time.perf_counter() - started
        page.close()
    return seconds


def cold_start() -> Iterator[Row]:
    ours = (sys.executable, "-m", "tailpath", "--no-browser", "--port")
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        Path(folder, "app.py").write_text(ONE_CHART)
        both = ((ours, ROOT), ((*STREAMLIT, *PRIVATE), Path(folder)))
        turns = [[first_chart(browser, *one) for one in both] for _ in range(5)]
    tailpath, plain = map(statistics.median, zip(*turns, strict=True))
    yield Row("over a one-chart Streamlit app", tailpath / plain, 2, detail=f"{tailpath:.2f} s")


def largest() -> Iterator[Row]:
    for name, content in (("simulated", b""), ("uploaded", csv_of(MAX_PAGE_VALUES))):
        link = "/data" if content else f"/data?n={MAX_PAGE_VALUES}"
        with dashboard() as address, watched(address, 0.02) as readings:
            with Visitor(address, link) as visitor:
                slowest = visitor.upload("claims.csv", content) if content else 0
                for visitor.page, moves in _TOUR.items():
                    replies = visitor.run(), *(visitor.slide(*move) for move in moves)
                    slowest = max(slowest, *replies, visitor.scroll())
            detail = f"slowest reply {slowest:.1f} s"
            yield Row(f"{name}: peak memory, MB", max(readings), 2_000, detail=detail)


def main() -> bool:
    if CHROMIUM is None:
        sys.exit("Chromium is not on the PATH; install it to measure a cold start.")
    met = show("From the command to a first chart", cold_start())
    return show("Ten million values through every page", largest()) and met


if __name__ == "__main__":
    sys.exit(not main())
