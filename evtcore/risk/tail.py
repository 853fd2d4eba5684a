"""What every fitted tail answers. Nothing is extrapolated below its threshold."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

from evtcore.arrays import quiet_underflow
from evtcore.checks.finding import Finding, amount
from evtcore.checks.run import check
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.notebook import as_html, estimate_rows
from evtcore.observed import YEARS, Periods
from evtcore.parameters import Parameter
from evtcore.paths import normal_quantile
from evtcore.sample import Sample

_P = Parameter("p", "The probability p", low=0, high=1, open_low=True, open_high=True)
_X = Parameter("x", "The level")
_PERIOD = Parameter("period", "The return period", low=0, open_low=True)
_RETENTION = Parameter("retention", "The retention")
_WIDTH = Parameter("width", "The width of the layer", low=0, open_low=True)

_SHOWN = (100, 1_000, 10_000, 100_000)

INFINITE = Estimate(math.inf, math.nan, math.inf, "With γ ≥ 1 the mean is infinite.")


def checked_chance(periods: Periods, period: float) -> float:
    """The chance for one observation, of a period that is long enough to have one."""
    if _PERIOD.check(period) * periods.rate <= 1:
        raise InputError(
            f"Once in {amount(period)} {periods.unit} is as often as every observation; "
            "give a longer return period."
        )
    return periods.chance(float(period))


@dataclass(frozen=True, eq=False, repr=False)
class TailFit(ABC):
    """A tail fitted to the top `k` values. A probability p is per observation, out of all n."""

    sample: Sample
    k: int
    level: float

    method: ClassVar[str]

    @property
    @abstractmethod
    def gamma(self) -> Estimate: ...

    @abstractmethod
    def _quantile(self, p: float) -> Estimate: ...

    @abstractmethod
    def _probability(self, x: float) -> Estimate: ...

    @abstractmethod
    def _shortfall(self, p: float) -> Estimate: ...

    @abstractmethod
    def _layer(self, retention: float, width: float) -> Estimate: ...

    @property
    def threshold(self) -> float:
        return float(self.sample.descending[self.k])

    @property
    def share(self) -> float:
        """The probability of exceeding the threshold."""
        return self.k / self.sample.n

    @property
    def z(self) -> float:
        return normal_quantile(self.level)

    @property
    def findings(self) -> list[Finding]:
        """The caveats: those on the data, then those on this fit."""
        return check(self.sample, self.k) + self.own_findings

    @property
    @quiet_underflow
    def own_findings(self) -> list[Finding]:
        found = self._doubts()
        if self.gamma.value >= 1:
            found.append(
                Finding(
                    "infinite_mean",
                    f"γ is estimated as {self.gamma.value:.3g}. From 1 on, the mean, the expected "
                    "shortfall and the premium of an unlimited layer are infinite. Use quantiles "
                    "and limited layers.",
                    "infinite mean",
                )
            )
        return found

    def _doubts(self) -> list[Finding]:
        return []

    def _chance(self, p: float) -> float:
        if (p := _P.check(p)) > self.share * (1 + 1e-12):
            raise InputError(
                f"A chance of {p:.4g} for each observation lies below the fitted range, which "
                f"begins at {self.share:.4g}; ask for a rarer event, or fit with a larger k."
            )
        return min(p, self.share)

    def _value(self, parameter: Parameter, x: float) -> float:
        if (x := parameter.check(x)) < self.threshold:
            raise InputError(
                f"{parameter.symbol} is {amount(x)}, below the fitted range, which begins at "
                f"{amount(self.threshold)}; give a larger one, or fit with a larger k."
            )
        return x

    @quiet_underflow
    def quantile(self, p: float) -> Estimate:
        """The value that one observation exceeds with probability p."""
        return self._quantile(self._chance(p))

    @quiet_underflow
    def probability(self, x: float) -> Estimate:
        """The chance that one observation exceeds x."""
        return self._probability(self._value(_X, x))

    @quiet_underflow
    def expected_shortfall(self, p: float) -> Estimate:
        """The mean of the values beyond `quantile(p)`. It is infinite for γ ≥ 1."""
        return self._shortfall(self._chance(p))

    def chance(self, period: float, *, years: float | None = None) -> float:
        """The chance, for one observation, of an event that comes once in `period` years.

        Without `years`, the sample's own are taken.
        """
        if (years := self.sample.years if years is None else years) is None:
            raise InputError(
                "A level per year needs the number of years that the data cover; give years, "
                "or use quantile(1 / period) for a level per observation."
            )
        return checked_chance(Periods(self.sample.n, YEARS.check(years)), period)

    def return_level(self, period: float, *, years: float | None = None) -> Estimate:
        """The value exceeded once in `period` years, on average, by data that cover `years`.

        Without `years`, the sample's own are taken.
        """
        found = self.quantile(self.chance(period, years=years))
        gap = self.sample.observed.gap if years is None else ""
        return replace(found, note=gap) if gap else found

    @quiet_underflow
    def layer(self, retention: float, width: float) -> Estimate:
        """The mean of min(max(X − retention, 0), width) for one observation. `width` may be ∞."""
        width = math.inf if isinstance(width, float) and width == math.inf else _WIDTH.check(width)
        return self._layer(self._value(_RETENTION, retention), width)

    def __repr__(self) -> str:
        gamma = self.gamma
        return (
            f"<TailFit by {self.method}, k = {self.k:,} of {self.sample.n:,}: "
            f"γ = {gamma.value:.4g} ({gamma.lower:.4g} to {gamma.upper:.4g})>"
        )

    def _repr_html_(self) -> str:
        found = {"γ": self.gamma}
        found |= {
            f"exceeded by 1 in {t:,}": self.quantile(1 / t) for t in _SHOWN if t * self.share > 1
        }
        basis = f"Intervals are {100 * self.level:g}%, and chances are per observation."
        return as_html(repr(self), estimate_rows(found), basis, *(f.message for f in self.findings))
