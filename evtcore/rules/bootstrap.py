"""The double bootstrap of Danielsson, de Haan, Peng and de Vries, with the factor of Qi."""

import math
from collections.abc import Iterator

import numpy as np

from evtcore.arrays import Floats, Ints, chunks
from evtcore.rules.base import EXACT_LIMIT, Choice, Search, failed

DRAWS = 500
_LOWEST = 10
_STEP = 1.005
_AT_ONCE = 32_768
_THINNED = (
    "Thinned to values of k 0.5% apart beyond 200; between them, each resample has the mean of "
    "the values in place of a draw."
)


def _criterion(first: Floats, second: Floats, threshold: Floats, k: Ints) -> Floats:
    """(M₂ − 2M₁²)², from the sums of the top k depths and of their squares. Overwrites both."""
    first *= 1 / k
    second *= 1 / k
    second -= first * first
    first -= threshold
    first *= first
    second -= first
    second *= second
    return second


def whole_draws(depth: Floats, size: int, k: Ints, rng: np.random.Generator) -> Iterator[Floats]:
    """The criterion of each resample at k = 1, 2, …, a few rows at a time."""
    for part in chunks(DRAWS, max(_AT_ONCE // size, 1)):
        ranks = rng.integers(depth.size, size=(part.stop - part.start, size), dtype=np.int32)
        ranks.sort()
        drawn = depth.take(ranks[:, : k.size + 1])
        top = drawn[:, :-1]
        yield _criterion(top.cumsum(axis=1), (top * top).cumsum(axis=1), drawn[:, 1:], k)


def thinned_draws(depth: Floats, size: int, k: Ints, rng: np.random.Generator) -> Iterator[Floats]:
    """The same at any rising k, for work that does not grow with the size of a resample.

    The largest value and the thresholds are drawn exactly, as uniform order statistics from sums
    of gamma variables. The values between two of them count with their conditional mean.
    """
    gaps = np.diff(np.concatenate([[0, 1], k + 1, [size + 1]]))
    powers = [(power, np.cumsum(power) - power) for power in (depth, depth * depth)]
    for part in chunks(DRAWS, max(_AT_ONCE // k.size, 1)):
        arrivals = rng.standard_gamma(gaps, (part.stop - part.start, gaps.size)).cumsum(axis=1)
        place = arrivals[:, :-1] * (depth.size / arrivals[:, -1:])
        rank = np.minimum(place.astype(np.int64), depth.size - 1)
        density = (gaps[1:-1] - 1) / np.maximum(np.diff(place), 1e-300)
        sums = []
        for power, before in powers:
            drawn = power[rank]
            between = density * np.diff(before[rank] + (place - rank) * drawn)
            sums.append((drawn[:, :-1] + between).cumsum(axis=1))
        yield _criterion(sums[0], sums[1], depth[rank[:, 1:]], k)


def thinned_ks(last: int) -> Ints:
    count = math.ceil(math.log(last) / math.log(_STEP)) + 1
    return np.unique(np.rint(np.geomspace(1, last, count)).astype(np.int64))


def double_bootstrap(search: Search) -> Choice:
    """The k of the double bootstrap.

    From the values of k, κ₁ and κ₂, of least mean (M₂ − 2M₁²)² in resamples of two sizes.
    """
    n, rng = search.n, np.random.default_rng(search.seed)
    larger = math.isqrt(n * n // 2)
    thinned, done, best = n > EXACT_LIMIT, 0, []
    for size in (larger, larger**2 // n):
        last = min(99 * size // 100, size - 1)
        k = thinned_ks(last) if thinned else np.arange(1, last + 1)
        total = np.zeros(k.size)
        for rows in (thinned_draws if thinned else whole_draws)(search.depth, size, k, rng):
            total += rows.sum(axis=0)
            done += len(rows)
            search.progress(done / (2 * DRAWS))
        best.append(int(k[np.where(k < _LOWEST, np.inf, total).argmin()]))

    (first, second), note = best, _THINNED * thinned
    if second >= first:
        return failed(
            f"The best k of the smaller resamples, {second:,}, is not below that of the "
            f"larger ones, {first:,}",
            note,
        )
    share = math.log(first) / math.log(larger)
    chosen = round(first**2 / second * (share / (2 - share)) ** (2 * (1 - share)))
    if not 2 <= chosen < n:
        return failed(f"It gives k = {chosen:,}, outside 2 to {n - 1:,}", note)
    return Choice(chosen, note=note)
