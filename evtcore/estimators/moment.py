"""The moment estimator, which also takes light and bounded tails."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, chunks
from evtcore.core.excess_powers import equal_excesses, plain_sums
from evtcore.estimators.base import COMMON, GammaEstimator
from evtcore.k_grid import KGrid
from evtcore.sample import Sample


@dataclass(frozen=True)
class Moment(GammaEstimator):
    """Estimate a γ of any sign from the first two moments of the log-excesses.

    It adds to Hill a term that is negative for a light tail, so it can tell one from a heavy tail.

    Notes
    -----
    With M_r the mean r-th power of the k log-excesses over the threshold::

        γ̂ = M₁ + 1 − 1/(2·(1 − M₁²/M₂)).

    The threshold must be positive. For γ ≥ 0 the variance of √k·γ̂ is 1 + γ² in the limit.

    References
    ----------
    Dekkers, Einmahl and de Haan (1989).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.Moment()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.195]
    """

    name = "moment"
    place = 7
    title = "Moment"
    group = COMMON
    summary = "Hill plus a term that is negative for a light tail, so it can tell one from a heavy."
    formula = (
        r"\hat\gamma=M_1+1-\frac1{2\,(1-M_1^2/M_2)},\qquad "
        r"M_r=\frac1k\sum_{j=1}^k\ln^r\frac{X_{n-j+1:n}}{X_{n-k:n}}"
    )
    validity = "Any real γ. C needs γ > 0."
    reference = "Dekkers, Einmahl and de Haan (1989)"
    first_k = 2

    @property
    def stackable(self) -> bool:
        return True

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        first, second = plain_sums(sample, ks, 1), plain_sums(sample, ks, 2)
        gamma = sample.blank(ks.size)
        for part in chunks(ks.size):
            hill = first[..., part] / ks.k[part]
            gamma[..., part] = hill + 1 - 0.5 / (1 - hill * first[..., part] / second[..., part])
        # Equal excesses have no spread, whatever rounding leaves of 1 − M₁²/M₂.
        gamma[equal_excesses(sample, ks)] = np.nan
        return gamma

    def variance(self, gamma: Floats) -> Floats:
        g = np.minimum(gamma, 0)
        light = (1 - g) ** 2 * (1 - 2 * g) * (1 - g + 6 * g**2) / ((1 - 3 * g) * (1 - 4 * g))
        return np.where(gamma >= 0, 1 + gamma**2, light)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return (1 + rho / (1 - rho) / gamma) / (1 - rho)
