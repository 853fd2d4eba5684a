"""Hill's estimator and its two kernel generalisations."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.core.excess_powers import plain_sums
from evtcore.core.kernels import ExcessKernel, Kernel, SpacingKernel, covariance
from evtcore.estimators.base import COMMON, KERNELS, GammaEstimator
from evtcore.k_grid import KGrid
from evtcore.rho.tuning import ALPHA, TAU
from evtcore.sample import Sample


@dataclass(frozen=True)
class Hill(GammaEstimator):
    """Estimate γ > 0 by the mean log-excess of the k largest values.

    This is the usual starting point, and the default of `gamma_path` and `scale_path`.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …, and the threshold u = Y_{k+1}::

        γ̂ = (1/k)·Σ ln(Y_j/u) over j = 1 … k,    Ĉ = u·(k/n)^γ̂.

    The threshold must be positive. The variance of √k·γ̂ is γ² in the limit, and the bias is
    A(n/k)/(1 − ρ), where A is the parent's second-order term.

    References
    ----------
    Hill (1975); Weissman (1978) for C.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.gamma_path([1, 2, 4, 8], evt.estimators.Hill()).estimate.round(4).tolist()
    [0.6931, 1.0397, 1.3863]
    """

    name = "hill"
    place = 1
    title = "Hill"
    group = COMMON
    summary = "The mean log-excess of the k largest values. The usual starting point."
    formula = r"\hat\gamma=\frac1k\sum_{j=1}^k\ln\frac{X_{n-j+1:n}}{X_{n-k:n}}"
    validity = "Any γ > 0."
    reference = "Hill (1975); Weissman (1978) for C"

    @property
    def stackable(self) -> bool:
        return not self.costly

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        return plain_sums(sample, ks, 1) / ks.k

    def variance(self, gamma: Floats) -> Floats:
        return np.where(gamma > 0, gamma**2, np.nan)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return 1 / (1 - rho)


@dataclass(frozen=True)
class _KernelEstimator(Hill):
    group = KERNELS
    reference = "Deme, Gardes and Girard (2013), section 4"

    @property
    @abstractmethod
    def kernel(self) -> Kernel: ...

    @property
    def costly(self) -> bool:
        return self.kernel.costly

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        return self.kernel.estimate(sample, ks)

    def variance(self, gamma: Floats) -> Floats:
        return covariance([self.kernel]).item() * super().variance(gamma)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        # At ρ = 0 the formula is 0/0, and every kernel has the limit 1.
        bias = self.kernel.bias(np.minimum(rho, -1e-100).ravel()).reshape(rho.shape)
        return np.where(rho == 0, 1, bias)


@dataclass(frozen=True)
class Spacings(_KernelEstimator):
    """Estimate γ > 0 by a weighted mean of the scaled log-spacings.

    Parameters
    ----------
    tau : float, default 2
        The weight by rank, at least 1. At 1 this is Hill, and a larger τ puts more weight on the
        spacings near the threshold.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …::

        γ̂ = (1/k)·Σ τ·(j/(k + 1))^(τ − 1)·j·ln(Y_j/Y_{j+1}) over j = 1 … k.

    References
    ----------
    Deme, Gardes and Girard (2013), section 4.

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.Spacings(tau=1.5)
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.261]
    """

    tau: float = 2.0

    name = "spacings"
    place = 5
    title = "Log-spacings"
    summary = "Hill with more weight near the threshold as τ grows. τ = 1 is Hill."
    formula = (
        r"\hat\gamma=\frac1k\sum_{j=1}^k\tau\Big(\frac{j}{k+1}\Big)^{\tau-1}"
        r"j\ln\frac{X_{n-j+1:n}}{X_{n-j:n}}"
    )
    parameters = (TAU,)

    @property
    def kernel(self) -> Kernel:
        return SpacingKernel(self.tau)


@dataclass(frozen=True)
class Excesses(_KernelEstimator):
    """Estimate γ > 0 by a weighted mean of powers of the log-excesses.

    Parameters
    ----------
    tau : float, default 1
        The weight by rank, at least 1.
    alpha : float, default 2
        The power of the log-excesses, above 0.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …, and the threshold u = Y_{k+1}::

        γ̂^α = (1/k)·Σ w_j·ln(Y_j/u)^α/Γ(α + 1) over j = 1 … k,
        w_j = (1 − (j/(k + 1))^(τ − 1))/(1 − τ^(−α − 1)).

    At τ = 1 every w_j is 1, which is not the limit as τ falls to 1. With τ = α = 1 this is Hill.

    References
    ----------
    Deme, Gardes and Girard (2013), section 4.

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.Excesses(alpha=3)
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.245]
    """

    tau: float = 1.0
    alpha: float = 2.0

    name = "excesses"
    place = 6
    title = "Log-excesses"
    summary = "Hill with the log-excesses raised to a power α. τ = α = 1 is Hill."
    formula = (
        r"\hat\gamma^{\,\alpha}=\frac1k\sum_{j=1}^k"
        r"\frac{1-(j/(k+1))^{\tau-1}}{\Gamma(\alpha+1)\,(1-\tau^{-\alpha-1})}"
        r"\cdot\Big(\ln\frac{X_{n-j+1:n}}{X_{n-k:n}}\Big)^{\alpha}"
    )
    validity = "Any γ > 0. At τ = 1 both terms in τ are left out."
    parameters = (TAU, ALPHA)

    @property
    def kernel(self) -> Kernel:
        return ExcessKernel(self.tau, self.alpha)
