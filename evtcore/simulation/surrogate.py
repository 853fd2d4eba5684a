"""Many samples, condensed so that any estimator of ρ can be tried on all of them in a millisecond.

At a given k, the logarithm of a kernel's statistic is a smooth function of ln τ and ln α. So each
sample keeps only its values at Chebyshev's nodes, and any other kernel is a weighted sum of those.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from evtcore.arrays import Floats, Ints, frozen
from evtcore.core.kernels import SpacingKernel
from evtcore.k_grid import KGrid
from evtcore.rho.phi import Phi
from evtcore.rho.statistic import statistic_z
from evtcore.rho.tuning import ALPHA, TAU, Tuning
from evtcore.sample import ranked
from evtcore.simulation.contest import k_at

SHARES = frozen(np.r_[200:600:100, 600:800:50, 800:900:25, 900:970:20, 970, 980, 990, 995] / 1000)


class _Nodes:
    """Interpolation in the logarithm of a parameter, over the range of its slider."""

    def __init__(self, track: tuple[float, float], count: int) -> None:
        self._low, self._high = np.log(track)
        unit = chebyshev.chebpts2(count)
        self.at = np.exp(self._low + (unit + 1) / 2 * (self._high - self._low))
        self._inverse = np.linalg.inv(chebyshev.chebvander(unit, count - 1))

    def weights(self, values: Iterable[float]) -> Floats:
        unit = 2 * (np.log(list(values)) - self._low) / (self._high - self._low) - 1
        angle = np.arccos(unit.clip(-1, 1))
        return np.cos(np.outer(angle, np.arange(self.at.size))) @ self._inverse


_TAUS, _ALPHAS = _Nodes(TAU.track, 8), _Nodes(ALPHA.track, 8)
_LOG_GAMMAS = np.array([math.lgamma(alpha + 1) for alpha in _ALPHAS.at])
WIDTHS = {"spacings": _TAUS.at.size, "excesses": _TAUS.at.size * _ALPHAS.at.size}


@lru_cache(maxsize=32)
def _groups(positive: int) -> tuple[Ints, Ints, Floats]:
    """For each share: k, the edges of groups of ranks, and u^(τ−1) in each group for each τ.

    The groups are narrow at both ends, where the terms change fastest.
    """
    k = np.maximum(k_at(SHARES, positive), 1)
    size = k[:, None]
    steps = np.linspace(0, 1, 64)
    cuts = np.hstack([size**steps, size - size ** steps[::2], size * steps])
    edges = np.sort(np.rint(cuts).astype(np.int64), axis=1)
    middle = (edges[:, :-1] + edges[:, 1:] + 1) / 2 / (size + 1)
    return k, edges, middle[:, None, :] ** (_TAUS.at[:, None] - 1)


def condensed(values: Floats, family: str) -> Floats:
    """One sample's logarithms at the nodes, with a row for each share."""
    sample = ranked(values)
    if sample.n_positive < 3:
        return np.full((SHARES.size, WIDTHS[family]), np.nan)
    k, edges, weights = _groups(sample.n_positive)
    if family == "spacings":
        kernels = map(SpacingKernel, _TAUS.at.tolist())
        return np.transpose([kernel.log_estimate(sample, KGrid(k)) for kernel in kernels])
    logs, counts = np.log(sample.descending[: sample.n_positive]), np.diff(edges, axis=1)
    totals = np.diff(np.append(0, logs.cumsum())[edges], axis=1)
    excess = (totals / np.maximum(counts, 1) - logs[k, None]).clip(min=1e-300)
    powers = counts[..., None] * np.exp(np.log(excess)[..., None] * _ALPHAS.at)
    found = np.log(weights @ powers / k[:, None, None]) - _LOG_GAMMAS
    # With this factor, the table of an exact power law is α·ln γ at every τ.
    found += np.outer(np.log(_TAUS.at), _ALPHAS.at + 1)
    return (found / _ALPHAS.at).reshape(SHARES.size, -1)


class Surrogate(NamedTuple):
    """`table` is indexed by share, node and sample, and `truth` has each sample's ρ."""

    table: Floats
    truth: Floats

    def estimates(self, tuning: Tuning, share: int) -> Floats:
        """ρ̂ of each sample at SHARES[share], for a setting that has an inverse."""
        kernels, table = tuning.active_kernels, self.table[share]
        tau, alpha = np.array([(kernel.tau, kernel.alpha) for kernel in kernels]).T
        by_tau = _TAUS.weights(tau)
        with np.errstate(all="ignore"):
            if tuning.family == "spacings":
                logs = by_tau @ table
            else:
                by_alpha = _ALPHAS.weights(alpha)
                logs = by_alpha @ table[: _ALPHAS.at.size]  # the first node is τ = 1
                both = (by_tau[:, :, None] * by_alpha[:, None, :]).reshape(len(kernels), -1)
                part, power = np.where(tau > 1, tau ** (-alpha - 1), 0)[:, None], alpha[:, None]
                weighted = part * np.exp(power * (both @ table - logs))
                logs += np.log((1 - weighted) / (1 - part)) / power
            return Phi(tuning).invert(statistic_z(tuning, list(logs))[0])
