"""Equal values: those that only floating-point noise tells apart, and how ties are spread."""

import math

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.sample import Sample

# In powers of two: the largest relative gap that can be noise, the largest that can be nothing
# else, and how far below every real gap noise lies.
_MAYBE_NOISE, _SURELY_NOISE, _VOID = -17, -36, 10
_LOWEST = -1_100
# A run is spread no further down than so many times as far as up, since the next value may be a
# stray one that says nothing about the rounding.
_LOPSIDED = 2


def _noise(descending: Floats) -> Bools | None:
    """Which gaps between neighbours are noise, or None if none are.

    Real gaps come in all sizes, however small. Noise shows as gaps that are tiny beside the values,
    and a thousand times smaller than all the others.
    """
    half, root = descending / 2, math.isqrt(descending.size - 1)
    usual = max(abs(half[root]), abs(half[-1 - root]), 1e-300)
    gaps = (half[:-1] - half[1:]) / np.maximum(np.maximum(half[:-1], -half[1:]), usual)
    counts = np.bincount(np.frexp(gaps[gaps > 0])[1] - _LOWEST)
    sizes = np.flatnonzero(counts)
    larger = counts.sum() - np.cumsum(counts[sizes])[:-1]
    # A stray value beside data that lie far from zero leaves such a void too.
    limit = np.where(larger >= 3, _MAYBE_NOISE, _SURELY_NOISE) - _LOWEST
    voids = sizes[:-1][(np.diff(sizes) > _VOID) & (sizes[:-1] <= limit)]
    return gaps < 2.0 ** (voids[-1] + _LOWEST) if voids.size else None


def without_noise(sample: Sample) -> Sample:
    """The sample with one value for all that differ only by floating-point noise."""

    def merged() -> Sample | None:
        with np.errstate(under="ignore"):
            if (noise := _noise(ordered := sample.descending)) is None:
                return None
        starts = np.flatnonzero(np.append(True, ~noise))
        ends = np.append(starts[1:], sample.n) - 1
        high, low = ordered[starts], ordered[ends]
        common = np.where((high >= 0) & (low <= 0), 0, ordered[(starts + ends) // 2])
        values = common[np.searchsorted(-low, -sample.values)]
        return sample.derived(values, sample.censored, sample.dates)

    # The memo holds no reference to the sample itself, which could then not be freed at once.
    return sample.memo.get("without noise", merged) or sample


def spread_ties(spacings: Floats, exact: Bools) -> tuple[Floats, Bools, float]:
    """Spread equal values over the stretch that rounds to them, up to half way to each neighbour.

    Also gives the spacings that do not part equal values, and how far the lowest value sank.
    """
    parts = spacings > 0
    if parts.all() or not parts.any():
        return spacings, parts, 0.0
    starts = np.flatnonzero(np.append(True, parts))
    sizes = np.diff(starts, append=spacings.size + 1)
    tied = (sizes > 1) & exact[starts]
    starts, sizes = starts[tied], sizes[tied]
    below = np.append(spacings, np.inf)[starts + sizes - 1] / 2
    above = np.where(starts > 0, spacings[starts - 1] / 2, below)
    below = np.where(np.isinf(below), above, np.minimum(below, _LOPSIDED * above))
    # The arrays below are as long as the sample, so they are worked on in place.
    index = np.arange(sizes.sum())
    index -= (np.cumsum(sizes) - sizes - starts).repeat(sizes)
    way = index + 1.0
    way /= (starts + 0.5).repeat(sizes)
    np.log(way, out=way)
    way /= np.log1p(sizes / (starts + 0.5)).repeat(sizes)
    way *= (above + below).repeat(sizes)
    np.subtract(above.repeat(sizes), way, out=way)
    moves = np.zeros(spacings.size + 1)
    moves[index] = way
    del index, way
    spread = np.diff(moves)
    np.subtract(spacings, spread, out=spread)
    return np.maximum(spread, 0, out=spread), parts, -float(moves[-1])
