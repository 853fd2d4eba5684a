"""Probability-weighted moments of all the values: parametric fits, not estimates of a tail.

Caeiro and Gomes, (1.9), (1.10) and (1.13).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import quiet_underflow
from evtcore.console import printable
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


@printable
@dataclass(frozen=True)
class WholeSampleFit:
    """Hold a Pareto or generalized Pareto law that was fitted to all the values.

    `whole_sample_pwm` returns one.

    Attributes
    ----------
    gamma, scale : Estimate
        The tail index γ and the scale C, each with its interval.
    note : str
        Why anything is NaN. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.whole_sample_pwm(evt.parents.Pareto(0.25, scale=10).sample(1000, seed=1))
    >>> round(fit.gamma.value, 3), round(fit.scale.value, 3)
    (0.238, 10.049)
    """

    gamma: Estimate
    scale: Estimate
    note: str
    _sample: Sample = field(repr=False)

    def _repr_html_(self) -> str:
        rows = estimate_rows({"γ": self.gamma, "C": self.scale})
        return as_html(f"A law fitted to all {self._sample.n:,} values", rows, self.note)

    @quiet_underflow
    def moments(self, order: int) -> tuple[float, float]:
        """Estimate the two probability-weighted moments of one order, without bias.

        Parameters
        ----------
        order : int
            The order r, from 0 to n − 1. At 0 both moments are the mean.

        Returns
        -------
        tuple of two floats
            The estimates of a_r = E[X·(1 − F(X))^r] and b_r = E[X·F(X)^r].

        Notes
        -----
        Each is a weighted mean of the values. In a_r the i-th largest value has the weight
        C(i − 1, r)/C(n − 1, r), a ratio of binomial coefficients, and in b_r the i-th smallest.

        Examples
        --------
        >>> import evtcore as evt
        >>> [round(moment, 6) for moment in evt.whole_sample_pwm([1, 3, 6, 11, 38]).moments(1)]
        [1.8, 10.0]
        """
        n, values = self._sample.n, self._sample.descending
        weights, above = np.full(n, 1 / n), np.arange(n)
        for j in range(int(replace(_ORDER, high=n - 1).check(order))):
            weights *= np.maximum(above - j, 0) / (n - 1 - j)
        return float((weights * values).sum()), float((weights[::-1] * values).sum())


def whole_sample_pwm(
    sample: Sample | ArrayLike, estimator: GammaEstimator | str = "ppwm", *, level: float = 0.95
) -> WholeSampleFit:
    """Fit a Pareto or generalized Pareto law to all the values, by probability-weighted moments.

    This is a parametric fit, with no k to choose. Under any other law its bias does not shrink
    with n, and the intervals do not allow for that bias.

    Parameters
    ----------
    sample : Sample or array_like
        The observations. They must be positive for "ppwm", and not negative for "gppwm".
    estimator : {"ppwm", "gppwm"}, default "ppwm"
        Whether to fit a Pareto law, or a generalized Pareto law that starts at 0.
    level : float, default 0.95
        The confidence of the intervals.

    Returns
    -------
    WholeSampleFit
        The estimates of γ and C, and a `note` that says why either is NaN.

    Notes
    -----
    With a₀ and a₁ the unbiased moments of `WholeSampleFit.moments`::

        ppwm:   γ̂ = 1 − a₁/(a₀ − a₁),      Ĉ = a₀a₁/(a₀ − a₁)
        gppwm:  γ̂ = 1 − 2a₁/(a₀ − 2a₁),    Ĉ = 2a₀a₁/(a₀ − 4a₁)

    The intervals are normal ones for γ and ln C, and exist for γ̂ < ½.

    References
    ----------
    Caeiro and Gomes, (1.9), (1.10) and (1.13).

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.whole_sample_pwm([1, 3, 6, 11, 38])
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
