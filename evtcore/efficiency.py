"""Variance, bias and relative efficiency of the estimators of γ, in the limit.

γ̂ ≈ γ + σ·Z/√k + b·A(n/k), with Z standard normal and A(t) = γ·β·t^ρ.
Caeiro and Gomes, sections 2 and 3.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, quiet_underflow
from evtcore.console import printable
from evtcore.errors import InputError, quoted
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import as_estimator
from evtcore.parameters import Parameter, as_numbers
from evtcore.parents.base import N

if TYPE_CHECKING:
    import plotly.graph_objects as go

_GAMMA = Parameter("gamma", "γ", low=0, open_low=True)
_RHO = Parameter("rho", "ρ", high=0)
_BETA = Parameter("beta", "β")


@printable
@dataclass(frozen=True)
class GammaAsymptotics:
    """Hold the limiting variance and bias of one estimator of γ at one pair (γ, ρ).

    `gamma_asymptotics` returns one.

    Attributes
    ----------
    variance, bias : float
        σ² and b in γ̂ ≈ γ + σ·Z/√k + b·γ·β·(n/k)^ρ, where Z is standard normal.
    gamma, rho : float
        The true values at which they hold.
    note : str
        Why a value is NaN, or that one is finite but outside its theorem. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.gamma_asymptotics("hill", 0.25, rho=-1)
    GammaAsymptotics(variance=0.0625, bias=0.5, gamma=0.25, rho=-1.0, note='')
    """

    variance: float
    bias: float
    gamma: float
    rho: float
    note: str
    _estimator: GammaEstimator = field(repr=False, compare=False)

    def drift(self, n: float, k: Floats, beta: float) -> Floats:
        """b·A(n/k), the bias at each k."""
        return self.bias * self.gamma * beta * (n / k) ** self.rho

    @quiet_underflow
    def amse(self, *, n: int, k: ArrayLike, beta: float = 1.0) -> Any:
        """Compute the asymptotic mean squared error of γ̂ at each k.

        Parameters
        ----------
        n : int
            The sample size.
        k : float or array_like
            The numbers of top values, from 1 to n − 1. They need not be whole.
        beta : float, default 1
            The size β of the parent's second-order term A(t) = γ·β·t^ρ.

        Returns
        -------
        float or ndarray
            σ²/k + (b·A(n/k))², shaped like `k`. It is NaN at ρ = 0, where A is not a power.

        Examples
        --------
        >>> import evtcore as evt
        >>> round(evt.gamma_asymptotics("hill", 0.25, rho=-1).amse(n=1000, k=100), 8)
        0.00078125
        """
        size, ks = N.check(n), as_numbers(k, "k")
        if not ((ks >= 1) & (ks <= size - 1)).all():
            raise InputError(f"k is {quoted(k)}; give numbers from 1 to n − 1 = {size - 1:,.0f}.")
        with np.errstate(over="ignore", invalid="ignore"):
            amse = self.variance / ks + self.drift(size, ks, _BETA.check(beta)) ** 2
        amse = amse if self.rho else amse * np.nan
        return amse if ks.ndim else float(amse)

    def optimal_k(self, *, n: int, beta: float = 1.0) -> float:
        """Find the k at which the asymptotic mean squared error is least.

        Parameters
        ----------
        n : int
            The sample size.
        beta : float, default 1
            The size β of the parent's second-order term A(t) = γ·β·t^ρ.

        Returns
        -------
        float
            (σ²·n^(−2ρ)/(−2ρ·b²γ²β²))^(1/(1 − 2ρ)), which is not rounded and may pass n. It is
            infinite for an estimator without bias, and NaN at ρ = 0.

        Examples
        --------
        >>> import evtcore as evt
        >>> round(evt.gamma_asymptotics("hill", 0.25, rho=-1).optimal_k(n=1000, beta=0.5))
        200
        """
        size, rho = N.check(n), self.rho
        steepness = abs(self.bias * self.gamma * _BETA.check(beta))
        if not rho:
            return math.nan
        with np.errstate(all="ignore"):
            log_k = np.log(self.variance / (-2 * rho)) - 2 * (
                rho * np.log(size) + np.log(steepness)
            )
            return float(np.exp(log_k / (1 - 2 * rho)))

    def plot(
        self,
        kind: str = "amse",
        *,
        n: int | None = None,
        beta: float | None = None,
        against: GammaEstimator | str | None = None,
    ) -> go.Figure:
        """Draw this estimator's theory beside that of Hill, PPWM and GPPWM.

        Parameters
        ----------
        kind : str, default "amse"
            Which chart to draw. An option that the chart has no use for is refused.

            - "amse" is the AMSE against k. It takes `n` and `beta`.
            - "variance" is σ² against γ.
            - "bias" is b against ρ.
            - "best" is the map of which of the three has the least AMSE at each γ and ρ.
            - "areff" is the map of this estimator's `areff` over the one named by `against`.
        n : int, default 5000
            The sample size.
        beta : float, default 1
            The size β of the parent's second-order term.
        against : estimator or str, default "hill"
            The estimator to compare with.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.gamma_asymptotics("hill", 0.25, rho=-1).plot("variance")
        >>> [trace.name for trace in figure.data]
        ['Hill', 'PPWM', 'GPPWM']
        """
        from evtcore.plotting.results.efficiency import ASYMPTOTICS
        from evtcore.plotting.results.figure import draw

        return draw(ASYMPTOTICS, kind, self, n=n, beta=beta, against=against)


def _terms(estimator: GammaEstimator, gamma: Floats, rho: Floats) -> tuple[Floats, Floats]:
    with np.errstate(all="ignore"):
        return estimator.variance(gamma), estimator.bias(gamma, rho)


def _note(estimator: GammaEstimator, gamma: float, rho: float, variance: float, bias: float) -> str:
    if note := estimator.theory_note(gamma, rho):
        return note
    if math.isnan(variance) or math.isnan(bias):
        missing = "variance" if math.isnan(variance) else "bias"
        return f"{estimator.title} has no {missing} that can be computed at this γ and ρ."
    return ""


def gamma_asymptotics(
    estimator: GammaEstimator | str, gamma: float, *, rho: float
) -> GammaAsymptotics:
    """Compute the limiting variance and bias of an estimator of γ, at given true γ and ρ.

    Parameters
    ----------
    estimator : estimator or str
        An object from `evtcore.estimators`, or its name in snake case.
    gamma : float
        The true tail index, above 0.
    rho : float
        The true second-order parameter, at most 0.

    Returns
    -------
    GammaAsymptotics
        The `variance` σ² and the `bias` b, with methods for the error at any k and the best k.

    Notes
    -----
    The expansion is γ̂ ≈ γ + σ·Z/√k + b·A(n/k), with Z standard normal and A(t) = γ·β·t^ρ. Hill
    has σ² = γ² and b = 1/(1 − ρ).

    References
    ----------
    Caeiro and Gomes, sections 2 and 3, and the source of each estimator.

    Examples
    --------
    >>> import evtcore as evt
    >>> hill = evt.gamma_asymptotics("hill", 0.25, rho=-1)
    >>> hill.variance, hill.bias, round(hill.optimal_k(n=1000, beta=0.5))
    (0.0625, 0.5, 200)
    """
    estimator, gamma, rho = as_estimator(estimator), _GAMMA.check(gamma), _RHO.check(rho)
    variance, bias = (part.item() for part in _terms(estimator, np.array([gamma]), np.array([rho])))
    note = _note(estimator, gamma, rho, variance, bias)
    return GammaAsymptotics(variance, bias, gamma, rho, note, estimator)


def log_least_error(estimator: GammaEstimator, gamma: Floats, rho: Floats) -> Floats:
    """ln of the least root AMSE, less a term that all estimators share."""
    variance, bias = _terms(estimator, gamma, rho)
    with np.errstate(all="ignore"):
        return (np.log(abs(bias)) - rho * np.log(variance)) / (1 - 2 * rho)


def areff_values(
    first: GammaEstimator, second: GammaEstimator, gamma: Floats, rho: Floats
) -> Floats:
    ours, theirs = log_least_error(first, gamma, rho), log_least_error(second, gamma, rho)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where((first == second) & ~np.isnan(ours), 1, np.exp(theirs - ours))


def areff(
    first: GammaEstimator | str, second: GammaEstimator | str, *, gamma: float, rho: float
) -> float:
    """Compare two estimators of γ in the limit, each at its own best k.

    Parameters
    ----------
    first, second : estimator or str
        Objects from `evtcore.estimators`, or their names in snake case.
    gamma : float
        The true tail index, above 0.
    rho : float
        The true second-order parameter, at most 0.

    Returns
    -------
    float
        The least root mean squared error of the second over that of the first, so above 1 the
        first is better. It is infinite where only the first has no bias, and 1 at ρ = 0. It is NaN
        where neither has a bias, or where `gamma_asymptotics` gives NaN, whose `note` says why.

    Notes
    -----
    With the σ and b of `gamma_asymptotics`, this asymptotic root efficiency is::

        AREFF = ((σ₂/σ₁)^(−2ρ)·|b₂/b₁|)^(1/(1 − 2ρ)).

    References
    ----------
    Caeiro and Gomes, section 3.

    Examples
    --------
    >>> import evtcore as evt
    >>> round(evt.areff("ppwm", "hill", gamma=0.25, rho=-1), 6)
    0.999244
    """
    point = np.array([_GAMMA.check(gamma)]), np.array([_RHO.check(rho)])
    return areff_values(as_estimator(first), as_estimator(second), *point).item()


def best_estimator(estimators: Sequence[GammaEstimator], gamma: Floats, rho: Floats) -> Floats:
    """The index of the estimator of least AMSE; NaN at ρ = 0, which is a tie."""
    errors = np.array([log_least_error(estimator, gamma, rho) for estimator in estimators])
    best = np.where(np.isnan(errors), np.inf, errors).argmin(axis=0)
    return np.where((rho < 0) & ~np.isnan(errors).all(axis=0), best, np.nan)
