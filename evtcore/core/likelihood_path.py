"""The maximum of the generalized Pareto likelihood at many thresholds, which share their work.

Let z be the excesses over the lowest threshold of a group, and d that of another threshold. Then

    1 + θ′·(z − d) = (1 + θz)/(1 + θd),    with θ′ = θ/(1 + θd).

So the sums of the lowest threshold at one θ give those of each other one at its own θ′, once the
few values between the two are taken off. Every threshold is thereby scanned for maxima, as it
would be alone, and each maximum is found on a polynomial through the step of the scan that has it.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebval, chebvander

from evtcore.arrays import Bools, Floats, Ints, chunks
from evtcore.core.condensed import condensed_excesses, safe_values
from evtcore.core.likelihood import SCAN, off_zero, scan_points
from evtcore.core.roots import bracketed_roots
from evtcore.sample import Sample

_SETS_AT_ONCE, _RANKS_AT_ONCE = 48, 16_384
# The share of its ranks that a group spans, and the nodes of a polynomial. What one round leaves
# in doubt goes to the next, and after the last each threshold is fitted alone.
_ROUNDS = ((1 / 80, 16), (1 / 240, 48), (1 / 2_000, 48))
# A group needs a few thresholds, not too many ranks apart.
_FEWEST, _WIDEST_GAP = 3, 500


def likelihood_path(sample: Sample, m: Ints) -> Floats:
    """γ̂ from the top m values, for rising m that split no run of ties; NaN without a maximum."""
    gamma, alone = np.full(m.size, np.nan), m > 1
    values = safe_values(sample)
    for span, nodes in _ROUNDS:
        for batch in _batches(values, m, np.flatnonzero(alone), span):
            at = np.concatenate(batch)
            with np.errstate(all="ignore"):
                groups = _Groups(sample, values, m[at], np.array([group.size for group in batch]))
                gamma[at], alone[at] = groups.maxima(chebpts1(nodes))
    left = np.flatnonzero(alone)
    for part in chunks(left.size, _SETS_AT_ONCE):
        gamma[left[part]] = condensed_excesses(sample, m[left[part]]).maximum().gamma
    return gamma


def _batches(values: Floats, m: Ints, places: Ints, span: float) -> list[list[Ints]]:
    """The groups of these places in m that are worth making, in batches of a bounded size."""
    batches: list[list[Ints]] = []
    ranks = _RANKS_AT_ONCE
    edges = np.flatnonzero(np.diff(np.log(m[places]) // span, prepend=-1, append=-1))
    for band in np.flatnonzero(np.diff(edges) >= _FEWEST):
        group = places[edges[band] : edges[band + 1]]
        first, last = m[group[0]], m[group[-1]]
        close = values[first] - values[last] < values[0] - values[first]
        if close and last - first <= _WIDEST_GAP * group.size:
            if ranks >= _RANKS_AT_ONCE or len(batches[-1]) == _SETS_AT_ONCE:
                batches.append([])
                ranks = 0
            batches[-1].append(group)
            ranks += last - first
    return batches


class _Groups:
    """Groups of thresholds, end to end. An argument s belongs to each group's lowest threshold."""

    def __init__(self, sample: Sample, values: Floats, m: Ints, sizes: Ints) -> None:
        self._m, self._starts = m, np.cumsum(sizes) - sizes
        self._group = group = np.repeat(np.arange(sizes.size), sizes)
        first, last = m[self._starts], m[self._starts + sizes - 1]
        self._lowest, self._last = condensed_excesses(sample, last), last
        floor, unit = values[last], values[0] - values[last]
        self._d = (values[m] - floor[group]) / unit[group]
        self._least_excess = (values[m - 1] - values[m]) / unit[group]
        # The values between the thresholds, from each group's lowest up.
        self._spans = last - first + 1
        self._zeros = (np.cumsum(self._spans) - self._spans)[group]
        between = [values[a : b + 1][::-1] for a, b in zip(first, last, strict=True)]
        self._z = (np.concatenate(between) - floor.repeat(self._spans)) / unit.repeat(self._spans)
        self._places = self._zeros + last[group] - m

    def _below(self, terms: Floats) -> Floats:
        """The sum of the terms of those values that each threshold no longer has above it."""
        running = np.cumsum(terms, out=terms)
        return running[self._places] - running[self._zeros]

    def _at(self, s: Floats) -> tuple[Floats, Floats, Floats]:
        """For each row of s and each threshold: γ, mean 1/(1 + θ′z), and the profile's slope."""
        s, group = off_zero(s), self._group
        totals = self._lowest.sums(s, slopes=True)[::2] * self._last
        gamma, rest, slope = np.empty((3, len(s), group.size))
        for row, (theta, logs, rises) in enumerate(zip(np.expm1(s), *totals, strict=True)):
            terms, theta = theta.repeat(self._spans) * self._z, theta[group]
            shift = theta * self._d
            gamma[row] = (logs[group] - self._below(np.log1p(terms))) / self._m - np.log1p(shift)
            rise = (rises[group] - self._below(terms / (1 + terms))) / self._m * (1 + shift) - shift
            rest[row] = 1 - rise
            slope[row] = (1 - rise / gamma[row] - rise) * (1 + 1 / theta)
        return gamma, rest, slope

    def maxima(self, nodes: Floats) -> tuple[Floats, Bools]:
        """γ at the highest maximum of each threshold, and where that is in doubt."""
        group, d = self._group, self._d
        low, high = self._lowest.reach()
        # θ′ stays below 1/d, so the scan gains nothing by going on.
        s = scan_points(low, np.minimum(high, np.log1p(8 / d[self._starts])), SCAN)
        gamma, rest, slope = self._at(s)
        # A maximum has rest·(1 + γ) = 1. This bounds that product at every θ′ beyond the scan.
        theta = np.expm1(s[-1])[group]
        growth = np.log1p((1 / theta + d) / self._least_excess) + 1 / np.e
        doubt = ~(rest[-1] * (1 + gamma[-1] + growth) < 1) | np.isnan(slope).any(axis=0)

        peaks = (slope[:-1] > 0) & (slope[1:] <= 0)
        steps, each = np.logical_or.reduceat(peaks, self._starts, axis=1), np.arange(low.size)
        best, highest = np.full((2, d.size), np.nan)
        while steps.any():
            step = steps.argmax(axis=0)
            at = np.flatnonzero(steps[step, each][group] & peaks[step[group], np.arange(d.size)])
            steps[step, each] = False
            half = (s[step + 1, each] - s[step, each]) / 2
            middle, left = s[step, each] + half, step[group[at]]
            gammas, _, slopes = self._at(middle + half * nodes[:, None])
            x, rough = _roots(slopes[:, at], slope[left, at], slope[left + 1, at])
            found = chebval(x, _series(gammas[:, at]), tensor=False)
            theta = np.expm1(off_zero(middle[group[at]] + half[group[at]] * x))
            height = -np.log(abs(found * (1 / theta + d[at]))) - found
            better = (found > -1) & ~(height <= highest[at])
            best[at[better]], highest[at[better]] = found[better], height[better]
            doubt[at[rough]] = True
        return best, doubt


def _series(at_nodes: Floats) -> Floats:
    """The Chebyshev coefficients of the polynomial through each column."""
    count = len(at_nodes)
    series = np.einsum("ji,jk", chebvander(chebpts1(count), count - 1) * (2 / count), at_nodes)
    series[0] /= 2
    return series


def _roots(at_nodes: Floats, at_left: Floats, at_right: Floats) -> tuple[Floats, Bools]:
    """The root in [−1, 1] of the polynomial through each column, and where it fits poorly."""
    series, ends = _series(at_nodes), np.ones(at_left.size)
    x = bracketed_roots(lambda x: chebval(x, series, tensor=False), -ends, ends, at_left, at_right)
    return x, ~(abs(series[-2:]).max(axis=0) < 1e-9 * abs(series[1]))
