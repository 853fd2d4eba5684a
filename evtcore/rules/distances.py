"""The rules that take the k whose fitted tail has the least worst distance from the data."""

import math
from collections.abc import Callable

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.k_grid import spread
from evtcore.rules.base import EXACT_LIMIT, Choice, Search, failed

# The distances of some candidates at some points, of which one side is a single index.
Distances = Callable[[Ints | int, slice | int], Floats]

_CANDIDATES = 2_000
# On a large sample a search ends after so many distances for each value.
_PASSES = 40


def least_worst(search: Search, distances: Distances, points: Ints) -> tuple[int, str]:
    """The first candidate whose largest distance is least, and a note if the search was cut short.

    Candidate i is measured at the first `points[i]` points. Its distance at any one of them is a
    lower bound on its largest. So the candidate of least bound is measured in full, its worst
    point raises the bounds of all the others, and those that can no longer win are dropped.
    """
    alive, bounds = np.arange(points.size), np.zeros(points.size)
    best, work, allowed = (math.inf, 0), 0, _PASSES * search.n
    while alive.size:
        if search.n > EXACT_LIMIT and work > allowed:
            return best[1], f"The search ended early, with {alive.size:,} candidates still open."
        candidate = int(alive[bounds.argmin()])
        own = distances(candidate, slice(points[candidate]))
        worst = int(own.argmax())
        best = min(best, (float(own[worst]), candidate))
        bounds = np.fmax(bounds, distances(alive, worst) * (worst < points[alive]))
        work += own.size + alive.size
        kept = (bounds < best[0]) | ((bounds == best[0]) & (alive < best[1]))
        kept &= alive != candidate
        alive, bounds = alive[kept], bounds[kept]
        search.progress(min(work / allowed, 0.99))
    return best[1], ""


def kolmogorov_smirnov(search: Search) -> Choice:
    """The threshold v of least D(v) = max |#{v ≤ x < y}/m − (1 − (y/v)^(−1/γ_v))| over y ≥ v."""
    values = search.sample.descending[: search.n]
    last = np.append(np.flatnonzero(values[:-1] != values[1:]), search.n - 1)
    depth, count = search.depth[last], last + 1.0
    first = max(int(np.searchsorted(count, 10, side="right")), 2)
    if first >= last.size:
        return failed("There are fewer than three distinct positive values")
    places, note = np.arange(first, last.size), ""
    if search.n > EXACT_LIMIT and places.size > _CANDIDATES:
        total, places = places.size, spread(first, last.size - 1, _CANDIDATES)
        note = f"Thinned to {places.size:,} of the {total:,} thresholds."
    places = places[::-1]
    size, base = count[places], depth[places]
    exponent = size / (search.hill[last[places] - 1] * last[places])

    def distances(i: Ints | int, y: slice | int) -> Floats:
        gap = (depth[y] - base[i]) * exponent[i]
        np.exp(gap, out=gap)
        gap -= count[y] * (1 / size[i])
        return np.abs(gap, out=gap)

    best, cut = least_worst(search, distances, places + 1)
    return Choice(int(size[best]) - 1, note=f"{note} {cut}".strip())


def quantile_errors(search: Search) -> tuple[Distances, int]:
    """|Y_k·(k/j)^H(k) − Y_{j+1}| in units of Y₂, by k − 1 and j − 1; and J, the last of both."""
    size = 3 * search.n // 20 - 1
    hill, log_rank = search.hill[:size], np.log(np.arange(1.0, size + 1))
    height = search.depth[1] - search.depth[: size + 1]
    observed = np.expm1(height[1:])

    def errors(k: Ints | int, j: slice | int) -> Floats:
        return abs(np.expm1(height[k] + hill[k] * (log_rank[k] - log_rank[j])) - observed[j])

    return errors, size


def quantile_distance(search: Search) -> Choice:
    """The k whose Weissman quantiles have the least worst error over the top 15% of the values."""
    errors, size = quantile_errors(search)
    best, note = least_worst(search, errors, np.full(size, size))
    return Choice(best + 1, note=note)
