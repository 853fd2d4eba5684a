"""A sample as a few dozen noisy readings of its slope.

The scaled log-spacing j·d_j is close to exponential, with the slope at t = j/n₊ as its mean
(Beirlant, Dierckx, Goegebeur and Matthys 1999). So the logarithm of a sum over a bin with m of them
is close to normal, about ln(slope) + digamma(m) and with the variance trigamma(m).
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints
from evtcore.automatic.cells import EDGES
from evtcore.automatic.ties import spread_ties
from evtcore.errors import InputError
from evtcore.sample import Sample

_FEWEST = 6
# Samples within this factor in size share one model of their bins, which is costly to set up.
_SIZE_STEP = 1.05


class Layout(NamedTuple):
    t: Floats
    events: Ints


class Bins(NamedTuple):
    """The scaled log-spacings of a sample, summed in bins.

    Bin i holds the spacings after k = `ks[i]`, up to and with k = `ks[i + 1]`.
    """

    ks: Ints
    t: Floats  # at each of those k
    events: Ints  # how many of a bin's values are exact
    log_slope: Floats
    log_thresholds: Floats  # at each k, after ties are spread, on the scale of the gaps
    layout: Layout  # what the bins are modelled as
    size: int  # the number of values that t is a share of


@cache
def _usual_layout(size: int, cells: tuple[float, ...], fewest: int) -> tuple[Floats, Layout]:
    """The edges of cells that leave enough values between them, and the bins that they make."""
    kept, ks = [], [0]
    for edge in cells:
        if (k := round(edge * (size + 1) - 0.5)) - ks[-1] >= fewest:
            kept.append(edge)
            ks.append(k)
    t = np.append(0, (np.array(ks[1:]) + 0.5) / (size + 1))
    return np.array(kept or cells[-1:]), Layout(t, np.diff(ks))


def survival(exact: Bools, ks: Ints) -> Floats:
    """t half way between the k-th value and the next, by Kaplan and Meier's product."""
    size = exact.size
    censored = np.flatnonzero(~exact) + 1.0
    factors = np.append(np.cumprod((censored / np.maximum(censored - 1, 0.5))[::-1])[::-1], 1)
    return (ks + 0.5) / (size + 1) * factors[np.searchsorted(censored, ks, side="right")]


def above_strays(gaps: Floats) -> int:
    """How many values lie above a gap in the lowest quarter that is wider than all above it."""
    low = 3 * (gaps.size + 1) // 4
    above = gaps[:low].sum() + np.cumsum(np.append(0, gaps[low:-1]))
    strays = np.flatnonzero((gaps[low:] > above) & (above > 0))
    return 1 + int(low + strays[0] if strays.size else gaps.size)


def summed(
    gaps: Floats, lowest: float, exact: Bools, cells: Floats, fewest: int = _FEWEST
) -> Bins | None:
    """Sum the scaled gaps in bins, which end at edges of the cells where they can.

    `gaps` lie between neighbours from the largest value down to `lowest`, and `exact` says which
    values are not censored. There are no bins unless some exact value lies above a gap.
    """
    size, first = exact.size, int(exact.argmax())
    spacings, parts, sunk = spread_ties(gaps, exact)
    ends = np.flatnonzero(parts[first:]) + first + 1
    if not ends.size or not exact[: ends[-1]].any():
        return None
    usual_size = round(_SIZE_STEP ** round(math.log(size, _SIZE_STEP)))
    edges_of_t, usual = _usual_layout(usual_size, tuple(cells.tolist()), fewest)
    wanted = np.rint(edges_of_t * (size + 1) - 0.5)
    if not exact[first:].all():
        wanted = np.searchsorted(survival(exact, np.arange(size)), edges_of_t)
    places = np.searchsorted(ends, wanted).clip(max=ends.size - 1)
    # A long run of ties may carry the last edge to the very bottom, which is no part of a tail.
    candidates = np.unique(ends[places])
    deepest = (1 + cells[-1]) / 2 * size
    candidates = candidates[: max(np.searchsorted(candidates, deepest, side="right"), 1)]

    censored = np.flatnonzero(~exact)
    counts = candidates - np.searchsorted(censored, candidates)
    ks, done = [first], [0]
    for k, count in zip(candidates.tolist(), counts.tolist(), strict=True):
        if count - done[-1] >= max(fewest - 2, 2):
            ks.append(k)
            done.append(count)
    if len(ks) == 1:
        ks, done = [first, int(candidates[-1])], [0, int(counts[-1])]

    from scipy.special import digamma

    edges, events = np.array(ks), np.diff(done)
    used, starts = spacings[: edges[-1]], np.append(0, edges[1:-1])
    sums = np.add.reduceat(used * np.arange(1.0, used.size + 1), starts)
    drops = np.append(np.cumsum(np.add.reduceat(used, starts)[::-1])[::-1], 0)
    bottom = lowest + spacings[edges[-1] :].sum() - sunk
    t = np.minimum(survival(exact, edges), 1 - 1e-9 * np.arange(edges.size, 0, -1))
    t[0] *= first > 0
    layout = Layout(t, events)
    if events.size == usual.events.size and not censored.size:
        close = abs(events - usual.events) <= 1 + 0.1 * usual.events
        if close.all() and (abs(t - usual.t) <= 0.01 * t + 1.5 / size).all():
            layout = usual
    return Bins(edges, t, events, np.log(sums) - digamma(events), bottom + drops, layout, size)


def binned(sample: Sample, exact: Bools, cells: Floats = EDGES) -> Bins:
    """The bins of the logarithms of the positive values, but for strays near zero.

    `exact` says which values are not censored, from the largest down.
    """
    if sample.n_positive > 1:
        size = above_strays(sample.log_spacings)
        lowest = math.log(sample.descending[size - 1])
        if bins := summed(sample.log_spacings[: size - 1], lowest, exact[:size], cells):
            return bins
    raise InputError(
        "A tail needs two positive values that differ, the larger of them not censored; "
        "choose other data, or the other tail."
    )
