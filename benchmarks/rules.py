"""The speed of the rules for k, the GPD fit and the costly paths: `python -m benchmarks.rules`."""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np

import evtcore as evt
from benchmarks.paths import values
from benchmarks.report import Row, seconds, show
from evtcore.arrays import Floats
from evtcore.k_grid import spread
from evtcore.risk.gpd import gpd_fit
from evtcore.rules.choose import RULES, choose_k


def all_rules(x: Floats) -> object:
    sample = evt.Sample(x)
    return [choose_k(sample, rule) for rule in RULES]


def frame(sample: evt.Sample, k: int) -> object:
    fit = gpd_fit(sample, k)
    return [fit.quantile(p) for p in np.geomspace(fit.share, 1e-8, 40)]


def large_rules(x: Floats) -> Iterator[Row]:
    sort = seconds(partial(np.sort, x))
    yield Row("one sort, ms", 1e3 * sort)
    for name, rule in RULES.items():
        yield Row(f"{rule.title}, sorts", seconds(partial(choose_k, x, name), 3) / sort, 100)


def for_pages(small: Floats, large: Floats) -> Iterator[Row]:
    yield Row("all seven rules, n = 5,000", 1e3 * seconds(partial(all_rules, small), 3), 300)
    sample = evt.Sample(large)
    for k, most in ((500, 50), (100_000, 1_000)):
        work = partial(frame, sample, k)
        yield Row(f"GPD fit and 40 quantiles, k = {k:,}", 1e3 * seconds(work, 3), most)
    for x, most in ((small, 500), (large, 3_000)):
        for name in ("epd", "gpd_likelihood", "truncated_hill"):
            path = partial(evt.gamma_path, x, name, k=spread(1, x.size - 1, 640))
            yield Row(f"{name} at 640 levels, n = {x.size:,}", 1e3 * seconds(path, 3), most)


def main() -> bool:
    small, large = values(5_000), values(1_000_000)
    met = [
        show("Rules for k at a million values, sorting included", large_rules(large)),
        show("What a page asks for, in ms", for_pages(small, large)),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
