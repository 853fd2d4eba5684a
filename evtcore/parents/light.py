"""Parents whose tail is lighter than any power: γ = 0, ρ = 0, and there is no C."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.parents.base import Local, Parent, gamma_variates, positive

_SHAPE = positive("shape", "m", "shape", (0.2, 6))
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True)
class _Light(Parent):
    @property
    def gamma(self) -> float:
        return 0.0

    @property
    def rho(self) -> float:
        return 0.0

    @property
    def scale(self) -> float:
        return math.nan


@dataclass(frozen=True)
class Weibull(_Light):
    """Simulate from a Weibull law, whose tail is not heavy.

    Below m = 1 it nevertheless looks heavy at any threshold within reach.

    Parameters
    ----------
    shape : float, default 2
        The shape m, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are 0, 0 and NaN, since the tail is lighter than any power.

    Notes
    -----
    P(X > x) = exp(−x^m) for x ≥ 0.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Weibull(shape=2)
    >>> parent.gamma, parent.rho, round(parent.sf(1), 6)
    (0.0, 0.0, 0.367879)
    """

    shape: float = 2.0

    name = "weibull"
    place = 10
    title = "Weibull"
    summary = "Not heavy: γ = 0. Below m = 1 it looks heavy at any threshold within reach."
    formula = r"P(X>x)=e^{-x^m}"
    parameters = (_SHAPE,)

    def _sf(self, x: Floats) -> Floats:
        return np.exp(-(np.maximum(x, 0) ** self.shape))

    def _isf(self, p: Floats) -> Floats:
        return abs(np.log(p)) ** (1 / self.shape)

    def _local(self, p: float, u: float) -> Local:
        t = -np.log(p)
        a = (1 / self.shape - 1) / t
        return Local(u, u / (self.shape * t), a, -a / t)


@dataclass(frozen=True)
class Normal(_Light):
    """Simulate from the standard normal law, with both tails kept.

    The shape of its excesses approaches γ = 0 very slowly, from below.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are 0, 0 and NaN, since the tail is lighter than any power.

    Notes
    -----
    The density is exp(−x²/2)/√(2π).

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Normal()
    >>> parent.gamma, parent.rho, round(parent.sf(1.96), 6)
    (0.0, 0.0, 0.024998)
    """

    name = "normal"
    place = 12
    title = "Normal"
    summary = "Not heavy: γ = 0, which its excesses approach very slowly, from below."
    formula = r"f(x)=e^{-x^2/2}/\sqrt{2\pi}"

    def _sf(self, x: Floats) -> Floats:
        from scipy.special import ndtr

        return ndtr(-x)

    def _isf(self, p: Floats) -> Floats:
        from scipy.special import ndtri

        return 0.0 - ndtri(p)

    def _local(self, p: float, u: float) -> Local:
        return self._from_density(p, u, -(u**2) / 2 - _LOG_ROOT_TWO_PI, u, 1)


@dataclass(frozen=True)
class LogNormal(_Light):
    """Simulate from a lognormal law, which has γ = 0 and yet passes for heavy in any real sample.

    Parameters
    ----------
    sigma : float, default 1
        The standard deviation σ of the logarithm, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are 0, 0 and NaN, since the tail is lighter than any power.

    Notes
    -----
    X = exp(σ·Z), where Z is standard normal.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.LogNormal(sigma=1)
    >>> parent.gamma, parent.rho, round(parent.sf(1), 6)
    (0.0, 0.0, 0.5)
    """

    sigma: float = 1.0

    name = "lognormal"
    place = 9
    title = "Lognormal"
    summary = "γ = 0, yet in any real sample it passes for a heavy tail."
    formula = r"X=e^{\sigma Z},\qquad Z\sim N(0,1)"
    parameters = (positive("sigma", "σ", "spread of the logarithm", (0.1, 3)),)

    def _sf(self, x: Floats) -> Floats:
        return Normal().sf(np.log(np.maximum(x, 0)) / self.sigma)

    def _isf(self, p: Floats) -> Floats:
        return np.exp(self.sigma * Normal().isf(p))

    def _local(self, p: float, u: float) -> Local:
        sigma, z = self.sigma, Normal().isf(p)
        log_density = -(z**2) / 2 - _LOG_ROOT_TWO_PI - np.log(sigma * u)
        q = (1 + z / sigma) / u
        return self._from_density(p, u, log_density, q, 1 / (sigma * u) ** 2 - q / u)


@dataclass(frozen=True)
class Gamma(_Light):
    """Simulate from a gamma law of scale 1, whose excesses are soon close to exponential.

    Parameters
    ----------
    shape : float, default 2
        The shape m, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are 0, 0 and NaN, since the tail is lighter than any power.

    Notes
    -----
    The density is x^(m − 1)·exp(−x)/Γ(m) for x > 0.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Gamma(shape=2)
    >>> parent.gamma, parent.rho, round(parent.sf(1), 6)
    (0.0, 0.0, 0.735759)
    """

    shape: float = 2.0

    name = "gamma"
    place = 11
    title = "Gamma"
    summary = "Not heavy: γ = 0, and its excesses are soon close to exponential."
    formula = r"f(x)=x^{m-1}e^{-x}/\Gamma(m)"
    parameters = (_SHAPE,)

    def _sf(self, x: Floats) -> Floats:
        from scipy.special import gammaincc

        return gammaincc(self.shape, np.maximum(x, 0))

    def _isf(self, p: Floats) -> Floats:
        from scipy.special import gammainccinv

        return gammainccinv(self.shape, p)

    def _draw(self, bits: np.random.BitGenerator, size: int) -> Floats:
        return gamma_variates(bits, self.shape, size)

    def _local(self, p: float, u: float) -> Local:
        m = self.shape
        log_density = (m - 1) * np.log(u) - u - math.lgamma(m)
        return self._from_density(p, u, log_density, 1 - (m - 1) / u, (m - 1) / u**2)
