"""A parent whose values come from either of two others."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from evtcore.arrays import Floats
from evtcore.parameters import Parameter
from evtcore.parents.base import Local, Parent, checked_parent, uniforms
from evtcore.parents.derived import Deduced, Derived
from evtcore.parents.expansion import Expansion, Truths

SHARE = Parameter("share", "share", "", low=0, high=1)

# The chances at which each part's quantiles are tabulated, to bracket those of the mixture.
_ODDS = np.r_[np.arange(-36, -12), np.arange(-12, 18, 0.05), np.arange(18, 709)]
_CHANCES = np.r_[1, 1 / (1 + np.exp(_ODDS)), 0]


@dataclass(frozen=True)
class Mixture(Deduced):
    """Simulate from two parents at once, as when a few claims of another kind are in the data.

    Parameters
    ----------
    first, second : Parent
        The two laws.
    share : float, default 0.5
        The chance that a value comes from `second`, from 0 to 1.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C. The heavier tail gives γ, however small its share.

    Notes
    -----
    P(X > x) = (1 − share)·P(first > x) + share·P(second > x).

    If the heavier part has the share w and the truths γ, ρ and C, and the other has the index
    γ′ > 0, the mixture has the scale C·w^γ and the larger of ρ and 1 − γ/γ′. Parts of equal γ
    pool their scales, and have the larger ρ. Where two terms cancel, ρ is that of the next. A truth
    is NaN where it does not exist, or where too little is known of a `Custom` law to tell.

    Examples
    --------
    >>> import evtcore as evt
    >>> light, heavy = evt.parents.Pareto(gamma=0.25), evt.parents.Pareto(gamma=0.5)
    >>> parent = evt.parents.Mixture(light, heavy, share=0.04)
    >>> parent.gamma, parent.rho, parent.scale
    (0.5, -1.0, 0.2)
    """

    first: Parent
    second: Parent
    _: KW_ONLY
    share: float = 0.5

    parameters = (SHARE,)

    def __post_init__(self) -> None:
        super().__post_init__()
        first, second = checked_parent(self.first), checked_parent(self.second)
        self.describe_as(
            first,
            title=f"{first.title} mixed with {second.title}",
            summary="The heavier tail gives γ, but may show only at thresholds out of reach.",
            formula=r"P(X>x)=(1-w)\,P(X_1>x)+w\,P(X_2>x)",
        )

    @property
    def label(self) -> str:
        second = self.second.label
        second = f"[{second}]" if isinstance(self.second, Derived | Mixture) else second
        return f"{self.first.label} mixed with {100 * self.share:g}% {second}"

    @property
    def tuning(self) -> str:
        return ", ".join(filter(None, [self.first.tuning, self.second.tuning, super().tuning]))

    @property
    def _parts(self) -> list[tuple[float, Parent]]:
        both = (1 - self.share, self.first), (self.share, self.second)
        return [(weight, part) for weight, part in both if weight]

    @property
    def _sole(self) -> Parent | None:
        """The part whose law this is, if nothing else is in it."""
        parts = {part for _, part in self._parts}
        return parts.pop() if len(parts) == 1 else None

    @property
    def dependent(self) -> bool:
        return any(part.dependent for _, part in self._parts)

    @cached_property
    def truths(self) -> Truths:
        first, second = self.first, self.second
        if self._sole:
            return self._sole.truths
        if not (first.gamma <= 0 and second.gamma <= 0):
            return self.expansion().truths()
        if (ends := (first.isf(0), second.isf(0)))[0] != ends[1]:
            return Truths(*(first if ends[0] > ends[1] else second).truths[:2])
        if first.gamma != second.gamma:
            return Truths()
        return Truths(first.gamma, 0.0 if first.rho == second.rho == 0 else math.nan)

    def expansion(self) -> Expansion:
        if self._sole:
            return self._sole.expansion()
        return self.first.expansion().mixed(self.second.expansion(), self.share)

    def _sf(self, x: Floats) -> Floats:
        return sum((weight * part._sf(x) for weight, part in self._parts), np.zeros(x.shape))

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Values from one end of the law to the other, and their falling chances."""
        x = np.unique([part._isf(_CHANCES) for _, part in self._parts])
        x = x[~np.isnan(x)]
        return x, np.minimum.accumulate(np.nan_to_num(self._sf(x)))

    def _isf(self, p: Floats) -> Floats:
        from scipy.optimize.elementwise import find_root

        if self._sole:
            return self._sole._isf(p)
        x, chances = self._table
        above = np.searchsorted(-chances, -p).clip(max=x.size - 1)
        low, high = x[np.maximum(above - 1, 0)], x[above]
        found = find_root(
            lambda x, p: self._sf(x.ravel()).reshape(x.shape) / p - 1,
            (low, high),
            args=(p,),
            tolerances={"xrtol": 1e-14, "fatol": 1e-14},
        )
        return np.select([np.isnan(p), p == 0, found.success], [p, x[-1], found.x], high)

    def _local(self, p: float, u: float) -> Local:
        if self._sole:
            return self._sole._local(p, u)
        # The density and its first two derivatives are the sums of those of the parts.
        sums = np.zeros(3)
        for weight, part in self._parts:
            if 0 < (chance := part.sf(u)) < 1:
                _, sigma, a, b = np.array(part.local(chance))
                q = (a + part.gamma + 1) / sigma
                dq = (b / sigma - q * (a + part.gamma)) / sigma
                sums += weight * chance / sigma * np.array([1, q, q * q - dq])
        q = sums[1] / sums[0]
        return self._from_density(p, u, np.log(sums[0]), q, q * q - sums[2] / sums[0])

    def _rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        if self.share in (0, 1):
            return self._parts[0][1]._rows(bits, count, n)
        # Three streams, so that a shorter sample is the start of a longer one.
        choice, first, second = map(np.random.PCG64, bits.random_raw(3))
        return np.where(
            uniforms(choice, count * n).reshape(count, n) < self.share,
            self.second._rows(second, count, n),
            self.first._rows(first, count, n),
        )
