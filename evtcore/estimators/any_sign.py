"""Three estimators that also take light and bounded tails."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, accumulate
from evtcore.core.condensed import strictly_above
from evtcore.core.excess_powers import plain_sums
from evtcore.core.likelihood_path import likelihood_path
from evtcore.estimators.base import ANY_SIGN, GammaEstimator
from evtcore.estimators.moment import Moment
from evtcore.k_grid import KGrid
from evtcore.reasons import Reason
from evtcore.sample import Sample

_LN2 = math.log(2)


@dataclass(frozen=True)
class GeneralizedHill(GammaEstimator):
    """Estimate a γ of any sign by applying Hill to the threshold times Hill's estimate.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …, and Hill's estimate H(j) at k = j::

        W_j = Y_{j+1}·H(j),    γ̂ = (1/k)·Σ ln(W_j/W_{k+1}) over j = 1 … k.

    W grows like a power for any γ. The two largest values must differ, and Y_{k+2} must be
    positive. For γ ≥ 0 the variance of √k·γ̂ is 1 + γ² in the limit.

    References
    ----------
    Beirlant, Vynckier and Teugels (1996).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.GeneralizedHill()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.2]
    """

    name = "generalized_hill"
    place = 9
    title = "Generalized Hill"
    group = ANY_SIGN
    summary = "Hill applied to the threshold times Hill, which makes it work for light tails too."
    formula = r"\hat\gamma=\frac1k\sum_{j=1}^k\ln\frac{W_j}{W_{k+1}},\qquad W_j=X_{n-j:n}\,H(j)"
    validity = "Any real γ, if the two largest values differ. C needs γ > 0."
    reference = "Beirlant, Vynckier and Teugels (1996)"
    failure = Reason.TIED_MAXIMUM

    @property
    def stackable(self) -> bool:
        return True

    def last_k(self, n: int, n_positive: int) -> int:
        return n_positive - 2

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        rank = np.arange(1, ks.k.max() + 2)
        hill = plain_sums(sample, KGrid(rank, whole=True), 1) / rank
        steps = np.log(hill[..., :-1] / hill[..., 1:]) + sample.log_spacings[..., 1 : rank.size]
        steps *= rank[:-1]
        return ks.pick(accumulate(steps)) / ks.k

    def variance(self, gamma: Floats) -> Floats:
        light = (1 - gamma) * (1 + gamma + 2 * gamma**2) / (1 - 2 * np.minimum(gamma, 0))
        return np.where(gamma >= 0, 1 + gamma**2, light)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return Moment().bias(gamma, rho)


@dataclass(frozen=True)
class Pickands(GammaEstimator):
    """Estimate a γ of any sign from two gaps between three order statistics.

    A shift of the data does not move it, but it is very noisy.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …::

        γ̂ = log₂[(Y_k − Y_2k)/(Y_2k − Y_4k)].

    It reaches down to the 4k-th largest value, so k can be at most n/4.

    References
    ----------
    Pickands (1975).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.Pickands()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.051]
    """

    name = "pickands"
    place = 10
    title = "Pickands"
    group = ANY_SIGN
    summary = "Compares two gaps between three order statistics. Unmoved by a shift; very noisy."
    formula = r"\hat\gamma=\log_2\frac{X_{n-k+1:n}-X_{n-2k+1:n}}{X_{n-2k+1:n}-X_{n-4k+1:n}}"
    validity = "Any real γ, for k up to n/4. C needs γ > 0."
    reference = "Pickands (1975)"
    failure = Reason.TIED_RANKS
    depth = 4

    @property
    def stackable(self) -> bool:
        return True

    def last_k(self, n: int, n_positive: int) -> int:
        return n // 4

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        # Halved, so that no gap overflows.
        high, middle, low = (sample.descending[..., c * ks.k - 1] / 2 for c in (1, 2, 4))
        return np.log2((high - middle) / (middle - low))

    def variance(self, gamma: Floats) -> Floats:
        # In powers of 2^−|γ|, which cannot overflow.
        size = np.maximum(abs(gamma), 1e-100)
        fall = np.exp2(-2 * size)
        ratio = size / np.expm1(-size * _LN2)
        return ratio**2 * np.where(gamma > 0, 2 + fall, 1 + 2 * fall) / (2 * _LN2) ** 2

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        per_rho = np.where(rho == 0, 1, np.expm1(-rho * _LN2) / (-rho * _LN2))
        return per_rho * np.expm1(-(gamma + rho) * _LN2) / np.expm1(-gamma * _LN2)


@dataclass(frozen=True)
class GPDLikelihood(GammaEstimator):
    """Estimate γ > −1 by fitting a generalized Pareto law to the excesses, by likelihood.

    A shift of the data does not move it. It takes no notice of censoring flags; for those, use
    `fit_tail` with ``method="gpd"``.

    Notes
    -----
    With Z₁ … Z_m the excesses that are strictly above the threshold, the estimate is the highest
    local maximum with γ > −1 of::

        −m·ln σ − (1 + 1/γ)·Σ ln(1 + γ·Z_j/σ).

    For γ > −½ the variance of √m·γ̂ is (1 + γ)² in the limit; below that there is no band.

    References
    ----------
    Grimshaw (1993).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.GPDLikelihood()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.181]
    """

    name = "gpd_likelihood"
    place = 14
    title = "GPD likelihood"
    group = ANY_SIGN
    summary = "Fits a generalized Pareto law to the excesses by likelihood. Unmoved by a shift."
    formula = (
        r"(\hat\gamma,\hat\sigma)=\arg\max\Big[-m\ln\sigma-\Big(1+\frac1\gamma\Big)"
        r"\sum_{j=1}^m\ln\Big(1+\gamma\,\frac{X_{n-j+1:n}-X_{n-k:n}}\sigma\Big)\Big]"
    )
    validity = (
        "γ > −1; it has a band only for γ > −½. The m values are those strictly above the "
        "threshold. C needs γ > 0."
    )
    reference = "Grimshaw (1993)"
    first_k = 2
    failure = Reason.NO_MAXIMUM

    @property
    def costly(self) -> bool:
        return True

    def last_k(self, n: int, n_positive: int) -> int:
        return n - 1

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        def compute() -> Floats:
            m, place = np.unique(strictly_above(sample, ks.k), return_inverse=True)
            return likelihood_path(sample, m)[place]

        return sample.memo.get((self, ks.key), compute).copy()

    def information(self, sample: Sample, ks: KGrid) -> Floats:
        return strictly_above(sample, ks.k) / ks.k

    def variance(self, gamma: Floats) -> Floats:
        return np.where(gamma > -0.5, (1 + gamma) ** 2, np.nan)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        on_the_line = abs(gamma + rho) <= 1e-12 * gamma  # a generalized Pareto tail
        bias = (1 + gamma) / (1 + gamma - rho) * ((gamma + rho) / (1 - rho)) / gamma
        return np.where(on_the_line, 0, bias)
