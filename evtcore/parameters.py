"""Numbers that callers supply: how they are declared, checked and written."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats
from evtcore.errors import InputError, quoted


def signed(value: float, spec: str = "g") -> str:
    """Format a number with a typographic minus.

    >>> signed(-0.5), signed(-1.0, ".2f"), signed(-0.001, ".2f")
    ('−0.5', '−1.00', '0.00')
    """
    text = format(value, spec)
    return text.replace("-", "−" if text.strip("-0.") else "")


def as_numbers(values: ArrayLike, name: str) -> Floats:
    """A number or an array of any shape as float64."""
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} is {quoted(values)}; give a number or an array.") from None


@dataclass(frozen=True)
class Parameter:
    """A named number with its domain, and the range that a slider for it should offer."""

    name: str
    symbol: str
    meaning: str = ""
    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False
    integer: bool = False
    track: tuple[float, float] = (0.0, 1.0)

    @property
    def domain(self) -> str:
        """The allowed values, in words."""
        spec = ",.0f" if self.integer else ",.12g"
        low, high = signed(self.low, spec), signed(self.high, spec)
        bounds = []
        if math.isfinite(self.low):
            bounds.append(f"above {low}" if self.open_low else f"of at least {low}")
        if math.isfinite(self.high):
            bounds.append(f"below {high}" if self.open_high else f"at most {high}")
        if len(bounds) == 2 and not (self.open_low or self.open_high):
            bounds = [f"from {low} to {high}"]
        return f"a {'whole ' if self.integer else ''}number {' and '.join(bounds)}".strip()

    def allows(self, value: float) -> bool:
        above = value > self.low if self.open_low else value >= self.low
        below = value < self.high if self.open_high else value <= self.high
        return above and below and math.isfinite(value) and not (self.integer and value % 1)

    def check(self, value: object) -> float:
        """Return the value as a float, or raise InputError."""
        if type(value) is float or (isinstance(value, Real) and not isinstance(value, bool)):
            try:
                number = float(value)
            except OverflowError:
                number = math.inf
            if self.allows(number):
                return number + 0.0  # turns −0.0 into 0.0
            shown = signed(number, ".12g")
        else:
            shown = quoted(repr(value))
        raise InputError(f"{self.symbol} is {shown}; give {self.domain}.")


class Tuned:
    """Base of frozen dataclasses whose numeric fields are declared in `parameters`."""

    name: ClassVar[str]  # in links and calls
    place: ClassVar[int]  # in menus; without one, a class comes last
    parameters: tuple[Parameter, ...] = ()

    def __post_init__(self) -> None:
        for parameter in self.parameters:
            object.__setattr__(self, parameter.name, parameter.check(getattr(self, parameter.name)))

    @property
    def values(self) -> dict[str, float]:
        return {p.name: getattr(self, p.name) for p in self.parameters}

    def tuned(self, **values: float) -> Self:
        return replace(self, **values)  # type: ignore[type-var]

    @property
    def tuning(self) -> str:
        """The parameters as text, such as ``γ = 0.25, ρ = −1``."""
        return ", ".join(f"{p.symbol} = {signed(getattr(self, p.name))}" for p in self.parameters)
