"""Memory, and work that ends with its tab: `python -m benchmarks.budget`.

Give words, such as `study` or `ending`, to measure only the rows whose names have one of them.
"""

import gzip
import io
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

import numpy as np
import psutil
import pyarrow as pa
from pyarrow import csv

from benchmarks.browser import dashboard
from benchmarks.memory import server_at, watched
from benchmarks.report import Row, show
from benchmarks.visitor import Visitor
from evtcore.estimators.registry import ESTIMATORS
from evtcore.limits import MAX_PAGE_VALUES, MB, VISITOR_BYTES

N = f"n={MAX_PAGE_VALUES}"
EVERY = f"estimators={','.join(ESTIMATORS)}"
BUDGET_MB, SMALL_VISITORS = 1_024, 100
_STUDY_SECONDS = 15
_WORDS = sys.argv[1:] if __name__ == "__main__" else []


def _is_chosen(name: str) -> bool:
    return not _WORDS or any(word in name for word in _WORDS)


@cache
def wide_gzip() -> bytes:
    """Ten million rows of five columns, which unpack to 880 MB."""
    random, n, packed = np.random.default_rng(1), MAX_PAGE_VALUES // 10, io.BytesIO()
    with gzip.open(packed, "wb", 1) as file:
        for part in range(10):
            days = np.sort(random.integers(0, 1_200, n)) + 1_200 * part
            columns = {
                "claim": np.char.add("C", (np.arange(n) + (10 + part) * n).astype(str)),
                "date": np.datetime64("1990-01-01") + days,
                "peril": random.choice(["Storm", "Fire", "Escape of water"], n),
                "note": pa.repeat("Settled in full after the visit of a loss adjuster", n),
                "paid": (1000 * random.random(n) ** -0.5).round(2),
            }
            options = csv.WriteOptions(include_header=not part, quoting_style="none")
            csv.write_csv(pa.table(columns), file, options)
    return packed.getvalue()


def _follow(visitor: Visitor) -> None:
    ends = time.monotonic() + _STUDY_SECONDS
    while time.monotonic() < ends:
        visitor.follow_study()


def _visit(visitor: Visitor, *pages: str) -> None:
    for visitor.page in pages:
        visitor.run()


def _leave_studies_running(visitor: Visitor) -> None:
    _visit(visitor, "league", "", "gamma")


def _new_seeds(visitor: Visitor) -> None:
    for seed in (2, 3, 4):
        visitor.query = f"{N}&seed={seed}"
        visitor.run()


def _download(visitor: Visitor) -> None:
    chart = visitor.charts[0]["name"]
    for route in ("table", "code", "offline"):
        visitor.ask(route, chart=chart, slider="tau").raise_for_status()


def _upload(*pages: str) -> Callable[[Visitor], None]:
    def act(visitor: Visitor) -> None:
        visitor.upload("claims.csv.gz", wide_gzip())
        _visit(visitor, *pages)

    return act


# A name, a link, and what the visitor does there.
_LARGEST: list[tuple[str, str, Callable[[Visitor], object]]] = [
    ("a study with every estimator", f"/monte-carlo?{N}&{EVERY}", _follow),
    ("a study of coverage", f"/monte-carlo?{N}&{EVERY}&intervals=1", _follow),
    ("a study of ρ", f"/monte-carlo?{N}&target=rho&alpha=1.3", _follow),
    ("a study on the workers, n = 2,000,000", f"/monte-carlo?n=2000000&{EVERY}", _follow),
    ("the league", f"/league?{N}", _follow),
    ("two studies behind other pages", f"/monte-carlo?{N}", _leave_studies_running),
    ("the paths of every estimator", f"/gamma?{N}&{EVERY}", _visit),
    ("four seeds compared", f"/compare?{N}&split=seeds", _visit),
    ("repeated samples", f"/simulate?{N}", _new_seeds),
    ("a mixture", f"/simulate?{N}&mix=student", lambda visitor: _visit(visitor, "")),
    ("a serial parent", f"/simulate?{N}&serial=garch", lambda visitor: _visit(visitor, "risk")),
    ("downloads", f"/?{N}", _download),
    ("a wide gzip of ten million rows", "/data", _upload("", "risk", "gamma", "pot")),
    ("that gzip, split by its labels", "/data", _upload("", "risk", "compare")),
]


def one_visitor() -> Iterator[Row]:
    for name, link, act in (each for each in _LARGEST if _is_chosen(each[0])):
        with dashboard() as address, watched(address, 0.02) as readings:
            with Visitor(address, link) as visitor:
                act(visitor)
            yield Row(name, max(readings), VISITOR_BYTES // MB)


def _cpu_seconds(server: psutil.Process) -> float:
    total = 0.0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:2])
    return total


def _seconds_to_rest(address: str) -> float:
    """Until the start of the first second in which the server and its workers are idle."""
    server, started = server_at(address), time.monotonic()
    seen = [(0.0, _cpu_seconds(server))]
    while seen[-1][0] < 60 and (len(seen) < 11 or seen[-1][1] - seen[-11][1] > 0.05):
        time.sleep(0.1)
        seen.append((time.monotonic() - started, _cpu_seconds(server)))
    return seen[-11][0]


def _open_without_waiting(visitor: Visitor, link: str) -> None:
    visitor.page, _, visitor.query = link.lstrip("/").partition("?")
    visitor._ask_for_a_run()


def ending() -> Iterator[Row]:
    links = {
        "a GPD fit to ten million values": f"/risk?{N}&method=gpd&k={MAX_PAGE_VALUES - 1}",
        "the paths of every estimator": f"/gamma?{N}&{EVERY}",
        "a GARCH series": f"/?{N}&serial=garch",
        "a study in the server": f"/league?{N}",
        "a study on the workers": f"/monte-carlo?n=1000000&{EVERY}&intervals=1",
    }
    with dashboard() as address:
        for name, link in links.items():
            with Visitor(address, "/") as visitor:
                _open_without_waiting(visitor, link)
                time.sleep(12 if "study" in name else 1.5)
                before = _cpu_seconds(server_at(address))
                time.sleep(0.5)
                cores = 2 * (_cpu_seconds(server_at(address)) - before)
                visitor._socket.close_socket()  # a polite close would wait for unread messages
                seconds = _seconds_to_rest(address)
            yield Row(name, seconds, 2, detail=f"{cores:.1f} cores were busy")


def crowd() -> Iterator[Row]:
    """Small visitors keep coming, while large ones ask for several times the budget."""

    def large(seed: int) -> bool:
        with Visitor(address, f"/?n=3000000&seed={seed}") as visitor:
            visitor.slide("tau", 2)
            return "MB of memory" not in visitor.text and "n=3000000" in visitor.query

    command = (sys.executable, "-m", "tailpath", "--no-browser", f"--memory={BUDGET_MB}", "--port")
    with dashboard(command) as address, watched(address, 0.02) as readings:
        with ThreadPoolExecutor(12) as pool:
            sharing = list(pool.map(large, [1] * 12))
            yield Row("of 12 tabs on one link of 3,000,000 values, served", sum(sharing), None, 12)
            others = pool.map(large, range(2, 10))
            pages = ("", "rho", "gamma", "amse")
            small = [Visitor(address, f"/{pages[i % 4]}?seed={i}") for i in range(SMALL_VISITORS)]
            yield Row("of 8 more with samples of their own, served", sum(others), None, 1)
        served = sum("memory" not in visitor.text for visitor in small)
        yield Row("small visitors served meanwhile", served, None, SMALL_VISITORS)
        yield Row("peak memory, MB", max(readings), BUDGET_MB)
        for visitor in small:
            visitor.__exit__()


def main() -> bool:
    met = show("One visitor at the largest size: peak MB, workers included", one_visitor())
    if _is_chosen("ending"):
        met &= show("Seconds from closing a tab until its work has ended", ending())
    if _is_chosen("crowd"):
        met &= show(f"A crowd on a budget of {BUDGET_MB:,} MB", crowd())
    return met


if __name__ == "__main__":
    sys.exit(not main())
