"""Families that take no part in fitting or tuning the heavy method's prior."""

import numpy as np
from scipy import special, stats

from benchmarks.populations import Family, P, Random, between, inverted
from evtcore.arrays import Floats

# Chances at which a second random value is averaged out.
_MIDDLES = (np.arange(200) + 0.5) / 200


def skew_student(random: Random, gamma: float) -> Floats:
    """Two halves of Student's t of different widths."""
    right = random.uniform(0.3, 0.8)
    halves = np.where(right > P, P / right / 2, 0.5 + (P - right) / (1 - right) / 2)
    widths = np.where(right > P, right, 1 - right)
    return stats.t.isf(halves, 1 / gamma) * widths + random.uniform(-0.1, 0.3)


def largest_of_two(random: Random, gamma: float) -> Floats:
    """The larger of a Fréchet value and a Weibull one."""
    shape, scale = between(random, 0.8, 2.5), between(random, 0.7, 3)

    def survival(x: Floats) -> Floats:
        heavy = -np.expm1(-(x ** (-1 / gamma)))
        return heavy + (1 - heavy) * np.exp(-((x / scale) ** shape))

    return inverted(survival, gamma)


def pareto_times_gamma(random: Random, gamma: float) -> Floats:
    """The product of a Pareto value and a gamma one."""
    shape, alpha = between(random, 0.7, 8), 1 / gamma

    def survival(x: Floats) -> Floats:
        moment = special.poch(shape, alpha) * special.gammainc(shape + alpha, x)
        return special.gammaincc(shape, x) + moment * x**-alpha

    return inverted(survival, gamma)


def sum_of_two(random: Random, gamma: float) -> Floats:
    """The sum of two independent Lomax values."""

    def survival(x: Floats) -> Floats:
        half = (1 + x / 2) ** (-1 / gamma)
        smaller = (1 - np.outer(1 - half, _MIDDLES)) ** -gamma - 1
        larger = (1 + x[:, None] - smaller) ** (-1 / gamma)
        return half**2 + 2 * (1 - half) * larger.mean(axis=1)

    return inverted(survival, gamma)


def waring(random: Random, gamma: float) -> Floats:
    """Waring's law of preferential attachment, made continuous. Yule's is a case of it."""
    start, alpha = between(random, 0.5, 5), 1 / gamma
    return inverted(lambda x: special.poch(start, alpha) / special.poch(start + x, alpha), gamma)


def log_laplace(random: Random, gamma: float) -> Floats:
    """Two power laws that meet at the mode."""
    upper = random.uniform(0.3, 0.8)
    lower = ((1 - P) / (1 - upper)) ** (gamma * (1 - upper) / upper)
    return np.where(upper > P, (P / upper) ** -gamma, lower)


def log_lindley(random: Random, gamma: float) -> Floats:
    """The exponential of a Lindley value, which has a logarithmic factor."""

    def survival(x: Floats) -> Floats:
        logs = np.log(np.maximum(x, 1))
        return (1 + logs / (1 + gamma)) * np.exp(-logs / gamma)

    return inverted(survival, gamma)


def logarithmic_burr(random: Random, gamma: float) -> Floats:
    """The least of a logarithmic number of Burr values."""
    r, tilt = between(random, 0.4, 2.5), random.uniform(0.3, 0.95)
    return ((-np.expm1(P * np.log1p(-tilt)) / tilt) ** -r - 1) ** (gamma / r)


HELD_OUT: dict[Family, float] = dict.fromkeys(
    (
        skew_student,
        largest_of_two,
        pareto_times_gamma,
        sum_of_two,
        waring,
        log_laplace,
        log_lindley,
        logarithmic_burr,
    ),
    1,
)
