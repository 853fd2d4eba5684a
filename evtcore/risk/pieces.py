"""Many tails, each a chain of generalized Pareto pieces, on which every measure is exact."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.pot.gpd import hazard

# Slopes further than this factor from the first belong to no tail, and would overflow.
_WIDEST = 300


def _growth(depth: Floats, index: Floats) -> Floats:
    """(e^(index·depth) − 1)/index, also for an endless depth."""
    return np.where(index == 0, depth, np.expm1(index * depth) / index)


@dataclass(frozen=True)
class Pieces:
    """Where each piece begins, by tail and piece. The last piece has no end.

    The chances at which they begin are the same on all the tails. Call the methods with the
    warnings on floating point turned off.
    """

    log_chance: Floats
    value: Floats
    slope: Floats  # −d value/d ln chance
    index: Floats

    @classmethod
    def joining(cls, log_chance: Floats, log_slope: Floats, gamma: Floats, late: Floats) -> Pieces:
        """The tails that rise from 0 with these slopes, and go on with the index γ.

        Each is raised as if it had begun at a log-chance that is `late` higher.
        """
        log_slope, depths = log_slope.clip(-_WIDEST, _WIDEST), -np.diff(log_chance)
        slope, index = np.exp(log_slope), np.diff(log_slope) / depths
        rises = np.cumsum(slope[:, :-1] * _growth(depths, index), axis=1)
        value = (late * slope[:, 0])[:, None] + np.pad(rises, ((0, 0), (1, 0)))
        return cls(log_chance, value, slope, np.column_stack([index, gamma]))

    def quantiles(self, p: float) -> Floats:
        piece = max(int(np.searchsorted(-self.log_chance, -math.log(p), side="right")) - 1, 0)
        depth = self.log_chance[piece] - math.log(p)
        return self.value[:, piece] + self.slope[:, piece] * _growth(depth, self.index[:, piece])

    def log_chances(self, x: float) -> Floats:
        """ln P(X > x). Below its first piece, a tail goes on as an exponential one."""
        piece = np.maximum((self.value <= x).sum(axis=1) - 1, 0)
        at = np.arange(piece.size), piece
        excess = (x - self.value[at]) / self.slope[at]
        depth = np.where(excess > 0, hazard(np.maximum(excess, 0), self.index[at]), excess)
        return np.minimum(self.log_chance[piece] - depth, 0)

    def payments(self, retention: float, width: float) -> Floats:
        """∫ P(X > x) dx from the retention over this width."""
        first = self.log_chances(retention)
        last = self.log_chances(retention + width) if width < math.inf else first - np.inf
        # The difference of two chances would lose all its digits over a very thin layer.
        thin = first - last < 1e-6
        return np.where(thin, width * np.exp((first + last) / 2), self.between(first, last))

    def between(self, log_from: Floats, log_to: Floats) -> Floats:
        """∫ P(X > x) dx between the values that have these two chances."""
        top = np.minimum(log_from[:, None], self.log_chance)
        depth = top - np.maximum(log_to[:, None], np.append(self.log_chance[1:], -np.inf))
        height = self.slope * np.exp(top + self.index * (self.log_chance - top))
        inside = np.where(depth > 0, height * _growth(depth, self.index - 1), 0).sum(axis=1)
        below = np.exp(log_from) - np.exp(np.maximum(log_to, self.log_chance[0]))
        endless = np.isneginf(log_to) & (self.index[:, -1] >= 1)
        return np.where(endless, np.inf, inside + self.slope[:, 0] * np.maximum(below, 0))
