"""Hill's estimator with a power mean in place of the geometric one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, accumulate
from evtcore.estimators.base import KERNELS
from evtcore.estimators.corrected import CorrectedHill
from evtcore.estimators.hill import Hill
from evtcore.k_grid import KGrid
from evtcore.parameters import Parameter, signed
from evtcore.sample import Sample

_P = Parameter("p", "p", "order of the mean", -1_000, 1_000, track=(-2, 2))


@dataclass(frozen=True)
class MeanOfOrder(Hill):
    """Estimate γ > 0 as Hill does, but with a power mean in place of the geometric one.

    Parameters
    ----------
    p : float, default 0.5
        The order of the mean. A small p > 0 lowers the bias, and p < 0 resists outliers. At 0 this
        is Hill, and at −1 the t-Hill estimator.

    Notes
    -----
    With E the mean of (Y/u)^p over the k values Y above the threshold u::

        γ̂ = (1 − 1/E)/p.

    It is consistent for pγ < 1, and for p > 0 it cannot pass 1/p. For pγ < ½ the variance of √k·γ̂
    is γ²(1 − pγ)²/(1 − 2pγ) in the limit; beyond that there is no band.

    References
    ----------
    Brilhante, Gomes and Pestana (2013).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.MeanOfOrder(p=1)
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.252]
    """

    p: float = 0.5

    name = "mean_of_order"
    place = 11
    title = "Mean of order p"
    group = KERNELS
    summary = "Hill with a power mean. A small p > 0 lowers the bias; p < 0 resists outliers."
    formula = (
        r"\hat\gamma=\frac1p\Bigg(1-\Big[\frac1k\sum_{j=1}^k"
        r"\Big(\frac{X_{n-j+1:n}}{X_{n-k:n}}\Big)^p\Big]^{-1}\Bigg)"
    )
    validity = "γ > 0 and pγ < 1; it has a band only for pγ < ½. For p > 0 it cannot pass 1/p."
    reference = "Brilhante, Gomes and Pestana (2013)"
    parameters = (_P,)

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        """γ̂ at each k.

        Σ w_j·j·(1 − e^(−p·d_j))/p over Σ w_j, with w_j = (Y_j/Y₁)^p. Nothing cancels.
        """
        if abs(self.p) < 1e-100:
            return super().estimate(sample, ks)
        steps = -self.p * sample.log_spacings[..., : ks.k.max()]
        rank = np.arange(1.0, steps.shape[-1] + 1)
        log_weights = np.zeros_like(steps)
        log_weights[..., 1:] = accumulate(steps[..., :-1].copy(order="F"))
        terms = rank * abs(np.expm1(steps) / self.p)
        if (log_weights + steps > 500).any():
            sums = np.logaddexp.accumulate([log_weights + np.log(terms), log_weights], axis=-1)
            return np.exp(ks.pick(sums[0] - sums[1]))
        weights = np.exp(log_weights)
        return ks.pick(accumulate(terms * weights)) / ks.pick(accumulate(weights))

    def corrected(self, sample: Sample, ks: KGrid) -> Floats:
        """γ̂ at each k, less its leading bias.

        H_p·[1 − β̂(n₊/k)^ρ̂·(1 − pH_p)/(1 − ρ̂ − pH_p)], with corrected Hill's ρ̂ and β̂.
        """
        rho, beta, declined = CorrectedHill().correction(sample)
        usable, where = ks.up_to(sample.n_positive - 1)
        if declined or not usable.size:
            return np.full(ks.size, np.nan)
        with np.errstate(all="ignore"):
            plain = self.estimate(sample, usable)
            room = 1 - self.p * plain
            bias = beta * (sample.n_positive / usable.k) ** rho * room / (room - rho)
            return ks.place(plain * (1 - bias), where, np.nan)

    def variance(self, gamma: Floats) -> Floats:
        lean = self.p * gamma
        variance = super().variance(gamma) * (1 - lean) * ((1 - lean) / (1 - 2 * lean))
        return np.where(lean < 0.5, variance, np.nan)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        room = 1 - self.p * gamma
        return np.where(room > 0, room / (room - rho), np.nan)

    def theory_note(self, gamma: float, rho: float) -> str:
        if self.p * gamma >= 1:
            return self._inconsistent(f"γ ≥ 1/p = {signed(1 / self.p, '.4g')}")
        if self.p * gamma >= 0.5:
            return self._no_variance(f"γ ≥ 1/(2p) = {signed(0.5 / self.p, '.4g')}")
        return ""
