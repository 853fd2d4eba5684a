"""The two families of kernel statistics, each beside its bias and variance.

Every kernel gives an estimate m of γ, with m ≈ γ + A(n/k)·b(ρ). Estimators of ρ compare several.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evtcore.arrays import Floats, chunks, frozen
from evtcore.core.excess_powers import excess_sums
from evtcore.core.rank_powers import spacing_sums
from evtcore.k_grid import KGrid
from evtcore.sample import Sample


@dataclass(frozen=True)
class Kernel(ABC):
    """A weighted statistic m of the top k values. Each k must have a positive threshold."""

    tau: float
    alpha: float = 1.0

    @property
    def costly(self) -> bool:
        """Whether each k costs a walk through a tree, not a step of a running sum."""
        return not self.alpha.is_integer()

    def log_estimate(self, sample: Sample, ks: KGrid) -> Floats:
        """ln m at each k; −∞ where the top k + 1 values are equal. Cached and read-only."""

        def compute() -> Floats:
            logs = self._statistic(sample, ks)
            with np.errstate(divide="ignore"):
                np.log(logs, out=logs)
            if self.alpha != 1:
                logs /= self.alpha
            return frozen(logs)

        return sample.memo.get((self, ks.key), compute)

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        """m at each k."""
        return np.exp(self.log_estimate(sample, ks))

    @abstractmethod
    def _statistic(self, sample: Sample, ks: KGrid) -> Floats:
        """m^α at each k, as a new array."""

    @abstractmethod
    def bias(self, rho: Floats) -> Floats:
        """The kernel's coefficient of A in the bias, b(ρ)."""

    @abstractmethod
    def second_bias(self, rho: Floats) -> Floats:
        """The kernel's own coefficient of A² in the bias."""


@dataclass(frozen=True)
class SpacingKernel(Kernel):
    """R_k(τ) = (1/k) Σ τ·u_j^(τ−1)·j·d_j, with u_j = j/(k+1)."""

    def _statistic(self, sample: Sample, ks: KGrid) -> Floats:
        sums = spacing_sums(sample, ks, self.tau)
        for part in chunks(ks.size):
            sums[..., part] *= self.tau + self.tau / ks.k[part]
        return sums

    def bias(self, rho: Floats) -> Floats:
        return self.tau / (self.tau - rho)

    def second_bias(self, rho: Floats) -> Floats:
        return np.zeros_like(rho)


@dataclass(frozen=True)
class ExcessKernel(Kernel):
    """S_k(τ, α) = (1/k) Σ (1 − u_j^(τ−1))·e_j^α / (Γ(α+1)·N), with N = 1 − τ^(−α−1).

    τ = 1 is a kernel of its own, without any term in τ. It is not the limit as τ falls to 1.
    """

    @property
    def norm(self) -> float:
        """N."""
        return -math.expm1(-(self.alpha + 1) * math.log(self.tau)) if self.tau > 1 else 1.0

    def _contrast(self, term: Callable[[float], Floats]) -> Floats:
        """[term(1) − term(τ)]/N, the shape that every formula of this family has."""
        if self.tau == 1:
            return term(1.0)
        return (term(1.0) - term(self.tau)) / self.norm

    def _statistic(self, sample: Sample, ks: KGrid) -> Floats:
        sums = self._contrast(lambda c: excess_sums(sample, ks, self.alpha, c - 1))
        sums /= ks.k * math.gamma(self.alpha + 1)
        return np.maximum(sums, 0.0, out=sums)  # rounding, when τ is within 1e-9 of 1

    def bias(self, rho: Floats) -> Floats:
        return ExcessBiases([self]).at(rho)[0][0]

    def second_bias(self, rho: Floats) -> Floats:
        p = 1 - self.alpha

        def second_difference(c: float) -> Floats:
            # 1 − 2(1+x)^p + (1+2x)^p, arranged so that nothing cancels as x falls to 0.
            x = -rho / c
            once = np.expm1(p * np.log1p(x))
            bend = np.expm1(p * np.log1p(-((x / (1 + x)) ** 2)))
            return c**p * (once**2 + (1 + once) ** 2 * bend)

        return self._contrast(second_difference) / (self.alpha * rho**2)

    def bias_ends(self) -> Floats:
        """Constants whose differences behave like those of b, as ρ → −∞ and as ρ → 0."""
        a = self.alpha
        return self._contrast(lambda c: np.array([c**-a / a, (a + 1) * c ** (-a - 2) / 2]))

    def influence(self, r: Floats) -> Floats:
        """h(r), with which two kernels have the covariance ∫ e^r·h_i(r)·h_j(r) dr."""
        from scipy.special import gammaincc  # slow to import, and only τ > 1 needs it

        a = self.alpha
        return self._contrast(lambda c: c**-a * gammaincc(a, c * r)) / a


class ExcessBiases:
    """b(ρ) = [(1−ρ)^−α − 1 − (τ−ρ)^−α + τ^−α]/(α·ρ·N) for several kernels, in one pass."""

    def __init__(self, kernels: Sequence[ExcessKernel]) -> None:
        terms = sorted({(c, kernel.alpha) for kernel in kernels for c in (1.0, kernel.tau)})
        self._c, self._alpha = np.array(terms).T[:, :, None]
        self._at_zero = self._c**-self._alpha
        self._signs = np.zeros((len(kernels), len(terms)))
        for row, kernel in zip(self._signs, kernels, strict=True):
            row[terms.index((kernel.tau, kernel.alpha))] = -1
            row[terms.index((1.0, kernel.alpha))] = 1
        self._kernel_alpha, self._norm = np.array([(k.alpha, k.norm) for k in kernels]).T[..., None]

    def at(self, rho: Floats) -> tuple[Floats, Floats]:
        """b and its derivative, with one row for each kernel."""
        drop = self._at_zero * np.expm1(-self._alpha * np.log1p(-rho / self._c))
        bias = np.einsum("ij,jk", self._signs, drop) / (self._kernel_alpha * self._norm * rho)
        steepness = np.einsum("ij,jk", self._signs, (drop + self._at_zero) / (self._c - rho))
        return bias, (steepness / self._norm - bias) / rho


def covariance(kernels: Sequence[Kernel]) -> Floats:
    """The asymptotic covariance of √k·ln m, for kernels of one family."""
    return _covariance(tuple(kernels))


@lru_cache(maxsize=1_024)
def _covariance(kernels: tuple[Kernel, ...]) -> Floats:
    tau = np.array([kernel.tau for kernel in kernels])
    excesses = [kernel for kernel in kernels if isinstance(kernel, ExcessKernel)]
    if not excesses:
        return frozen(np.outer(tau, tau) / (np.add.outer(tau, tau) - 1))
    if (tau == 1).all():
        alphas = [kernel.alpha for kernel in kernels]
        return frozen(np.array([[_unweighted(a, b) for a in alphas] for b in alphas]))
    # In ln r the integrand is smooth and dies out at both ends, so the trapezoid rule is exact
    # to rounding.
    step = 0.1
    r = np.exp(np.arange(-40.0, 5.6, step))
    root_weight = np.sqrt(step * r * np.exp(r))
    rows = {kernel: kernel.influence(r) * root_weight for kernel in set(excesses)}
    scaled = np.array([rows[kernel] for kernel in excesses])
    return frozen(scaled @ scaled.T)


def _unweighted(a: float, b: float) -> float:
    return math.expm1(math.lgamma(a + b + 1) - math.lgamma(a + 1) - math.lgamma(b + 1)) / (a * b)
