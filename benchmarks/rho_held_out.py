"""Families that take no part in fitting or tuning the prior of `fit_rho`."""

import numpy as np
from scipy import special

from benchmarks.rho_population import (
    LOG_T,
    Family,
    Law,
    Random,
    T,
    U,
    any_gamma,
    between,
    inverted,
    sign,
)


def noncentral_student(random: Random, r: float) -> Law:
    z = np.linspace(0.01, 8, 200)[:, None]
    weight = np.exp(-((z[:, 0] - random.uniform(0.7, 3)) ** 2) / 2)
    return inverted(r / 2, r, weight @ special.gammainc(1 / r, z**2 / np.exp(r * U) / r))


def jones_faddy(random: Random, r: float) -> Law:
    """The skew t of Jones and Faddy (2003)."""
    low = special.betaincinv(1 / r, between(random, 1.3, 3) ** sign(random) / r, T)
    return Law(r / 2, r, (1 - 2 * low) / np.sqrt(low * (1 - low)))


def kappa(random: Random, r: float) -> Law:
    """Hosking's, which has the generalized Pareto, extreme value and logistic laws as cases."""
    return Law(r, min(r, 1), (-special.boxcox(1 - T, random.uniform(-1, 0.8))) ** -r - 1)


def frechet_product(random: Random, r: float) -> Law:
    """The product of two independent Fréchet values of different γ."""
    logs = np.linspace(-45, 3, 200)[:, None]
    weight = np.exp(logs - np.exp(logs))[:, 0]
    return inverted(any_gamma(random), min(r, 1), weight @ -np.expm1(-np.exp(-U - logs / (1 + r))))


def least_of_two(random: Random, r: float) -> Law:
    """The smaller of two Burr values of different scales."""
    share, apart = random.uniform(0.2, 0.8), random.uniform(1, 3)
    logs = share * np.logaddexp(0, r * U) + (1 - share) * np.logaddexp(0, r * U + apart)
    return inverted(any_gamma(random), r, np.exp(-logs / r))


def three_paretos(random: Random, r: float) -> Law:
    rates = 1 + np.array([[0], [r], [r + between(random, 0.5, 3)]])
    chances = random.dirichlet([3, 3, 3]) @ np.exp(-rates * np.maximum(U, 0))
    return inverted(any_gamma(random), r, chances)


def champernowne(random: Random, r: float) -> Law:
    angle, gamma = (
        random.choice([random.uniform(0.3, 1.1), random.uniform(2, 2.7)]),
        any_gamma(random),
    )
    return Law(gamma, 1, (np.sin(angle * (1 - T)) / np.sin(angle * T)) ** gamma)


def tangent(random: Random, r: float) -> Law:
    """A Pareto quantile times a factor that levels off, up or down, along an arctangent."""
    gamma, steep = any_gamma(random), between(random, 0.7, 3)
    size = random.uniform(0.4, 0.9) * random.choice([-1, 2]) / (steep * r)
    return Law(gamma, r, np.exp(-gamma * (LOG_T + size * np.arctan(steep * T**r))))


HELD_OUT: tuple[Family, ...] = (
    noncentral_student,
    jones_faddy,
    kappa,
    frechet_product,
    least_of_two,
    three_paretos,
    champernowne,
    tangent,
)
