"""Random parents with a known ρ, or with none, for the prior of `fit_rho` and for scoring it.

A family draws a parent, mostly with the given r = −ρ. Where ρ is tied to γ or fixed, it follows
from the family instead. Of several departures from a power law, the slowest to fade sets ρ.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from evtcore.arrays import Floats

Random = np.random.Generator

# The log-odds of the chance T of exceeding: fine where samples lie, and coarse beyond.
ODDS = np.concatenate([np.linspace(-22, -8, 70, endpoint=False), np.linspace(-8, 9, 426)])
T, LOG_T = special.expit(ODDS), special.log_expit(ODDS)
# ln x/γ, at which a law that is given by its chances is tabulated.
U = 2 * np.sinh(np.arange(-760, 700) / 200)


@dataclass(frozen=True)
class Law:
    """A table of quantiles. `r` is −ρ: 0 for a slow or a light tail, and inf for an exact one."""

    gamma: float
    r: float
    quantiles: Floats  # falling, at the chances T

    @cached_property
    def positive(self) -> float:
        """The share of the values above 0."""
        return float(np.interp(0, -self.quantiles, T)) if self.quantiles[-1] <= 0 else 1.0

    def isf(self, p: Floats | float) -> Floats:
        if self.positive == 1:
            return np.exp(np.interp(special.logit(p), ODDS, np.log(self.quantiles)))
        # In asinh, a power tail is a straight line and negative values are no trouble.
        unit = self.quantiles[np.searchsorted(T, self.positive / 2)]
        return unit * np.sinh(np.interp(special.logit(p), ODDS, np.arcsinh(self.quantiles / unit)))

    def sample(self, random: Random, n: int) -> Floats:
        return self.isf(random.random(n))

    def chances(self, x: Floats) -> Floats:
        """P(X > x) for x > 0, as a power law beyond the table."""
        kept = self.quantiles > 0
        logs, at = np.log(self.quantiles[kept]), np.log(np.maximum(x, 1e-300))
        beyond = np.maximum(at - logs[0], 0) / self.gamma
        return np.exp(np.interp(-at, -logs, LOG_T[kept]) - beyond)


Family = Callable[[Random, float], Law]


def between(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def any_gamma(random: Random) -> float:
    return between(random, 0.15, 1.6)


def sign(random: Random) -> int:
    return 1 if random.random() < 0.5 else -1


def inverted(gamma: float, r: float, chances: Floats) -> Law:
    """The positive part of a law, from its chances of exceeding exp(γ·U)."""
    logs = np.log(np.minimum.accumulate(np.clip(chances / chances[0], 1e-300, 1)))
    return Law(gamma, r, np.exp(gamma * np.interp(-LOG_T, -logs, U)))


def from_slopes(gamma: float, r: float, slope: Floats) -> Law:
    """The law whose −d ln Q/d ln t is γ times `slope`."""
    rises = gamma * (slope[1:] + slope[:-1]) / 2 * np.diff(LOG_T)
    logs = np.append(np.cumsum(rises[::-1])[::-1], 0)
    return Law(gamma, r, np.exp(logs - logs[np.searchsorted(T, 0.5)]))


def power(law: Law, gamma: float) -> Law:
    """The power of the values that has this γ. It leaves ρ as it is."""
    values = np.sign(law.quantiles) * abs(law.quantiles) ** (gamma / law.gamma)
    return Law(gamma, law.r, values)


def light_body(random: Random) -> Floats:
    kind = random.integers(4)
    if kind < 2:
        return np.exp(-between(random, 0.25, 1.2) * special.ndtri(T))
    if kind == 2:
        return (-LOG_T) ** (1 / between(random, 0.7, 3))
    return special.gammainccinv(between(random, 1, 5), T)


def on_a_body(random: Random, tail: Law, share: float) -> Law:
    body = light_body(random)
    joint = np.interp(special.logit(share), ODDS, body)
    top = tail.quantiles / tail.isf(share) * joint
    return replace(tail, quantiles=np.where(share > T, top, body))


def draw(family: Family, random: Random, slowest: float, fastest: float) -> Law:
    """A parent whose −ρ lies in this range, if it has one."""
    while True:
        with np.errstate(all="ignore"):
            law = family(random, between(random, slowest, fastest))
        values = law.quantiles
        sound = np.isfinite(values).all() and (np.diff(values[T < 0.995]) < 0).all()
        if sound and law.positive > 0.2 and (slowest <= law.r <= fastest or law.r in (0, np.inf)):
            return law
