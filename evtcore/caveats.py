"""The note of a path, which says where an estimate exists but should not be believed."""

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.core.excess_powers import plain_sums
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.censored import CensoredHill, exact_by_rank
from evtcore.estimators.hill import Hill
from evtcore.k_grid import KGrid
from evtcore.parameters import signed
from evtcore.sample import Sample

# A run of equal values distorts an estimate while it makes up one in so many of the values used.
_TIE_REACH = 5
# Below this, the bias that ρ describes is gone by k = n/2, so one ρ is as good as another.
_SPIKE = -10


def no_tail(sample: Sample, *, signs: bool = True) -> str:
    """Why no k of this sample gives a usable estimate, or ""."""
    if sample.descending[0] == sample.descending[-1]:
        return "No tail: all values are equal; give data whose values differ."
    if signs and sample.descending[1] <= 0:
        return "No tail: fewer than two values are positive; for the left tail, negate them."
    return ""


def first_order_note(sample: Sample, estimator: GammaEstimator, k: Ints, gamma: Floats) -> str:
    """The caveats on the estimates of γ at these k, and on the estimates of C made from them."""
    last = estimator.last_k_on(sample)
    if why := no_tail(sample, signs=last < estimator.first_k):
        return why
    exists = ~np.isnan(gamma)
    k, gamma = k[exists], gamma[exists]
    plain, shifted = estimator.plain, estimator.shifted(sample)
    doubt = k.size and (_ties(sample, plain, k) or _implausible(shifted, plain, k, gamma))
    return " ".join(filter(None, (estimator.note(sample), doubt or "")))


def rho_note(sample: Sample, k: Ints, rho: Floats) -> str:
    """The caveat on the estimates of ρ at these k."""
    if (why := no_tail(sample)) or not (rho < _SPIKE).any():
        return why
    return (
        f"Spike: {_where(k[rho < _SPIKE])} the estimate of ρ is below {signed(_SPIKE)}, where the "
        "least noise moves it far; read it as no measurable second order."
    )


def _where(k: Ints) -> str:
    if k.min() == k.max():
        return f"at k = {k[0]:,}"
    return f"at {k.size:,} values of k from {k.min():,} to {k.max():,}"


def _long_runs(sample: Sample) -> list[list[int]]:
    """The start and length of each run of equal values that is long for its rank."""
    values = sample.descending
    stops = np.append(np.flatnonzero(values[1:] != values[:-1]) + 1, sample.n)
    lengths = np.diff(stops, prepend=0)
    long = (lengths > 1) & (lengths * _TIE_REACH >= stops)
    return [[int(stop - n), int(n)] for stop, n in zip(stops[long], lengths[long], strict=True)]


def _ties(sample: Sample, estimator: GammaEstimator, k: Ints) -> str:
    used = k * estimator.depth
    for start, length in sample.memo.get("long runs", lambda: _long_runs(sample)):
        if isinstance(estimator, CensoredHill) and not exact_by_rank(sample)[start]:
            continue
        if ((used > start) & (used <= length * _TIE_REACH)).any():
            return (
                f"Ties: {length:,} of the {start + length:,} largest values equal "
                f"{signed(sample.descending[start], ',.10g')}, as rounding or a cap makes them, "
                "which distorts the estimates that reach them; flag values at a cap as censored, "
                "or choose a k at which ties are few."
            )
    return ""


def _implausible(sample: Sample, estimator: GammaEstimator, k: Ints, gamma: Floats) -> str:
    """A sentence on the estimates that are too extreme to be the tail index.

    Hill's family assumes γ > 0, and for the others the density would be infinite at an upper end
    below −1. Hill's estimate is the mean slope of the same values. Far from it, one stretch of
    them, or a correction, has set the estimate.
    """
    heavy, hill = isinstance(estimator, Hill), np.full(k.size, np.nan)
    with np.errstate(all="ignore"):
        counted = estimator.information(sample, KGrid(k))
        if (usable := k < sample.n_positive).any():
            hill[usable] = plain_sums(sample, KGrid(k[usable]), 1) / k[usable]
        if isinstance(estimator, CensoredHill):
            hill /= counted
        # Where there is no band, the noise is NaN and excuses nothing.
        noise = 1.96 * np.sqrt(estimator.variance(gamma) / (k * counted))
        lowest, highest = gamma - noise, gamma + noise
        sides = {
            "not above 0": heavy & (gamma <= 0),
            "below −1": (not heavy) & (gamma < -1) & ~(highest >= 0),
            "under a quarter of Hill's": heavy & (gamma > 0) & (gamma < hill / 4),
            "over twice Hill's": (gamma > np.maximum(2 * hill, 1)) & ~(lowest <= hill),
        }
    doubtful = np.logical_or.reduce(list(sides.values()))
    if not doubtful.any():
        return ""
    how = " or ".join(side for side, found in sides.items() if found.any())
    return (
        f"Doubtful: {_where(k[doubtful])} the estimate of γ by {estimator.title} is {how}, as "
        "happens when the values used are few, bunch together or span a gap; do not take it for "
        "the tail index, and compare other values of k."
    )
