"""What is known of the record behind a sample, and the step from a return period to a chance."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from evtcore.arrays import Floats, ReadOnlyArrays
from evtcore.cache import lazy
from evtcore.coverage import Coverage, Dates, coverage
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
    `signs` says what negative values mean, where that is known. `blanks` are the dates of rows
    that say that nothing was measured.
    """

    dates: Dates | None = None
    stated: float | None = None
    count: int | None = None
    signs: Signs = "given"
    blanks: Dates | None = None

    @lazy
    def covered(self) -> Coverage:
        return Coverage() if self.dates is None else coverage(self.dates, self.blanks)

    @property
    def years(self) -> float | None:
        """The time observed: as stated, else as the dates cover it."""
        return self.covered.years if self.stated is None else self.stated

    @property
    def gap(self) -> str:
        """What a user should know of years that come from the dates, or ""."""
        return self.covered.note if self.stated is None else ""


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
