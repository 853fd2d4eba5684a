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
    log_thresholds: Floats  # at each k, after ties are spread
    layout: Layout  # what the bins are modelled as


@cache
def _usual_layout(size: int, cells: tuple[float, ...]) -> tuple[Floats, Layout]:
    """The edges of cells that leave enough values between them, and the bins that they make."""
    kept, ks = [], [0]
    for edge in cells:
        if (k := round(edge * (size + 1) - 0.5)) - ks[-1] >= _FEWEST:
            kept.append(edge)
            ks.append(k)
    t = np.append(0, (np.array(ks[1:]) + 0.5) / (size + 1))
    return np.array(kept or cells[-1:]), Layout(t, np.diff(ks))


def _spread_ties(spacings: Floats, exact: Bools) -> tuple[Floats, Bools]:
    """Spread equal values over the stretch that rounds to them, up to half way to each neighbour.

    Also gives the values of k at which a bin may end: those that do not part equal values.
    """
    parts = spacings > 0
    if parts.all():
        return spacings, parts
    starts = np.flatnonzero(np.append(True, parts))
    sizes = np.diff(starts, append=spacings.size + 1)
    tied = (sizes > 1) & exact[starts] & (starts + sizes <= spacings.size)
    starts, sizes = starts[tied], sizes[tied]
    below = spacings[starts + sizes - 1] / 2
    above = np.where(starts > 0, spacings[starts - 1] / 2, below)
    block = np.repeat(np.arange(starts.size), sizes)
    index = np.arange(block.size) - (np.cumsum(sizes) - sizes - starts)[block]
    way = np.log((index + 1) / (starts + 0.5)[block]) / np.log1p(sizes / (starts + 0.5))[block]
    moves = np.zeros(spacings.size + 1)
    moves[index] = above[block] - way * (above + below)[block]
    return np.maximum(spacings - np.diff(moves), 0), parts


def _survival(exact: Bools, ks: Ints) -> Floats:
    """t half way between the k-th value and the next, by Kaplan and Meier's product."""
    size = exact.size
    censored = np.flatnonzero(~exact) + 1.0
    factors = np.append(np.cumprod((censored / np.maximum(censored - 1, 0.5))[::-1])[::-1], 1)
    return (ks + 0.5) / (size + 1) * factors[np.searchsorted(censored, ks, side="right")]


def binned(sample: Sample, exact: Bools, cells: Floats = EDGES) -> Bins:
    """Sum the log-spacings in bins, which end at edges of the cells where they can.

    `exact` says which values are not censored, from the largest down.
    """
    size = sample.n_positive
    exact = exact[:size]
    spacings, parts = (
        _spread_ties(sample.log_spacings, exact) if size > 1 else (np.empty(0), exact[:0])
    )
    first = int(exact.argmax()) if size else 0
    ends = np.flatnonzero(parts[first:]) + first + 1
    if not ends.size or not exact[: ends[-1]].any():
        raise InputError(
            "A tail needs two positive values that differ, the larger of them not censored; "
            "choose other data, or the other tail."
        )
    usual_size = round(_SIZE_STEP ** round(math.log(size, _SIZE_STEP)))
    edges_of_t, usual = _usual_layout(usual_size, tuple(cells.tolist()))
    wanted = np.rint(edges_of_t * (size + 1) - 0.5)
    if not exact[first:].all():
        wanted = np.searchsorted(_survival(exact, np.arange(size)), edges_of_t)
    places = np.searchsorted(ends, wanted).clip(max=ends.size - 1)
    # A long run of ties may carry the last edge to the very bottom, which is no part of a tail.
    candidates = np.unique(ends[places])
    lowest = (1 + cells[-1]) / 2 * size
    candidates = candidates[: max(np.searchsorted(candidates, lowest, side="right"), 1)]

    censored = np.flatnonzero(~exact)
    counts = candidates - np.searchsorted(censored, candidates)
    ks, done = [first], [0]
    for k, count in zip(candidates.tolist(), counts.tolist(), strict=True):
        if count - done[-1] >= _FEWEST - 2:
            ks.append(k)
            done.append(count)
    if len(ks) == 1:
        ks, done = [first, int(candidates[-1])], [0, int(counts[-1])]

    from scipy.special import digamma

    edges, events = np.array(ks), np.diff(done)
    used, starts = spacings[: edges[-1]], np.append(0, edges[1:-1])
    sums = np.add.reduceat(used * np.arange(1.0, used.size + 1), starts)
    drops = np.append(np.cumsum(np.add.reduceat(used, starts)[::-1])[::-1], 0)
    bottom = np.log(sample.descending[size - 1]) + spacings[edges[-1] :].sum()
    t = np.minimum(_survival(exact, edges), 1 - 1e-9 * np.arange(edges.size, 0, -1))
    t[0] *= first > 0
    layout = Layout(t, events)
    if events.size == usual.events.size and not censored.size:
        close = abs(events - usual.events) <= 1 + 0.1 * usual.events
        if close.all() and (abs(t - usual.t) <= 0.01 * t + 1.5 / size).all():
            layout = usual
    return Bins(edges, t, events, np.log(sums) - digamma(events), bottom + drops, layout)
