"""A parent from a law that the user brings."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter
from evtcore.parents.base import Local, positive
from evtcore.parents.derived import Deduced
from evtcore.parents.expansion import Truths

_TRUTHS = (
    Parameter("gamma", "γ"),
    Parameter("rho", "ρ", high=0),
    positive("scale", "C", "", (0, 1)),
)
_TRIED = 1 / (1 + np.exp(np.linspace(16, -16, 257)))
_DRAWN = 2.0**-53  # no uniform is nearer to 0 or 1
_STEPS = np.arange(-3, 4)


def _method(law: object, *names: str) -> Callable[[Floats], Any] | None:
    return next(filter(callable, (getattr(law, name, None) for name in names)), None)


def _scipy_call(law: Any) -> str:
    """The call that makes a frozen law of `scipy.stats`, such as ``lomax(3)``, or ""."""
    if not type(getattr(law, "dist", None)).__module__.startswith("scipy."):
        return ""
    given = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
    return f"{law.dist.name}({', '.join(given)})"


class Custom(Deduced):
    """Simulate from a law of your own.

    Parameters
    ----------
    law : object or callable
        Anything with a method `isf` or `iccdf`, such as a frozen law of `scipy.stats`. Or a
        function that takes an array of chances p, and returns the value that is exceeded with each.
    gamma, rho, scale : float, optional
        The true γ, ρ and C, as far as you know them. They are taken on trust.
    name : str, default "custom"
        A short name. In the dashboard, a plugin's parent goes by the name of its variable instead.
    title : str, optional
        What menus, charts and tables call it. By default that comes from the name or the law.

    Attributes
    ----------
    gamma, rho, scale : float
        The truths as given, and otherwise NaN. A study measures no error from a truth that is NaN.

    Raises
    ------
    InputError
        If the quantiles do not fall as p rises, or the law raises or returns the wrong shape.

    Notes
    -----
    A sample is isf(U), for independent U that are uniform on (0, 1), so the law's own random
    numbers are not used. Without a method `sf` or `ccdf`, P(X > x) is found by bisection.

    Examples
    --------
    >>> import evtcore as evt
    >>> from scipy import stats
    >>> parent = evt.parents.Custom(stats.lomax(2), gamma=0.5, rho=-0.5, scale=1)
    >>> parent.label, round(parent.isf(0.01), 6)
    ('lomax(2)', 9.0)
    >>> round(evt.parents.Custom(lambda p: p**-0.5, gamma=0.5).sf(10), 6)
    0.01
    """

    law: Any

    def __init__(
        self,
        law: Any,
        *,
        gamma: float | None = None,
        rho: float | None = None,
        scale: float | None = None,
        name: str = "custom",
        title: str | None = None,
    ) -> None:
        if not (_method(law, "isf", "iccdf") or callable(law)):
            raise InputError(
                f"{quoted(law)} is not a law; give a frozen law of scipy.stats, such as "
                "stats.lomax(3), or a function from chances p to the values exceeded with them."
            )
        if not isinstance(name, str) or not isinstance(title, str | None):
            raise InputError(f"name is {quoted(name)} and title {quoted(title)}; give texts.")
        truths = (
            math.nan if x is None or (isinstance(x, float) and math.isnan(x)) else p.check(x)
            for p, x in zip(_TRUTHS, (gamma, rho, scale), strict=True)
        )
        own = _scipy_call(law) or getattr(law, "__name__", type(law).__name__)
        usual = name if name != "custom" else "Custom" if own == "<lambda>" else own
        self.__dict__.update(
            law=law,
            truths=Truths(*truths),
            name=name,
            title=title or usual,
            summary="A law of your own, with the truths that were given for it.",
            formula="",
        )
        with np.errstate(all="ignore"):
            self._check_falling(self._isf(_TRIED))

    def __repr__(self) -> str:
        known = (f", {k}={v}" for k, v in self.truths._asdict().items() if not math.isnan(v))
        return f"Custom(<{self.title}>{''.join(known)})"

    def _key(self) -> tuple[object, ...]:
        return id(self.law), repr(self), self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Custom) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _check_falling(self, x: Floats) -> None:
        rises = np.flatnonzero(np.diff(x) > 1e-9 * abs(x[1:]))
        if not rises.size and x[0] > x[-1]:
            return
        low, high = (rises[0], rises[-1] + 1) if rises.size else (0, -1)
        high = high if x[high] >= x[low] else low + 1
        raise InputError(
            f"The quantiles of {quoted(self.title)} do not fall as p rises: they are {x[low]:.4g} "
            f"at p = {_TRIED[low]:.7g} and {x[high]:.4g} at p = {_TRIED[high]:.7g}. Here p is the "
            "chance of exceeding, so turn a ppf round with lambda p: ppf(1 - p)."
        )

    def _ask(self, function: Callable[[Floats], Any], given: Floats, symbol: str) -> Floats:
        cure = f"it must take an array of {symbol} and return one real number for each"
        try:
            found = np.asarray(function(given.copy()))
        except Exception as error:
            cause = quoted(f"{type(error).__name__}: {error}", 200)
            raise InputError(f"The law {quoted(self.title)} raised {cause}; {cure}.") from error
        if found.dtype.kind not in "fiu":
            raise InputError(f"The law {quoted(self.title)} returned {quoted(found)}; {cure}.")
        if found.shape != given.shape:
            raise InputError(
                f"The law {quoted(self.title)} returned the shape {found.shape} for "
                f"{given.size:,} values; {cure}."
            )
        return found.astype(np.float64)

    def _isf(self, p: Floats) -> Floats:
        x = self._ask(_method(self.law, "isf", "iccdf") or self.law, p, "chances p")
        if (missing := np.isnan(x) & (p >= _DRAWN) & (p <= 1 - _DRAWN)).any():
            raise InputError(
                f"The law {quoted(self.title)} returned NaN at p = {p[missing][0]:.3g}; check its "
                "parameters, since every p between 0 and 1 needs a value."
            )
        return x

    def _sf(self, x: Floats) -> Floats:
        if own := _method(self.law, "sf", "ccdf"):
            return self._ask(own, x, "values x")
        # Floats from 0 to 1 are in the order of their bits, so halving those finds the last digit.
        low, high = (np.full(x.shape, end).view(np.int64) for end in (0.0, 1.0))
        while (high - low > 1).any():
            middle = (low + high + 1) // 2
            beyond = self._isf(middle.view(np.float64)) > x
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        return np.select([np.isnan(x), low == 0], [x, 0], high.view(np.float64))

    def _local(self, p: float, u: float) -> Local:
        step = min(0.02, -math.log(p) / 50) if 0 < p < 1 else math.nan
        rises = self._isf(p * np.exp(-step * _STEPS)) - u
        _, first, second, third = np.linalg.solve(np.vander(_STEPS, increasing=True), rises)[:4]
        shape = 2 * second / first / step
        return Local(u, first / step, shape - self.gamma, 6 * third / first / step**2 - shape**2)
