"""What every estimator of γ provides. Checks, bands and reasons for NaN live in `evtcore.paths`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from evtcore.arrays import Floats
from evtcore.k_grid import KGrid
from evtcore.parameters import Tuned
from evtcore.reasons import Reason
from evtcore.sample import Sample

# The headings of a menu, in order.
COMMON, LESS_BIAS, ANY_SIGN, KERNELS, LIMITS = GROUPS = (
    "Common",
    "Less bias",
    "Any sign of γ",
    "Kernels and means",
    "Limits",
)


@dataclass(frozen=True)
class GammaEstimator(Tuned, ABC):
    """An estimator of γ with its tuning. Its methods get no k beyond `last_k`."""

    title: ClassVar[str]
    group: ClassVar[str]
    summary: ClassVar[str]
    formula: ClassVar[str]
    scale_formula: ClassVar[str] = r"\hat C=X_{n-k:n}\,(k/n)^{\hat\gamma}"
    validity: ClassVar[str]
    reference: ClassVar[str]
    first_k: ClassVar[int] = 1
    # The estimate at k uses about so many times k values.
    depth: ClassVar[int] = 1
    # Why `estimate` can give NaN between the first and the last k.
    failure: ClassVar[Reason] = Reason.DEGENERATE
    # The estimator is consistent only for γ below this.
    gamma_limit: ClassVar[float] = np.inf

    @property
    def label(self) -> str:
        return f"{self.title} ({self.tuning})" if self.parameters else self.title

    @property
    def costly(self) -> bool:
        """Whether a whole path is too slow for a large sample, so that a grid is the default."""
        return False

    @property
    def stackable(self) -> bool:
        """Whether `estimate` and `scale` work along the last axis, and so on a `Stack`."""
        return False

    def last_k(self, n: int, n_positive: int) -> int:
        """The last k with the positive values that the estimator needs."""
        return n_positive - 1

    @property
    def plain(self) -> GammaEstimator:
        """This estimator, or the one inside it if it only moves the origin."""
        return self

    def origin(self, sample: Sample) -> float:
        """The value from which the estimator measures the others."""
        return 0.0

    def shifted(self, sample: Sample) -> Sample:
        """The values less `origin`."""
        return sample

    def last_k_on(self, sample: Sample) -> int:
        return self.last_k(sample.n, self.shifted(sample).n_positive)

    def note(self, sample: Sample) -> str:
        """Anything that the reader of a path on this sample must know."""
        return ""

    @abstractmethod
    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        """γ̂ at each k, as a new array."""

    @abstractmethod
    def variance(self, gamma: Floats) -> Floats:
        """The asymptotic variance of √k·γ̂, as a new array; NaN where there is none."""

    def information(self, sample: Sample, ks: KGrid) -> Floats | float:
        """The share of the k values that `variance` can count on."""
        return 1.0

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        """b in the asymptotic bias b·A(n/k), for γ and ρ of one shape; NaN where there is none."""
        return np.full_like(gamma, np.nan)

    def theory_note(self, gamma: float, rho: float) -> str:
        """Why `variance` or `bias` is NaN at this γ > 0 and ρ, starting with the title; or ""."""
        return ""

    def _inconsistent(self, where: str) -> str:
        return (
            f"{self.title} is not consistent for {where}, so it has neither a variance nor a bias."
        )

    def _no_variance(self, where: str) -> str:
        return (
            f"{self.title} has no variance for {where}, and so no AMSE, optimal k or efficiency. "
            "Its bias is finite there, but outside the theorem."
        )

    def scale(self, sample: Sample, ks: KGrid, gamma: Floats) -> Floats:
        """Ĉ at each k, given γ̂."""
        threshold = ks.pick(sample.descending[..., 1:])
        scale = extrapolate(threshold, sample, ks, gamma)
        return np.where((gamma >= 0) & (threshold > 0), scale, np.nan)

    def quantiles(
        self, sample: Sample, ks: KGrid, gamma: Floats, scale: Floats, p: float
    ) -> Floats:
        """The value that the fitted tail exceeds with chance p, at each k, given γ̂ and Ĉ."""
        return scale * p**-gamma

    def scale_variance(self, gamma: Floats, log_share: Floats) -> Floats:
        """The variance of √k·ln Ĉ, less the threshold's own part; `log_share` is ln(k/n)."""
        return self.variance(gamma) * log_share**2


def extrapolate(size: Floats, sample: Sample, ks: KGrid, gamma: Floats) -> Floats:
    """size·(k/n)^γ̂, which carries a size at k back to the whole sample."""
    # In two halves, because the power alone can underflow where the product does not.
    half = (ks.k / sample.n) ** (gamma / 2)
    return size * half * half
