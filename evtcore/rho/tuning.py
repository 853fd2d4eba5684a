"""Every number that defines an estimator of ρ, whether or not the estimator exists.

Sliders pass through settings that have no inverse, so the dashboard needs to hold, describe and
repair those. `RhoEstimator` is the subclass that admits only settings that work.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from evtcore import limits
from evtcore.arrays import Bools, Floats
from evtcore.core.kernels import ExcessKernel, Kernel, SpacingKernel
from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter, signed
from evtcore.rho.ratios import invertible, sign_fault

FAMILIES = {"spacings": "Log-spacings", "excesses": "Log-excesses"}
SUBSCRIPTS = "₁₂₃₄₅₆₇₈"

TAU = Parameter("tau", "τ", "weight by rank", 1, limits.MAX_TAU, track=(1, 5))
ALPHA = Parameter(
    "alpha", "α", "power of the log-excesses", 0, limits.MAX_ALPHA, open_low=True, track=(0.5, 4)
)
ZETA = Parameter("zeta", "ζ", "power of a pair", 0, limits.MAX_ZETA, track=(0, 4))
THETA = Parameter("theta", "θ", "power of the statistics", 0, limits.MAX_ZETA, track=(0, 2))
DELTA = Parameter("delta", "δ", "weight of the second ratio", 0, limits.MAX_DELTA, track=(0, 4))

# A negative derived ζ is a setting without an estimator, which `fault` explains.
_ANY_ZETA = replace(ZETA, low=-np.inf)
_TAU_OFFSETS = (0, 0.5, 0.5, 0.75, 0.25, 0.5, 0.5, 0.75)
_ALPHA_OFFSETS = (0, 1, 1, 2, 1, 2, 0, 1)


class Sliders(NamedTuple):
    """The four linked sliders. The log-spacing family has no α, and keeps it at 1."""

    tau: float
    theta: float
    alpha: float
    delta: float


@lru_cache(maxsize=256)
def _tidy(*numbers: float) -> tuple[float, ...]:
    """Round away the dust of float arithmetic: 0.01 + (0.04 − 0.05) must be 0, not −2e-18."""
    return tuple(round(number, 12) + 0.0 for number in numbers)


def _checked(parameter: Parameter, values: object, count: int) -> tuple[float, ...]:
    if (
        type(values) is tuple
        and len(values) == count
        and all(type(value) is float and parameter.allows(value) for value in values)
    ):
        return values
    if not isinstance(values, tuple | list | np.ndarray) or np.shape(
        np.asarray(values, dtype=object)
    ) != (count,):
        raise InputError(f"{parameter.name} is {quoted(values)}; give a list of {count} numbers.")
    return tuple(
        replace(parameter, symbol=parameter.symbol + subscript).check(value)
        for subscript, value in zip(SUBSCRIPTS, values, strict=False)
    )


@lru_cache(maxsize=256)
def _kernels(tau: tuple[float, ...], alpha: tuple[float, ...] | None) -> tuple[Kernel, ...]:
    if alpha is None:
        return tuple(map(SpacingKernel, tau))
    return tuple(map(ExcessKernel, tau, alpha))


@lru_cache(maxsize=1_024)
def _phi_fault(tau: tuple[float, ...], alpha: tuple[float, ...] | None, delta: float) -> str:
    kernels = _kernels(tau, alpha)
    if invertible(kernels, np.array([delta]))[0]:
        return ""
    return sign_fault(kernels, delta > 0) or (
        "φ is not strictly monotone, so it has no inverse and one Z fits more than one ρ"
    )


@dataclass(frozen=True, kw_only=True)
class Tuning:
    family: str
    tau: tuple[float, ...]
    zeta: tuple[float, ...]
    delta: float
    alpha: tuple[float, ...] | None = None

    @classmethod
    def of(cls, other: Tuning) -> Self:
        return cls(
            family=other.family,
            tau=other.tau,
            zeta=other.zeta,
            delta=other.delta,
            alpha=other.alpha,
        )

    @classmethod
    def linked(cls, family: str, sliders: Sliders) -> Self:
        """The setting of the four linked sliders."""
        tau, theta = TAU.check(sliders.tau), THETA.check(sliders.theta)
        alpha, delta = ALPHA.check(sliders.alpha), DELTA.check(sliders.delta)
        if family == "spacings":
            return cls(
                family=family,
                tau=_tidy(*(tau + offset for offset in _TAU_OFFSETS)),
                zeta=_tidy(theta, theta * (1 + 2 * delta), 2 * theta, 4 * theta),
                delta=delta,
            )
        return cls(
            family=family,
            tau=_tidy(tau) * 8,
            alpha=_tidy(*(alpha + offset for offset in _ALPHA_OFFSETS)),
            zeta=_tidy(theta * (1 + delta), theta, 2 * theta, theta),
            delta=delta,
        )

    def __post_init__(self) -> None:
        if not isinstance(self.family, str) or self.family not in FAMILIES:
            raise InputError(f'family is {quoted(self.family)}; give "spacings" or "excesses".')
        if self.family == "spacings" and self.alpha is not None:
            raise InputError('The log-spacing family has no α; leave it out, or use "excesses".')
        object.__setattr__(self, "delta", DELTA.check(self.delta))
        object.__setattr__(self, "tau", _checked(TAU, self.tau, 8))
        object.__setattr__(self, "zeta", _checked(_ANY_ZETA, self.zeta, 4))
        if self.family == "excesses":
            object.__setattr__(self, "alpha", _checked(ALPHA, self.alpha, 8))

    @cached_property
    def kernels(self) -> tuple[Kernel, ...]:
        return _kernels(self.tau, self.alpha)

    @property
    def active_kernels(self) -> tuple[Kernel, ...]:
        """The kernels that enter Z. With δ = 0, pairs 3 and 4 take no part."""
        return self.kernels if self.delta else self.kernels[:4]

    @property
    def derived_pair(self) -> int:
        """The index of the ζ that follows from the other three and δ."""
        return 1 if self.family == "spacings" else 0

    def derived_zeta(self, delta: Floats) -> Floats:
        """The derived ζ for each δ, from ζ₁ − ζ₂ = δ·(ζ₃ − ζ₄)."""
        z1, z2, z3, z4 = self.zeta
        gap = delta * (z3 - z4)
        return np.round(z1 - gap if self.family == "spacings" else z2 + gap, 12) + 0.0

    def with_delta(self, delta: float) -> Self:
        """Make the estimator that has the same eight statistics and another δ.

        Parameters
        ----------
        delta : float
            The new power of the second ratio, at least 0.

        Returns
        -------
        RhoEstimator
            The new estimator. To keep ζ₁ − ζ₂ = δ·(ζ₃ − ζ₄), ζ₂ changes for log-spacings, and ζ₁
            for log-excesses.

        Examples
        --------
        >>> import evtcore as evt
        >>> goegebeur = evt.RhoEstimator.preset("goegebeur")
        >>> goegebeur.with_delta(1.5) == evt.RhoEstimator.preset("deme_implicit")
        True
        """
        delta = DELTA.check(delta)
        zeta = list(self.zeta)
        zeta[self.derived_pair] = float(self.derived_zeta(np.array([delta]))[0])
        return replace(self, delta=delta, zeta=tuple(zeta))

    @cached_property
    def sliders(self) -> Sliders | None:
        """Where the four linked sliders give this very setting, if they do anywhere."""
        theta = self.zeta[1 - self.derived_pair]
        guess = Sliders(self.tau[0], theta, self.alpha[0] if self.alpha else 1.0, self.delta)
        try:
            linked = Tuning.linked(self.family, guess)
        except InputError:
            return None
        ours, theirs = (t.tau + t.zeta + (t.alpha or ()) for t in (self, linked))
        same = all(abs(a - b) < 1e-11 for a, b in zip(ours, theirs, strict=True))
        return guess if same else None

    @cached_property
    def fault(self) -> str:
        """Why this setting gives no estimator, or "" if it gives one."""
        z1, z2, z3, z4 = self.zeta
        if min(self.zeta) < 0:
            pair = self.zeta.index(min(self.zeta))
            return f"ζ{SUBSCRIPTS[pair]} would be {signed(min(self.zeta))}, and may not be negative"
        if abs(z1 - z2 - self.delta * (z3 - z4)) > 1e-9 * max(1, *self.zeta):
            needed = signed(self.derived_zeta(np.array([self.delta]))[0])
            return (
                "γ cancels only if ζ₁ − ζ₂ = δ·(ζ₃ − ζ₄), which asks for "
                f"ζ{SUBSCRIPTS[self.derived_pair]} = {needed}"
            )
        return _phi_fault(self.tau, self.alpha, self.delta)

    def usable(self, delta: Floats) -> Bools:
        """For each δ, whether `with_delta` gives an estimator."""
        zeta = self.derived_zeta(delta)
        return (zeta >= 0) & (zeta <= ZETA.high) & invertible(self.kernels, delta)

    def nearest_delta(self) -> float | None:
        """The closest δ, in steps of 0.01, at which these statistics give an estimator."""
        grid = np.arange(int(100 * max(DELTA.track[1], self.delta)) + 1) / 100
        good = grid[self.usable(grid)]
        return float(good[np.round(abs(good - self.delta), 9).argmin()]) if good.size else None
