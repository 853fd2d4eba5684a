"""The real error across δ and across k, and the one meaning of "the best δ"."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.finite_sample.moments import Moments, moments
from evtcore.parents.base import Parent
from evtcore.rho.scan import delta_grid, gaps
from evtcore.rho.tuning import Tuning


def least(errors: Moments) -> int | None:
    """Which of several settings is best: the one of least real MSE, at one parent, n and k.

    The MSE is over the estimates that exist, so a setting that mostly has none does not compete.
    """
    mse = np.where(errors.undefined < 0.5, errors.mse, np.nan)
    if not np.isfinite(mse).any():
        return None
    return int(np.argmax(mse <= np.nanmin(mse) * (1 + 1e-9)))


@dataclass(frozen=True)
class ByDelta:
    """The real error at one parent, n and k. It is NaN at a δ without an estimator."""

    delta: Floats
    errors: Moments
    gaps: list[tuple[float, float]]

    @property
    def best(self) -> int | None:
        return least(self.errors)

    @property
    def flat(self) -> bool:
        """Whether δ moves the error by less than 1%, so that no δ deserves to be called best."""
        mse = self.errors.mse
        return self.best is not None and bool(np.nanmax(mse) <= 1.01 * np.nanmin(mse))

    def at_edge(self, index: int) -> bool:
        """Whether the next δ on either side is off the grid or has no error."""
        padded = np.pad(self.errors.bias, 1, constant_values=np.nan)
        return bool(np.isnan(padded[index : index + 3]).any())


def by_delta(tuning: Tuning, last_delta: float, parent: Parent, n: int, k: int) -> ByDelta:
    """The error of `tuning.with_delta(δ)`, from 0 to `last_delta` in steps of 0.01."""
    return _by_delta(Tuning.of(tuning).with_delta(0), last_delta, parent, n, k)


@lru_cache(maxsize=256)
def _by_delta(tuning: Tuning, last_delta: float, parent: Parent, n: int, k: int) -> ByDelta:
    delta = delta_grid(last_delta)
    usable = tuning.usable(delta)
    errors = Moments.blank(delta.size)
    if usable.any():
        found = moments(tuning, delta[usable], parent, n, (k,))
        for whole, part in zip(errors, found, strict=True):
            whole[usable] = part[:, 0]
    return ByDelta(delta, errors, gaps(delta, usable))


def spread_odds(first: int, last: int, size: float, points: int) -> Ints:
    """Values of k, even in the log-odds of k/size: the error moves fastest at both ends."""
    low, high = (np.log(k / max(size - k, 1)) for k in (first, last))
    k = size / (1 + np.exp(-np.linspace(low, high, points)))
    return np.unique(np.r_[first, np.rint(k).clip(first, last), last].astype(np.int64))
