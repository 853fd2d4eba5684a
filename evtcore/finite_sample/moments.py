"""From the statistics at each point of the quadrature to the moments of the estimate of ρ."""

import math
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints
from evtcore.finite_sample.top_values import POINTS, log_statistics
from evtcore.parameters import signed
from evtcore.parents.base import Parent
from evtcore.rho.ratios import TABLE_LOG_SIZE, TESTED, delta_ratio, main_ratio, tabulate
from evtcore.rho.tuning import Tuning

_NODES = slice(TESTED.start, TESTED.stop)
_LEAST_SHARE = 0.02  # of samples with an estimate; with less, too few points are left to average
# The pole is in reach if it is nearer to the median of Z than this many times the quantile `_FAR`
# is, which for a normal Z is 9 standard deviations. A longer tail reaches further, by how much
# `_FAR` outruns `_NEAR` beyond the ratio that the normal law has.
_REACH, _NEAR, _FAR, _NORMAL_RATIO = 3.6, 0.9, 0.994, 1.96
# Estimates fade out of the averages at about this many times 1 + |median|.
_WILD = 4.0


class Moments(NamedTuple):
    """The bias, the variance and the median are those of the estimates that exist."""

    bias: Floats
    variance: Floats
    median: Floats
    median_error: Floats  # NaN where half the samples have no estimate
    undefined: Floats
    near_pole: Bools

    @classmethod
    def blank(cls, size: int) -> "Moments":
        bias, variance, median, median_error = np.full((4, size), np.nan)
        return cls(bias, variance, median, median_error, np.ones(size), np.zeros(size, bool))

    def between(self, nodes: Ints, k: Ints) -> "Moments":
        """Interpolate from the rising `nodes`, at which these were found, to each k."""
        *figures, near = (np.interp(k, nodes, values) for values in self)
        return Moments._make([*figures, (near > 0) & ~np.isnan(figures[0])])

    @property
    def mse(self) -> Floats:
        return self.bias**2 + self.variance


def no_rho(parent: Parent) -> str:
    """Why theory has no error for an estimate of ρ on this parent, or "" if it has one."""
    if not parent.gamma > 0 and not math.isnan(parent.gamma):
        return f"{parent.title} is not heavy-tailed, so it has no ρ of the kind that is estimated"
    if math.isnan(parent.rho):
        return f"{parent.label} has no true ρ to measure an error from"
    if not -math.inf < parent.rho < 0:
        return f"{parent.label} has ρ = {signed(parent.rho)}, and the estimators need a ρ below 0"
    if parent.dependent:
        return f"{parent.title} is a dependent series, and the theory is for independent values"
    return ""


def _log_z(tuning: Tuning, delta: Floats, logs: Floats) -> Floats:
    """ln Z less the constant that `tabulate` leaves out of ln φ, shaped (δ, k, point)."""
    power = delta[:, None, None]
    zeta: list[Floats] = [np.array(value) for value in tuning.zeta]
    zeta[tuning.derived_pair] = tuning.derived_zeta(delta)[:, None, None]

    def y(pair: int) -> Floats:
        # So small a power gives the difference of logarithms that ζ = 0 stands for.
        small = np.maximum(zeta[pair], 1e-30)
        return np.expm1(small * (logs[2 * pair] - logs[2 * pair + 1])) / small

    log_z = np.log(y(0) / y(1) / main_ratio(tuning.kernels).constant)
    log_z += zeta[1] * (logs[1] - logs[3])
    if delta.any():
        second = np.log(y(3) / y(2) / delta_ratio(tuning.kernels).constant)
        second += zeta[3] * (logs[7] - logs[1]) - zeta[2] * (logs[5] - logs[1])
        np.add(log_z, power * second, out=log_z, where=power > 0)
    return log_z


def moments(tuning: Tuning, delta: Floats, parent: Parent, n: int, ks: tuple[int, ...]) -> Moments:
    """The error of `tuning.with_delta(δ)`, shaped (δ, k). Each δ must have an estimator."""
    logs = log_statistics(tuning.kernels[: 8 if delta.any() else 4], parent, n, ks)
    with np.errstate(all="ignore"):
        shape = tabulate(tuning.kernels, delta, _NODES)[0]
        towards_pole = np.sign(shape[:, -1:] - shape[:, :1])
        shape *= towards_pole
        z = _log_z(tuning, delta, logs) * towards_pole[..., None]
        z[:, np.array(ks) == 1] = np.nan  # a constant, whatever the data
        z.sort()  # NaN comes last
        size = np.empty_like(z)
        for row, values, table in zip(size, z, shape, strict=True):
            row[:] = np.interp(values, table, TABLE_LOG_SIZE[_NODES], left=np.nan, right=np.nan)
        np.exp(size, out=size)

        exists = size > 0
        count, first = exists.sum(axis=-1), exists.argmax(axis=-1)
        median = _at(size, first + count // 2)
        median_error = np.partition(abs(size + parent.rho), POINTS // 2)[..., POINTS // 2]
        size[~exists] = 0
        weight = np.square(size / (_WILD * (1 + median[..., None])))
        weight *= weight
        weight *= weight
        weight = exists / (1 + weight)
        total = np.where(count >= _LEAST_SHARE * POINTS, weight.sum(axis=-1), np.nan)
        mean = np.vecdot(weight, size) / total
        size -= mean[..., None]
        variance = np.vecdot(weight, size * size) / total

        last = np.maximum(POINTS - 1 - np.isnan(z).sum(axis=-1), 0)
        middle, near, far = (_at(z, np.rint(q * last).astype(int)) for q in (0.5, _NEAR, _FAR))
        stretch = np.fmax((far - middle) / (near - middle) / _NORMAL_RATIO, 1)
        reach = np.maximum(middle + _REACH * stretch * (far - middle), _at(z, last))
    near_pole = (reach >= shape[:, -1:]) & ~np.isnan(total)
    median = np.where(np.isnan(total), np.nan, -median)
    return Moments(
        -mean - parent.rho, variance, median, median_error, 1 - count / POINTS, near_pole
    )


def _at(values: Floats, index: Ints) -> Floats:
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]
