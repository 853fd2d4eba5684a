"""What heavy tails look like before any data are seen: a mixture of a few hundred normal laws.

Each is a law for the vector of ln γ and the log-slopes in the cells. Most were learned from named
families of parents. The others are generic, and know only that the slope tends to γ.
`python -m benchmarks.heavy_prior` writes the learned laws and all the weights to
`heavy_shapes.npz`.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from evtcore.arrays import Floats
from evtcore.automatic.cells import EDGES
from evtcore.automatic.mixture import Mixture, covariances, stored

# The mean and the standard deviation of ln γ, in a law whose shape says nothing about it.
USUAL_LOG_GAMMA, ANY_LOG_GAMMA = np.log(0.55), 0.9
_LOG_T = np.log(EDGES[1:] * EDGES[:-1]) / 2
_BODIES = (0.6, 0.4, 0.25, 0.15, 0.09, 0.05, 0.02, 0.005)
_ROUGHNESS = 0.012
_GENERIC_WEIGHT = 0.3


@dataclass(frozen=True, eq=False)
class Prior(Mixture):
    """The mixture of normal laws for ln γ and the log-slopes.

    The intervals weigh the components by `log_weight`. The estimate joins two averages, and each
    adds its row of `leans` to that. The first is over all the laws, and the second over the generic
    ones alone.
    """

    leans: Floats


def _drift() -> Floats:
    """A slow departure of either sign, which fades towards the extremes."""
    fade = np.exp(0.15 * _LOG_T)
    near = np.exp(-(np.subtract.outer(_LOG_T, _LOG_T) ** 2) / 4) + 0.1 * np.eye(_LOG_T.size)
    return _ROUGHNESS**2 * np.outer(fade, fade) * near


def _series(power: float, size: float, correlation: float) -> Floats:
    """The covariance of ln(slope/γ) = Σ bᵢ·t^(power·i)/i, for normal bᵢ of this size.

    With every bᵢ = 1 this is Burr's law, with ρ = −power.
    """
    i = np.arange(1, 31)
    terms = np.exp(power * np.outer(_LOG_T, i)) / i
    return size**2 * terms @ (correlation + (1 - correlation) * np.eye(i.size)) @ terms.T


def _body(start: float) -> Floats:
    """Beyond `start`: a jump, a random walk in ln t, and noise from cell to cell."""
    beyond = np.maximum(_LOG_T - np.log(start), 0)
    inside = beyond > 0
    walk = 0.3 * np.outer(inside, inside) + 0.4 * np.minimum.outer(beyond, beyond)
    return walk + np.diag(inside * 0.03)


def _generic() -> tuple[Floats, Floats]:
    """The weights and covariances: a power law, a smooth bend, or either above any body."""
    flat = np.zeros((_LOG_T.size, _LOG_T.size))
    bends = product(np.geomspace(0.15, 3, 7), (0.3, 1, 2.5), (0.999, 0.7))
    kinds = (
        (0.25, [flat]),
        (0.5, [_series(*bend) for bend in bends]),
        (0.1, [_body(start) for start in _BODIES]),
        (0.15, [_body(start) + _series(a, 1, 0.9) for start in _BODIES for a in (0.25, 0.55, 1.3)]),
    )
    weight = np.array([share / len(laws) for share, laws in kinds for _ in laws])
    departures = np.concatenate([laws for _, laws in kinds])
    return weight, np.pad(departures, ((0, 0), (1, 0), (1, 0))) + ANY_LOG_GAMMA**2


def build(weight: Floats, mean: Floats, factors: Floats) -> Prior:
    """The learned laws and then the generic ones, with their weights before any tuning."""
    shares, generic = _generic()
    weights = np.append((1 - _GENERIC_WEIGHT) * weight, _GENERIC_WEIGHT * shares)
    means = np.vstack([mean, np.full((shares.size, EDGES.size), USUAL_LOG_GAMMA)])
    covariance = np.vstack([covariances(factors), generic]) + np.pad(_drift(), (1, 0))
    leans = np.zeros((2, weights.size))
    leans[1, : weight.size] = -np.inf
    return Prior(EDGES, np.log(weights), means, covariance, leans)


@cache
def prior() -> Prior:
    shapes = {name: array.astype(float) for name, array in stored("heavy_shapes.npz").items()}
    model = build(shapes["weight"], shapes["mean"], shapes["factors"])
    return replace(model, log_weight=shapes["log_weight"], leans=shapes["leans"])
