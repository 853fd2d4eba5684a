"""What a view asks about risk, and the answers. Per observation and per year are kept apart."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

from evtcore import Estimate, InputError, Sample, TailFit
from evtcore.checks.finding import Finding, amount
from evtcore.io.request import KEEPABLE
from evtcore.observed import Periods
from evtcore.risk.evidence import count_above, observed_layer
from evtcore.risk.fit import WITHOUT_K, answered, fitted, sample_for_rivals
from evtcore.risk.tail import checked_chance, scaled
from tailpath.state.view import View

PERIODS = (10, 50, 100, 200, 500, 1_000, 10_000)

METHOD_NOTES = {
    "automatic": (
        "No k is chosen. The spacings of the largest values are compared with many shapes of tail, "
        "heavy, tapered, light and bounded, and the answers are averaged by how well each fits. "
        "The interval therefore includes the doubt about the kind of tail. The method is "
        "Tailpath's own, and has not been through peer review. It cannot see a change of regime "
        "beyond the data."
    ),
    "heavy": (
        "No k is chosen. The log-spacings of the largest nine tenths of the positive values are "
        "compared with some 480 ways in which a tail can depart from a power law, and the answers "
        "are averaged by how well each fits. The interval therefore includes the doubt about the "
        "bias. The method is Tailpath's own, built on the exponential regression model of "
        "Beirlant, Dierckx, Goegebeur and Matthys (1999), and has not been through peer review. It "
        "assumes a heavy tail, and cannot see a change of regime beyond the "
        "data."
    ),
    "hill": (
        "Hill's estimator on the k largest values, with Weissman's extrapolation; censored values "
        "count as lower bounds. The intervals are by the delta method, and ignore the bias."
    ),
    "gpd": (
        "A generalized Pareto law, fitted by maximum likelihood to the excesses over a threshold. "
        "It allows γ ≤ 0. The intervals are by profile likelihood, and ignore the bias."
    ),
}

ANY_SIGN = ("automatic", "gpd")  # of γ, so that a light tail is no caveat

# What each finding does to a number: a few words to stand beside it.
_EFFECTS = {
    "not_heavy": "the tail does not look heavy, so return levels of long periods are too high",
    "looks_like_prices": "the values look like prices, whose tail says nothing about risk",
    "total_row": "a total seems to be among the values, which inflates this",
    "missing_code": "a code for a missing value may be among the values",
    "mixed_units": "the values are in more than one unit",
    "column_guessed": "the column of values was guessed",
    "pooled_groups": "the values pool several series",
    "spread_columns": "the series is spread over several columns",
    "repeated_rows": "some rows are repeated, which inflates this",
    "date_gap": "the dates have gaps, so check the years observed",
    "changes_in_time": "the tail has changed over the years, and this is an average of them all",
    "capped": "the values end at a limit, which pulls this down",
    "limit_assumed": "the values at the limit were taken as lower bounds",
    "clustered": "large values come in clusters, so the interval is too narrow",
    "dependence_refused": "dependence cannot be measured on values that are sorted or so few",
    "ties": "the values are coarsely rounded",
    "tiny_sample": "there are few values",
    "skipped_cells": "some cells could not be read",
    "poor_fit": "no model fits closely, so the interval may be too narrow",
    "top_departs": "the very largest values depart from the fit",
    "random_censoring": "the interval leaves out some noise of the censoring",
    "irregular_likelihood": "the tail ends abruptly, so the interval is rough",
}


def _round(value: float) -> float:
    return float(f"{value:.2g}")


class Measure(NamedTuple):
    """`of` takes a fit. `name` says what the number is, with its unit of time.

    `seen` gives the same quantity in the data themselves, for the measures that they show.
    """

    key: str
    name: str
    of: Callable[[TailFit], Estimate]
    seen: Callable[[Sample], float] | None = None

    def answer(self, fit: TailFit | InputError) -> Estimate:
        """NaN, with the reason in its note, where the fit cannot answer."""
        return answered(fit, self.of)


@dataclass(frozen=True)
class RiskRequest:
    """`years` is None if the answers are per observation.

    `count` is the number of observations behind n cluster peaks. The retention and the width have
    defaults because the JSON always holds a layer, but only one that was asked for is shown.
    """

    method: str
    k: int | None
    level: float
    n: int
    years: float | None
    period: float
    exceed: float
    retention: float
    width: float
    wants_layer: bool
    count: int | None
    var: float | None
    threshold: float | None  # given in place of k, which then counts the values above it

    @classmethod
    def of(cls, view: View) -> Self:
        settings, sample = view.settings, view.sample
        # As in the library, a threshold without a method means Hill.
        given = settings.threshold is not None
        method = settings.chosen.get("method", "hill") if given else settings.method
        threshold = None if method in WITHOUT_K else settings.threshold
        k = view.k if threshold is None else int((sample.values > threshold).sum())
        usual = float(sample.descending[math.isqrt(sample.n_positive or sample.n) // 2])
        retention = _round(usual) if settings.retention is None else settings.retention
        return cls(
            method,
            None if method in WITHOUT_K else k,
            view.level,
            sample.n,
            years_of(view) if settings.per != "observation" else None,
            settings.period,
            _round(float(sample.descending[0])) if settings.exceed is None else settings.exceed,
            retention,
            settings.width or abs(retention) or 1.0,
            settings.retention is not None or settings.width is not None,
            sample.observed.count,
            settings.var,
            threshold,
        )

    @property
    def periods(self) -> Periods:
        return Periods(self.n, self.years, self.count)

    @property
    def unit(self) -> str:
        return self.periods.unit

    def chance(self, period: float) -> float:
        """For one of the n values, as a fit takes it."""
        return checked_chance(self.periods, period)

    def return_level(self, period: float | None = None) -> Measure:
        t = period or self.period

        def of(fit: TailFit) -> Estimate:
            if self.years:
                return fit.return_level(t, years=self.years)
            return fit.quantile(fit.chance_within(self.periods, t))

        return Measure("level", f"Level exceeded once in {amount(t)} {self.unit}", of)

    def shortfall(self, period: float | None = None) -> Measure:
        t = period or self.period
        name = f"Expected shortfall beyond the level of {amount(t)} {self.unit}"
        return Measure(
            "shortfall",
            name,
            lambda fit: fit.expected_shortfall(fit.chance_within(self.periods, t)),
        )

    def every_measure(self) -> list[Measure]:
        x, above = amount(self.exceed), f"above {amount(self.retention)}"
        limited = math.isfinite(self.width)
        layer = f"layer of {amount(self.width)} {above}" if limited else f"unlimited layer {above}"
        share, rate = self.periods.share, self.periods.rate

        def exceeding(key: str, name: str, values: float) -> Measure:
            return Measure(
                key,
                name,
                lambda fit: scaled(fit.probability(self.exceed), values),
                lambda sample: values * count_above(sample, self.exceed) / sample.n,
            )

        def premium(key: str, name: str, values: float) -> Measure:
            return Measure(
                key,
                name,
                lambda fit: scaled(fit.layer(self.retention, self.width), values),
                lambda sample: values * observed_layer(sample, self.retention, self.width),
            )

        event = "is the peak of a cluster above" if self.count else "exceeds"
        paid = f"Premium of the {layer}" + ", paid once a cluster" * bool(self.count)
        found = [
            self.return_level(),
            self.shortfall(),
            exceeding("probability", f"Chance that one observation {event} {x}", share),
            premium("layer", f"{paid}, per observation", share),
        ]
        if self.years:
            times = "Clusters" if self.count else "Times"
            found += [
                exceeding("exceedances_per_year", f"{times} above {x}, per year", rate),
                premium("layer_per_year", f"{paid}, per year", rate),
            ]
        return found + self.at_risk()

    def at_risk(self) -> list[Measure]:
        """The value at risk of one observation, and the expected shortfall beyond it."""
        if (var := self.var) is None:
            return []
        each, at = self.periods._replace(years=None), f"at {100 * var:.10g}%, per observation"

        def chance(fit: TailFit) -> float:
            if (p := each.chance(1 / (1 - var))) > fit.share * (1 + 1e-9):
                least = math.ceil(1e4 * (1 - fit.share * each.share)) / 1e4
                raise InputError(
                    f"The VaR {at}, lies below the fitted range; ask for {least:g} or more."
                )
            return min(p, fit.share)

        return [
            Measure("var", f"Value at risk {at}", lambda fit: fit.quantile(chance(fit))),
            Measure(
                "var_shortfall",
                f"Expected shortfall {at}",
                lambda fit: fit.expected_shortfall(chance(fit)),
            ),
        ]

    def measures(self) -> list[Measure]:
        """Those that are shown."""
        every = self.every_measure()
        return [m for m in every if self.wants_layer or not m.key.startswith("layer")]


def years_of(view: View) -> float | None:
    return view.settings.years or view.sample.years


def fit_of(view: View, method: str | None = None, k: int | None = None) -> TailFit | InputError:
    """The view's own fit, or another on its sample."""
    if method is None:
        asked = RiskRequest.of(view)
        sample, method, above = view.sample, asked.method, asked.threshold
        k = asked.k if above is None else None
    else:
        above = None
        sample = view.reuse("rivals", lambda: sample_for_rivals(fit_of(view), view.sample))
    key = ("tail", sample, method, k, above)
    return view.reuse(
        key,
        lambda: fitted(sample, method, k, view.level, threshold=above, dependent=view.dependent),
    )


def caveats(view: View) -> list[Finding]:
    """The reader's findings, and those on the data and the fit."""
    fit = fit_of(view)
    if not isinstance(fit, TailFit):
        return view.findings
    # The checks at one k would be run again for each frame of a drag.
    found = (
        [*view.source.findings, *fit.own_findings]
        if view.before_drag
        else [*view.source.notes, *fit.findings]
    )
    if view.settings.years or not RiskRequest.of(view).years:
        found = [f for f in found if f.code != "date_gap"]
    found = view.with_dependence(found)
    return [f for f in found if not (f.code == "not_heavy" and fit.method == "gpd")]


def effects(view: View) -> list[str]:
    """What the findings do to the answers, in a few words each."""
    found = [f for f in caveats(view) if f.code not in KEEPABLE or f not in view.source.notes]
    codes = {finding.code for finding in found}
    codes -= {"capped"} if "limit_assumed" in codes else set()
    codes -= {"not_heavy"} if RiskRequest.of(view).method in ANY_SIGN else set()
    codes -= {"clustered"} if view.dependent else set()
    return [words for code, words in _EFFECTS.items() if code in codes]
