"""The families that the prior of `fit_rho` is fitted to."""

from dataclasses import replace

import numpy as np
from scipy import special

from benchmarks.rho_population import (
    LOG_T,
    ODDS,
    Family,
    Law,
    Random,
    T,
    U,
    any_gamma,
    between,
    from_slopes,
    inverted,
    light_body,
    on_a_body,
    power,
    sign,
)

# ---- The textbook's families


def burr(random: Random, r: float) -> Law:
    gamma = any_gamma(random)
    return Law(gamma, r, np.expm1(-r * LOG_T) ** (gamma / r))


def frechet(random: Random, r: float) -> Law:
    gamma = any_gamma(random)
    return Law(gamma, 1, (-np.log1p(-T)) ** -gamma)


def student(random: Random, r: float) -> Law:
    return Law(r / 2, r, -special.stdtrit(2 / r, T))


def generalized_pareto(random: Random, r: float) -> Law:
    return Law(r, r, np.expm1(-r * LOG_T))


def inverse_gamma(random: Random, r: float) -> Law:
    return Law(r, r, 1 / special.gammaincinv(1 / r, T))


def beta_prime(random: Random, r: float) -> Law:
    """Also Fisher's F."""
    low = special.betaincinv(1 / r, between(random, 0.5, 8), T)
    return Law(r, r, (1 - low) / low)


def hall(random: Random, r: float) -> Law:
    """A(1/t) = γ·β·t^r with β of either sign, and nothing more in the slope, its log, or Q."""
    gamma, form = any_gamma(random), random.integers(4)
    size = random.choice([0.5, 1, random.uniform(0.25, 1)], p=[0.15, 0.2, 0.65])
    beta = size * random.choice([-0.95, 1, 2], p=[0.45, 0.35, 0.2])
    if form < 2:
        return Law(gamma, r, np.exp(-gamma * (LOG_T + beta * T**r / r)))
    if form == 2:
        return from_slopes(gamma, r, np.exp(beta * T**r))
    size = random.choice([beta * gamma / r, beta / 2, beta])
    return Law(gamma, r, T**-gamma * (1 - min(size, 1) * T**r))


# ---- Other named families


def hall_weiss(random: Random, r: float) -> Law:
    """Hall's class in the chances: a mixture of two Pareto laws, whose weight may be negative."""
    weight = random.uniform(0.1, 0.9) if random.random() < 0.7 else -random.uniform(0.2, 1) / r
    u = np.maximum(U, 0)
    return inverted(any_gamma(random), r, np.exp(-u) * (1 - weight + weight * np.exp(-r * u)))


def extended_pareto(random: Random, r: float) -> Law:
    gamma, u = any_gamma(random), np.maximum(U, 0)
    delta = random.uniform(0.2, 1) * (2 if random.random() < 0.5 else -min(1, gamma / r))
    return inverted(gamma, r, np.exp(-u) * (1 - delta * np.expm1(-r * u)) ** (-1 / gamma))


def power_sum(random: Random, r: float) -> Law:
    """Q(t) = t^(−γ)·(1 + c·t^r)^b, where c = −1 makes the values reach down to 0."""
    gamma = any_gamma(random)
    c = random.choice([-1, -random.uniform(0.3, 1), between(random, 0.3, 4)], p=[0.25, 0.25, 0.5])
    b = random.choice([1, gamma, gamma / r * between(random, 0.3, 2.5)])
    b *= -1 if c > 0 and random.random() < 0.4 else 1
    return Law(gamma, r, T**-gamma * (1 + c * T**r) ** b)


def third_order(random: Random, r: float) -> Law:
    """Hall's class with one more term, of either sign."""
    beta = between(random, 0.3, 2) if random.random() < 0.6 else -random.uniform(0.25, 0.9)
    third = r + random.choice([r, r, 1, between(random, 0.25, 2.5)])
    terms = beta * T**r + random.uniform(-0.8, 1.2) * T**third
    return from_slopes(any_gamma(random), r, 1 + terms if random.random() < 0.7 else np.exp(terms))


def log_logistic(random: Random, r: float) -> Law:
    gamma = any_gamma(random)
    return Law(gamma, 1, np.exp(-gamma * ODDS))


def dagum(random: Random, r: float) -> Law:
    gamma = any_gamma(random)
    return Law(gamma, 1, np.expm1(-np.log1p(-T) / between(random, 0.25, 5)) ** -gamma)


def davies(random: Random, r: float) -> Law:
    gamma = any_gamma(random)
    return Law(gamma, 1, T**-gamma * (1 - T) ** (gamma * between(random, 0.2, 4)))


def generalized_beta(random: Random, r: float) -> Law:
    family = (beta_prime, beta_prime, inverse_gamma, student)[random.integers(4)]
    return power(family(random, r), any_gamma(random))


def extreme_value(random: Random, r: float) -> Law:
    gamma = between(random, 0.12, 2)
    location = 0 if random.random() < 0.6 else random.uniform(0, 0.7)
    return Law(gamma, min(gamma, 1), (-np.log1p(-T)) ** -gamma - 1 + location)


def tukey_lambda(random: Random, r: float) -> Law:
    """With the generalized lambda laws and Wakeby's."""
    other = -r if random.random() < 0.5 else random.uniform(-0.5, 2)
    return Law(r, r, np.expm1(-r * LOG_T) / r + special.boxcox(1 - T, other))


def stable(random: Random, r: float) -> Law:
    """By Zolotarev's integral, as Nolan (1997) writes it."""
    alpha = random.uniform(0.55, 0.88) if random.random() < 0.3 else random.uniform(1.12, 1.85)
    skew = random.choice([0, 0, 1, random.random()])
    start = np.arctan(skew * np.tan(np.pi * alpha / 2)) / alpha
    way, span, tilt = (
        special.expit(np.arange(-26, 26, 0.13)),
        np.pi / 2 + start,
        alpha / (alpha - 1),
    )
    angle = span * way - start
    log_v = tilt * np.log(np.cos(angle) / np.sin(alpha * span * way))
    log_v += np.log(abs(np.cos(alpha * start + (alpha - 1) * angle)) / np.cos(angle))
    heights = np.exp(np.minimum(tilt * U[::4, None] / alpha + log_v, 50))
    chances = (np.exp(-heights) if alpha > 1 else -np.expm1(-heights)) @ (way * (1 - way))
    return inverted(1 / alpha, 1, np.exp(np.interp(U, U[::4], np.log(chances))))


def hyperbolic_sine(random: Random, r: float) -> Law:
    """Johnson's transformation of a logistic value, or a log hyperbolic secant, as Cauchy's is."""
    if random.random() < 0.6:
        return Law(r / 2, min(r, 1), np.sinh(-r / 2 * ODDS))
    gamma = any_gamma(random)
    return Law(gamma, 2, np.tan(np.pi / 2 * T) ** -gamma)


# ---- What becomes of a named law


def _named(random: Random, r: float) -> Law:
    families = (burr, burr, burr, frechet, student, generalized_pareto, generalized_beta, dagum)
    law = (*families, hall, inverse_gamma)[random.integers(10)](random, r)
    return replace(law, quantiles=law.isf(T * law.positive))


def _plain(random: Random) -> Law:
    """A law that leaves ρ to what is done to it, more often than not."""
    return pareto(random, 0) if random.random() < 0.35 else _named(random, between(random, 0.7, 4))


def shifted_pareto(random: Random, r: float) -> Law:
    by = between(random, 0.3, 6) if random.random() < 0.6 else -random.uniform(0.25, 1)
    return Law(r, r, T**-r + by)


def shifted(random: Random, r: float) -> Law:
    law = _named(random, between(random, 0.4, 3))
    if random.random() < 0.5 and law.r != law.gamma:
        law = power(law, min(r, 2))
    if random.random() < 0.25:
        law = student(random, min(2 * r, 4))
    by = between(random, 0.15, 3) if random.random() < 0.65 else -between(random, 0.1, 0.8)
    return Law(law.gamma, min(law.gamma, law.r), law.quantiles + by * law.isf(0.25))


def truncated(random: Random, r: float) -> Law:
    """Only the values above a threshold were recorded, or their excesses over it."""
    law, share = _named(random, r), between(random, 0.15, 0.95)
    if random.random() < 0.75:
        return replace(law, quantiles=law.isf(T * share))
    return Law(law.gamma, min(law.gamma, law.r), law.isf(T * share) - law.isf(share))


def distorted(random: Random, r: float) -> Law:
    """The exponentiated, Kumaraswamy and Marshall–Olkin versions of a law."""
    law, a = _named(random, r), between(random, 1.3, 5) ** sign(random)
    if random.random() < 0.35:
        return Law(law.gamma, min(law.r, 1), law.isf(special.expit(ODDS + np.log(a))))
    b = 1 if random.random() < 0.6 else between(random, 1, 2.5)
    chances = -np.expm1(np.log1p(-(T ** (1 / b))) / max(a, 0.6))
    return Law(law.gamma / b, min(law.r, 1) / b, law.isf(chances))


def hazards(random: Random, r: float) -> Law:
    """A power of a law's chances of exceeding, as Burr's law is of the log-logistic one."""
    families = (frechet, frechet, dagum, davies, student, hyperbolic_sine, inverse_gamma)
    law, gamma = families[random.integers(7)](random, between(random, 0.5, 2)), any_gamma(random)
    exponent = min(r / law.r, 2.5)
    chances = np.exp(exponent * LOG_T) * law.positive
    # Beyond its table the law is a power law.
    values = law.isf(np.maximum(chances, T[0])) * np.maximum(T[0] / chances, 1) ** law.gamma
    return power(Law(law.gamma * exponent, law.r * exponent, values), gamma)


def two_tails(random: Random, r: float) -> Law:
    """A mixture of two heavy laws, or the larger of two values."""
    first = _plain(random)
    second = power(first if random.random() < 0.65 else _plain(random), first.gamma / (1 + r))
    x, apart = np.exp(first.gamma * U), random.choice([1, between(random, 0.5, 3)])
    scale = first.isf(0.5) / second.isf(0.5) * apart**second.gamma
    heavy, other, share = first.chances(x), second.chances(x / scale), random.uniform(0.15, 0.85)
    if random.random() < 0.3:
        return inverted(first.gamma, min(r, first.r), heavy + other - heavy * other)
    return inverted(first.gamma, min(r, first.r), share * heavy + (1 - share) * other)


def quantile_sum(random: Random, r: float) -> Law:
    """The sum of two laws' quantiles, in some power of the values."""
    law = _named(random, min(r * between(random, 1, 5), 6))
    ratio = random.choice([1, 2, r / law.gamma * between(random, 0.5, 2)])
    values = (law.quantiles / law.isf(0.5)) ** ratio
    total = values * (1 + between(random, 0.2, 4) * T**r)
    return Law(law.gamma, min(r, law.r), total ** (1 / ratio))


def with_noise(random: Random, r: float) -> Law:
    """A value plus noise, which shifts it unless the noise is centred, or times noise."""
    law, kind = _plain(random) if random.random() < 0.5 else _named(random, r), random.integers(3)
    z = np.linspace(-4, 4, 25)[:, None]
    x, weight = np.exp(law.gamma * U), np.exp(-(z[:, 0] ** 2) / 2)
    if kind == 0:
        law = _named(random, r)
        chances = law.chances(np.exp(law.gamma * (U + between(random, 0.3, 1.2) * z)))
        return inverted(law.gamma, law.r, weight @ chances)
    spread = between(random, 0.2, 1.2) * (law.isf(0.25) - law.isf(0.75))
    noise = spread * (z if kind == 1 else -special.log_ndtr(z))
    order = min(law.r, law.gamma * (2 if kind == 1 else 1), 1 + law.gamma)
    return inverted(law.gamma, order, weight @ law.chances(x - noise))


def other_body(random: Random, r: float) -> Law:
    """A heavy law spliced to a light body, or mixed with one."""
    law = _named(random, r)
    if random.random() < 0.5:
        return on_a_body(random, law, between(random, 0.15, 0.7))
    body, x = Law(0.01, 0, light_body(random) ** law.gamma), np.exp(law.gamma * U)
    share, scale = random.uniform(0.3, 0.9), law.isf(0.5) * between(random, 0.4, 2)
    return inverted(
        law.gamma, law.r, share * law.chances(x) + (1 - share) * body.chances(x / scale)
    )


# ---- No family at all


def random_slopes(random: Random, r: float) -> Law:
    """A second-order term, a third-order one, a link between them and the slope, and a low end."""
    beta = between(random, 0.25, 2) * (1 if random.random() < 0.68 else -0.7)
    third = r + random.choice([r, 1, between(random, 0.25, 2.5)])
    bumps = random.normal(0, 0.25, 3) @ np.exp(
        -((ODDS - random.uniform(-2.5, 3, (3, 1))) ** 2) / between(random, 1, 6)
    )
    lead = beta * T**r * np.exp(bumps * random.integers(2))
    terms = lead + random.normal(0, 0.5) * abs(beta) * T**third
    bend = random.uniform(-0.8, 1)
    slope = np.exp(terms) if abs(bend * terms).max() > 0.9 else (1 + bend * terms) ** (1 / bend)
    if random.random() < 0.7:
        # Values that reach down to 0 have a slope that grows as 1/(1 − t).
        order = max(third, random.choice([1, between(random, 1, 4)]))
        slope = slope + between(random, 0.15, 2.5) * order * T**order / -np.expm1(order * LOG_T)
    return from_slopes(any_gamma(random), r, slope)


def perturbed(random: Random, r: float) -> Law:
    """A named law whose departure from a power law is stretched, and bent at random."""
    law = _named(random, r)
    slope = -np.gradient(np.log(law.quantiles), ODDS) / (1 - T) / law.gamma
    waves = random.normal(0, 0.22, 3) @ np.cos(np.outer([1, 2, 3], np.pi * T**0.5))
    stretch = np.exp(waves * T ** between(random, 0.2, 1) + random.normal(0, 0.3))
    bent = np.where(slope > 1, 1 + (slope - 1) * stretch, abs(slope) ** stretch)
    return from_slopes(any_gamma(random), law.r, bent)


# ---- Laws with no ρ below 0


def pareto(random: Random, r: float) -> Law:
    gamma = any_gamma(random)
    return Law(gamma, np.inf, T**-gamma)


def spliced_pareto(random: Random, r: float) -> Law:
    return on_a_body(random, pareto(random, r), between(random, 0.1, 0.7))


def lognormal(random: Random, r: float) -> Law:
    return Law(0.5, 0, np.exp(-between(random, 0.25, 2.5) * special.ndtri(T)))


def logarithmic(random: Random, r: float) -> Law:
    """The log-gamma law, and a power law times a power of the logarithm."""
    gamma = any_gamma(random)
    if random.random() < 0.88:
        shape = between(random, 1.4, 5) if random.random() < 0.8 else between(random, 0.4, 0.75)
        return Law(gamma, 0, np.exp(gamma * special.gammainccinv(shape, T)))
    return from_slopes(gamma, 0, 1 + random.uniform(-0.9, 4) / (1 - LOG_T))


def weibull(random: Random, r: float) -> Law:
    return Law(0.5, 0, (-LOG_T) ** (1 / between(random, 0.5, 4)))


def light(random: Random, r: float) -> Law:
    """Gamma, normal, Gumbel, logistic and bounded laws."""
    kind, centre = random.integers(6), random.choice([0, between(random, 0.5, 8)])
    if kind < 2:
        return Law(0.5, 0, special.gammainccinv(between(random, 0.5, 10), T))
    if kind == 2:
        return Law(0.5, 0, centre - special.ndtri(T))
    if kind == 3:
        return Law(0.5, 0, centre - (ODDS, np.log(-np.log1p(-T)), LOG_T)[random.integers(3)])
    if kind == 4:
        return Law(0.5, 0, centre / 4 - np.expm1(between(random, 0.1, 1.1) * LOG_T))
    shapes = between(random, 1, 6), between(random, 0.7, 5)
    return Law(0.5, 0, 1 - special.betaincinv(*shapes, T))


TEXTBOOK: tuple[Family, ...] = (
    burr,
    frechet,
    student,
    generalized_pareto,
    inverse_gamma,
    beta_prime,
    hall,
)
