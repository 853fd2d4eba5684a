"""The rules that read k off the Hill path. Each is exact and linear in n."""

import math

import numpy as np

from evtcore.arrays import Floats
from evtcore.estimators.corrected import CorrectedHill
from evtcore.rules.base import Choice, Search, failed

_CRITICAL_Q = 1.25


def amse(search: Search) -> Choice:
    """The k of least asymptotic error.

    ⌊((1−ρ̂)²·n^(−2ρ̂)/(−2ρ̂β̂²))^(1/(1−2ρ̂))⌋, clipped to 1 … n − 1.
    """
    n, (rho, beta, declined) = search.n, CorrectedHill().correction(search.sample)
    if not (rho < 0 and math.isfinite(beta)):
        return failed("ρ or β cannot be estimated on this sample")
    log_k = 2 * (np.log1p(-rho) - rho * np.log(n) - np.log(abs(beta))) - np.log(-2 * rho)
    k = math.floor(np.clip(np.exp(log_k / (1 - 2 * rho)), 1, n - 1))
    note = f"Do not rely on this k, which rests on ρ and β: {declined}; use another rule."
    return Choice(k, note=note if declined else "")


def drees_kaufmann(search: Search) -> Choice:
    """The k of Drees and Kaufmann.

    From the first k at which Δ(k) = max √i·|H(i) − H(k)| passes r and r^0.7.

    Δ(k) ≤ r says that H(k) lies in every interval H(i) ± r/√i so far, which a running maximum
    and a running minimum decide for all k at once.
    """
    n, path = search.n, search.hill
    pilot = path[math.isqrt(4 * n) - 1]
    hill, root = path[1:], np.sqrt(np.arange(2.0, n))
    highest, lowest = (f.accumulate(hill[::-1])[::-1] for f in (np.maximum, np.minimum))
    largest = (root * np.maximum(highest - hill, hill - lowest)).max()
    if not pilot:
        return failed(f"The {math.isqrt(4 * n) + 1:,} largest values are equal, so γ starts at 0")
    if largest <= 1e-9 * pilot:
        return failed("The Hill path is constant, so it never drifts")

    def first_beyond(r: float) -> int:
        reach = r / root
        outside = hill < np.maximum.accumulate(hill - reach)
        outside |= hill > np.minimum.accumulate(hill + reach)
        return int(outside.argmax()) + 2

    def drift(k: int) -> Floats:
        return (root[: k - 1] * abs(hill[: k - 1] - hill[k - 2])).max()

    r = 2.5 * pilot * n**0.25
    while max(r, r**0.7) >= largest:
        r *= 0.9
    first, second = first_beyond(r), first_beyond(r**0.7)
    if (earlier := 3 * second // 5) < 3:
        return failed(f"The Hill path already drifts at k = {second}, too early to measure how")
    a = np.log(drift(earlier) / drift(second)) / math.log(0.6) - 0.5
    if not 0 < a < math.inf:
        return failed("The drift of the Hill path gives no negative estimate of ρ")
    factor = (2 * a + 1) ** (-1 / a) * (2 * a * pilot**2) ** (1 / (2 * a + 1))
    k = math.floor(factor * (second / first**0.7) ** (1 / 0.3))
    return Choice(k) if 2 <= k < n else failed(f"It gives k = {k:,}, outside 2 to {n - 1:,}")


def guillou_hall_path(search: Search) -> Floats:
    """Q(k) for k = 1, 2, … while k + ⌊k/2⌋ < n; NaN where its window meets H = 0."""
    n, rank = search.n, np.arange(1.0, search.n)
    total = search.hill * rank
    contrast = (rank + 1) - 2 * np.cumsum(rank * rank * search.sample.log_spacings) / total
    squares = 3 * contrast**2 / rank
    tied = int(np.count_nonzero(total == 0))
    squares[: max(tied, 1)] = 0
    sums = np.append(0, np.cumsum(squares))
    del rank, total, contrast, squares  # each as long as the sample
    k = np.arange(1, (2 * n - 1) // 3 + 1)
    half = k // 2
    q = np.sqrt((sums[k + half] - sums[k - half - 1]) / (2 * half + 1))
    q[k - half <= tied] = np.nan
    return q


def guillou_hall(search: Search) -> Choice:
    """The smallest k from which Q stays at or above 1.25."""
    high = guillou_hall_path(search) >= _CRITICAL_Q
    if np.ptp(search.depth[: high.size - high.size // 2 + 1]) == 0:
        return failed("So many of the largest values are equal that no bias can be measured")
    if not high[-1]:
        return failed("The test for bias does not reject at the last k, so it marks no onset")
    return Choice(int(np.flatnonzero(~high)[-1]) + 2)


def stability(search: Search) -> Choice:
    """The k at which Hill's path is steadiest.

    In the longest run of one first decimal, the last k with the commonest three decimals.
    """
    hill = search.hill
    starts = np.append(0, np.flatnonzero(np.diff(hill.round(1))) + 1)
    lengths = np.diff(starts, append=hill.size)
    start, length = int(starts[lengths.argmax()]), int(lengths.max())
    run = np.rint(hill[start : start + length] * 1000).astype(np.int64)
    run -= run.min()
    counts = np.bincount(run)[run]
    if counts.max() == 1:
        return Choice(start + length)
    return Choice(start + int(np.flatnonzero(run == run[counts.argmax()])[-1]) + 1)
