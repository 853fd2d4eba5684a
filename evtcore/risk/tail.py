"""What every fitted tail answers. Nothing is extrapolated below its threshold."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from evtcore.arrays import ReadOnlyArrays, quiet_underflow
from evtcore.cache import lazy
from evtcore.checks.finding import Finding, amount
from evtcore.checks.order import allowed_for
from evtcore.checks.run import check
from evtcore.console import printable
from evtcore.dependence import design_factors, inflation, student_quantile
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.notebook import as_html, estimate_rows
from evtcore.observed import YEARS, Periods
from evtcore.parameters import Parameter, signed
from evtcore.paths import normal_quantile
from evtcore.risk.evidence import contradiction, too_little
from evtcore.sample import Sample

if TYPE_CHECKING:
    import plotly.graph_objects as go

_P = Parameter("p", "The probability p", low=0, high=1, open_low=True, open_high=True)
_X = Parameter("x", "The value x")
_PERIOD = Parameter("period", "The return period", low=0, open_low=True)
_RETENTION = Parameter("retention", "The retention")
_WIDTH = Parameter("width", "The width of the layer", low=0, open_low=True)

# An answer at the edge of the fitted range has been through a logarithm, and may miss it by this.
_ROUNDING = 1e-12

_CHECKED_RANKS = (1, 10)
_SHOWN = (100, 1_000, 10_000, 100_000)

INFINITE = Estimate(math.inf, math.nan, math.inf, "With γ ≥ 1 the mean is infinite.")


def _told_apart(asked: float, edge: float, digits: int) -> tuple[str, str]:
    """Two different numbers as text, with more than these digits if they would look equal."""
    texts = ((signed(asked, f",.{d}g"), signed(edge, f",.{d}g")) for d in range(digits, 18))
    return next(pair for pair in texts if pair[0] != pair[1])


def _inward(edge: float, rounding: Callable[[float], int]) -> str:
    """The edge of a range to three digits, rounded so that it is still inside."""
    unit = 10.0 ** max(math.floor(math.log10(abs(edge) or 1)) - 2, -300)
    return amount(float(f"{rounding(edge / unit) * unit:.12g}"))


def checked_chance(periods: Periods, period: float) -> float:
    """The chance for one value, of a period that is long enough to have one."""
    if _PERIOD.check(period) * periods.rate <= 1:
        each = "cluster" if periods.observations else "observation"
        raise InputError(
            f"Once in {amount(period)} {periods.unit} is as often as every {each}; "
            "give a longer return period."
        )
    return periods.chance(float(period))


def scaled(found: Estimate, by: float) -> Estimate:
    """A chance or a mean payment for one value, as one for `by` values."""
    return replace(found, value=by * found.value, lower=by * found.lower, upper=by * found.upper)


def _noted(found: Estimate, *sentences: str) -> Estimate:
    return replace(found, note=" ".join(filter(None, (*sentences, found.note))))


@printable
@dataclass(frozen=True, eq=False, repr=False)
class TailFit(ReadOnlyArrays, ABC):
    """Answer questions about rare values from a fitted tail, each with an interval.

    `fit_tail` returns one. A probability is per observation, out of all n, zeros included; only
    `return_level` and `chance` speak of years. A question about values below the threshold raises
    `InputError`, because the fit does not describe them.

    Attributes
    ----------
    gamma : Estimate
        The tail index.
    threshold, share : float
        The value at which the fitted range begins, and the chance of exceeding it.
    findings : list of Finding
        The caveats on the data, followed by those on this fit.
    sample : Sample
        The observations.
    k : int
        The number of values in the fitted range.
    level : float
        The confidence of every interval.
    dependent : bool
        Whether the intervals allow for serial dependence.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1), 200)
    >>> fit
    <TailFit by hill, k = 200 of 2,000: gamma = 0.4852 (0.4179 to 0.5524)>
    >>> round(fit.threshold, 2), fit.share
    (3.07, 0.1)
    """

    sample: Sample
    k: int
    level: float
    dependent: bool = field(default=False, kw_only=True)
    above: float | None = field(default=None, kw_only=True)  # a threshold given in place of k

    method: ClassVar[str]

    @property
    @abstractmethod
    def gamma(self) -> Estimate:
        """The tail index, with its interval."""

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
        """The value at which the fitted range begins."""
        return float(self.sample.descending[self.k]) if self.above is None else self.above

    @property
    def share(self) -> float:
        """The probability of exceeding the threshold."""
        return self.k / self.sample.n

    @property
    def z(self) -> float:
        """How many standard errors an interval reaches to either side."""
        if self.dependent:
            return student_quantile(self.sample, self.level)
        return normal_quantile(self.level)

    @property
    def design_factor(self) -> float:
        """So many of the values in the fitted range are worth one independent value."""
        return float(design_factors(self.sample)[self.k - 1]) if self.dependent else 1.0

    @property
    def inflation(self) -> float:
        """By what the log-likelihood is divided, for the intervals."""
        return inflation(self.sample, self.design_factor, self.level) if self.dependent else 1.0

    @property
    def findings(self) -> list[Finding]:
        """The caveats: those on the data, then those on this fit."""
        found = check(self.sample, self.k)
        return (allowed_for(found) if self.dependent else found) + self.own_findings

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

    def _no_narrower(self, found: Estimate, ask: Callable[[TailFit], Estimate]) -> Estimate:
        """An answer whose interval holds that for independent values, as most do by themselves."""
        return found

    def _doubts(self) -> list[Finding]:
        return []

    @property
    def _size(self) -> int:
        """How many of the largest values this method can use."""
        return self.sample.n_positive

    @property
    def _complete(self) -> bool:
        """Whether no value was cut short."""
        return self.sample.censored is None or not self.sample.censored.any()

    @lazy
    def _too_little(self) -> str:
        return too_little(self.sample, self._size)

    def _contradiction(self, x: float, p: float) -> str:
        return contradiction(self.sample, x, p, complete=self._complete, worth=1 / self.inflation)

    @lazy
    def _at_the_top(self) -> list[tuple[float, str]]:
        """A few of the largest values, each with what the data say against the fit there."""
        ranks = [rank for rank in _CHECKED_RANKS if rank <= self.sample.n]
        values = [x for rank in ranks if (x := self.sample.descending[rank - 1]) > self.threshold]
        return [(x, self._contradiction(x, self._probability(x).value)) for x in map(float, values)]

    def _checked(self, found: Estimate, x: float, p: float, reach: float = -math.inf) -> Estimate:
        """An answer that takes x to be exceeded with the chance p, with what the data say to that.

        Beyond the data nothing can be counted, so an answer that reaches so far is judged by the
        largest values, which the fit had to pass on its way.
        """
        on_the_way = (why for value, why in self._at_the_top if why and value < max(x, reach))
        return _noted(found, self._too_little, self._contradiction(x, p) or next(on_the_way, ""))

    def _chance(self, p: float) -> float:
        # The share is 1 if all the values below the fitted range are censored.
        domain = replace(_P, open_high=False) if self.share > 1 - _ROUNDING else _P
        if (p := domain.check(p)) > self.share * (1 + _ROUNDING):
            asked, edge = _told_apart(p, self.share, 4)
            raise InputError(
                f"A chance of {asked} for each observation lies below the fitted range, which "
                f"begins at {edge}; ask for at most {_inward(self.share, math.floor)}"
                f"{self._or_refit(p)}."
            )
        return min(p, self.share)

    def _value(self, parameter: Parameter, x: float) -> float:
        if (x := parameter.check(x)) < self.threshold - _ROUNDING * abs(self.threshold):
            asked, edge = _told_apart(x, self.threshold, 10)
            share = np.count_nonzero(self.sample.values > x) / self.sample.n
            raise InputError(
                f"{parameter.symbol} is {asked}, below the fitted range, which begins at "
                f"{edge}; give at least {_inward(self.threshold, math.ceil)}"
                f"{self._or_refit(share)}."
            )
        return max(x, self.threshold)

    def _or_refit(self, p: float) -> str:
        """Another fit whose range reaches the chance p, as the end of a sentence; or ""."""
        ordered, n = self.sample.descending, self.sample.n
        k = int(np.count_nonzero(ordered >= ordered[min(max(math.ceil(p * n - 1e-9), 10), n) - 1]))
        if k >= n or self.method == "automatic":
            return ""
        if self.method == "gpd" or (self.method == "hill" and ordered[k] > 0):
            return f", or raise k to {k:,}"
        return f", or use the GPD fit with k = {k:,}"

    def chance_within(self, periods: Periods, period: float) -> float:
        """The chance of a period that lies in the fitted range."""
        if _PERIOD.check(period) * periods.rate * self.share < 1 - _ROUNDING:
            shortest = _inward(periods.period(self.share), math.ceil)
            raise InputError(
                f"Once in {amount(period)} {periods.unit} lies below the fitted range; give a "
                f"period of at least {shortest}{self._or_refit(periods.chance(period))}."
            )
        return checked_chance(periods, period)

    @quiet_underflow
    def quantile(self, p: float) -> Estimate:
        """Estimate the value that one observation exceeds with probability p.

        Parameters
        ----------
        p : float
            The chance of exceeding, above 0 and at most `share`. For the 99.9% quantile give 0.001.

        Returns
        -------
        Estimate
            The quantile, with its interval.

        Notes
        -----
        With the threshold u and its `share` s, Hill's fit gives u·(s/p)^γ̂ (Weissman 1978), and the
        GPD fit gives u + σ̂·((s/p)^γ̂ − 1)/γ̂. `fit_tail` describes the automatic answer.

        Examples
        --------
        >>> import evtcore as evt
        >>> fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1), 200)
        >>> found = fit.quantile(0.001)
        >>> round(found.value, 1), round(found.lower, 1), round(found.upper, 1)
        (28.7, 20.9, 39.4)
        """
        p = self._chance(p)
        found = self._no_narrower(self._quantile(p), lambda fit: fit._quantile(p))
        return self._checked(found, found.value, p)

    @quiet_underflow
    def probability(self, x: float) -> Estimate:
        """Estimate the chance that one observation exceeds x.

        Parameters
        ----------
        x : float
            A value that is not below `threshold`.

        Returns
        -------
        Estimate
            The probability, with its interval.

        Notes
        -----
        With the threshold u and its `share` s, Hill's fit gives s·(x/u)^(−1/γ̂), and the GPD fit
        gives s·(1 + γ̂·(x − u)/σ̂)^(−1/γ̂).

        Examples
        --------
        >>> import evtcore as evt
        >>> fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1), 200)
        >>> round(fit.probability(10).value, 4)
        0.0088
        """
        x = self._value(_X, x)
        found = self._no_narrower(self._probability(x), lambda fit: fit._probability(x))
        return self._checked(found, x, found.value)

    @quiet_underflow
    def expected_shortfall(self, p: float) -> Estimate:
        """Estimate the mean of the values beyond the quantile at p.

        Parameters
        ----------
        p : float
            The chance of exceeding the quantile, above 0 and at most `share`.

        Returns
        -------
        Estimate
            The mean, with its interval. For γ̂ ≥ 1 it is infinite, and its `note` says so.

        Notes
        -----
        With q = ``quantile(p)`` and the threshold u, Hill's fit gives q/(1 − γ̂), and the GPD fit
        gives (q + σ̂ − γ̂·u)/(1 − γ̂).

        Examples
        --------
        >>> import evtcore as evt
        >>> fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1), 200)
        >>> round(fit.expected_shortfall(0.01).value, 1)
        18.2
        """
        p = self._chance(p)
        found = self._no_narrower(self._shortfall(p), lambda fit: fit._shortfall(p))
        return self._checked(found, self._quantile(p).value, p)

    def chance(self, period: float, *, years: float | None = None) -> float:
        """Turn a return period in years into a probability for one observation.

        Parameters
        ----------
        period : float
            The mean number of years between two events.
        years : float, optional
            The number of years that the data cover. By default it is the sample's `years`.

        Returns
        -------
        float
            years/(n·period), which `quantile` and `expected_shortfall` take as their p.

        Raises
        ------
        InputError
            If the years are not known, or the period is no longer than one observation takes.

        Examples
        --------
        >>> import evtcore as evt
        >>> fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1), 200)
        >>> fit.chance(100, years=10)
        5e-05
        """
        return checked_chance(self._periods(years), period)

    def _periods(self, years: float | None) -> Periods:
        if (years := self.sample.years if years is None else years) is None:
            raise InputError(
                "A return level needs the number of years that the data cover; give years, "
                "or use quantile(1 / period) for a return level per observation."
            )
        return Periods(self.sample.n, YEARS.check(years))

    def return_level(self, period: float, *, years: float | None = None) -> Estimate:
        """Estimate the value that is exceeded once in so many years, on average.

        Parameters
        ----------
        period : float
            The return period, in years.
        years : float, optional
            The number of years that the data cover. By default it is the sample's `years`.

        Returns
        -------
        Estimate
            The return level, with its interval. Its `note` warns if the years come from dates with
            a long gap, which makes the return level too low.

        Raises
        ------
        InputError
            If the years are not known, or the period is too short for the fitted range.

        Notes
        -----
        This is ``quantile(years / (n * period))``. Every value above it counts as an event, so
        for data that come in clusters, fit the result of `remedies.cluster_peaks`.

        Examples
        --------
        >>> import evtcore as evt
        >>> values = evt.parents.Pareto(gamma=0.5).sample(2000, seed=1).values
        >>> fit = evt.fit_tail(evt.Sample(values, years=10), 200)
        >>> round(fit.return_level(100).value)
        123
        """
        found = self.quantile(self.chance_within(self._periods(years), period))
        gap = self.sample.observed.gap if years is None else ""
        return _noted(found, gap)

    @quiet_underflow
    def layer(self, retention: float, width: float) -> Estimate:
        """Estimate the mean payment of an excess-of-loss layer, for one observation.

        Parameters
        ----------
        retention : float
            The value at which the layer begins, not below `threshold`.
        width : float
            The most that the layer pays, above 0. Give `math.inf` for an unlimited layer.

        Returns
        -------
        Estimate
            The mean of min(max(X − retention, 0), width), with its interval. For an unlimited
            layer and γ̂ ≥ 1 it is infinite.

        Notes
        -----
        This is the integral of the fitted P(X > x) from `retention` to `retention` + `width`.
        Multiply it by the number of observations in a year for a yearly premium.

        Examples
        --------
        >>> import evtcore as evt
        >>> fit = evt.fit_tail(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1), 200)
        >>> round(fit.layer(10, 10).value, 3)
        0.043
        """
        width = math.inf if isinstance(width, float) and width == math.inf else _WIDTH.check(width)
        start = self._value(_RETENTION, retention)
        found = self._no_narrower(self._layer(start, width), lambda fit: fit._layer(start, width))
        return self._checked(found, start, self._probability(start).value, start + width)

    def _heading(self) -> str:
        gamma = self.gamma
        serial = ", allowing for dependence" * self.dependent
        return (
            f"TailFit by {self.method}, k = {self.k:,} of {self.sample.n:,}{serial}: "
            f"γ = {gamma.value:.4g} ({gamma.lower:.4g} to {gamma.upper:.4g})"
        )

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        found = {"γ": self.gamma}
        found |= {
            f"exceeded by 1 in {t:,}": self.quantile(1 / t) for t in _SHOWN if t * self.share > 1
        }
        each = "cluster" if self.sample.observed.count else "observation"
        basis = f"Intervals are {100 * self.level:g}%, and chances are per {each}."
        return as_html(
            self._heading(), estimate_rows(found), basis, *(f.message for f in self.findings)
        )

    def plot(
        self,
        kind: str = "return_levels",
        *,
        period: float | None = None,
        years: float | None = None,
        per: str | None = None,
        exceed: float | None = None,
        layer: tuple[float, float] | None = None,
        k: int | None = None,
        label: str | None = None,
    ) -> go.Figure:
        """Draw the fit against the data, or against the answers that other choices of k give.

        Parameters
        ----------
        kind : str, default "return_levels"
            Which chart to draw. An option that the chart has no use for is refused.

            - "return_levels" is the return level against its period. It takes `period`, `years`,
              `per` and `label`.
            - "tail" is the fitted chance of exceeding x, over the data. It takes `label`.
            - "rules" is this γ beside those of the other methods, the GPD's at `k`, and Hill's at
              the k of each rule of `choose_k`.
            - "k" is the return level and the shortfall against k, by the generalized Pareto law if
              this fit is one and otherwise by Hill. It takes all the options but `label`.
        period : float, optional
            The return period to mark. For "k" the default is 200.
        years : float, optional
            The time that the data cover. The default is the sample's own.
        per : {"year", "observation"}, optional
            What a period counts. The default is years, if they are known. For cluster peaks, an
            observation is one of the whole series.
        exceed : float, optional
            A value whose chance of being exceeded gets a panel.
        layer : pair of floats, optional
            The retention and width of a layer whose premium gets a panel.
        k : int, optional
            The k to mark. The default is the fit's own, or about 2√n for an automatic fit.
        label : str, default "Value"
            What the values measure, for the title of their axis.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.fit_tail(evt.Sample.example("oil"), 150).plot(period=200)
        >>> figure.layout.xaxis.title.text
        'Return period, in years'
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.risk import TAIL_FIT

        return draw(
            TAIL_FIT,
            kind,
            self,
            period=period,
            years=years,
            per=per,
            exceed=exceed,
            layer=layer,
            k=k,
            label=label,
        )
