"""The error of the generalized Pareto law as a function of the scaled excess x, to first order.

Diebolt, Guillou and Worms (2003), (4), (37) and section 2.5. Each error is the true survival of
the excesses less its approximation, for each unit of a or b of `parents.base.Local`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, quiet_underflow
from evtcore.core.moment_limits import fit_bias, fit_covariance
from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter, as_numbers
from evtcore.pot.fit import RHO
from evtcore.pot.gpd import hazard

_GAMMA = Parameter("gamma", "γ")
_SERIES_TERMS = 24


class Errors(NamedTuple):
    """The first-order errors of the approximations to the survival of the excesses.

    Each is shaped like x.
    """

    with_true: Floats  # D(x): the true γ and σ, for each unit of a
    with_fitted: Floats  # B(x): the fitted γ and σ, for each unit of a
    noise: Floats  # the standard deviation of √N times the fitted survival
    penultimate: Floats  # γ + a in place of γ, for each unit of b, at ρ = 0
    second_fitted: Floats  # the fitted γ and σ, for each unit of b, at ρ = 0


def _divided_difference(rates: Sequence[float], s: Floats) -> Floats:
    """The divided difference of c ↦ e^(cs) over `rates`, of which any may coincide.

    All the integrals of the paper are of this form. It needs no special case at γ = 0, ρ = 0 or
    γ + ρ = 0, and nothing overflows as long as no rate is positive.
    """
    if any(map(math.isnan, rates)):
        return np.full(s.shape, np.nan)
    ordered = sorted(rates)
    low, high, order = ordered[0], ordered[-1], len(rates) - 1

    def leading(t: Floats) -> Floats:
        # e^(low·t)·t^order, which as that product is 0·∞ for a huge t.
        return (t * np.exp(low * t / order)) ** order if order else np.exp(low * t)

    if low == high:
        return leading(s) / math.factorial(order)
    near = (high - low) * s < 1
    # Close rates: the Taylor series about the lowest, in complete symmetric polynomials.
    t = np.where(near, s, 0)
    symmetric = [np.ones_like(t)] + [np.zeros_like(t)] * _SERIES_TERMS
    for rate in ordered[1:]:
        for j in range(1, _SERIES_TERMS + 1):
            symmetric[j] = symmetric[j] + (rate - low) * t * symmetric[j - 1]
    series = sum(term / math.factorial(j + order) for j, term in enumerate(symmetric))
    close = leading(t) * series
    if near.all():
        return close
    apart = _divided_difference(ordered[1:], s) - _divided_difference(ordered[:-1], s)
    return np.where(near, close, apart / (high - low))


def penultimate_shifts(gamma: float) -> tuple[float, float]:
    """P₁ and P₂: at ρ = 0 the fit tends to γ + a + P₁·b and σ·(1 + P₂·b)."""
    below = (1 - gamma) * (2 - gamma) if gamma < 1 else math.nan
    return (3 - 2 * gamma) / below, -1 / below


def errors(x: Floats, gamma: float, rho: float) -> Errors:
    s = hazard(x, gamma)
    inside = np.isfinite(s)
    s = np.where(inside, s, 0)  # which makes every term 0 from the endpoint on

    def weighted(*rates: float) -> Floats:
        """The density e^(−(1+γ)s) times the divided difference over 0, γ and γ + `rates`."""
        return _divided_difference([-1 - gamma, -1, *(rate - 1 for rate in rates)], s)

    with np.errstate(over="ignore", invalid="ignore"):
        (b1, b2), (p1, p2) = fit_bias(gamma, rho), penultimate_shifts(gamma)
        shape, cross, scale = fit_covariance(np.array(gamma))
        by_scale, by_shape, with_true, bend = weighted(), weighted(0), weighted(rho), weighted(0, 0)
        variance = shape * by_shape**2 + 2 * cross * by_shape * by_scale + scale * by_scale**2
        return Errors(
            with_true,
            with_true - b1 * by_shape - b2 * by_scale,
            np.sqrt(variance),
            bend,
            bend - p1 * by_shape - p2 * by_scale,
        )


@quiet_underflow
def functional_bias(x: ArrayLike, *, gamma: float, rho: float) -> Any:
    """Compute how far the survival function of `pot_fit` misses the true one, to first order.

    Above a finite threshold the shape of the excesses misses γ by an amount a. The fitted chance
    of an excess above σ·x then falls short of the true chance by about a·B(x).

    Parameters
    ----------
    x : float or array_like
        The excesses in units of σ, each at least 0.
    gamma : float
        The true tail index. The theorem covers −1 < γ < ½.
    rho : float
        The true second-order parameter, at most 0.

    Returns
    -------
    float or ndarray
        B(x), shaped like `x`. It is 0 everywhere at ρ = 0, and NaN for γ ≥ 1, where the fit is not
        consistent.

    Notes
    -----
    With s = ln(1 + γx)/γ and h(c) = (exp(c·s) − 1)/c::

        B(x) = exp(−(1 + γ)·s)·(I(ρ) − B₁·I(0) − B₂·x),    I(ρ) = (h(γ + ρ) − h(γ))/ρ,

    where I(0) is the limit. B₁ = (1 − γ)(2 − γ)/D and B₂ = −ρ/D, with D = (1 − γ − ρ)(2 − γ − ρ),
    are the bias of γ̂ and the relative bias of σ̂.

    References
    ----------
    Diebolt, Guillou and Worms (2003), Theorem 2 and (37).

    Examples
    --------
    >>> import evtcore as evt
    >>> round(evt.functional_bias(2, gamma=0.25, rho=-0.5), 8)
    0.02237391
    """
    values = as_numbers(x, "x")
    if not (values >= 0).all():
        raise InputError(f"x is {quoted(x)}; give scaled excesses of at least 0.")
    bias = errors(values.ravel(), _GAMMA.check(gamma), RHO.check(rho)).with_fitted
    return bias.reshape(values.shape) if values.ndim else bias.item()
