"""Hill's estimator and its two kernel generalisations."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, accumulate
from evtcore.core.excess_powers import plain_sums
from evtcore.core.kernels import ExcessKernel, Kernel, SpacingKernel, covariance
from evtcore.estimators.base import COMMON, KERNELS, GammaEstimator
from evtcore.k_grid import KGrid
from evtcore.rho.tuning import ALPHA, TAU
from evtcore.sample import Ranked, Sample


@dataclass(frozen=True)
class Hill(GammaEstimator):
    """The mean log-excess over the (k+1)-th largest value, with Weissman's scale.

    Examples
    --------
    >>> from evtcore import gamma_path
    >>> gamma_path([1, 2, 4, 8], Hill()).estimate.round(4).tolist()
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
        if not (ks.whole and isinstance(sample, Ranked)):
            return plain_sums(sample, ks, 1) / ks.k
        # Nothing will be used again, so one array serves each stage: fresh memory is the main cost.
        path = sample.new_log_spacings()[: ks.size]
        path *= ks.k
        return np.divide(accumulate(path), ks.k, out=path)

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
    """R_k(τ), a weighted mean of the scaled log-spacings. τ = 1 gives Hill."""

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
    """S_k(τ, α)^(1/α), from a weighted mean of powers of the log-excesses.

    τ = 1 means no weights, and with α = 1 gives Hill.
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
        r"\Big(\ln\frac{X_{n-j+1:n}}{X_{n-k:n}}\Big)^{\alpha}"
    )
    validity = "Any γ > 0. At τ = 1 both terms in τ are left out."
    parameters = (TAU, ALPHA)

    @property
    def kernel(self) -> Kernel:
        return ExcessKernel(self.tau, self.alpha)
