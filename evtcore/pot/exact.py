"""The exact errors of three generalized Pareto laws above one threshold of a known parent."""

import math
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats
from evtcore.parents.base import Local, Parent
from evtcore.pot.gpd import survival

# The true survival of the excesses is e^(−v).
V = np.arange(1, 2_001) / 100

# The moments are integrated over v as far as e^(−v) and the quantiles stay inside float64.
_DEEPEST = 600.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class ExactErrors(NamedTuple):
    """The true survival less each approximation, at the scaled excesses `x` that belong to V."""

    local: Local
    gamma_fit: float
    sigma_ratio: float
    x: Floats
    ultimate: Floats
    penultimate: Floats
    fitted: Floats


def limit_of_the_fit(parent: Parent, p: float) -> tuple[float, float]:
    """γ* and σ*, which the fit tends to with ever more excesses. NaN for γ ≥ 1."""
    gamma, last = parent.gamma, _DEEPEST + math.log(p)
    if math.isnan(gamma):  # the slope this far out serves in its place
        with np.errstate(all="ignore"):
            gamma = np.log(np.divide(*parent.isf(np.exp([-_DEEPEST, 1 - _DEEPEST]))))
    if not gamma < 1:
        return math.nan, math.nan
    # Panels that narrow towards 0, where the quantile function may be steep.
    edges = np.concatenate([[0], np.geomspace(1e-6, 4, 23), np.linspace(4, last, 100)[1:]])
    half = np.diff(edges)[:, None] / 2
    v, weights = (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()
    with np.errstate(all="ignore"):
        decay, u = np.exp(-v), parent.isf(p)
        terms = weights * decay * (parent.isf(p * decay) - u)
        # Beyond the last panel the tail is a power, and near γ = 1 it holds much of the mean.
        beyond = math.exp(-last) * parent.isf(p * math.exp(-last)) / (1 - gamma)
        mean, twice = terms.sum() + beyond, 2 * (terms * decay).sum()
        return float(2 - mean / (mean - twice)), float(mean * twice / (mean - twice))


def exact_errors(parent: Parent, p: float) -> ExactErrors:
    """The errors of the three approximations on a known parent.

    For the threshold that is exceeded with probability p.
    """
    local, (gamma_fit, sigma_fit) = parent.local(p), limit_of_the_fit(parent, p)
    truth = np.exp(-V)
    with np.errstate(all="ignore"):
        x = (parent.isf(p * truth) - local.u) / local.sigma
        x[~np.isfinite(x)] = np.nan
        ratio = float(np.float64(sigma_fit) / local.sigma)
        return ExactErrors(
            local,
            gamma_fit,
            ratio,
            x,
            truth - survival(x, parent.gamma),
            truth - survival(x, parent.gamma + local.a),
            truth - survival(x / ratio, gamma_fit),
        )
