"""What is believed of ρ before any data are seen: a mixture of some 800 normal laws.

Each is a law for ln γ, ln(−ρ) and the log-slopes. Most were fitted to a population of parents by
`python -m benchmarks.rho_prior`, which writes `rho_shapes.npz`. The rest are generic tails above an
arbitrary body, and take over when no shape follows the data.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Floats, Ints, frozen
from evtcore.automatic.mixture import Mixture, covariances, stored

# ρ shows in the small values too, so these cells reach further down than those for γ.
CELLS = frozen(
    np.concatenate(
        [
            [1e-7],
            np.geomspace(2e-5, 0.01, 8, endpoint=False),
            np.geomspace(0.01, 0.2, 7, endpoint=False),
            [0.2, 0.28, 0.36, 0.45, 0.54, 0.63, 0.71, 0.79, 0.86, 0.91, 0.95, 0.975, 0.99],
        ]
    )
)
LOG_GAMMA, LOG_RHO = range(2)
# A power of the values adds the same to ln γ and to every log-slope, and leaves ρ alone.
POWER = frozen(np.concatenate([[1.0, 0.0], np.ones(CELLS.size - 1)]))
USUAL_LOG_GAMMA, ANY_LOG_GAMMA = np.log(0.5), 0.9

_T = np.sqrt(CELLS[1:] * CELLS[:-1])
_ODDS = np.log(_T / (1 - _T))
_ROUGHNESS, _RHO_ERROR = 0.01, 0.04
_BODIES, _BODY_SHARE = (0.75, 0.4, 0.15, 0.04), 0.04


class Kind(IntEnum):
    """What a component stands for: a ρ below 0, a power law, ρ = 0, or a tail that is not heavy."""

    REGULAR = 0
    EXACT = 1
    SLOW = 2
    LIGHT = 3


@dataclass(frozen=True, eq=False)
class RhoPrior(Mixture):
    kind: Ints


def _smooth(size: Floats, reach: float) -> Floats:
    """The covariance of a smooth curve of this size in each cell."""
    return np.outer(size, size) * np.exp(-(np.subtract.outer(_ODDS, _ODDS) ** 2) / reach)


def _generic_tails() -> Iterator[tuple[Kind, float, Floats, Floats]]:
    """The kind and weight of a tail, and the mean and covariance of its vector at γ = 1."""
    for r, beta in product(np.geomspace(0.13, 4, 12), (0.7, -0.45)):
        # ln(slope/γ) is β·t^r and a smooth term that fades faster. Each law spans a step in r.
        lead = beta * _T**r
        step = 0.17 * np.concatenate([[0, 1], lead * r * np.log(_T)])
        spread = np.pad(0.36 * np.outer(lead, lead) + _smooth(0.5 * _T ** (r + 0.6), 10), (2, 0))
        weight = (1 if 0.19 < r < 3.1 else 0.3) * (2 if beta > 0 else 1)
        mean = np.concatenate([[0, np.log(r)], lead])
        yield Kind.REGULAR, weight, mean, spread + np.outer(step, step)
    # A slope falls as a power of ln(1/t): 0 for Pareto, ½ for lognormal and 1 for Weibull. Before
    # an upper end it falls as a power of t.
    fall, bounded = -np.log1p(-np.log(_T)), 0.3 * np.log(_T)
    for kind, curve, error in (
        (Kind.EXACT, 0 * fall, 0),
        (Kind.SLOW, 0.55 * fall, 0.05),
        (Kind.LIGHT, 1.2 * fall, 0.15),
        (Kind.LIGHT, 0.5 * fall + bounded, 0.3),
    ):
        spread = error**2 * (2 * np.outer(curve, curve) + _smooth(np.ones(_T.size), 6))
        yield kind, 3, np.pad(curve, (2, 0)), np.pad(spread, (2, 0))


def _body(start: float) -> Floats:
    """Beyond `start`: a jump, a random walk, and noise from cell to cell."""
    beyond = np.maximum(_ODDS - np.log(start / (1 - start)), 0)
    inside = beyond > 0
    walk = 0.15 * np.outer(inside, inside) + 0.4 * np.minimum.outer(beyond, beyond)
    return np.pad(walk + np.diag(0.03 * inside), (2, 0))


def build(shapes: Mapping[str, NDArray[Any]]) -> RhoPrior:
    any_gamma = ANY_LOG_GAMMA**2 * np.outer(POWER, POWER)
    generic = [
        (kind, weight, mean + USUAL_LOG_GAMMA * POWER, spread + any_gamma + _body(start))
        for (kind, weight, mean, spread), start in product(_generic_tails(), _BODIES)
    ]
    kind, weight, mean, covariance = map(np.array, zip(*generic, strict=True))
    weight = np.append(shapes["weight"] * (1 - _BODY_SHARE), _BODY_SHARE * weight / weight.sum())
    # No population holds every parent, so each law may be a little off.
    off = _ROUGHNESS * _T**0.25
    slack = np.pad(_smooth(off, 4) + np.diag(0.1 * off**2), (2, 0))
    slack[LOG_RHO, LOG_RHO] = _RHO_ERROR**2
    return RhoPrior(
        CELLS,
        np.log(weight),
        np.vstack([shapes["mean"], mean]),
        np.concatenate([covariances(shapes["factors"]), covariance]) + slack,
        np.append(shapes["kind"], kind),
    )


@cache
def rho_prior() -> RhoPrior:
    return build(stored("rho_shapes.npz"))
