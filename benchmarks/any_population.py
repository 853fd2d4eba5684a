"""Random parents with a tail of any kind, for fitting the automatic answer's prior and scoring it.

A kind draws a table of quantiles. Several work on the local index, −d ln(slope)/d ln t, which is
the shape of the generalized Pareto law that fits best around the chance t.
"""

from collections.abc import Callable

import numpy as np
from scipy import special, stats

from benchmarks import populations
from benchmarks.populations import ODDS, P, Random, TabulatedParent
from evtcore.arrays import Floats

DEPTH = -special.log_expit(ODDS)
_NORMAL = -special.ndtri(P)
_JOINED: dict[populations.Family, int] = {
    populations.spliced: 5,
    populations.overlapping: 2,
    populations.broken_power: 1,
}
_SMOOTH: dict[populations.Family, int] = {
    populations.pareto: 4,
    populations.burr: 8,
    populations.log_logistic: 1,
    populations.frechet: 4,
    populations.student: 5,
    populations.inverse_gamma: 1,
    populations.beta_prime: 3,
    populations.log_gamma: 2,
    populations.second_order: 2,
    populations.pareto_lognormal: 1,
}


def _between(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _upwards(rate: Floats) -> Floats:
    """The integral of a rate over the depth −ln t, from the bottom of the table."""
    steps = (rate[1:] + rate[:-1]) / 2 * -np.diff(DEPTH)
    return np.append(np.cumsum(steps[::-1])[::-1], 0)


def log_slopes(quantiles: Floats) -> Floats:
    """ln(−dQ/d ln t) at each chance of the table."""
    return np.log(np.maximum(np.gradient(quantiles, DEPTH), 1e-300))


def _with_index(quantiles: Floats, change: Callable[[Floats], Floats]) -> Floats:
    """The law whose local index is changed by a function of the old one."""
    before = log_slopes(quantiles)
    index = np.gradient(before, DEPTH).clip(-3, 4)
    return _upwards(np.exp(before + _upwards(change(index))))


def _heavy(random: Random, families: dict[populations.Family, int], heaviest: float) -> Floats:
    shares = np.array(list(families.values()))
    family = list(families)[random.choice(shares.size, p=shares / shares.sum())]
    return populations.draw(family, random, 0.17, heaviest).quantiles


def heavy(random: Random) -> Floats:
    return _heavy(random, _SMOOTH, 2.6)


def joined(random: Random) -> Floats:
    """A heavy tail on a body of another law."""
    return _heavy(random, _JOINED, 1.5)


def light(random: Random) -> Floats:
    """The laws of textbooks whose γ is 0."""
    match random.integers(6):
        case 0:
            return _NORMAL
        case 1:
            return DEPTH
        case 2:
            return DEPTH ** (1 / _between(random, 0.6, 4))
        case 3:
            return special.gammainccinv(_between(random, 0.4, 8), P)
        case 4:
            return -np.log(-np.log1p(-P)) if random.random() < 0.6 else -ODDS
    return np.exp(_between(random, 0.1, 0.6) * _NORMAL)


def bounded(random: Random) -> Floats:
    power = _between(random, 0.08, 1.1)
    match random.integers(4):
        case 0:
            return -(P**power)
        case 1:
            return -((-np.log1p(-P)) ** power)
        case 2:
            return -special.betaincinv(1 / power, _between(random, 0.7, 5), P)
    return -np.exp(-power * _NORMAL)


def plain(random: Random) -> Floats:
    """A generalized Pareto law of any shape."""
    return DEPTH * special.exprel(np.clip(random.normal(0.25, 0.4), -1, 2) * DEPTH)


def stretched(random: Random) -> Floats:
    """Lognormal and Weibull laws, whose index falls slowly to 0, at times cut off below."""
    chance = P * (1 if random.random() < 0.6 else _between(random, 0.02, 0.7))
    if random.random() < 0.7:
        return np.exp(-_between(random, 0.4, 2.8) * special.ndtri(chance))
    return (-np.log(chance)) ** (1 / random.uniform(0.25, 0.9))


def tapered(random: Random) -> Floats:
    """A heavy tail that bends to a lighter one."""
    at, width = -np.log(_between(random, 1e-4, 0.05)), _between(random, 0.4, 1.5)
    bent, end = special.expit((DEPTH - at) / width), random.normal(0.05, 0.2)
    return _with_index(heavy(random), lambda index: bent * np.minimum(end - index, 0))


def wandering(random: Random) -> Floats:
    """Any law, whose index forgets where it began and wanders about a small value."""
    start = (heavy, heavy, stretched, light, light, bounded)[random.integers(6)](random)
    forgotten = -np.expm1(-np.maximum(DEPTH - random.uniform(1, 4), 0) / _between(random, 3, 12))
    rates, phases = random.normal(0, 0.6, (8, 1)), random.uniform(0, 2 * np.pi, (8, 1))
    waves = np.cos(rates * DEPTH + phases).sum(axis=0) / 2 * _between(random, 0.06, 0.25)
    end = random.normal(0.1, 0.2)
    return _with_index(start, lambda index: forgotten * (end - index) + waves)


def contaminated(random: Random) -> Floats:
    """A body with a few values from a law of far larger ones."""
    share, spread = _between(random, 0.001, 0.1), _between(random, 0.3, 1.2)
    centre = spread * -special.ndtri(share) + random.uniform(-0.5, 2.5)
    logs, other = np.linspace(-8, 25, 3_000), _between(random, 0.3, 1.5)
    chances = (1 - share) * special.ndtr(-logs / spread)
    chances += share * special.ndtr((centre - logs) / other)
    return np.exp(np.interp(-ODDS, -special.logit(chances.clip(1e-300, 1 - 1e-15)), logs))


Kind = Callable[[Random], Floats]


def light_textbook() -> list[TabulatedParent]:
    """Eight fixed parents whose γ is not above 0."""
    return [
        TabulatedParent("normal", 0, _NORMAL),
        TabulatedParent("exponential", 0, DEPTH),
        TabulatedParent("Weibull 0.75", 0, DEPTH ** (1 / 0.75)),
        TabulatedParent("Weibull 2", 0, DEPTH**0.5),
        TabulatedParent("gamma 3", 0, stats.gamma.isf(P, 3)),
        TabulatedParent("lognormal 0.5", 0, np.exp(0.5 * _NORMAL)),
        TabulatedParent("beta 2, 4", -0.25, stats.beta.isf(P, 2, 4)),
        TabulatedParent("uniform", -1, 1 - P),
    ]
