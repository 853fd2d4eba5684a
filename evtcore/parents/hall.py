"""The parent whose γ, ρ and β can all be set."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.parameters import Parameter
from evtcore.parents.base import Local, Parent
from evtcore.parents.heavy import Burr

# At −1 the quantile function is flat at its start, and below that it would fall.
BETA = Parameter("beta", "β", "size of the bias", low=-1, open_low=True, track=(-0.95, 3))


@dataclass(frozen=True)
class Hall(Parent):
    """Simulate from a law of Hall's class, in which the size β of the bias can be set as well.

    Its second-order term is exactly A(t) = γ·β·t^ρ, which is what the asymptotic theory assumes.

    Parameters
    ----------
    gamma : float, default 0.25
        The tail index, above 0.
    rho : float, default -1
        The second-order parameter, below 0.
    beta : float, default 1
        The size of the bias, above −1. Hill is too high for β > 0, and too low for β < 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, of which C is exp(−γβ/ρ). At β = 0 the law is Pareto, and ρ has no
        effect on it.

    Notes
    -----
    The value exceeded with probability 1/t is U(t) = t^γ·exp(γβ·(t^ρ − 1)/ρ), for t ≥ 1.

    References
    ----------
    Hall (1982), for the class.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Hall(gamma=0.5, rho=-1, beta=2)
    >>> round(parent.scale, 4), round(parent.isf(0.25), 4)
    (2.7183, 4.234)
    """

    gamma: float = 0.25
    rho: float = -1.0
    beta: float = 1.0

    name = "hall"
    place = 8
    title = "Hall's class"
    summary = "γ, ρ and the size β of the bias can all be set. At β = 0 it is an exact power law."
    formula = r"P\big(X>t^\gamma e^{\gamma\beta(t^\rho-1)/\rho}\big)=1/t"
    parameters = (*Burr.parameters, BETA)

    @property
    def scale(self) -> float:
        with np.errstate(over="ignore", under="ignore"):
            return float(np.exp(-self.gamma * self.beta / self.rho))

    def _further_terms(self) -> list[float]:
        r, w = -1 / self.rho, -self.beta  # the series of a power of Lambert's W
        return [r * (r + 2) * w * w / 2, r * (r + 3) * (r + 3) * w * w * w / 6]

    def _rise(self, log_t: Floats) -> Floats:
        """ln U(t)/γ."""
        return log_t + self.beta * np.expm1(self.rho * log_t) / self.rho

    def _isf(self, p: Floats) -> Floats:
        return np.exp(self.gamma * self._rise(-np.log(p)))

    def _sf(self, x: Floats) -> Floats:
        rise = np.log(np.maximum(x, 1)) / self.gamma
        # The curve bends one way only, so from its asymptote Newton's steps never overshoot.
        log_t = np.maximum(rise + self.beta / self.rho, 0)
        for _ in range(100):
            step = (self._rise(log_t) - rise) / (1 + self.beta * np.exp(self.rho * log_t))
            log_t -= step
            if not (abs(step) > 1e-14 * (1 + log_t)).any():
                break
        return np.select([rise == 0, np.isinf(rise)], [1, 0], np.exp(-np.maximum(log_t, 0)))

    def _local(self, p: float, u: float) -> Local:
        gamma, rho, w = self.gamma, self.rho, self.beta * p**-self.rho
        a, b = w * (gamma + rho / (1 + w)), rho * w * (gamma + rho / (1 + w) ** 2)
        return Local(u, gamma * u * (1 + w), a, b)
