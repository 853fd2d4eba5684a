"""The posterior of ρ, and the chance that a tail has no ρ below 0.

The prior is a mixture of normal laws for ln γ, ln(−ρ) and the log-slopes, which
`python -m benchmarks.rho_prior` fits to a population of parents and writes to `rho_shapes.npz`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Bools, Floats, Ints, frozen
from evtcore.automatic.bins import binned
from evtcore.automatic.mixture import Mixture, covariances, stored
from evtcore.automatic.update import Update
from evtcore.cache import lazy
from evtcore.sample import Sample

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
_LOG_GAMMA, _LOG_RHO = range(2)
_WIDER, _ROUGHNESS, _RHO_ERROR = 1.1, 0.015, 0.06
_ESTIMATE_TEMPER, _INTERVAL_TEMPER = 1.0, 0.8


class Kind(IntEnum):
    """What a component stands for: a ρ below 0, a power law, ρ = 0, or a tail that is not heavy."""

    REGULAR = 0
    EXACT = 1
    SLOW = 2
    LIGHT = 3


@dataclass(frozen=True, eq=False)
class RhoPrior(Mixture):
    kind: Ints


def build(arrays: Mapping[str, NDArray[Any]]) -> RhoPrior:
    """The stored laws, each a little wider and rougher, since no population holds every parent."""
    t = np.sqrt(CELLS[1:] * CELLS[:-1])
    odds, fade = np.log(t / (1 - t)), t**0.25
    near = np.exp(-(np.subtract.outer(odds, odds) ** 2) / 4) + 0.1 * np.eye(t.size)
    slack = np.pad(_ROUGHNESS**2 * np.outer(fade, fade) * near, (2, 0))
    slack[_LOG_RHO, _LOG_RHO] = _RHO_ERROR**2
    covariance = _WIDER**2 * covariances(arrays["factors"]) + slack
    mean = arrays["mean"].astype(float)
    return RhoPrior(CELLS, np.log(arrays["weight"]), mean, covariance, arrays["kind"])


@cache
def rho_prior() -> RhoPrior:
    return build(stored("rho_shapes.npz"))


@dataclass(frozen=True, eq=False)
class RhoPosterior(Update):
    """`rho` and `interval` take it as given that there is a ρ below 0; `chances` does not."""

    model: RhoPrior

    def _regular(self, temper: float) -> Floats:
        return self.weights(temper, np.where(self.model.kind == Kind.REGULAR, 0, -np.inf))

    @lazy
    def rho(self) -> float:
        """The posterior median, which makes the expected |ln(ρ̂/ρ)| least."""
        weights = self._regular(_ESTIMATE_TEMPER)
        return -float(np.exp(self.quantiles(_LOG_RHO, np.array([0.5]), weights, 1)[0]))

    def interval(self, level: float) -> tuple[float, float]:
        chances = np.array([1 + level, 1 - level]) / 2
        ends = -np.exp(self.quantiles(_LOG_RHO, chances, self._regular(_INTERVAL_TEMPER), 1))
        return min(float(ends[0]), self.rho), max(float(ends[1]), self.rho)

    @lazy
    def chances(self) -> Floats:
        """The chance of each `Kind`."""
        return np.bincount(self.model.kind, self.weights(1), len(Kind)).astype(float)


def rho_posterior(sample: Sample, exact: Bools) -> RhoPosterior:
    """`exact` says which values are not censored, from the largest down."""
    key = "posterior of rho", int(np.count_nonzero(exact))
    return sample.memo.get(key, lambda: RhoPosterior(rho_prior(), binned(sample, exact, CELLS)))
