"""The probability-weighted-moment estimators of Caeiro and Gomes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.core.moment_limits import denominator, fit_bias, fit_covariance, shape_variance
from evtcore.core.weighted_moments import moment_sums, weighted_values
from evtcore.estimators.base import ANY_SIGN, COMMON, GammaEstimator, extrapolate
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

_REFERENCE = "Caeiro and Gomes, Semi-parametric tail inference through probability-weighted moments"


@dataclass(frozen=True)
class _WeightedMoments(GammaEstimator):
    first_k = 2
    gamma_limit = 1.0

    @property
    def stackable(self) -> bool:
        return True

    def theory_note(self, gamma: float, rho: float) -> str:
        if gamma >= self.gamma_limit:
            return self._inconsistent("γ ≥ 1")
        return self._no_variance("γ ≥ ½") if gamma >= 0.5 else ""


@dataclass(frozen=True)
class PPWM(_WeightedMoments):
    """Estimate γ by fitting a Pareto tail with two probability-weighted moments.

    It often beats Hill on small samples. It is consistent for 0 < γ < 1, cannot pass 1 whatever
    the true γ, and has a band only below ½.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …, and for r = 0 and 1::

        a_r = (1/k)·Σ ((j − 1)/(k − 1))^r·Y_j over j = 1 … k,
        γ̂ = 1 − a₁/(a₀ − a₁),    Ĉ = a₀a₁/(a₀ − a₁)·(k/n)^γ̂.

    The variance of √k·γ̂ is γ²(1 − γ)(2 − γ)²/((1 − 2γ)(3 − 2γ)) in the limit.

    References
    ----------
    Caeiro and Gomes, Semi-parametric tail inference through probability-weighted moments, (1.12).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.PPWM()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.242]
    """

    name = "ppwm"
    place = 2
    title = "PPWM"
    group = COMMON
    summary = "Fits a Pareto tail by two weighted moments. Often beats Hill on small samples."
    formula = (
        r"\hat\gamma=1-\frac{a_1}{a_0-a_1},\qquad "
        r"a_r=\frac1k\sum_{j=1}^k\Big(\frac{j-1}{k-1}\Big)^{r}X_{n-j+1:n}"
    )
    scale_formula = r"\hat C=\frac{a_0a_1}{a_0-a_1}\,(k/n)^{\hat\gamma}"
    validity = "Consistent for 0 < γ < 1; it has a band only for γ < ½."
    reference = f"{_REFERENCE}, (1.12)"

    def last_k(self, n: int, n_positive: int) -> int:
        return n_positive  # the threshold itself takes no part

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        spread = ks.pick(moment_sums(sample).spread)
        total = spread + ks.pick(weighted_values(sample))
        return np.divide(spread, total, out=total)

    def variance(self, gamma: Floats) -> Floats:
        variance = gamma**2 * (1 - gamma) * (2 - gamma) ** 2 / denominator(gamma)
        return np.where(gamma > 0, variance, np.nan)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return fit_bias(gamma, rho)[0]

    def scale(self, sample: Sample, ks: KGrid, gamma: Floats) -> Floats:
        sums = moment_sums(sample)
        spread, weighted = ks.pick(sums.spread), ks.pick(weighted_values(sample))
        mean = (spread + 2 * weighted) / (ks.k * (ks.k - 1.0))
        return extrapolate(mean * (weighted / (spread + weighted)), sample, ks, gamma) * sums.unit

    def scale_variance(self, gamma: Floats, log_share: Floats) -> Floats:
        rest = gamma**2 * (1 - gamma - (2 - gamma) * log_share) / denominator(gamma)
        return super().scale_variance(gamma, log_share) + rest


@dataclass(frozen=True)
class GPPWM(_WeightedMoments):
    """Estimate γ < 1 by fitting a generalized Pareto tail with probability-weighted moments.

    A shift of the data does not move it, but it is noisy. It has a band only for γ < ½, which is
    unproven from −1 down, and C needs 0 < γ < 1.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …, and the threshold u = Y_{k+1}::

        a_r = (1/k)·Σ ((j − 1)/(k − 1))^r·(Y_j − u) over j = 1 … k,
        γ̂ = 1 − 2a₁/(a₀ − 2a₁),    Ĉ = 2a₀a₁/(a₀ − 4a₁)·(k/n)^γ̂.

    The variance of √k·γ̂ is (1 − γ + 2γ²)(1 − γ)(2 − γ)²/((1 − 2γ)(3 − 2γ)) in the limit.

    References
    ----------
    Caeiro and Gomes, Semi-parametric tail inference through probability-weighted moments, (1.14).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.GPPWM()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.175]
    """

    name = "gppwm"
    place = 3
    title = "GPPWM"
    group = ANY_SIGN
    summary = "Fits a generalized Pareto tail to the excesses. Unmoved by a shift, but noisy."
    formula = (
        r"\hat\gamma=1-\frac{2a_1^*}{a_0^*-2a_1^*},\qquad "
        r"a_r^*=\frac1k\sum_{j=1}^k\Big(\frac{j-1}{k-1}\Big)^{r}(X_{n-j+1:n}-X_{n-k:n})"
    )
    scale_formula = r"\hat C=\frac{2a_0^*a_1^*}{a_0^*-4a_1^*}\,(k/n)^{\hat\gamma}"
    validity = (
        "Consistent for γ < 1; it has a band only for γ < ½, and the band is unproven for γ ≤ −1. "
        "C needs 0 < γ < 1."
    )
    reference = f"{_REFERENCE}, (1.14)"

    def last_k(self, n: int, n_positive: int) -> int:
        return n - 1

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        sums = moment_sums(sample)
        ratio = ks.pick(sums.weighted_excess) / ks.pick(sums.spread)
        return np.subtract(1, ratio, out=ratio)

    def variance(self, gamma: Floats) -> Floats:
        return shape_variance(gamma)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        on_the_line = abs(gamma + rho) <= 1e-12 * gamma  # a generalized Pareto tail
        return fit_bias(gamma, rho)[0] * np.where(on_the_line, 0, (gamma + rho) / gamma)

    def scale(self, sample: Sample, ks: KGrid, gamma: Floats) -> Floats:
        sums = moment_sums(sample)
        weighted = ks.pick(sums.weighted_excess)
        odds = weighted / (ks.pick(sums.spread) - weighted)
        scale = extrapolate(ks.pick(sums.excess) / ks.k * odds, sample, ks, gamma)
        return np.where((gamma > 0) & (gamma < 1), scale * sums.unit, np.nan)

    def scale_variance(self, gamma: Floats, log_share: Floats) -> Floats:
        # The full delta method. Its leading term alone, σ²·ln²(k/n), covers only half the time.
        lever = log_share - 1 / gamma
        shape, cross, scale = fit_covariance(gamma)
        return shape * lever**2 + 2 * cross * lever + scale
