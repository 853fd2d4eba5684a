"""Parents with a power tail: U(t) ≈ C·t^γ is the value exceeded with probability 1/t."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.parameters import Parameter
from evtcore.parents.base import Local, Parent, gamma_variates, positive, uniforms
from evtcore.parents.expansion import Expansion, Term, same

_GAMMA = positive("gamma", "γ", "tail index", (0.05, 2))


@dataclass(frozen=True)
class _BurrType(Parent):
    """U(t) = C·(t^(−ρ) − 1)^(−γ/ρ)."""

    @property
    def beta(self) -> float:
        return 1.0

    def expansion(self) -> Expansion:
        if same(self.rho, -self.gamma):  # a Pareto law that starts at 0
            return Expansion((Term(1, self.gamma, 0, self.scale, -self.scale),), exact=True)
        return super().expansion()

    def _further_terms(self) -> list[float]:
        r = 1 / self.rho
        return [r * (r - 1) / 2, r * (r - 1) * (r - 2) / 6]

    def _sf(self, x: Floats) -> Floats:
        power = -self.rho / self.gamma * np.log(np.maximum(x, 0) / self.scale)
        return np.exp(np.logaddexp(0, power) / self.rho)

    def _isf(self, p: Floats) -> Floats:
        # p^(−γ)·(1 − p^(−ρ))^(−γ/ρ), in which nothing overflows before the result does.
        log_p = np.log(p)
        values = np.multiply(log_p, -self.rho)
        np.log(np.negative(np.expm1(values, out=values), out=values), out=values)
        values /= self.rho
        values += log_p
        values *= -self.gamma
        np.exp(values, out=values)
        return values if self.scale == 1 else self.scale * values

    def _local(self, p: float, u: float) -> Local:
        rest = -np.expm1(-self.rho * np.log(p))
        a = (self.gamma + self.rho) * p**-self.rho / rest
        return Local(u, self.gamma * u / rest, a, self.rho * a / rest)


@dataclass(frozen=True)
class Burr(_BurrType):
    """Simulate from a Burr law, the standard test bed because its γ and ρ can be set apart.

    Parameters
    ----------
    gamma : float, default 0.25
        The tail index, above 0.
    rho : float, default -1
        The second-order parameter, below 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, of which C is 1.

    Notes
    -----
    P(X > x) = (1 + x^(−ρ/γ))^(1/ρ) for x ≥ 0.

    References
    ----------
    Deme, Gardes and Girard (2013), whose simulations use it.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Burr(gamma=0.5, rho=-1)
    >>> parent.gamma, parent.rho, round(parent.sf(3), 6)
    (0.5, -1.0, 0.1)
    """

    gamma: float = 0.25
    rho: float = -1.0

    name = "burr"
    place = 1
    title = "Burr"
    summary = "γ and ρ can be set apart, which makes it the standard test bed."
    formula = r"P(X>x)=\big(1+x^{-\rho/\gamma}\big)^{1/\rho}"
    parameters = (
        _GAMMA,
        Parameter("rho", "ρ", "second order", high=0, open_high=True, track=(-3, -0.05)),
    )

    @property
    def scale(self) -> float:
        return 1.0


@dataclass(frozen=True)
class Burr3(_BurrType):
    """Simulate from a Burr law with three parameters, which give it a scale as well.

    A large λ puts ρ near 0, where the bias of the estimators is slow to fade.

    Parameters
    ----------
    base : float, default 1
        β, the scale of x^c, above 0.
    power : float, default 0.5
        c, the power of x, above 0. The paper calls it τ.
    decay : float, default 8
        λ, the outer power, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are 1/(cλ), −1/λ and β^(1/c).

    Notes
    -----
    P(X > x) = (β/(β + x^c))^λ for x ≥ 0.

    References
    ----------
    Diebolt, Guillou and Worms (2003), for this parametrisation.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Burr3(base=1, power=2, decay=2)
    >>> parent.gamma, parent.rho, round(parent.sf(3), 6)
    (0.25, -0.5, 0.01)
    """

    base: float = 1.0
    power: float = 0.5
    decay: float = 8.0

    name = "burr3"
    place = 7
    title = "Three-parameter Burr"
    summary = "The Burr law with a scale. A large λ puts ρ near 0, where the bias is slow to fade."
    formula = (
        r"P(X>x)=\Big(\frac{\beta}{\beta+x^c}\Big)^\lambda,"
        r"\qquad\gamma=\frac1{c\lambda},\quad\rho=-\frac1\lambda"
    )
    parameters = (
        positive("base", "β", "scale of x to the c", (0.1, 10)),
        positive("power", "c", "power of x", (0.2, 5)),
        positive("decay", "λ", "outer power", (0.5, 15)),
    )

    @property
    def gamma(self) -> float:
        return 1 / self.power / self.decay

    @property
    def rho(self) -> float:
        return -1 / self.decay

    @property
    def scale(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.power(self.base, 1 / self.power))


@dataclass(frozen=True)
class Frechet(Parent):
    """Simulate from a Fréchet law, the limit law of maxima with a heavy tail.

    Parameters
    ----------
    gamma : float, default 0.25
        The tail index, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, of which ρ is −1 and C is 1.

    Notes
    -----
    P(X > x) = 1 − exp(−x^(−1/γ)) for x > 0.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Frechet(gamma=0.5)
    >>> parent.gamma, parent.rho, round(parent.sf(1), 6)
    (0.5, -1.0, 0.632121)
    """

    gamma: float = 0.25

    name = "frechet"
    place = 2
    title = "Fréchet"
    summary = "The limit law of maxima. Its ρ is always −1."
    formula = r"P(X>x)=1-\exp\big(-x^{-1/\gamma}\big)"
    parameters = (_GAMMA,)

    @property
    def rho(self) -> float:
        return -1.0

    @property
    def scale(self) -> float:
        return 1.0

    def _sf(self, x: Floats) -> Floats:
        return -np.expm1(-(abs(np.maximum(x, 0)) ** (-1 / self.gamma)))

    def _isf(self, p: Floats) -> Floats:
        return abs(np.log1p(-p)) ** -self.gamma

    @property
    def beta(self) -> float:
        return 0.5

    def _further_terms(self) -> list[float]:
        return [1 / 6, -1 / 24]

    def _local(self, p: float, u: float) -> Local:
        gamma, z = self.gamma, -np.log1p(-p)
        q = (1 + (1 - z) / gamma) / u
        log_density = np.log(z / (gamma * u)) - z
        return self._from_density(p, u, log_density, q, z / (gamma * u) ** 2 - q / u)


@dataclass(frozen=True)
class Student(Parent):
    """Simulate from Student's t law, which has two heavy tails as returns do.

    About half the values are negative. They are kept, and count in n.

    Parameters
    ----------
    nu : float, default 4
        The degrees of freedom ν, above 0. They need not be whole.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are 1/ν, −2/ν and (ν^(ν/2 − 1)/B(ν/2, ½))^(1/ν).

    Notes
    -----
    The density is proportional to (1 + x²/ν)^(−(ν + 1)/2).

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Student(nu=1)
    >>> parent.gamma, parent.rho, round(parent.sf(1), 6)
    (1.0, -2.0, 0.25)
    """

    nu: float = 4.0

    name = "student"
    place = 3
    title = "Student t"
    summary = "Two heavy tails, like returns. Half the values are negative, and they count in n."
    formula = r"f(x)\propto(1+x^2/\nu)^{-(\nu+1)/2},\qquad\gamma=1/\nu,\quad\rho=-2/\nu"
    parameters = (positive("nu", "ν", "degrees of freedom", (0.5, 10)),)

    @property
    def gamma(self) -> float:
        return 1 / self.nu

    @property
    def rho(self) -> float:
        return -2 / self.nu

    @property
    def _log_beta_function(self) -> float:
        return math.lgamma(self.nu / 2) + math.lgamma(0.5) - math.lgamma((self.nu + 1) / 2)

    @property
    def scale(self) -> float:
        return math.exp(((self.nu / 2 - 1) * math.log(self.nu) - self._log_beta_function) / self.nu)

    @property
    def beta(self) -> float:
        with np.errstate(divide="ignore", over="ignore"):
            return float(self.nu * (self.nu + 1) / (self.nu + 2) / np.square(self.scale))

    def _further_terms(self) -> list[float]:
        nu, first = self.nu, self.beta / self.rho
        step = first * (nu + 2) / (nu + 1) / nu
        return [first * step * (nu + 3) * (nu + 2) / (nu + 4) / 2]

    def _local(self, p: float, u: float) -> Local:
        nu, square = self.nu, self.nu + u**2
        log_density = -(nu + 1) / 2 * np.log(square / nu) - np.log(nu) / 2 - self._log_beta_function
        q, dq = (nu + 1) * u / square, (nu + 1) * (nu - u**2) / square / square
        return self._from_density(p, u, log_density, q, dq)

    def _sf(self, x: Floats) -> Floats:
        from scipy.special import stdtr

        # Out here the power law is exact to rounding, and SciPy's x² would overflow.
        return np.where(x > 1e100, (abs(x) / self.scale) ** -self.nu, stdtr(self.nu, -x))

    def _isf(self, p: Floats) -> Floats:
        from scipy.special import stdtrit

        tail = np.minimum(p, 1 - p)
        power_law = self.scale * tail**-self.gamma
        size = np.where(power_law > 1e9 * (1 + self.nu), power_law, abs(stdtrit(self.nu, tail)))
        return np.where(p > 0.5, -size, size)

    def _draw(self, bits: np.random.BitGenerator, size: int) -> Floats:
        # Bailey's polar method: exact, smooth in ν, and many times faster than inversion.
        radius, angle = uniforms(bits, 2 * size).reshape(size, 2).T
        length = np.sqrt(self.nu * np.expm1(-2 / self.nu * np.log(radius)))
        return length * np.cos(np.pi * angle)


@dataclass(frozen=True)
class GeneralizedPareto(_BurrType):
    """Simulate from a generalized Pareto law with a heavy tail, the limit law of excesses.

    Its ρ is −γ, so Hill is badly biased on it when γ is small.

    Parameters
    ----------
    gamma : float, default 0.25
        The tail index, above 0.
    sigma : float, default 1
        The scale σ of the excesses, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, of which ρ is −γ and C is σ/γ.

    Notes
    -----
    P(X > x) = (1 + γ·x/σ)^(−1/γ) for x ≥ 0.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.GeneralizedPareto(gamma=0.5, sigma=1)
    >>> parent.gamma, parent.rho, round(parent.sf(2), 6)
    (0.5, -0.5, 0.25)
    """

    gamma: float = 0.25
    sigma: float = 1.0

    name = "generalized_pareto"
    place = 4
    title = "Generalized Pareto"
    summary = "The limit law of excesses. Its ρ is −γ, so Hill is badly biased when γ is small."
    formula = r"P(X>x)=(1+\gamma x/\sigma)^{-1/\gamma}"
    parameters = (_GAMMA, positive("sigma", "σ", "scale of the excesses", (0.1, 10)))

    @property
    def rho(self) -> float:
        return -self.gamma

    @property
    def scale(self) -> float:
        return self.sigma / self.gamma

    def _sf(self, x: Floats) -> Floats:
        return np.exp(-np.log1p(np.maximum(x, 0) / self.scale) / self.gamma)

    def _isf(self, p: Floats) -> Floats:
        return self.scale * abs(np.expm1(-self.gamma * np.log(p)))


@dataclass(frozen=True)
class Pareto(Parent):
    """Simulate from an exact power law, on which Hill has no bias at any k.

    Parameters
    ----------
    gamma : float, default 0.25
        The tail index, above 0.
    scale : float, default 1
        The scale C, above 0, which is also the smallest possible value.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, of which ρ is NaN, since an exact power law has no second order.

    Notes
    -----
    P(X > x) = (x/C)^(−1/γ) for x ≥ C.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Pareto(gamma=0.5, scale=10)
    >>> parent.gamma, parent.rho, round(parent.sf(100), 6)
    (0.5, nan, 0.01)
    """

    gamma: float = 0.25
    scale: float = 1.0

    name = "pareto"
    place = 5
    title = "Pareto"
    summary = "An exact power law: Hill has no bias at any k, and there is no ρ to find."
    formula = r"P(X>x)=(x/C)^{-1/\gamma}"
    parameters = (_GAMMA, positive("scale", "C", "scale", (0.1, 10)))

    @property
    def rho(self) -> float:
        return math.nan

    def _sf(self, x: Floats) -> Floats:
        return np.maximum(x / self.scale, 1) ** (-1 / self.gamma)

    def _isf(self, p: Floats) -> Floats:
        return self.scale * p**-self.gamma

    @property
    def beta(self) -> float:
        return 0.0

    def _local(self, p: float, u: float) -> Local:
        return Local(u, self.gamma * u, 0, 0)


@dataclass(frozen=True)
class LogGamma(Parent):
    """Simulate from a log-gamma law, the hard case in which the bias fades only like 1/ln(n/k).

    Parameters
    ----------
    gamma : float, default 0.25
        The tail index, above 0.
    shape : float, default 2
        The shape m of the gamma law, above 0.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, of which ρ is 0 and C is NaN. At m = 1 the law is Pareto, so ρ is NaN
        and C is 1.

    Notes
    -----
    X = exp(γ·G), where G has the gamma law of shape m and scale 1.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.LogGamma(gamma=0.5, shape=2)
    >>> parent.gamma, parent.rho, round(parent.sf(10), 6)
    (0.5, 0.0, 0.056052)
    """

    gamma: float = 0.25
    shape: float = 2.0

    name = "log_gamma"
    place = 6
    title = "Log-gamma"
    summary = "The hard case: ρ = 0, so the bias fades only like 1/ln(n/k), and there is no C."
    formula = r"X=e^{\gamma G},\qquad G\sim\mathrm{Gamma}(m,1)"
    parameters = (_GAMMA, positive("shape", "m", "shape", (0.2, 6)))

    @property
    def rho(self) -> float:
        return math.nan if self.shape == 1 else 0.0

    @property
    def scale(self) -> float:
        return 1.0 if self.shape == 1 else math.nan

    @property
    def beta(self) -> float:
        return 0.0 if self.shape == 1 else math.nan

    def expansion(self) -> Expansion:
        if self.shape >= 1:
            return super().expansion()
        # The factor (ln x)^(m − 1) fades, so in a mixture it leaves the C of a part with equal γ.
        return Expansion((Term(0, self.gamma, 0, 1, slow=True),), 1 / self.gamma)

    def _sf(self, x: Floats) -> Floats:
        from scipy.special import gammaincc

        return gammaincc(self.shape, np.log(np.maximum(x, 1)) / self.gamma)

    def _isf(self, p: Floats) -> Floats:
        from scipy.special import gammainccinv

        return np.exp(self.gamma * gammainccinv(self.shape, p))

    def _draw(self, bits: np.random.BitGenerator, size: int) -> Floats:
        return np.exp(self.gamma * gamma_variates(bits, self.shape, size))

    def _local(self, p: float, u: float) -> Local:
        gamma, m, g = self.gamma, self.shape, np.log(u) / self.gamma
        log_density = (m - 1) * np.log(g) - g - math.lgamma(m) - np.log(gamma * u)
        q = (1 + (1 - (m - 1) / g) / gamma) / u
        return self._from_density(p, u, log_density, q, (m - 1) / (g * gamma * u) ** 2 - q / u)
