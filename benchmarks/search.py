"""The gain and the time of the search for an estimator of ρ: `python -m benchmarks.search`.

The fields are drawn at random, and none of them played a part in the design of the search.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import evtcore as evt
from benchmarks.report import Row, show
from evtcore.parents import Burr, GeneralizedPareto, Hall, Student
from evtcore.parents.base import Parent

# The number of parents, n and the family.
CASES = (
    (10, 5_000, "spacings"),
    (10, 5_000, "excesses"),
    (6, 500, "spacings"),
    (6, 500, "excesses"),
    (4, 2_000, "spacings"),
    (3, 20_000, "excesses"),
)


def field(count: int, seed: int) -> list[Parent]:
    """Textbook families, with ρ from −3 to −0.2."""
    random = np.random.default_rng(seed)
    parents: list[Parent] = []
    for rho in -np.exp(random.uniform(np.log(0.2), np.log(3), count)):
        beta = random.uniform(0.4, 0.9) * random.choice([-1, 1, 2])
        kinds = Burr(rho=rho), Student(-2 / rho), GeneralizedPareto(-rho), Hall(rho=rho, beta=beta)
        parents.append(kinds[random.integers(len(kinds))])
    return parents


def least_score(parents: list[Parent], n: int, **options: Any) -> float:
    table = evt.monte_carlo_table(parents, n, target="rho", replications=150, seed=2, **options)
    return float(table.to_frame().groupby("estimator").log_error.mean().min())


def rows() -> Iterator[Row]:
    slowest = 0.0
    for seed, (count, n, family) in enumerate(CASES):
        own, started = field(count, seed), time.process_time()
        found = evt.search_rho(own, n, family=family, seed=1)
        slowest = max(slowest, time.process_time() - started)
        for where, parents in (("its own", own), ("10 other", field(10, 100 + seed))):
            score = least_score(parents, n, estimators=[found.estimator], k=found.share)
            preset = least_score(parents, n, k="best_share")
            yield Row(
                f"{count} parents, n = {n:,}, {family}: on {where} parents",
                score / preset,
                0.85 if parents is own else None,
                detail=f"{score:.2f} against {preset:.2f}",
            )
    yield Row("the longest search, in seconds of one core", slowest, 45)


def main() -> bool:
    return show(
        "The searched estimator's log error on fresh samples, over the best preset's", rows()
    )


if __name__ == "__main__":
    sys.exit(not main())
