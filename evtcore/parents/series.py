"""Stationary series of chances: each value is uniform on (0, 1), and depends on those before.

A model takes its memory and independent uniforms, with a row for each series. Without memory it
gives them back, so a slider for the memory moves one sample smoothly.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats

_FORGOTTEN = 1e-34  # a weight that leaves no trace, even of the largest value on the smallest
_NODES, _LAST_LOG, _STENCIL = 600, 24, 6  # the grid on which the law of GARCH is solved


def _recursion(weights: Floats, news: Floats, join: np.ufunc) -> Floats:
    """x[t] = join(weights[t]·x[t−1], news[t]) along each row, by doubling the reach each pass."""
    x, reach = news, 1
    while reach < x.shape[1] and weights[:, reach:].max() > _FORGOTTEN:
        x[:, reach:] = join(weights[:, reach:] * x[:, :-reach], x[:, reach:])
        weights[:, reach:] = weights[:, reach:] * weights[:, :-reach]
        reach *= 2
    return x


def _armax(memory: float, chances: Floats) -> Floats:
    news = -1 / np.log1p(-chances)
    news[:, 1:] *= 1 - memory
    return -np.expm1(-1 / _recursion(np.full((1, news.shape[1]), memory), news, np.maximum))


def _gaussian(memory: float, chances: Floats) -> Floats:
    from scipy.special import ndtr, ndtri

    news = ndtri(chances)
    news[:, 1:] *= math.sqrt(1 - memory**2)
    return ndtr(_recursion(np.full((1, news.shape[1]), memory), news, np.add))


def garch_weights(memory: float) -> tuple[float, float]:
    """The weights of the last squared value and of the last variance, which sum to the memory.

    The first shrinks as the memory nears 1, which keeps the tail of the variance about as heavy.
    """
    shock = memory * math.sqrt((1 - memory) / 3)
    return shock, memory - shock


class _Stationary(NamedTuple):
    """The law of a GARCH series: P(ln h ≤ `logs`) = `below`, and ln P(X > x) by asinh x."""

    logs: Floats
    below: Floats
    log_tail: Callable[[Floats], Floats]


@lru_cache(maxsize=64)
def _stationary(memory: float) -> _Stationary:
    """Solve for the law that h ↦ 1 − b + (a·Z² + b)·h keeps, which has no closed form.

    Each step from a node of the grid is shared among the nodes around its end by Lagrange's
    weights. The fixed point is then a quadrature rule for smooth functions of h.
    """
    from scipy.interpolate import CubicSpline
    from scipy.special import ndtr

    a, b = garch_weights(memory)
    logs = _LAST_LOG * np.linspace(0, 1, _NODES) ** 2
    z = np.arange(0.1, 10, 0.2)
    chance = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    ends = np.log1p(b * np.expm1(logs)[:, None] + a * np.outer(np.exp(logs), z**2))
    ends = np.minimum(ends, _LAST_LOG)
    first = (np.searchsorted(logs, ends) - _STENCIL // 2).clip(0, _NODES - _STENCIL)
    near = [logs[first + j] for j in range(_STENCIL)]
    system = -np.eye(_NODES)
    for j, node in enumerate(near):
        share = math.prod((ends - other) / (node - other) for other in near if other is not node)
        np.add.at(system, (first + j, np.arange(_NODES)[:, None]), share * chance)
    system[0] = 1
    mass = np.linalg.solve(system, np.eye(_NODES)[0])

    y = np.linspace(0, 9, 300)
    tail = ndtr(-np.outer(np.sinh(y), np.exp(-logs / 2))) @ mass
    known = np.logical_and.accumulate(tail > 1e-14)
    spline = CubicSpline(y[known], np.log(tail[known]))
    last, slope = y[known][-1], spline(y[known][-1], 1)
    below = np.maximum.accumulate(mass.cumsum() - mass / 2)
    return _Stationary(
        logs, below, lambda y: spline(np.minimum(y, last)) + slope * np.maximum(y - last, 0)
    )


def _garch(memory: float, chances: Floats) -> Floats:
    from scipy.special import ndtri

    (a, b), law, z = garch_weights(memory), _stationary(memory), ndtri(chances)
    # The low bits of the first chance are a uniform of their own, which draws the first variance.
    start = np.interp(chances[:, 0] * 2**26 % 1, law.below, law.logs)
    news = np.full(z.shape, 1 - b)
    news[:, 0] = np.exp(start)
    x = z * np.sqrt(_recursion(np.roll(a * z**2 + b, 1, axis=1), news, np.add))
    tail = np.exp(law.log_tail(np.arcsinh(abs(x))))
    return np.where(x < 0, tail, 1 - tail)


class Model(NamedTuple):
    title: str
    summary: str
    formula: str
    chances: Callable[[float, Floats], Floats]


MODELS = {
    "armax": Model(
        "ARMAX",
        "A large value fades step by step, so extremes come in runs of mean length 1/(1 − memory).",
        r"Y_t=\max\big(mY_{t-1},(1-m)Z_t\big),\qquad Z_t\ \text{unit Fr\'echet}",
        _armax,
    ),
    "ar": Model(
        "AR",
        "Neighbours are alike, but the very largest values still come alone.",
        r"Y_t=mY_{t-1}+\sqrt{1-m^2}\,Z_t,\qquad Z_t\ \text{normal}",
        _gaussian,
    ),
    "garch": Model(
        "GARCH",
        "Calm and wild spells take turns, as in returns. They are long once the memory passes 0.9.",
        r"Y_t=\sqrt{h_t}\,Z_t,\qquad h_t=1+aY_{t-1}^2+(m-a)h_{t-1},\qquad a=m\sqrt{(1-m)/3}",
        _garch,
    ),
}
