"""A hundred visitors on one server: `python -m benchmarks.hall`."""

import random
import statistics
import sys
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.browser import dashboard
from benchmarks.classroom import together
from benchmarks.memory import watched
from benchmarks.report import Row, show
from benchmarks.visitor import Visitor

VISITORS, PAUSE, MOVES = 100, 5.0, 12
ARRIVAL_SECONDS = 30
SCROLLS = 0.1  # the share of the moves after which a visitor looks at every chart of the page
# A page, and its sliders with the ends between which they are moved.
PAGES: dict[str, dict[str, tuple[float, float]]] = {
    "": {"tau": (1.1, 5), "theta": (0, 2), "alpha": (0.5, 2), "delta": (0, 1.5)},
    "rho": {"tau": (1, 4), "delta": (0, 1.5), "k_rho": (2_000, 4_900)},
    "gamma": {"k": (20, 2_000)},
    "amse": {"at_rho": (-3, -0.1), "delta": (0, 1.5), "tau": (1, 4)},
}


def visit(address: str, seed: int, pause: float, arrival: float = 0) -> list[float]:
    """The seconds that each reply took, on a sample that no other visitor has."""
    rng, page, replies = random.Random(seed), [*PAGES][seed % len(PAGES)], []
    time.sleep(arrival)
    with Visitor(address, f"/{page}?seed={seed}") as visitor:
        visitor.scroll()
        # The early ones stay until the late ones have made their moves.
        for _ in range(MOVES + (round((ARRIVAL_SECONDS - arrival) / pause) if arrival else 0)):
            time.sleep(rng.uniform(0.5 * pause, 1.5 * pause))
            name, (low, high) = rng.choice([*PAGES[page].items()])
            replies.append(visitor.slide(name, round(rng.uniform(low, high), 2 * (high < 10))))
            if rng.random() < SCROLLS:
                visitor.scroll()
    return replies[-MOVES:]


def rows() -> Iterator[Row]:
    with dashboard() as address:
        for seed in range(len(PAGES)):
            visit(address, seed, 0)
        alone = statistics.mean(r for seed in range(4, 12) for r in visit(address, seed, 0.1))
        yield Row("a lone visitor's mean reply, ms", 1e3 * alone)
        seats = [
            partial(visit, address, 100 + seat, PAUSE, (seat + 1) * ARRIVAL_SECONDS / VISITORS)
            for seat in range(VISITORS)
        ]
        with watched(address, 0.5) as readings:
            replies, failures = together(seats)
    slow = float(np.quantile(replies, 0.95))
    detail = f"{1e3 * slow:.0f} ms; median {1e3 * statistics.median(replies):.0f}"
    yield Row("a hundred: 95th percentile over that mean", slow / alone, 8, None, detail)
    yield Row("peak memory, MB", max(readings), 1_000)
    yield Row("failures", failures, 0)


def main() -> bool:
    return show("A hall on loopback", rows())


if __name__ == "__main__":
    sys.exit(not main())
