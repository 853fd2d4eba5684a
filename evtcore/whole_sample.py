"""Probability-weighted moments of all the values: parametric fits, not estimates of a tail.

Caeiro and Gomes, (1.9), (1.10) and (1.13).
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import quiet_underflow
from evtcore.errors import InputError, quoted
from evtcore.estimate import Estimate
from evtcore.estimators import GPPWM, PPWM
from evtcore.estimators.base import GammaEstimator
from evtcore.k_grid import KGrid
from evtcore.notebook import as_html, estimate_rows
from evtcore.parameters import Parameter
from evtcore.paths import first_order_estimates, normal_quantile
from evtcore.sample import Sample, as_sample

_ESTIMATORS: dict[str, GammaEstimator] = {"ppwm": PPWM(), "gppwm": GPPWM()}
_ORDER = Parameter("order", "order", low=0, integer=True)
_NOTHING = Estimate(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class WholeSampleFit:
    """γ and C of a law fitted to all the values. `note` says why anything is NaN, or is ""."""

    gamma: Estimate
    scale: Estimate
    note: str
    _sample: Sample = field(repr=False)

    def _repr_html_(self) -> str:
        rows = estimate_rows({"γ": self.gamma, "C": self.scale})
        return as_html(f"A law fitted to all {self._sample.n:,} values", rows, self.note)

    @quiet_underflow
    def moments(self, order: int) -> tuple[float, float]:
        """Unbiased estimates of a_r = E[X·(1 − F)^r] and b_r = E[X·F^r], for r = `order`."""
        n, values = self._sample.n, self._sample.descending
        weights, above = np.full(n, 1 / n), np.arange(n)
        for j in range(int(replace(_ORDER, high=n - 1).check(order))):
            weights *= np.maximum(above - j, 0) / (n - 1 - j)
        return float((weights * values).sum()), float((weights[::-1] * values).sum())


def whole_sample_pwm(
    sample: Sample | ArrayLike, estimator: GammaEstimator | str = "ppwm", *, level: float = 0.95
) -> WholeSampleFit:
    """Fit a Pareto law ("ppwm"), or a generalized Pareto law from 0 ("gppwm"), to all the values.

    Under any other law the bias does not shrink with n, and the intervals do not allow for it.

    Examples
    --------
    >>> fit = whole_sample_pwm([1, 3, 6, 11, 38])
    >>> round(fit.gamma.value, 6), round(fit.scale.value, 6)
    (0.82, 2.124)
    """
    sample, z = as_sample(sample), normal_quantile(level)
    method = _ESTIMATORS.get(estimator) if isinstance(estimator, str) else estimator
    if not isinstance(method, PPWM | GPPWM):
        raise InputError(f'{quoted(estimator)} has no whole-sample form; give "ppwm" or "gppwm".')
    n, (largest, smallest) = sample.n, sample.descending[[0, -1]]
    if smallest < 0 or (smallest == 0 and isinstance(method, PPWM)):
        needs = "positive values only" if isinstance(method, PPWM) else "no negative value"
        note = f"{method.title} of the whole sample needs {needs}; use its path over k instead."
        return WholeSampleFit(_NOTHING, _NOTHING, note, sample)
    if largest == smallest:
        return WholeSampleFit(_NOTHING, _NOTHING, "All values are equal, so no law fits.", sample)

    # These are the estimators of the tail at k = n, over a threshold of 0.
    padded = Sample(np.append(sample.values, 0))
    gamma, scale = first_order_estimates("scale", padded, method, KGrid(np.array([n])))
    with np.errstate(all="ignore"):
        scale *= (1 + 1 / n) ** gamma
        half = z * np.sqrt(method.variance(gamma) / n)
        factor = np.exp(z * np.sqrt(method.scale_variance(gamma, np.zeros(1)) / n))
        band = (scale / factor).item(), (scale * factor).item()
    notes = [
        "C needs an estimate of γ between 0 and 1." * bool(np.isnan(scale[0])),
        "There is no interval, as the estimate of γ is not below ½." * bool(np.isnan(half[0])),
    ]
    return WholeSampleFit(
        Estimate(gamma.item(), (gamma - half).item(), (gamma + half).item()),
        Estimate(scale.item(), *band),
        " ".join(filter(None, notes)),
        sample,
    )
