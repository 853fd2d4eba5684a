"""How many times a second the curves follow a slider: `python -m benchmarks.dragging`.

A route after the command, such as `/amse`, measures only the drags on that page.
"""

import sys
import time
from collections.abc import Iterator

from benchmarks.browser import CHROMIUM, chromium, dashboard, drag, settle
from benchmarks.report import Row, show

# The link, the slider, and the least rate of changed frames that is promised.
DRAGS: list[tuple[str, str, float | None]] = [
    *(("/", symbol, 30) for symbol in "τθαδ"),
    ("/rho?n=1000000", "δ", 30),
    ("/rho?n=1000000", "τ", 4),
    ("/?alpha=1.37", "τ", None),
    ("/?n=1000000", "α", None),
    ("/?n=1000000", "τ", 30),
    ("/rho?fan=1", "τ", None),
    *(("/amse", symbol, 30) for symbol in "τθδρk"),
    ("/amse?family=excesses", "α", 30),
    ("/amse?at_parent=student", "ρ", 30),
    *(("/compare?split=seeds", symbol, 30) for symbol in ("k/n", "Ratio")),
    ("/compare?split=seeds&path=excesses", "τ", 30),
    ("/compare?split=seeds&port=1", "q", 30),
    *(("/compare?split=seeds&target=rho", symbol, 30) for symbol in "τδ"),
    ("/compare", "Break", 30),
    ("/simulate", "ρ", None),
    ("/efficiency", "γ", None),
    ("/pot", "k", None),
    ("/risk", "T", None),
    ("/monte-carlo", "γ", None),
]


def by_the_clock(seconds: float) -> Iterator[float]:
    """Shares of a drag's way, as by a hand: it does not wait for a slow page."""
    started = time.perf_counter()
    while (done := (time.perf_counter() - started) / seconds) < 1:
        yield done


def rates(only: str) -> Iterator[Row]:
    blank = moved = 0
    with dashboard() as address, chromium() as browser:
        for link, symbol, target in (each for each in DRAGS if each[0].startswith(only)):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(address + link)
            settle(page)
            seen = drag(page, symbol, pace=by_the_clock)
            page.close()
            blank, moved = blank + seen.blank, moved + seen.moved * bool(target)
            detail = f"an axis had moved in {seen.moved} frames" * bool(seen.moved)
            rate = seen.changed / seen.seconds
            yield Row(f"{symbol} on {link}", rate, at_least=target, detail=detail)
    yield Row("blank frames in all", blank, at_most=0)
    yield Row("frames in which an axis moved, on drags with a target", moved, at_most=0)


def main(only: str = "/") -> bool:
    if CHROMIUM is None:
        sys.exit("Chromium is not on the PATH; install it to measure dragging.")
    return show("Changed frames a second in Chromium", rates(only))


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:2]))
