"""Bias, variance and mean squared error of the estimators of ρ, in the limit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats
from evtcore.core.kernels import covariance
from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter
from evtcore.rho.estimator import RhoEstimator, as_rho_estimator
from evtcore.rho.phi import HIGHEST_RHO, LOWEST_RHO
from evtcore.rho.ratios import delta_ratio, main_ratio, sign_fault
from evtcore.rho.tuning import Tuning

if TYPE_CHECKING:
    import plotly.graph_objects as go

RHO = Parameter("rho", "ρ", "second-order parameter", LOWEST_RHO, HIGHEST_RHO, track=(-3, -0.05))
_BETA = Parameter("beta", "β", high=0, open_high=True)
_N = Parameter("n", "n", low=2, integer=True)


@dataclass(frozen=True)
class RhoAsymptotics:
    """Hold the constants in the limiting bias and variance of an estimator of ρ.

    `rho_asymptotics` returns one.

    Attributes
    ----------
    ab1, ab2 : float
        The factors of the bias from the second order and from the third order.
    av : float
        The factor of the variance.
    pi : float
        The criterion π = (ab1·ab2)²·av, by which the paper compares estimators at β = ρ.

    Notes
    -----
    Let A = A(n/k) and B = B(n/k) be the second- and third-order rates of the parent, and let s be
    −1 for log-spacings and +1 for log-excesses. Then ρ̂ has the bias A·ab1/(2γ) + s·B·ab2 and the
    variance γ²·av/(k·A²).

    Examples
    --------
    >>> import evtcore as evt
    >>> found = evt.rho_asymptotics("fraga_alves_1", -1)
    >>> round(found.ab1, 3), round(found.ab2, 3), round(found.av, 3)
    (0.472, 0.593, 320.0)
    """

    ab1: float
    ab2: float
    av: float
    _estimator: RhoEstimator = field(repr=False, compare=False)
    _rho: float = field(repr=False, compare=False)

    @property
    def pi(self) -> float:
        """The criterion π = (ab1·ab2)²·av, meant for β = ρ. It vanishes if either bias does."""
        return (self.ab1 * self.ab2) ** 2 * self.av

    def plot(
        self,
        kind: str = "delta",
        *,
        n: int | None = None,
        k: int | None = None,
        last_delta: float | None = None,
        others: Mapping[str, RhoEstimator | str] | None = None,
    ) -> go.Figure:
        """Draw the error that theory expects on a Burr parent with this ρ, where β = ρ.

        Parameters
        ----------
        kind : str, default "delta"
            Which chart to draw. An option that the chart has no use for is refused.

            - "delta" is the AMSE, the squared bias and the variance against δ. It takes `n`, `k`,
              `last_delta` and `others`.
            - "pi" is the criterion π against δ. It takes `last_delta`.
            - "k" is the AMSE against k. It takes `n`, `k` and `others`.
            - "best_delta" is the δ of least AMSE over ρ and k. It takes `n`, `k` and `last_delta`.
        n : int, default 5000
            The sample size.
        k : int, optional
            The number of top values. The default is n/2.
        last_delta : float, optional
            Where the axis of δ ends. By default that is 1.5 for linked log-spacings with δ up to
            1.5, and otherwise 4 or the estimator's own δ, whichever is larger.
        others : dict, optional
            Further estimators of ρ to draw, under their labels.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.rho_asymptotics("goegebeur", -1).plot(n=5000, k=2500)
        >>> [trace.name for trace in figure.data[:3]]
        ['AMSE', 'Bias²', 'Variance']
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.rho import ASYMPTOTICS

        return draw(ASYMPTOTICS, kind, self, n=n, k=k, last_delta=last_delta, others=others)


class Terms(NamedTuple):
    """`RhoAsymptotics` as arrays, with the ρ and the family's sign s that the AMSE needs."""

    ab1: Floats
    ab2: Floats
    av: Floats
    rho: Floats
    sign: int

    @property
    def pi(self) -> Floats:
        return (self.ab1 * self.ab2) ** 2 * self.av

    def burr_errors(self, n: float, k: Floats | float) -> tuple[Floats, Floats]:
        """Squared bias and variance on a Burr parent, where β = ρ and γ drops out."""
        size = burr_epsilon(self.rho, n, k)
        with np.errstate(over="ignore", divide="ignore"):
            bias = (self.ab1 / 2 + self.sign * self.rho * self.ab2) * size
            return bias**2, self.av / (k * size**2)

    def burr_amse(self, n: float, k: Floats | float) -> Floats:
        squared_bias, variance = self.burr_errors(n, k)
        return squared_bias + variance


def burr_epsilon(rho: Floats | float, n: float, k: Floats | float) -> Floats:
    """ε = A(n/k)/γ on a Burr parent. The AMSE is an expansion in it."""
    with np.errstate(over="ignore"):
        return 1 / np.expm1(rho * np.log(k / n))


def terms(tuning: Tuning, delta: Floats, rho: Floats, beta: Floats | None = None) -> Terms:
    """The terms of `tuning.with_delta(δ)`, shaped (δ, ρ); NaN for a δ without an estimator."""
    beta = rho if beta is None else beta
    sign = -1 if tuning.family == "spacings" else 1
    usable = tuning.usable(delta)
    if not usable.any():
        missing = np.full((delta.size, rho.size), np.nan)
        return Terms(missing, missing, missing, rho, sign)
    with_delta = bool(delta.any()) and not sign_fault(tuning.kernels, True)
    kernels = tuning.kernels if with_delta else tuning.kernels[:4]
    power = np.where(usable, delta, np.nan)[:, None]

    with np.errstate(all="ignore"):
        # w_i is the derivative of ρ̂ with respect to the bias of statistic i.
        main = main_ratio(tuning.kernels)
        d1, d2 = main.differences(rho)
        slope = main.shape(rho)[1] + 0 * power
        by_pair = [1 / d1, -1 / d2]
        if with_delta:
            second = delta_ratio(tuning.kernels)
            d4, d3 = second.differences(rho)
            slope = slope + power * second.shape(rho)[1]
            by_pair += [-power / d3, power / d4]
        w = np.array([member * v / slope for v in by_pair for member in (1, -1)])

        zeta: list[Any] = list(tuning.zeta)
        zeta[tuning.derived_pair] = tuning.derived_zeta(delta)[:, None]
        ab1, ab2 = np.zeros((2, *slope.shape))
        for i, kernel in enumerate(kernels):
            bias = kernel.bias(rho)
            ab1 += w[i] * (kernel.second_bias(rho) + (zeta[i // 2] - kernel.alpha) * bias**2)
            ab2 += w[i] * (kernel.bias(rho + beta) - bias) / beta
        av = (w * np.tensordot(covariance(kernels), w, axes=1)).sum(axis=0)
    return Terms(ab1, sign * ab2, av, rho, sign)


def _terms_at(estimator: RhoEstimator | str, rho: float, beta: float | None = None) -> Terms:
    estimator = as_rho_estimator(estimator)
    third_order = None if beta is None else np.array([_BETA.check(beta)])
    return terms(estimator, np.array([estimator.delta]), np.array([RHO.check(rho)]), third_order)


def rho_asymptotics(
    estimator: RhoEstimator | str, rho: float, *, beta: float | None = None
) -> RhoAsymptotics:
    """Compute the limiting bias and variance of an estimator of ρ, at a given true ρ.

    Parameters
    ----------
    estimator : RhoEstimator or str
        An estimator, or one of the names in `RhoEstimator.presets`.
    rho : float
        The true second-order parameter, from −10⁶ to −10⁻⁶.
    beta : float, optional
        The third-order parameter, below 0. By default it equals ρ, as on a Burr parent.

    Returns
    -------
    RhoAsymptotics
        The bias factors `ab1` and `ab2`, the variance factor `av`, and the criterion `pi`.

    Notes
    -----
    ρ̂ has the bias A·ab1/(2γ) + s·B·ab2 and the variance γ²·av/(k·A²), where A and B are the
    parent's second- and third-order rates at n/k, and s is −1 for log-spacings and +1 for
    log-excesses. For log-excesses, `av` and `ab1` correct the printed paper (docs/errata.md).

    References
    ----------
    Deme, Gardes and Girard (2013).

    Examples
    --------
    >>> import evtcore as evt
    >>> round(evt.rho_asymptotics("fraga_alves_1", -1).av, 6)
    320.0
    """
    found = _terms_at(estimator, rho, beta)
    constants = found.ab1.item(), found.ab2.item(), found.av.item()
    return RhoAsymptotics(*constants, as_rho_estimator(estimator), found.rho.item())


def rho_amse(estimator: RhoEstimator | str, rho: float, *, n: int, k: ArrayLike) -> Any:
    """Compute the asymptotic mean squared error of an estimator of ρ on a Burr parent.

    Parameters
    ----------
    estimator : RhoEstimator or str
        An estimator, or one of the names in `RhoEstimator.presets`.
    rho : float
        The parent's second-order parameter, from −10⁶ to −10⁻⁶. Its γ has no effect.
    n : int
        The sample size.
    k : float or array_like
        The numbers of top values, from 1 to n − 1. They need not be whole.

    Returns
    -------
    float or ndarray
        The error, shaped like `k`.

    Notes
    -----
    With a = (k/n)^(−ρ), ε = a/(1 − a), and the constants and the sign s of `rho_asymptotics`::

        AMSE = (ab1/2 + s·ρ·ab2)²·ε² + av/(k·ε²).

    This is an expansion in ε, so it is only a rough guide once ε passes ½.

    References
    ----------
    Deme, Gardes and Girard (2013).

    Examples
    --------
    >>> import evtcore as evt
    >>> round(evt.rho_amse("goegebeur", -1, n=5000, k=2528), 4)
    0.0935
    """
    size = _N.check(n)
    cure = f"give numbers from 1 to n − 1 = {size - 1:,.0f}"
    try:
        ks = np.asarray(k)
    except ValueError:
        raise InputError(f"k is nested unevenly; {cure}.") from None
    if ks.dtype.kind not in "iuf" or not ((ks >= 1) & (ks <= size - 1)).all():
        raise InputError(f"k is {quoted(k)}; {cure}.")
    amse = _terms_at(estimator, rho).burr_amse(size, ks.astype(float).ravel())
    return amse.reshape(ks.shape) if ks.ndim else amse.item()
