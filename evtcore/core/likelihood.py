"""The generalized Pareto likelihood, reduced to one unknown as by Grimshaw (1993).

Excesses z are in units of the largest, and θ = γ/σ is written as e^s − 1, so that s runs over the
whole line. With G = Σ ln(1 + θz) over all excesses, and E the same over the d uncensored ones,

    ℓ(γ, θ) = −d·ln(γ/θ) − G/γ − E,

which for a given θ is largest at γ = G/d.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints, chunks
from evtcore.cache import lazy
from evtcore.core.roots import bracketed_roots

HIGHEST = 700.0
LOWEST = -30.0
SCAN = 56
_AT_ONCE = 32_768


class Profile(NamedTuple):
    """At each s: the best γ, its σ in units of the largest excess, and their ℓ/d."""

    s: Floats
    gamma: Floats
    sigma: Floats
    height: Floats


def scan_points(low: Floats, high: Floats, count: int) -> Floats:
    """Values of s along a new first axis, closest together near 0."""
    return 4 * np.sinh(np.linspace(np.arcsinh(low / 4), np.arcsinh(high / 4), count))


def off_zero(s: Floats) -> Floats:
    """At s = 0, the exponential law, every formula is 0/0. It is continuous there."""
    return np.where(abs(s) < 1e-10, 1e-10, s)


@dataclass(frozen=True, eq=False)
class Likelihoods:
    """Several sets of excesses, end to end, each in (0, 1].

    An argument s has one entry for each set along its last axis.

    Attributes
    ----------
    sizes
        How many entries of `z` each set has; at least one.
    weights
        How many excesses each entry stands for, if not one.
    exact
        Which entries are not censored, if not all.
    """

    z: Floats
    sizes: Ints
    weights: Floats | None = None
    exact: Bools | None = None

    @lazy
    def _starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def _totals(self, terms: Floats) -> tuple[Floats, Floats]:
        """The sums over each set: of all its terms, and of the exact ones. Overwrites `terms`."""
        if self.weights is not None:
            terms *= self.weights
        total = np.add.reduceat(terms, self._starts, axis=-1)
        if self.exact is None:
            return total, total
        return total, np.add.reduceat(terms * self.exact, self._starts, axis=-1)

    @lazy
    def counts(self) -> tuple[Floats, Floats]:
        """m and d."""
        return self._totals(np.ones(self.z.size))

    def sums(self, s: Floats, *, slopes: bool) -> Floats:
        """G and E, then their derivatives by ln θ if asked for; each over d."""
        theta = np.expm1(s).reshape(-1, self.sizes.size)
        sums = np.empty((4 if slopes else 2, *theta.shape))
        for rows in chunks(len(theta), max(_AT_ONCE // self.z.size, 1)):
            terms = np.repeat(theta[rows], self.sizes, axis=1)
            terms *= self.z
            sums[:2, rows] = self._totals(np.log1p(terms))
            if slopes:
                terms /= terms + 1
                sums[2:, rows] = self._totals(terms)
        return sums.reshape(-1, *s.shape) / self.counts[1]

    def profile(self, s: Floats) -> Profile:
        s = off_zero(s)
        gamma, exact = self.sums(s, slopes=False)
        sigma = gamma / np.expm1(s)
        return Profile(s, gamma, sigma, -np.log(sigma) - 1 - exact)

    def slope(self, s: Floats) -> Floats:
        """The derivative of the profile's height by s."""
        s = off_zero(s)
        gamma, _, rise, exact_rise = self.sums(s, slopes=True)
        return (1 - rise / gamma - exact_rise) / -np.expm1(-s)

    def reach(self) -> tuple[Floats, Floats]:
        """Bounds on the s of any local maximum with γ > −1.

        Such a maximum has e^s > 1/m², and θ < 2(1 + s)·mean(1/z).
        """
        count, exact_count = self.counts
        log_mean = np.log(self._totals(1 / self.z)[0] / exact_count)
        high = log_mean + np.log(log_mean + 8) + 1
        return np.maximum(-2 * np.log(count) - 1, LOWEST), np.minimum(high, HIGHEST)

    def maximum(self) -> Profile:
        """The highest local maximum with γ > −1 of each set, or NaN."""
        with np.errstate(all="ignore"):
            s = scan_points(*self.reach(), SCAN)
            slope, sets = self.slope(s), np.arange(self.sizes.size)
            peaks = (slope[:-1] > 0) & (slope[1:] <= 0)
            best = np.full((4, sets.size), np.nan)
            while (found := peaks.any(axis=0)).any():
                left = peaks.argmax(axis=0)
                peaks[left, sets] = False
                a, b = (left, sets), (left + found, sets)
                peak = self.profile(bracketed_roots(self.slope, s[a], s[b], slope[a], slope[b]))
                better = found & (peak.gamma > -1) & ~(peak.height <= best[-1])
                best[:, better] = np.array(peak)[:, better]
        return Profile(*best)
