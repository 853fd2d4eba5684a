"""A number with its interval."""

from __future__ import annotations

from dataclasses import dataclass, field

from evtcore.console import printable


@printable
@dataclass(frozen=True, repr=False)
class Estimate:
    """Hold one estimated number, with its interval and any caveat.

    Printing it shows the caveat too. Two estimates are equal if their three numbers are.

    Attributes
    ----------
    value : float
        The estimate.
    lower, upper : float
        The ends of its interval, or NaN where there is no interval.
    note : str
        What a reader must know before using the number. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.fit_tail([(1001 / i) ** 1.5 for i in range(1, 1001)], 100)
    >>> round(fit.gamma.value, 2), round(fit.gamma.lower, 2), round(fit.gamma.upper, 2)
    (1.47, 1.18, 1.75)
    >>> print(fit.expected_shortfall(0.01))
    Estimate(value=inf, lower=nan, upper=inf, note='With gamma >= 1 the mean is infinite.')
    """

    value: float
    lower: float
    upper: float
    note: str = field(default="", compare=False)

    def __repr__(self) -> str:
        note = f", note={self.note!r}" if self.note else ""
        return f"Estimate(value={self.value!r}, lower={self.lower!r}, upper={self.upper!r}{note})"
