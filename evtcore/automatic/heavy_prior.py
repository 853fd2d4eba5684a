"""What tails look like before any data are seen: a mixture of a few hundred normal laws.

Each is a law for the vector of ln γ and the log-slopes in the cells. The shapes were fitted to a
population of parents by `python -m benchmarks.heavy_prior`, which writes `heavy_shapes.npz`.
Every shape may be a little off, and the broad ones may also give way to an arbitrary body at
some t.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.automatic.cells import EDGES
from evtcore.automatic.mixture import Mixture, covariances, stored

_BODIES = (0.6, 0.4, 0.25, 0.15, 0.09, 0.05, 0.02, 0.005)
_BODY_SHARE = 0.06
_ROUGHNESS = 0.015


@dataclass(frozen=True, eq=False)
class Prior(Mixture):
    """The mixture of normal laws for ln γ and the log-slopes.

    The intervals weigh the components by `log_weight`. The estimate adds `lean` to that, which was
    tuned for the least error relative to Hill at its best k.
    """

    lean: Floats


def _drift(log_t: Floats) -> Floats:
    """A slow departure of either sign, which fades towards the extremes."""
    fade = np.exp(0.15 * log_t)
    near = np.exp(-(np.subtract.outer(log_t, log_t) ** 2) / 4) + 0.1 * np.eye(log_t.size)
    return np.pad(_ROUGHNESS**2 * np.outer(fade, fade) * near, (1, 0))


def _body(log_t: Floats, start: float) -> Floats:
    """Beyond `start`: a jump, a random walk in ln t, and noise from cell to cell."""
    beyond = np.maximum(log_t - np.log(start), 0)
    inside = beyond > 0
    walk = 0.3 * np.outer(inside, inside) + 0.4 * np.minimum.outer(beyond, beyond)
    return np.pad(walk + np.diag(inside * 0.03), (1, 0))


def build(weight: Floats, mean: Floats, factors: Floats, broad: Bools) -> Prior:
    log_t = np.log(EDGES[1:] * EDGES[:-1]) / 2
    covariance = covariances(factors) + _drift(log_t)
    parts = [(weight[~broad] * (1 - _BODY_SHARE), mean[~broad], covariance[~broad])]
    for start in _BODIES:
        share = weight[broad] * _BODY_SHARE / len(_BODIES)
        parts.append((share, mean[broad], covariance[broad] + _body(log_t, start)))
    weights, means, spreads = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Prior(EDGES, np.log(weights), means, spreads, np.zeros(weights.size))


@cache
def prior() -> Prior:
    shapes = stored("heavy_shapes.npz")
    weight, mean, factors = (shapes[key].astype(float) for key in ("weight", "mean", "factors"))
    return replace(build(weight, mean, factors, shapes["broad"]), lean=shapes["lean"])
