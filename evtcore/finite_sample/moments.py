"""From the statistics at each point of the quadrature to the moments of the estimate of ρ."""

from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.finite_sample.top_values import POINTS, log_statistics
from evtcore.parents.base import Parent
from evtcore.rho.ratios import TABLE_LOG_SIZE, TESTED, delta_ratio, main_ratio, tabulate
from evtcore.rho.tuning import Tuning

_NODES = slice(TESTED.start, TESTED.stop)
_LEAST_SHARE = 0.02  # of samples with an estimate; with less, too few points are left to average
# The pole is in reach if it is nearer than this many standard deviations of Z. They are measured
# on the pole's side, from the median to the point with the normal score `_FAR_SCORE`.
_REACH, _FAR_SCORE, _FAR_POINT = 4.0, 2.3, round(0.989 * POINTS) - 1
# Estimates fade out of the averages at about this many times 1 + |median|.
_WILD = 4.0


class Moments(NamedTuple):
    """The bias and the variance are those of the estimates that exist."""

    bias: Floats
    variance: Floats
    undefined: Floats
    near_pole: Bools

    @classmethod
    def blank(cls, size: int) -> "Moments":
        bias, variance = np.full((2, size), np.nan)
        return cls(bias, variance, np.ones(size), np.zeros(size, bool))

    @property
    def mse(self) -> Floats:
        return self.bias**2 + self.variance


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
        middle, far = _at(z, last // 2), _at(z, last * _FAR_POINT // (POINTS - 1))
        reach = np.maximum(middle + (far - middle) * _REACH / _FAR_SCORE, _at(z, last))
    near_pole = (reach >= shape[:, -1:]) & ~np.isnan(total)
    return Moments(-mean - parent.rho, variance, 1 - count / POINTS, near_pole)


def _at(values: Floats, index: np.ndarray) -> Floats:
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]
