"""What is known of the record behind a sample, and the step from a return period to a chance."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Floats, ReadOnlyArrays
from evtcore.cache import lazy
from evtcore.parameters import Parameter

YEARS = Parameter("years", "The number of years observed", low=0, open_low=True)

Signs = Literal["given", "losses", "reversed", "absolute"]

_Numbers = TypeVar("_Numbers", float, Floats)


@dataclass(frozen=True, eq=False)
class Observed(ReadOnlyArrays):
    """The dates of a record as it was given, and its length in years if that was stated.

    A sample hands this on to every sample that is made from it, because a remedy that leaves
    values out does not shorten the time in which they were watched for. For the same reason a
    sample of cluster peaks keeps in `count` the number of observations that they stand for.
    `signs` says what negative values mean, where that is known.
    """

    dates: NDArray[np.datetime64] | None = None
    stated: float | None = None
    count: int | None = None
    signs: Signs = "given"

    def _days(self) -> NDArray[np.datetime64]:
        return np.unique(np.array(() if self.dates is None else self.dates, "M8[D]"))

    @lazy
    def years(self) -> float | None:
        """The time observed.

        As stated; else from the first date to the last, plus the mean gap between dates.
        """
        if self.stated is not None or (days := self._days().astype(np.int64)).size < 2:
            return self.stated
        return float(days[-1] - days[0]) * days.size / (days.size - 1) / 365.25

    @lazy
    def gap(self) -> str:
        """A sentence on a stretch without dates that is too long for chance, or ""."""
        if self.stated is not None or (days := self._days()).size < 20:
            return ""
        gaps = np.diff(days).astype(np.int64)
        at = int(gaps.argmax())
        share = gaps[at] / gaps.sum()
        if gaps[at] < 330 or share < max(0.1, 3 * math.log(days.size) / days.size):
            return ""
        return (
            f"No value is dated between {days[at]} and {days[at + 1]}, which is {share:.0%} of the "
            "years covered. If that is a wrong date or a gap in the record, every return level "
            "is too low. Correct the date, or give the years that were really observed."
        )


class Periods(NamedTuple):
    """Return periods for n values: in years, or in observations if `years` is None.

    If the values are cluster peaks, `observations` is the number that they stand for.
    """

    n: int
    years: float | None
    observations: int | None = None

    @property
    def share(self) -> float:
        """How many values there are to one observation."""
        return self.n / (self.observations or self.n)

    @property
    def unit(self) -> str:
        return "years" if self.years else "observations"

    @property
    def rate(self) -> float:
        """How many values there are to one unit."""
        return self.n / self.years if self.years else self.share

    def chance(self, period: _Numbers) -> _Numbers:
        """The chance, for one value, of an event that comes once in this period."""
        return 1 / (period * self.rate)

    def period(self, chance: _Numbers) -> _Numbers:
        """The inverse of `chance`, which is its own."""
        return self.chance(chance)
