"""Several samples of one size as the rows of one array, so that small samples cost little."""

from collections.abc import Sequence

import numpy as np

from evtcore.arrays import Floats, Ints, frozen
from evtcore.cache import Memo, lazy
from evtcore.estimators.base import GammaEstimator
from evtcore.k_grid import KGrid
from evtcore.paths import first_order_estimates
from evtcore.rho.functions import AnyRho
from evtcore.rho.statistic import estimate_rho
from evtcore.sample import Sample

Estimator = GammaEstimator | AnyRho

_FEWEST_ROWS = 8  # with fewer, the columns are too short to gain from


class _Row(Sample):
    """One sample of a stack, which shares its values."""

    def __init__(self, values: Floats) -> None:
        self.__dict__.update(values=values, censored=None, dates=None, memo=Memo())


class Stack(Sample):
    """Several samples of one size, as the rows of one array.

    The cached core works along the last axis, so it takes these rows as it takes one sample.

    `n_positive` is that of the row with the most. Other rows have NaN for the log-spacings that
    they lack, and every running sum carries that on.
    """

    def __init__(self, rows: Floats) -> None:
        self.__dict__.update(values=frozen(rows), censored=None, dates=None, memo=Memo())

    @lazy
    def descending(self) -> Floats:
        """Each row from its largest value down.

        In columns, so that each step of a running sum serves all the samples at once.
        """
        return frozen(np.asfortranarray(np.sort(self.values)[:, ::-1]))

    @lazy
    def positive_counts(self) -> Ints:
        if (self.descending[:, -1] > 0).all():
            return np.full(len(self.values), self.n)
        return np.count_nonzero(self.values > 0, axis=1)

    @lazy
    def n_positive(self) -> int:
        return int(self.positive_counts.max())

    @lazy
    def rows(self) -> Sequence[Sample]:
        return [_Row(row) for row in self.values]

    def _positive(self) -> Floats:
        top = self.descending[:, : self.n_positive]
        return top if (top[:, -1:] > 0).all() else np.where(top > 0, top, np.nan)

    def estimates(
        self, target: str, estimator: Estimator, ks: KGrid, p: float | None = None
    ) -> Floats:
        """A new array with a row for each sample and a column for each k."""
        if len(self.values) < _FEWEST_ROWS or not estimator.stackable:
            return np.array([_estimates(target, row, estimator, ks, p) for row in self.rows])
        found = _estimates(target, self, estimator, ks, p)
        if isinstance(estimator, GammaEstimator) and self.positive_counts.min() < self.n_positive:
            last = [estimator.last_k(self.n, count) for count in self.positive_counts.tolist()]
            found[ks.k > np.array(last)[:, None]] = np.nan
        return found


def quantiles(sample: Sample, estimator: GammaEstimator, ks: KGrid, p: float) -> Floats:
    """The value exceeded with chance p, or NaN at a k whose threshold lies above it."""
    gamma, scale = first_order_estimates("scale", sample, estimator, ks)
    with np.errstate(all="ignore"):
        found = estimator.quantiles(sample, ks, gamma, scale, p)
    return np.where(np.isfinite(found) & (ks.k / sample.n >= p), found, np.nan)


def _estimates(
    target: str, sample: Sample, estimator: Estimator, ks: KGrid, p: float | None
) -> Floats:
    if isinstance(estimator, AnyRho):
        return estimate_rho(sample, estimator, ks).rho
    if p:
        return quantiles(sample, estimator, ks, p)
    return first_order_estimates(target, sample, estimator, ks)[1]
