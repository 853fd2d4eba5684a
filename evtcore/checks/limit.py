"""Limits at which values were cut short, and the values that an automatic answer takes as exact."""

import math
from itertools import takewhile

import numpy as np

from evtcore.arrays import Bools, Ints
from evtcore.checks.finding import Finding, amount
from evtcore.checks.values import tie_blocks
from evtcore.estimators.censored import exact_by_rank
from evtcore.sample import Sample

# More heaps than this are a habit of rounding.
_MOST_LIMITS = 4
# Amounts like 100, 200, 500 and 1,000 lie within this factor of the next.
_ROUND_STEP = 2.6


def _is_flat_rate(sample: Sample, start: int, end: int) -> bool:
    """Whether a heap in the body of the sample is a flat rate, such as insurers agree on.

    A limit takes its heap from the values above it, so these are sparser than those just below.
    A flat rate leaves both sides alike.
    """
    if end <= sample.n / 3 or start <= sample.n / 20:
        return False
    ordered, count = sample.descending, min(start // 2, 200)
    beside = np.append(ordered[start - count : start], ordered[end : end + count])
    nearest = np.argsort(abs(beside - ordered[start]), kind="stable")[:count]
    above, share = np.count_nonzero(nearest < count), start / (start + end)
    log_odds = above * math.log(2 * share) + (count - above) * math.log(2 - 2 * share)
    return bool(log_odds < 3)


def _lone_heaps(sample: Sample, starts: Ints, sizes: Ints) -> list[int]:
    """The runs of equal values that dwarf all other runs near them.

    Round sums make heaps too, but each has another below it, and so on down to the small amounts.
    A heap that fails is therefore held against those above it. No limit lies below a flat rate.
    """
    values, ends = sample.descending[starts], starts + sizes
    is_heap = (sizes >= 3) & (sizes >= 0.15 * starts) & (ends <= 0.75 * sample.n) & (values > 0)
    candidates = np.flatnonzero(is_heap).tolist()
    heaps = list(takewhile(lambda i: not _is_flat_rate(sample, starts[i], ends[i]), candidates))
    others = sizes.copy()
    others[heaps] = 0
    for heap in heaps[::-1]:
        near = starts < 1.5 * ends[heap] + 15
        fewest = 8
        if sizes[heap] < 8 * starts[heap] + 8:
            near |= (starts < 3 * ends[heap]) | (values > values[heap] / _ROUND_STEP)
        elif values[heap + 1] > 0.92 * values[heap]:
            fewest = 2  # on so fine a scale, rounding fills the next steps alike
        if np.count_nonzero(others[near]) < fewest or sizes[heap] < 2 * others[near].max() + 3:
            others[heap] = sizes[heap]
    heaps = [heap for heap in heaps if not others[heap]]
    return heaps if len(heaps) <= _MOST_LIMITS else []


def _ends_in_a_heap(sample: Sample, starts: Ints, sizes: Ints) -> bool:
    """Whether the largest value repeats more than those below it, of which heaps are left out."""
    tied, top = int(sizes[0]), float(sample.descending[0])
    near = sizes[1 : np.searchsorted(starts, tied + 30)]
    if tied == 1 or not near.size or top <= 0:
        return False
    if tied == 2:  # as likely a row entered twice, unless it is a round sum among odd ones
        return float(f"{top:.3g}") == top and near.size >= 19 and near.max() == 1
    if tied < 8 and near.max() >= tied and np.median(near) == 1:
        return False  # one round sum among others
    usual = near[:3].mean()
    return bool(tied >= 1 + 1.5 * usual + math.sqrt(usual - 1))


def capped(sample: Sample) -> list[Finding]:
    """A finding for each limit whose values are not flagged, from the highest down."""
    return list(sample.memo.get("limits", lambda: tuple(_capped(sample))))


def _capped(sample: Sample) -> list[Finding]:
    # The highest limit spans two of these ranks, so most samples need no pass over all values.
    probes = sample.descending[np.unique(np.geomspace(1, sample.n, 200).astype(int)) - 1]
    if not np.any((probes[1:] == probes[:-1]) & (probes[1:] > 0)):
        return []
    starts, sizes = tie_blocks(sample, sample.n)
    limits = _lone_heaps(sample, starts, sizes)
    lower = [heap for heap in limits if heap]
    if _ends_in_a_heap(sample, np.delete(starts, lower), np.delete(sizes, lower)):
        limits = [0, *lower]
    if not limits:
        return []
    # Little passes the highest limit. Otherwise it is just a common amount.
    passing = starts[limits[0]]
    if sizes[limits[0]] < 1.5 * passing + 2 or passing > max(5, 0.03 * sample.n):
        return []
    return [
        _limit_found(float(sample.descending[above]), tied, above)
        for above, tied in zip(starts[limits].tolist(), sizes[limits].tolist(), strict=True)
        if exact_by_rank(sample)[above + tied - 1]
    ]


def _limit_found(limit: float, tied: int, above: int) -> Finding:
    seen = f"The {tied:,} largest values all equal {amount(limit)}"
    if above:
        seen = f"{tied:,} values equal {amount(limit)}, with {above:,} above them"
    return Finding(
        "capped",
        f"{seen}, as when claims are paid up to a limit. Taken at face value they pull γ and every "
        "high quantile down. Mark the limit, so that censored Hill treats them as lower bounds.",
        f"capped at {amount(limit)}",
        limit,
    )


def exact_below_limit(sample: Sample) -> tuple[Bools, tuple[float, ...]]:
    """Which values are exact, from the largest down, and the limits found but not flagged.

    A value above a limit was not subject to it, and is exact.
    """
    exact = exact_by_rank(sample)
    limits = tuple(cap.value for cap in capped(sample) if cap.value is not None)
    return exact & ~np.isin(sample.descending, limits) if limits else exact, limits


def limits_assumed(limits: tuple[float, ...]) -> list[Finding]:
    message = (
        "The values at {} were taken as lower bounds, so the answers describe the data before "
        "that limit."
    )
    return [
        Finding("limit_assumed", message.format(amount(limit)), "a limit was assumed", limit)
        for limit in limits
    ]
