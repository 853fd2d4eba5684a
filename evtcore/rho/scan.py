"""One set of statistics across many values of δ: on a sample, and in theory."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints
from evtcore.k_grid import KGrid, spread
from evtcore.rho.asymptotics import terms
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.statistic import estimate_rho
from evtcore.rho.tuning import Tuning
from evtcore.sample import Sample


def delta_grid(last: float) -> Floats:
    """δ from 0 to `last` in steps of 0.01."""
    return np.arange(round(100 * last) + 1) / 100


def gaps(delta: Floats, usable: Bools) -> list[tuple[float, float]]:
    """The stretches of δ without an estimator, each between its usable neighbours."""
    edges = np.flatnonzero(np.diff(~usable, prepend=False, append=False)).tolist()
    return [
        (float(delta[max(first - 1, 0)]), float(delta[min(after, delta.size - 1)]))
        for first, after in zip(edges[::2], edges[1::2], strict=True)
    ]


def calm_k(sample: Sample) -> int:
    """The k below which ρ̂ is mostly noise.

    That is about n₊/3 up to n₊ = 5,000. The noise goes with 1/(√k·A), so for ρ = −1 the share
    then falls like the cube root of n₊.
    """
    size = sample.n_positive
    return int(size / 3 * min(1.0, (5_000 / max(size, 1)) ** (1 / 3)))


class Surface(NamedTuple):
    """ρ̂ with one row for each δ and one column for each k."""

    delta: Floats
    k: Ints
    rho: Floats


def surface(sample: Sample, tuning: Tuning, last_delta: float, k: Ints | None = None) -> Surface:
    evenly = spread(1, max(sample.n_positive - 1, 1), 160, log_share=0)
    ks = KGrid(evenly if k is None else k)

    def compute() -> Surface:
        delta = np.round(np.linspace(0, last_delta, 76 if last_delta <= 1.5 else 81), 2)
        rho = np.full((delta.size, ks.size), np.nan)
        for row in np.flatnonzero(tuning.usable(delta)):
            estimator = RhoEstimator.of(tuning.with_delta(delta[row]))
            rho[row] = estimate_rho(sample, estimator, ks).rho
        return Surface(delta, ks.k, rho)

    key = ("surface", Tuning.of(tuning).with_delta(0), last_delta, ks.key)
    return sample.memo.get(key, compute)


def fan(found: Surface, first_k: int, count: int = 6) -> list[float]:
    """Values of δ whose paths lie about evenly apart, from `first_k` on."""
    stable = found.rho[:, found.k >= first_k]
    rows = np.flatnonzero(np.isfinite(found.rho).any(axis=1))
    if rows.size < 2:
        return found.delta[rows].tolist()
    # 1/(1 − ρ) keeps a path that dives towards a pole from claiming the whole fan.
    moves = abs(np.diff(1 / (1 - stable[rows]), axis=0))
    effect = np.nansum(moves, axis=1) / np.maximum(np.isfinite(moves).sum(axis=1), 1)
    travelled = np.concatenate([[0], np.cumsum(effect + 1e-12)])
    nearest = abs(travelled - np.linspace(0, travelled[-1], count)[:, None]).argmin(axis=1)
    return found.delta[rows[np.unique(nearest)]].tolist()


@dataclass(frozen=True)
class ErrorsByDelta:
    """The Burr theory at one (ρ, n, k), against δ. NaN marks a δ without an estimator."""

    delta: Floats
    squared_bias: Floats
    variance: Floats
    pi: Floats
    gaps: list[tuple[float, float]]

    @property
    def amse(self) -> Floats:
        return self.squared_bias + self.variance

    def least(self, values: Floats) -> int | None:
        """Where `values` is least; the first such δ if they are equal to rounding."""
        if not np.isfinite(values).any():
            return None
        return int(np.argmax(values <= np.nanmin(values) * (1 + 1e-9)))

    def at_edge(self, index: int) -> bool:
        """Whether the next δ on either side is off the grid or has no estimator."""
        return bool(np.isnan(np.pad(self.pi, 1, constant_values=np.nan)[index : index + 3]).any())


def errors_by_delta(tuning: Tuning, last_delta: float, rho: float, n: int, k: int) -> ErrorsByDelta:
    delta = delta_grid(last_delta)
    found = terms(tuning, delta, np.array([rho]))
    squared_bias, variance = (part[:, 0] for part in found.burr_errors(n, k))
    usable = ~np.isnan(found.av[:, 0])
    return ErrorsByDelta(delta, squared_bias, variance, found.pi[:, 0], gaps(delta, usable))


class LeastError(NamedTuple):
    k: int
    amse: float


def least_error(estimator: RhoEstimator, rho: float, n: int) -> LeastError:
    """The k with the least Burr AMSE, found by narrowing a grid around its minimum."""
    found = terms(estimator, np.array([estimator.delta]), np.array([rho]))
    first, last = 1, n - 1
    while True:
        k = spread(first, last, 400)
        amse = found.burr_amse(n, k.astype(float))[0]
        best = int(np.nan_to_num(amse, nan=np.inf).argmin())
        if k.size == last - first + 1:
            return LeastError(int(k[best]), float(amse[best]))
        first, last = int(k[max(best - 1, 0)]), int(k[min(best + 1, k.size - 1)])


class BestDelta(NamedTuple):
    """The δ of least AMSE, with one row for each ρ and one column for each k."""

    rho: Floats
    k: Ints
    delta: Floats


def best_delta(tuning: Tuning, last_delta: float, n: int, lowest_rho: float) -> BestDelta:
    delta, rho = delta_grid(last_delta), np.linspace(lowest_rho, lowest_rho / 60, 60)
    k = spread(1, n - 1, 80, log_share=0)
    found = terms(tuning, delta, rho)
    best = np.full((rho.size, k.size), np.nan)
    for column, at in enumerate(k):
        amse = np.nan_to_num(found.burr_amse(n, at), nan=np.inf, posinf=np.inf)
        least = amse.min(axis=0)
        first = (amse <= least * (1 + 1e-9)).argmax(axis=0)
        best[:, column] = np.where(np.isfinite(least), delta[first], np.nan)
    return BestDelta(rho, k, best)
