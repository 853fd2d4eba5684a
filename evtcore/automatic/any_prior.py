"""What a tail of any kind looks like before any data are seen: a mixture of normal laws.

Each is a law for the logarithm of the slope −dQ(t)/d ln t of the values themselves, at the middle
of each cell. Its level is left free, so neither the unit nor the origin of the values matters. How
fast it rises as ln t falls is the local index: γ for a generalized Pareto law, of either sign. The
shapes were fitted to a population of parents by `python -m benchmarks.any_prior`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Floats, Ints, frozen
from evtcore.automatic.mixture import Mixture, covariances, stored


def _edges() -> Floats:
    edges = [0.9]
    while (t := edges[-1]) > 2e-9:
        edges.append(max(t / 1.45, t - 0.1) if t > 4e-3 else t / 2 if t > 1e-5 else t / 4)
    return frozen(np.array(edges[::-1]))


CELLS = _edges()
KNOTS = frozen(np.log(CELLS[1:] * CELLS[:-1]) / 2)
_ANY_LEVEL = 10.0
# Beyond these local indices, the noise of a bin no longer moves the others in proportion.
_LEAST, _MOST = -0.6, 1.5
_NODES = (np.arange(6) + 0.5) / 6


def between_knots(log_t: Floats) -> Floats:
    """The weights on the knots of the straight line through the two nearest, along a last axis."""
    left = (np.searchsorted(KNOTS, log_t) - 1).clip(0, KNOTS.size - 2)[..., None]
    way = (log_t[..., None] - KNOTS[left]) / (KNOTS[left + 1] - KNOTS[left])
    knots = np.arange(KNOTS.size)
    return (1 - way) * (knots == left) + way * (knots == left + 1)


@dataclass(frozen=True, eq=False)
class AnyPrior(Mixture):
    """A mixture with no targets, whose slopes are joined by straight lines on logarithmic axes."""

    def reads(self, t: Floats) -> Floats:
        return between_knots(np.log(t[:-1, None] + np.diff(t)[:, None] * _NODES)).mean(axis=1)

    def noise(self, t: Floats, events: Ints) -> Floats:
        """Wide spacings also push the values above them out to where the slope is another."""
        from scipy.special import polygamma

        log_t = np.log(t)
        widths = np.diff(log_t)
        index = -np.diff(self.mean @ between_knots(log_t).T) / widths
        pushes = np.triu(np.ones((widths.size, 1)) * widths) - np.diag(widths / 2)
        root = np.eye(widths.size) + index.clip(_LEAST, _MOST)[:, :, None] * pushes
        root *= np.sqrt(polygamma(1, events))
        return root @ root.transpose(0, 2, 1)


def _slack(size: float, drift: float) -> Floats:
    """Bumps about a cell wide, and a slow drift of the local index."""
    apart = np.subtract.outer(KNOTS, KNOTS)
    bumps = 0.5 * np.exp(-(apart**2) / 1.5) + 0.5 * np.eye(KNOTS.size)
    sums = np.triu(np.ones((KNOTS.size, 1)) * np.gradient(KNOTS))
    return size**2 * bumps + drift**2 * sums @ np.exp(-abs(apart) / 3) @ sums.T


def _body(start: float) -> Floats:
    """Beyond `start`: a jump, a random walk in ln t, and noise from cell to cell."""
    beyond = np.maximum(KNOTS - np.log(start), 0)
    inside = beyond > 0
    return 0.3 * np.outer(inside, inside) + np.minimum.outer(beyond, beyond) + np.diag(inside * 0.5)


def build(arrays: Mapping[str, NDArray[Any]]) -> AnyPrior:
    """The stored laws, each with its own slack and perhaps an arbitrary body."""
    covariance = covariances(arrays["factors"]) + _ANY_LEVEL**2
    for one, (bumps, drift, body) in zip(covariance, arrays["slack"].tolist(), strict=True):
        one += _slack(bumps, drift) + _body(body)
    return AnyPrior(CELLS, np.log(arrays["weight"]), arrays["mean"].astype(float), covariance)


@cache
def any_prior() -> AnyPrior:
    return build(stored("any_shapes.npz"))
