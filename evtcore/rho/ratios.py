"""The two ratios that φ is made of, and the test that φ has an inverse.

With D_p the difference between the biases of the two kernels of pair p, φ is a constant times
(D₁/D₂)·(D₄/D₃)^δ. The ratios depend on the kernels alone, so θ and δ reuse them.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from evtcore.arrays import Bools, Floats, frozen
from evtcore.core.kernels import ExcessBiases, ExcessKernel, Kernel

# φ is tabulated at ρ = −10^s for s = −6, −5.99, …, 6, and tested at s = −4, −3.98, …, 4.
TABLE_LOG_SIZE = frozen(np.linspace(-6, 6, 1_201) * np.log(10))
TABLE_RHO = frozen(-np.exp(TABLE_LOG_SIZE))
TESTED = slice(200, 1_001, 2)

_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Table:
    """A ratio on TABLE_RHO: its shape, the rounding error of that, and the signs of both D."""

    shape: Floats
    noise: Floats
    signs: Floats


@dataclass(frozen=True)
class Ratio(ABC):
    """(b₁ − b₂)/(b₃ − b₄) for four kernels, written as `constant`·exp(shape(ρ))."""

    kernels: tuple[Kernel, ...]

    @property
    @abstractmethod
    def constant(self) -> float: ...

    @property
    @abstractmethod
    def table(self) -> Table: ...

    @abstractmethod
    def differences(self, rho: Floats) -> tuple[Floats, Floats]:
        """The numerator and the denominator."""

    @abstractmethod
    def shape(self, rho: Floats) -> tuple[Floats, Floats]:
        """The shape and its derivative in ρ."""

    @abstractmethod
    def ends(self) -> Floats:
        """The shape's limits as ρ → −∞ and as ρ → 0; NaN where the constants do not tell."""

    @cached_property
    def keeps_sign(self) -> bool:
        signs = self.table.signs[:, TESTED]
        return bool((signs == signs[:, :1]).all() and signs.all())


@dataclass(frozen=True)
class _SpacingRatio(Ratio):
    """The ratio for four log-spacing kernels.

    Here the ratio factorises, and no difference has to be taken.
    """

    @cached_property
    def _exponents(self) -> dict[float, int]:
        """The power of each factor (τ − ρ) that does not cancel."""
        net: dict[float, int] = {}
        for kernel, power in zip(self.kernels, (-1, -1, 1, 1), strict=True):
            net[kernel.tau] = net.get(kernel.tau, 0) + power
        return {tau: power for tau, power in net.items() if power}

    @property
    def constant(self) -> float:
        a, b, c, d = (kernel.tau for kernel in self.kernels)
        return (a - b) / (c - d)

    @cached_property
    def table(self) -> Table:
        noise = _EPSILON * sum(np.log1p(-kernel.tau / TABLE_RHO) for kernel in self.kernels)
        signs = np.sign(self.differences(TABLE_RHO))
        return Table(self.shape(TABLE_RHO)[0], np.asarray(noise), signs)

    def differences(self, rho: Floats) -> tuple[Floats, Floats]:
        a, b, c, d = (kernel.tau for kernel in self.kernels)
        return rho * (b - a) / ((a - rho) * (b - rho)), rho * (d - c) / ((c - rho) * (d - rho))

    def shape(self, rho: Floats) -> tuple[Floats, Floats]:
        shape, slope = np.zeros_like(rho), np.zeros_like(rho)
        for tau, power in self._exponents.items():
            x = -tau / rho
            shape += power * np.log1p(x)
            slope += power * x / (tau - rho)
        return shape, slope

    def ends(self) -> Floats:
        return np.array([0.0, sum(p * np.log(tau) for tau, p in self._exponents.items())])


@dataclass(frozen=True)
class _ExcessRatio(Ratio):
    kernels: tuple[ExcessKernel, ...]

    @cached_property
    def _biases(self) -> ExcessBiases:
        return ExcessBiases(self.kernels)

    @property
    def constant(self) -> float:
        return float(self.table.signs[:, TESTED.start].prod())

    @cached_property
    def table(self) -> Table:
        a, b, c, d = self._biases.at(TABLE_RHO)[0]
        # Each b is itself a difference, of terms that agree ever more as τ falls to 1.
        loss = max(1 + 1 / (kernel.tau - 1) if kernel.tau > 1 else 1 for kernel in self.kernels)
        with np.errstate(divide="ignore", invalid="ignore"):
            noise = _EPSILON * loss * (abs((a + b) / (a - b)) + abs((c + d) / (c - d)))
            return Table(np.log(abs((a - b) / (c - d))), noise, np.sign([a - b, c - d]))

    def differences(self, rho: Floats) -> tuple[Floats, Floats]:
        a, b, c, d = self._biases.at(rho)[0]
        return a - b, c - d

    def shape(self, rho: Floats) -> tuple[Floats, Floats]:
        (a, b, c, d), (da, db, dc, dd) = self._biases.at(rho)
        return np.log(abs((a - b) / (c - d))), (da - db) / (a - b) - (dc - dd) / (c - d)

    def ends(self) -> Floats:
        a, b, c, d = (kernel.bias_ends() for kernel in self.kernels)
        with np.errstate(divide="ignore", invalid="ignore"):
            limits = np.log(self.constant * (a - b) / (c - d))
        return np.where(np.minimum(abs(a - b), abs(c - d)) > 1e-12, limits, np.nan)


@lru_cache(maxsize=256)
def _ratio(kernels: tuple[Kernel, ...]) -> Ratio:
    excesses = tuple(kernel for kernel in kernels if isinstance(kernel, ExcessKernel))
    return _ExcessRatio(excesses) if excesses else _SpacingRatio(kernels)


def main_ratio(kernels: tuple[Kernel, ...]) -> Ratio:
    """D₁/D₂."""
    return _ratio(kernels[:4])


def delta_ratio(kernels: tuple[Kernel, ...]) -> Ratio:
    """D₄/D₃, the ratio that δ raises to a power."""
    return _ratio(kernels[6:] + kernels[4:6])


def sign_fault(kernels: tuple[Kernel, ...], with_delta: bool) -> str:
    """Why φ is not defined for all ρ < 0, or "" if it is."""
    for pair in range(4 if with_delta else 2):
        if kernels[2 * pair] == kernels[2 * pair + 1]:
            return f"statistics {2 * pair + 1} and {2 * pair + 2} are the same, so they cancel"
    if not main_ratio(kernels).keeps_sign:
        return "in pair 1 or 2 the two biases cross at some ρ, which gives φ a zero or a pole"
    if with_delta and not delta_ratio(kernels).keeps_sign:
        return "in pair 3 or 4 the two biases cross at some ρ, which gives φ a zero or a pole"
    if with_delta and delta_ratio(kernels).constant < 0:
        return "pairs 3 and 4 differ in opposite directions, so their ratio has no power δ"
    return ""


def tabulate(kernels: tuple[Kernel, ...], delta: Floats, nodes: slice) -> tuple[Floats, Floats]:
    """ln|φ| less a constant, and its rounding error, with one row for each δ."""
    main, weight = main_ratio(kernels).table, delta[:, None]
    if not delta.any():
        return main.shape[nodes] + weight, main.noise[nodes] + weight
    other = delta_ratio(kernels).table
    with np.errstate(invalid="ignore"):  # beyond the tested nodes, a ratio may have a pole
        shape = main.shape[nodes] + weight * other.shape[nodes]
    return shape, main.noise[nodes] + weight * other.noise[nodes]


def advancing(shape: Floats, noise: Floats, direction: Floats) -> Bools:
    """Which steps between nodes go in the given direction.

    Far out, φ can be flatter than float64 resolves. A step back that is within rounding is no
    evidence of a turn.
    """
    with np.errstate(invalid="ignore"):
        return direction * np.diff(shape) > -8 * noise[..., 1:]


def invertible(kernels: tuple[Kernel, ...], delta: Floats) -> Bools:
    """For each δ, whether φ is defined and strictly monotone."""
    return _invertible(kernels, tuple(delta.tolist()))


@lru_cache(maxsize=256)
def _invertible(kernels: tuple[Kernel, ...], deltas: tuple[float, ...]) -> Bools:
    delta = np.array(deltas)
    verdict = np.zeros(delta.size, dtype=bool)
    for with_delta, where in ((False, delta == 0), (True, delta > 0)):
        if where.any() and not sign_fault(kernels, with_delta):
            shape, noise = tabulate(kernels, delta[where], TESTED)
            change = shape[:, -1:] - shape[:, :1]
            monotone = advancing(shape, noise, np.sign(change)).all(axis=1)
            verdict[where] = monotone & (abs(change[:, 0]) > 1e-9)
    return frozen(verdict)
