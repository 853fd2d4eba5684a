"""Views of the data that assume no estimator: survival, Pareto quantiles and mean excess."""

import math
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.core.weighted_moments import moment_sums
from evtcore.paths import normal_quantile
from evtcore.sample import Sample


class Points(NamedTuple):
    x: Floats
    y: Floats


def survival(sample: Sample, ranks: Ints) -> Points:
    """The value of each rank i, counted from the largest, and the share i/n at or above it."""
    return Points(sample.descending[ranks - 1], ranks / sample.n)


def pareto_quantiles(sample: Sample, ranks: Ints) -> Points:
    """ln((n+1)/i) against ln Y_i. A Pareto tail ends in a straight line of slope γ."""
    return Points(np.log((sample.n + 1) / ranks), np.log(sample.descending[ranks - 1]))


def k_at_quantile(sample: Sample, x: float) -> int:
    """The k whose threshold stands nearest to x on the Pareto QQ plot."""
    rank = (sample.n + 1) * math.exp(-max(x, 0))
    return min(max(round(rank) - 1, 1), sample.n - 1)


def mean_excess(sample: Sample, k: Ints) -> Points:
    """The threshold at each k, and the mean of the k excesses over it."""
    sums = moment_sums(sample)
    with np.errstate(over="ignore"):
        return Points(sample.descending[k], sums.excess[k - 1] / k * sums.unit)


def _excess_sums(sample: Sample, k: Ints) -> tuple[Floats, Floats, float]:
    """ΣZ and ΣZ² of the excesses at each k, and the unit in which Z is measured."""
    top = sample.descending[: k.max() + 1]
    unit = 2.0 ** (math.frexp(max(abs(top[0]), abs(top[-1])))[1] - 1)
    top = top / unit
    steps, rank = top[:-1] - top[1:], np.arange(1.0, top.size)
    first = np.cumsum(rank * steps)
    second = np.cumsum(steps * (2 * np.append(0, first[:-1]) + rank * steps))
    return first[k - 1], second[k - 1], unit


def mean_excess_band(sample: Sample, k: Ints, level: float = 0.95) -> tuple[Floats, Floats]:
    """The mean excess ± z·sd(Z)/√k, which holds only for γ < ½. NaN at k = 1."""
    z, (first, second, unit) = normal_quantile(level), _excess_sums(sample, k)
    with np.errstate(all="ignore"):
        variance = np.where(k > 1, np.maximum(second - first**2 / k, 0) / (k - 1), np.nan)
        half = z * np.sqrt(variance / k)
        return (first / k - half) * unit, (first / k + half) * unit


def greenwood(sample: Sample, k: Ints) -> Floats:
    """√(k/4)·(mean Z²/(mean Z)² − 2) of the excesses Z: standard normal if γ = 0, and large if
    the tail is heavy (Neves and Fraga Alves 2007). NaN where the excesses are all 0.
    """
    first, second, _ = _excess_sums(sample, k)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.sqrt(k / 4) * (k * second / first**2 - 2)


def power_tail(gamma: float, scale: float, largest: float, n: int) -> Points:
    """P(X > x) = (x/C)^(−1/γ), from probability 1 to past the largest of n values."""
    with np.errstate(all="ignore"):
        reach = np.float64(largest / scale) ** (-1 / np.float64(gamma))
        chance = np.geomspace(1, np.clip(np.nan_to_num(reach), 1e-3 / n, 0.1 / n), 60)
        return Points(scale * chance**-gamma, chance)


def total(sample: Sample) -> float:
    """The sum of the values, correctly rounded, to compare with a ledger's own."""
    try:
        return math.fsum(sample.values.data)
    except OverflowError:
        return math.inf
