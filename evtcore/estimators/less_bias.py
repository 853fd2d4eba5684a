"""Two estimators that remove Hill's leading bias for an assumed ρ."""

from __future__ import annotations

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
    """Estimate γ > 0 by mixing two estimators so that their biases cancel.

    The bias goes only if the assumed ρ is the true one, and the path is noisier than Hill's.

    Parameters
    ----------
    rho : float, default -1
        The second-order parameter that is assumed, from −1,000 to −0.001.

    Notes
    -----
    With M_r the mean r-th power of the k log-excesses over the threshold::

        γ̂ = (M₁ − (1 − ρ)·M₂/(2M₁))/ρ.

    The biases of M₁, which is Hill, and of M₂/(2M₁) stand as 1 − ρ to 1. The variance of √k·γ̂ is
    γ²(1 − 2ρ + 2ρ²)/ρ² in the limit.

    References
    ----------
    Gomes, Martins and Neves (2000).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.Jackknife(rho=-1)
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.228]
    """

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
    """Estimate γ > 0 by fitting an extended Pareto law, which has a second power term.

    The path is flat over more values of k than Hill's, if the assumed ρ is the true one.

    Parameters
    ----------
    rho : float, default -1
        The second-order parameter that is assumed, from −1,000 to −0.001.

    Notes
    -----
    The likelihood is linearised in the weight δ of the second term. With Hill's estimate H, and E
    the mean of (Y/u)^(ρ/H) over the k values Y above the threshold u::

        δ̂ = H·(1 − 2ρ)(1 − ρ)³/ρ⁴·(E − 1/(1 − ρ)),    γ̂ = H − δ̂·ρ/(1 − ρ).

    The variance of √k·γ̂ is γ²(1 − ρ)²/ρ² in the limit.

    References
    ----------
    Beirlant, Joossens and Segers (2009).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.EPD(rho=-1)
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.222]
    """

    rho: float = -1.0

    name = "epd"
    place = 13
    title = "Extended Pareto"
    group = LESS_BIAS
    summary = "Fits a Pareto tail with a second term, for an assumed ρ. Flat over more of k."
    formula = (
        r"\hat\gamma=H-\frac{\hat\delta\rho}{1-\rho},\qquad "
        r"\hat\delta=H\,\frac{(1-2\rho)(1-\rho)^3}{\rho^4}\Big(E-\frac1{1-\rho}\Big),\qquad "
        r"E=\frac1k\sum_{j=1}^k\Big(\frac{X_{n-j+1:n}}{X_{n-k:n}}\Big)^{\rho/H}"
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
