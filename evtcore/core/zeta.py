"""The power law on the whole numbers from v on, which has P(X ≥ x) = ζ(a, x)/ζ(a, v).

Hurwitz's ζ(a, v) underflows for a large v, so everything is written with Z = v^(a − 1)·ζ(a, v):
twenty terms of its series, and Euler and Maclaurin's formula for the rest.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from evtcore.arrays import Floats

_TERMS = 20
# The coefficients in a of a/12, −(a)₃/720 and (a)₅/30240, which go with y⁻², y⁻⁴ and y⁻⁶.
_CORRECTIONS = (
    np.array([0, 1]) / 12,
    np.array([0, 2, 3, 1]) / -720,
    np.array([0, 24, 50, 35, 10, 1]) / 30_240,
)
_MOST_STEPS = 100


def _rest(a: Floats, y: Floats, order: int = 0) -> Floats:
    """Z at a large y, or its first or second derivative by a."""
    w = 1 / y
    square = w * w
    first, second, third = (polyval(a, polyder(c, order)) for c in _CORRECTIONS)
    lead = 1 / (a - 1) + w / 2 if order == 0 else order * (-1 / (a - 1)) ** order / (a - 1)
    return lead + square * (first + square * (second + square * third))


def _series(a: Floats, v: Floats) -> tuple[Floats, Floats, Floats]:
    """Z, −∂Z/∂a and ∂²Z/∂a², for a and v of one shape."""
    logs = np.log1p(np.arange(_TERMS + 1)[:, None] / v)
    logs, last = logs[:-1], logs[-1]
    terms, weight = np.exp(-a * logs) / v, np.exp((1 - a) * last)
    rest, slope, bend = (_rest(a, v + _TERMS, order) for order in range(3))
    return (
        terms.sum(axis=0) + weight * rest,
        (terms * logs).sum(axis=0) + weight * (last * rest - slope),
        (terms * logs**2).sum(axis=0) + weight * (last**2 * rest - 2 * last * slope + bend),
    )


def scaled_zeta(a: Floats, v: Floats) -> Floats:
    """Z. Far enough from 0, no term of the series is needed."""
    a, v = np.broadcast_arrays(a, v)
    z, near = _rest(a, v), v < 10 * a + _TERMS
    if near.any():
        z[near] = _series(a[near], v[near])[0]
    return z


def survival(a: Floats, v: Floats, x: Floats) -> Floats:
    """P(X ≥ x), for arrays that broadcast to one dimension."""
    return np.exp((1 - a) * np.log1p((x - v) / v)) * scaled_zeta(a, x) / scaled_zeta(a, v)


def exponents(v: Floats, mean_log: Floats) -> tuple[Floats, Floats]:
    """The likeliest a at each v, given the mean of ln(x/v), and the information of one value."""
    a, information = 1 + 1 / (mean_log - np.log1p(-0.5 / v)), np.empty(v.size)
    moving = np.arange(v.size)
    for _ in range(_MOST_STEPS):
        now = a[moving]
        z, first, second = _series(now, v[moving])
        mean = first / z
        information[moving] = variance = second / z - mean**2
        # Newton's step for the logarithm of the mean, which is nearly linear in a.
        step = np.maximum(mean * np.log(mean / mean_log[moving]) / variance, (1 - now) / 2)
        a[moving] += step
        if not (moving := moving[abs(step) > 1e-10 * (now - 1)]).size:
            break
    return a, information
