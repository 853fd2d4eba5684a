"""A quadrature rule for the law of the top k + 1 values of a parent.

The value of rank j is exceeded with the chance G_j/G_{n+1}, where G grows by independent gamma
steps. A sum over k ranks is smooth enough to be taken at a few dozen of them, whatever k is, so the
law has a few dozen dimensions. It is integrated over a fixed set of points, each of which stands
for one sample. As the points never change, the result is a smooth function of every parameter.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints, frozen
from evtcore.core.kernels import ExcessKernel, Kernel
from evtcore.parents.base import Parent, uniforms

POINTS = 512
_RANKS = 48
_SKEWS = 64
# The parent's log-quantiles are tabulated against the log-odds of a positive value's rank.
_WIDEST_ODDS, _STEPS_PER_UNIT = 40, 48


@cache
def _design() -> Ints:
    """A Latin hypercube in mirrored pairs, whose normal scores are uncorrelated.

    It has a row for each step, and holds the stratum of that step at each point. The mean and the
    variance of whatever is linear in the steps come out exactly, so only curvature is sampled.
    """
    from scipy.special import ndtri

    scores = ndtri((np.arange(POINTS) + 0.5) / POINTS)
    half = ndtri(uniforms(np.random.PCG64(0), (_RANKS + 2) * POINTS // 2)).reshape(_RANKS + 2, -1)
    points = np.hstack([half, -half])
    for _ in range(8):
        white = np.linalg.solve(np.linalg.cholesky(points @ points.T), points)
        strata = white.argsort().argsort()
        points = scores[strata]
    return frozen(strata)


@cache
def _gamma_scores() -> Floats:
    """Standardised gamma laws in each stratum. Row i has the shape (_SKEWS/(i + 1))²."""
    from scipy.special import gammaincinv

    shape = (_SKEWS / np.arange(1, _SKEWS + 1)[:, None]) ** 2
    # A first step near 0 is a huge largest value, so the outer strata take their mean logarithm.
    middles = np.r_[1 / math.e, np.arange(1.5, POINTS - 1), POINTS - 1 / math.e]
    values = gammaincinv(shape, middles / POINTS)
    return frozen((values / values.mean(axis=1, keepdims=True) - 1) * np.sqrt(shape))


@lru_cache(maxsize=16)
def _ranks(ks: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Ranks from 1 to k and their weights in a sum over all ranks, with a row for each k.

    The ranks are consecutive at both ends, where the terms change fastest, and spread out along a
    normal curve between. A small k uses every rank, and gives the spare ones no weight.
    """
    from scipy.special import ndtr, ndtri

    k, t = np.array(ks, float)[:, None], np.arange(1.0, _RANKS + 1)
    skipped = np.maximum(k - _RANKS, 0)
    z = ndtri(0.02 / (skipped + 1)) * np.linspace(1, -1, _RANKS)
    passed, density = ndtr(z) - ndtr(z[:, :1]), np.exp(-(z**2) / 2)
    ranks = np.minimum(t + skipped * passed / passed[:, -1:], k)
    weights = (t <= k) + skipped * density / density.sum(axis=1, keepdims=True)
    return frozen(ranks), frozen(weights)


class _Places(NamedTuple):
    """Where the values stand in the table of quantiles, shaped (k, rank, point)."""

    cell: Ints
    within: Floats


@lru_cache(maxsize=4)
def _places(n: int, ks: tuple[int, ...], positive: float) -> _Places:
    """The last rank is the threshold's. A value that is not positive has NaN."""
    threshold = np.array(ks, float)[:, None] + 1
    ranks = np.hstack([_ranks(ks)[0], threshold, np.full_like(threshold, n + 1)])
    shape = np.diff(ranks, prepend=0)
    skew = np.ceil(_SKEWS / np.sqrt(np.maximum(shape, 1))).astype(int) - 1
    steps = _gamma_scores().take(POINTS * skew[..., None] + _design())
    steps *= np.sqrt(shape)[..., None]
    steps += shape[..., None]
    sums = np.cumsum(steps, axis=1)
    with np.errstate(all="ignore"):
        odds = np.log(positive * sums[:, -1:] / sums[:, :-1] - 1).clip(-_WIDEST_ODDS, _WIDEST_ODDS)
        place = (odds + _WIDEST_ODDS) * _STEPS_PER_UNIT
        cell = np.fmax(place, 0).astype(np.int64)
    return _Places(frozen(cell), frozen(place - cell))


@lru_cache(maxsize=16)
def _log_quantiles(parent: Parent) -> tuple[float, Floats, Floats]:
    """The share of positive values, ln x at each node, and its rise to the next node."""
    positive = parent.sf(0)
    odds = np.arange(2 * _WIDEST_ODDS * _STEPS_PER_UNIT + 2) / _STEPS_PER_UNIT - _WIDEST_ODDS
    with np.errstate(all="ignore"):
        logs = np.log(parent.isf(positive / (1 + np.exp(odds))))
        return positive, frozen(logs), frozen(np.diff(logs))


@lru_cache(maxsize=4)
def log_excesses(parent: Parent, n: int, ks: tuple[int, ...]) -> Floats:
    """ln x − ln(threshold), shaped (k, rank, point). It is NaN if the threshold is not positive."""
    positive, logs, rises = _log_quantiles(parent)
    cell, within = _places(n, ks, positive)
    excesses = np.empty((len(ks), _RANKS, POINTS))
    with np.errstate(invalid="ignore"):
        for row, at, part in zip(excesses, cell, within, strict=True):  # k by k, to stay in cache
            values = logs.take(at) + rises.take(at) * part
            np.maximum(values[:-1] - values[-1], 0, out=row)
    return frozen(excesses)


def _weights(kernel: Kernel, ks: tuple[int, ...]) -> Floats:
    """The weight of each rank's log-excess to the power α, in the kernel's statistic."""
    (ranks, weights), k, tau = _ranks(ks), np.array(ks, float)[:, None], kernel.tau
    u = ranks / (k + 1)
    if isinstance(kernel, ExcessKernel):
        shape = (1 - u ** (tau - 1) if tau > 1 else 1) / kernel.norm
        return weights * shape / (k * math.gamma(kernel.alpha + 1))
    # A weighted sum of log-spacings, summed by parts.
    return weights * tau * (1 + 1 / k) * (u**tau - ((ranks - 1) / (k + 1)) ** tau)


@lru_cache(maxsize=32)
def log_statistics(
    kernels: tuple[Kernel, ...], parent: Parent, n: int, ks: tuple[int, ...]
) -> Floats:
    """ln m, shaped (kernel, k, point)."""
    excesses = log_excesses(parent, n, ks)
    weights = np.array([_weights(kernel, ks) for kernel in kernels])
    alpha = np.array([kernel.alpha for kernel in kernels])
    sums = np.empty((len(kernels), len(ks), POINTS))
    powers = {power: alpha == power for power in sorted(set(alpha.tolist()))}
    with np.errstate(all="ignore"):
        for row, excess in enumerate(excesses):
            last, raised = 1.0, excess
            for power, using in powers.items():
                # The linked sliders' powers are a unit apart, and a product is far cheaper.
                if power != last:
                    raised = raised * excess if abs(power - last - 1) < 1e-12 else excess**power
                sums[using, row], last = weights[using, row] @ raised, power
        return frozen(np.log(sums) / alpha[:, None, None])
