"""Random heavy-tailed parents, for fitting the heavy method's prior and for scoring it.

A parent is a table of its quantiles, so that laws with no closed form are as easy as the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from benchmarks import rho_population
from evtcore.arrays import Floats

Random = np.random.Generator

# The log-odds of the chance P of exceeding: fine where samples lie, and coarse beyond.
ODDS = np.concatenate([np.linspace(-32, -9, 70, endpoint=False), np.linspace(-9, 12, 631)])
P = special.expit(ODDS)


@dataclass(frozen=True)
class TabulatedParent:
    family: str
    gamma: float
    quantiles: Floats  # falling, at the chances P

    def isf(self, p: Floats | float) -> Floats:
        # In asinh, a power tail is a straight line and negative values are no trouble.
        unit = 1e-3 * self.quantiles[np.searchsorted(P, 0.05)]
        table = np.arcsinh(self.quantiles / unit)
        return unit * np.sinh(np.interp(special.logit(p), ODDS, table))

    @property
    def positive(self) -> float:
        """The share of the values above 0."""
        return float(np.interp(0, -self.quantiles, P))

    def sample(self, random: Random, n: int) -> Floats:
        return self.isf(random.random(n))


def between(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _sign(random: Random) -> int:
    return 1 if random.random() < 0.5 else -1


def inverted(survival: Callable[[Floats], Floats], gamma: float) -> Floats:
    log_x = np.concatenate(
        [np.linspace(-14, 10, 2_400, False), np.linspace(10, 20 + 35 * gamma, 200)]
    )
    chances = np.clip(survival(np.exp(log_x)), 1e-300, 1 - 1e-15)
    return np.exp(np.interp(-ODDS, -special.logit(np.minimum.accumulate(chances)), log_x))


def pareto(random: Random, gamma: float) -> Floats:
    return P**-gamma


def burr(random: Random, gamma: float) -> Floats:
    rho = -between(random, 0.2, 3)
    return np.expm1(rho * np.log(P)) ** (-gamma / rho)


def log_logistic(random: Random, gamma: float) -> Floats:
    return np.exp(-gamma * ODDS)


def frechet(random: Random, gamma: float) -> Floats:
    return (-np.log1p(-P)) ** -gamma


def generalized_pareto(random: Random, gamma: float) -> Floats:
    return P**-gamma - 1


def extreme_value(random: Random, gamma: float) -> Floats:
    return frechet(random, gamma) - 1


def student(random: Random, gamma: float) -> Floats:
    return stats.t.isf(P if random.random() < 0.5 else P / 2, 1 / gamma)


def inverse_gamma(random: Random, gamma: float) -> Floats:
    shape = 1 / gamma if random.random() < 0.7 else between(random, 0.4, 5)
    return special.gammaincinv(shape, P) ** (-gamma * shape)


def beta_prime(random: Random, gamma: float) -> Floats:
    """With F, Dagum and the rest of the generalized beta laws of the second kind."""
    second = (1 / gamma, 1, between(random, 0.4, 4))[random.integers(3)]
    low = special.betaincinv(second, between(random, 0.4, 8), P)
    return (1 / low - 1 + 1e-300) ** (gamma * second)


def log_gamma(random: Random, gamma: float) -> Floats:
    return np.exp(gamma * special.gammainccinv(between(random, 0.5, 3.5), P))


def log_power(random: Random, gamma: float) -> Floats:
    return P**-gamma * (1 - np.log(P)) ** (gamma * random.uniform(-0.8, 1.5))


def second_order(random: Random, gamma: float) -> Floats:
    """Hall's class, with a bias of either sign."""
    power, size = between(random, 0.25, 2.5), between(random, 0.1, 0.9)
    if random.random() < 0.5:
        return P**-gamma * (1 - min(size * gamma / power, 0.9) * P**power)
    if random.random() < 0.5:
        return P**-gamma * (1 + min(size * gamma / max(power - gamma, 1e-9), 2) * P**power)
    return P**-gamma * np.exp(_sign(random) * size * gamma / power * P**power)


def pareto_mixture(random: Random, gamma: float) -> Floats:
    share, ratio = random.uniform(0.1, 0.9), between(random, 1.4, 4)

    def survival(x: Floats) -> Floats:
        heavy = np.maximum(x, 1) ** (-1 / gamma)
        return share * heavy + (1 - share) * heavy**ratio

    return inverted(survival, gamma)


def _shifted(random: Random, base: Floats) -> Floats:
    middle = base[np.searchsorted(P, 0.25)]
    if random.random() < 0.6:
        return base + middle * between(random, 0.05, 3)
    return base - base[np.searchsorted(P, random.uniform(0.4, 0.999))] * random.uniform(0.3, 1)


def shifted_pareto(random: Random, gamma: float) -> Floats:
    return _shifted(random, pareto(random, gamma))


def shifted(random: Random, gamma: float) -> Floats:
    family = (burr, frechet, student, log_logistic)[random.integers(4)]
    return _shifted(random, family(random, gamma))


def far_shifted(random: Random, gamma: float) -> Floats:
    """A shift so large that only the very top, if anything, shows the power law."""
    base = (pareto, pareto, generalized_pareto, frechet, burr)[random.integers(5)](random, gamma)
    return base + base[np.searchsorted(P, 0.25)] * between(random, 3, 300)


def _body(random: Random) -> Floats:
    kind = random.integers(6)
    if kind < 3:
        return np.exp(-between(random, 0.25, 1.5) * special.ndtri(P))
    if kind == 3:
        return (-np.log(P)) ** (1 / between(random, 0.7, 3))
    return special.gammainccinv(between(random, 1, 5), P) if kind == 4 else 1 - P


def spliced(random: Random, gamma: float) -> Floats:
    """A light body that ends abruptly, under a Pareto or a generalized Pareto tail."""
    body, at = _body(random), np.searchsorted(P, between(random, 0.03, 0.5))
    growth = (P / P[at]) ** -gamma - 1
    if random.random() < 0.25:
        growth *= between(random, 0.5, 2)
    if random.random() < 0.15:  # the whole of the body's law lies below the splice
        body = np.interp(np.maximum((P - P[at]) / (1 - P[at]), 0.01), P, body)
    return np.where(P[at] > P, body[at] * (1 + growth), body)


def composite(random: Random, gamma: float) -> Floats:
    """A Pareto tail that joins a body with no jump in the density."""
    logs, at = np.log(_body(random)), np.searchsorted(P, between(random, 0.1, 0.7))
    slope = -np.gradient(logs, np.log(P))[at]
    return np.where(P[at] > P, P / P[at], np.exp((logs[at] - logs) / slope)) ** -gamma


def emerging(random: Random, gamma: float) -> Floats:
    """A heavy tail that overtakes a Weibull one, perhaps only at the very top of a sample."""
    light = (-np.log(P)) ** (gamma * between(random, 1, 5))
    heavy, at = frechet(random, gamma), np.searchsorted(P, between(random, 3e-4, 0.1))
    sharp = between(random, 1, 4) / gamma
    logs = sharp * np.log([light / light[at], heavy / heavy[at]])
    return np.exp(np.logaddexp(*logs) / sharp)


def broken_power(random: Random, gamma: float) -> Floats:
    share, other = between(random, 0.01, 0.5), gamma * between(random, 1.3, 3) ** _sign(random)
    return (P / share) ** -np.where(share > P, gamma, other)


def overlapping(random: Random, gamma: float) -> Floats:
    """A mixture of a light law and a heavy one."""
    share, spread, start = (
        between(random, 0.05, 0.6),
        between(random, 0.25, 1),
        between(random, 0.7, 4),
    )
    offset = random.integers(2)

    def survival(x: Floats) -> Floats:
        heavy = np.maximum(offset + x / start, 1) ** (-1 / gamma)
        return share * heavy + (1 - share) * special.ndtr(-np.log(x) / spread)

    return inverted(survival, gamma)


def pareto_lognormal(random: Random, gamma: float) -> Floats:
    spread = gamma * between(random, 0.3, 2)

    def survival(x: Floats) -> Floats:
        z, ratio = np.log(x) / spread, spread / gamma
        return special.ndtr(-z) + np.exp(ratio**2 / 2 - ratio * z + special.log_ndtr(z - ratio))

    return inverted(survival, gamma)


def wavy(random: Random, gamma: float) -> Floats:
    """A slope with random bumps that fade towards the extremes."""
    log_p = np.log(P)
    bumps = sum(
        random.normal(0, 0.3)
        * np.exp(-((log_p - random.uniform(-5.5, 0)) ** 2) / between(random, 0.3, 4))
        for _ in range(3)
    )
    slope = gamma * np.exp(
        bumps - random.integers(2) * np.log1p(-(P ** between(random, 0.5, 2)) * 0.999)
    )
    return np.exp(np.cumsum((slope * np.gradient(log_p))[::-1])[::-1] - 5 * gamma)


Family = Callable[[Random, float], Floats]

# The families that the prior is fitted to, with their shares.
TUNING: dict[Family, float] = {
    pareto: 4,
    burr: 11,
    log_logistic: 2,
    frechet: 4,
    generalized_pareto: 5,
    extreme_value: 2,
    student: 7,
    inverse_gamma: 3,
    beta_prime: 6,
    log_gamma: 3,
    log_power: 2,
    second_order: 9,
    pareto_mixture: 3,
    shifted_pareto: 7,
    shifted: 7,
    far_shifted: 1.5,
    spliced: 11,
    composite: 3,
    emerging: 1.5,
    broken_power: 2,
    overlapping: 3,
    pareto_lognormal: 2,
    wavy: 3,
}


def textbook() -> list[TabulatedParent]:
    """Twelve fixed parents that the literature often uses."""
    splice = np.searchsorted(P, 0.1)
    body = np.exp(-0.5 * special.ndtri(P))
    burrs = ((0.25, -0.5), (0.5, -0.25), (0.5, -0.75), (1, -1), (0.75, -1.5), (0.5, -2))
    return [
        *(TabulatedParent("student", 1 / nu, stats.t.isf(P / 2, nu)) for nu in (2, 4)),
        TabulatedParent("frechet", 0.25, (-np.log1p(-P)) ** -0.25),
        *(TabulatedParent("burr", g, np.expm1(r * np.log(P)) ** (-g / r)) for g, r in burrs),
        TabulatedParent("pareto", 0.5, P**-0.5),
        TabulatedParent("log_gamma", 0.5, np.exp(0.5 * special.gammainccinv(2, P))),
        TabulatedParent(
            "spliced", 0.5, np.where(P[splice] > P, body[splice] * (P / P[splice]) ** -0.5, body)
        ),
    ]


def draw(family: Family, random: Random, lightest: float, heaviest: float) -> TabulatedParent:
    gamma = between(random, lightest, heaviest)
    with np.errstate(over="ignore", under="ignore", divide="ignore"):
        quantiles = np.minimum.accumulate(family(random, gamma))
    return TabulatedParent(family.__name__, gamma, quantiles)


def borrowed(family: rho_population.Family, random: Random) -> TabulatedParent:
    """A parent of one of the families that were written for ρ, which choose their own γ."""
    while not 0.13 < (law := rho_population.draw(family, random, 0.2, 3)).gamma < 2.8:
        pass
    beyond_its_table = np.maximum(rho_population.T[0] / P, 1) ** law.gamma
    return TabulatedParent(family.__name__, law.gamma, law.isf(P) * beyond_its_table)


def population(families: dict[Family, float], size: int, seed: int) -> list[TabulatedParent]:
    """About `size` parents with γ from 0.2 to 2, each family in its share."""
    random, total = np.random.default_rng(seed), sum(families.values())
    return [
        draw(family, random, 0.2, 2)
        for family, share in families.items()
        for _ in range(max(round(size * share / total), 1))
    ]
