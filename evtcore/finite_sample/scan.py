"""The real error across δ and across k, and the one meaning of "the best δ"."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.finite_sample.moments import Moments, moments, no_rho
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


def is_tie(errors: Moments) -> bool:
    """Whether the settings lie within 1% of each other, so that none deserves to be called best."""
    mse = errors.mse[np.isfinite(errors.mse)]
    return bool(mse.size > 1 and mse.max() <= 1.01 * mse.min())


def errors_of(tunings: Sequence[Tuning], parent: Parent, n: int, k: int) -> Moments:
    """The error of each of several estimators."""
    found = [moments(each, np.array([each.delta]), parent, n, (k,)) for each in tunings]
    return Moments._make(np.ravel(figure) for figure in zip(*found, strict=True))


@dataclass(frozen=True)
class ByDelta:
    """The real error at one parent, n and k. It is NaN without an estimator or a true ρ."""

    delta: Floats
    errors: Moments
    gaps: list[tuple[float, float]]

    @property
    def best(self) -> int | None:
        """The place of the best δ, or None if no δ stands out or has an error."""
        return None if is_tie(self.errors) else least(self.errors)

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
    if usable.any() and not no_rho(parent):
        wanted = nodes = np.flatnonzero(usable)
        if tuning.sliders:
            # On the linked sliders the error turns fast only beside the log-spacings' gap in δ.
            steep = (tuning.family == "spacings") & (abs(delta[wanted] - 1.65) < 0.55)
            nodes = np.union1d(wanted[steep | (wanted % 4 == 0)], wanted[-1:])
        found = Moments._make(part[:, 0] for part in moments(tuning, delta[nodes], parent, n, (k,)))
        for whole, part in zip(errors, found.between(nodes, wanted), strict=True):
            whole[wanted] = part
    return ByDelta(delta, errors, gaps(delta, usable))


def spread_odds(first: int, last: int, size: float, points: int) -> Ints:
    """Values of k, even in the log-odds of k/size: the error moves fastest at both ends."""
    low, high = (np.log(k / max(size - k, 1)) for k in (first, last))
    k = size / (1 + np.exp(-np.linspace(low, high, points)))
    return np.unique(np.r_[first, np.rint(k).clip(first, last), last].astype(np.int64))
