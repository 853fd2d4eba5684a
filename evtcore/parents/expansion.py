"""A heavy tail as a sum of powers, from which the truths of a shift or a mixture follow.

A shift moves the origin of each term, and a mixture joins two lists of them. Terms may then cancel,
as when a generalized Pareto law is shifted into an exact power law, so γ, ρ, C and β are read off
only at the end.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

_ORDERS = 4  # of the binomial series that brings a term to the origin 0
_ROUNDING = 1e-12


def same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=_ROUNDING)


class Truths(NamedTuple):
    gamma: float = math.nan
    rho: float = math.nan
    scale: float = math.nan
    beta: float = math.nan


class Term(NamedTuple):
    """weight·((x − origin)/unit)^(−(1 − rho)/gamma), a part of P(X > x).

    A weight or unit that is NaN is not known, but is not 0. A `slow` term has a further factor that
    varies slowly, and its weight is the limit of the two.
    """

    weight: float
    gamma: float
    rho: float
    unit: float
    origin: float = 0.0
    slow: bool = False

    @property
    def power(self) -> float:
        return (1 - self.rho) / self.gamma

    def size(self, unit: float) -> float:
        """The weight that it has in another unit."""
        with np.errstate(all="ignore"):
            return float(self.weight * np.power(np.float64(self.unit) / unit, self.power))

    def about_zero(self) -> Iterator[Term]:
        weight = self.weight
        for j in range(_ORDERS + 1 if self.origin else 1):
            yield self._replace(weight=weight, rho=self.rho - j * self.gamma, origin=0.0)
            weight *= (self.power + j) / (j + 1) * self.origin / self.unit


class Expansion(NamedTuple):
    """The terms of P(X > x), of which none is missing up to the power `complete`.

    It is `exact` if, far enough out, nothing is left over. A light tail has no terms.
    """

    terms: tuple[Term, ...] = ()
    complete: float = math.inf
    exact: bool = False

    @classmethod
    def of(cls, truths: Truths, further: Iterable[float] = ()) -> Expansion:
        """From the truths, and the weights of any `further` terms in the powers 2ρ, 3ρ, …"""
        gamma, rho, scale, beta = truths
        if not gamma > 0:
            return cls(complete=math.inf if gamma <= 0 else 0)
        terms = [Term(1, gamma, 0, scale, slow=rho == 0)]
        if beta == 0:
            return cls(tuple(terms), exact=True)
        weights = [beta / rho, *further] if rho < 0 else []
        terms += [Term(w, gamma, j * rho, scale) for j, w in enumerate(weights, 1)]
        return cls(tuple(terms), terms[-1].power)

    def shifted(self, by: float) -> Expansion:
        moved = (
            term._replace(origin=0.0 if same(term.origin, -by) else term.origin + by)
            for term in self.terms
        )
        return self._replace(terms=tuple(moved))

    def mixed(self, other: Expansion, share: float) -> Expansion:
        parts = (1 - share, self), (share, other)
        return Expansion(
            tuple(t._replace(weight=w * t.weight) for w, part in parts for t in part.terms),
            min(self.complete, other.complete),
            self.exact and other.exact,
        )

    def truths(self) -> Truths:
        if not (self.terms and self.complete):
            return Truths()
        leading, *later = self._by_power()
        gamma, unit = leading[0].gamma, max(term.unit for term in leading)
        with np.errstate(all="ignore"):
            scale = float(unit * np.power(sum(t.size(unit) for t in leading) or np.nan, gamma))
        if any(term.slow for term in leading):
            return Truths(gamma, 0.0, scale)
        if self.exact and not later:
            return Truths(gamma, math.nan, scale, 0.0)
        for group in later:
            first, sizes = group[0], [term.size(scale) for term in group]
            rho = first.rho if first.gamma == gamma else 1 - gamma * first.power
            if any(term.slow for term in group):
                return Truths(gamma, rho, scale)
            if len(group) == 1 or abs(sum(sizes)) > _ROUNDING * max(map(abs, sizes)):
                return Truths(gamma, rho, scale, rho * sum(sizes))
            if not math.isfinite(sum(sizes)):
                break  # they may cancel, or not
        return Truths(gamma, scale=scale)

    def _by_power(self) -> list[list[Term]]:
        """The terms of each power of x, from the heaviest, as far as none is missing."""
        cut = [t.power + _ORDERS for t in self.terms if t.origin]
        last = min([self.complete, *cut]) * (1 + _ROUNDING)
        groups: list[list[Term]] = []
        parts = (t for term in self.terms for t in term.about_zero() if t.power <= last)
        for term in sorted(parts, key=lambda t: t.power):
            if groups and same(groups[-1][0].power, term.power):
                groups[-1].append(term)
            else:
                groups.append([term])
        return groups
