"""Two estimators that remove Hill's leading bias for an assumed ρ."""

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.core.excess_powers import equal_excesses, plain_sums
from evtcore.core.excess_tree import tree_decays
from evtcore.estimators.base import LESS_BIAS
from evtcore.estimators.hill import Hill
from evtcore.k_grid import KGrid
from evtcore.parameters import Parameter
from evtcore.sample import Sample

# Nearer to 0, the corrections divide rounding errors by powers of ρ.
_RHO = Parameter("rho", "ρ", "assumed second order", -1_000, -0.001, track=(-3, -0.25))


@dataclass(frozen=True)
class Jackknife(Hill):
    """(H − (1−ρ)·G)/ρ with G = M₂/(2M₁): the biases of H and G stand as 1 − ρ to 1."""

    rho: float = -1.0

    name = "jackknife"
    place = 12
    title = "Jackknife"
    group = LESS_BIAS
    summary = "Mixes two estimators so that their biases cancel at an assumed ρ. Noisier than Hill."
    formula = (
        r"\hat\gamma=\frac1\rho\Big(M_1-(1-\rho)\frac{M_2}{2M_1}\Big),\qquad "
        r"M_r=\frac1k\sum_{j=1}^k\ln^r\frac{X_{n-j+1:n}}{X_{n-k:n}}"
    )
    validity = "γ > 0. The bias goes only if ρ is the true one."
    reference = "Gomes, Martins and Neves (2000)"
    parameters = (_RHO,)

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        first, second = plain_sums(sample, ks, 1), plain_sums(sample, ks, 2)
        hill = first / ks.k
        # Equal excesses have M₂/M₁ = M₁, so γ̂ = 0 at ρ = −1. Rounding would give it either sign.
        equal = equal_excesses(sample, ks) & (first > 0)
        ratio = np.where(equal, hill, second / first)
        return ((1 - self.rho) * ratio / 2 - hill) / -self.rho

    def variance(self, gamma: Floats) -> Floats:
        return super().variance(gamma) * (1 + (1 - 1 / self.rho) ** 2)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return (1 - rho / self.rho) / (1 - rho) / (1 - rho)


@dataclass(frozen=True)
class EPD(Hill):
    """H − δ̂ρ/(1−ρ), the linearised likelihood fit of an extended Pareto law."""

    rho: float = -1.0

    name = "epd"
    place = 13
    title = "Extended Pareto"
    group = LESS_BIAS
    summary = "Fits a Pareto tail with a second term, for an assumed ρ. Flat over more of k."
    formula = (
        r"\hat\gamma=H-\frac{\hat\delta\rho}{1-\rho},\qquad "
        r"\hat\delta=H\,\frac{(1-2\rho)(1-\rho)^3}{\rho^4}\Big(\frac1k\sum_{j=1}^k"
        r"\Big(\frac{X_{n-j+1:n}}{X_{n-k:n}}\Big)^{\rho/H}-\frac1{1-\rho}\Big)"
    )
    validity = "γ > 0. The bias goes only if ρ is the true one."
    reference = "Beirlant, Joossens and Segers (2009)"
    parameters = (_RHO,)

    @property
    def costly(self) -> bool:
        return True

    def delta(self, sample: Sample, ks: KGrid) -> Floats:
        """δ̂, the weight of the second term."""
        return self._delta(sample, ks, super().estimate(sample, ks))

    def _delta(self, sample: Sample, ks: KGrid, hill: Floats) -> Floats:
        rho = self.rho
        rates = -rho / np.where(hill > 0, hill, np.nan)
        gap = tree_decays(sample, ks, rates) / ks.k - rho / (1 - rho)
        return np.where(hill > 0, hill * (1 - 2 * rho) * (1 - rho) ** 3 / rho**4 * gap, np.nan)

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        hill = super().estimate(sample, ks)
        return hill - self._delta(sample, ks, hill) * self.rho / (1 - self.rho)

    def variance(self, gamma: Floats) -> Floats:
        return super().variance(gamma) * (1 - 1 / self.rho) ** 2

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return (1 - rho / self.rho) / (1 - rho) * (1 - self.rho) / (1 - self.rho - rho)
