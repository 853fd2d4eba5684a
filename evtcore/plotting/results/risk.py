"""`TailFit.plot`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from evtcore.checks.finding import amount
from evtcore.errors import InputError, quoted
from evtcore.estimate import Estimate
from evtcore.observed import YEARS, Periods
from evtcore.parameters import Parameter
from evtcore.plotting import risk
from evtcore.plotting.chart import Guide
from evtcore.plotting.results.figure import Captioned, Kinds, one_of
from evtcore.plotting.results.samples import marked_k, with_tail
from evtcore.risk.fit import METHODS, WITHOUT_K, answered, fitted, sample_for_rivals
from evtcore.risk.tail import TailFit, checked_chance, scaled
from evtcore.rules.choose import RULES, choose_k


def _name(fit: TailFit) -> str:
    if fit.above is not None:
        return f"{METHODS[fit.method]} above {amount(fit.above)}"
    return METHODS[fit.method] + f" at k = {fit.k:,}" * (fit.method not in WITHOUT_K)


def _caveats(fit: TailFit, *more: str) -> str:
    allows = "allow for" if fit.method in WITHOUT_K else "ignore"
    doubts = "; ".join(dict.fromkeys(finding.title for finding in fit.findings))
    parts = f"Intervals are {100 * fit.level:g}% and {allows} bias.", *more
    parts += ("The intervals allow for dependence." * fit.dependent,)
    parts += ("A cluster counts once." * bool(fit.sample.observed.count),)
    return " ".join(filter(None, [*parts, f"Beware: {doubts}." * bool(doubts)]))


def _marked(fit: TailFit, k: object) -> int:
    return fit.k if k is None and fit.method not in WITHOUT_K else marked_k(fit.sample, k)


def _periods(fit: TailFit, years: object, per: object) -> Periods:
    known = fit.sample.years if years is None else YEARS.check(years)
    if per is not None and one_of("per", per, ("year", "observation")) == "observation":
        return Periods(fit.sample.n, None, fit.sample.observed.count)
    if per is not None and known is None:
        raise InputError("Periods in years need the time that the data cover; give years.")
    return Periods(fit.sample.n, known, fit.sample.observed.count)


def _return_levels(
    fit: TailFit,
    *,
    period: float | None = None,
    years: object = None,
    per: object = None,
    label: object = "Value",
) -> Captioned:
    periods, sample = _periods(fit, years, per), fit.sample
    found = None if period is None else fit.quantile(checked_chance(periods, period))
    longest = risk.longest_period(period or 0)
    chart = risk.return_level_lines(sample, fit, periods, longest, str(label), sample._parent)
    if period and found:
        chart = risk.with_answer(chart, period, found.value)
    gap = sample.observed.gap if periods.years and years is None else ""
    return Captioned(chart, f"Return levels: {_name(fit)}", _caveats(fit, gap))


def _tail(fit: TailFit, *, label: object = "Value") -> Captioned:
    chart = risk.fitted_tail_chart(with_tail(fit.sample), fit, str(label), fit.sample._parent)
    return Captioned(chart, f"The fitted tail: {_name(fit)}", _caveats(fit))


def _rules(fit: TailFit, *, k: object = None) -> Captioned:
    chosen = {name: top for name in RULES if (top := choose_k(fit.sample, name).k)}
    refit = partial(
        fitted, sample_for_rivals(fit, fit.sample), level=fit.level, dependent=fit.dependent
    )
    truth = getattr(fit.sample._parent, "gamma", float("nan"))
    return Captioned(
        risk.rules_chart(
            risk.rivals(_name(fit), fit, _marked(fit, k), refit), chosen, refit, truth
        ),
        "This fit beside the other methods, and Hill at the k of each rule",
        f"Intervals are {100 * fit.level:g}%. Hill's ignore both the bias and the choice of k.",
    )


def _against_k(
    fit: TailFit,
    *,
    period: float = 200,
    years: object = None,
    per: object = None,
    exceed: float | None = None,
    layer: Any = None,
    k: object = None,
) -> Captioned:
    periods = _periods(fit, years, per)
    p = checked_chance(periods, period)
    questions: dict[str, Callable[[TailFit], Estimate]] = {
        "Level": lambda other: other.quantile(p),
        "Shortfall": lambda other: other.expected_shortfall(p),
    }
    if exceed is not None:
        Parameter("exceed", "exceed").check(exceed)
        questions["Chance"] = lambda other: scaled(other.probability(exceed), periods.share)
    if layer is not None:
        if not isinstance(layer, list | tuple) or len(layer) != 2:
            raise InputError(f"layer is {quoted(layer)}; give a pair (retention, width).")
        # A bad width is an error; only a retention below some fit's range is a gap.
        fit.layer(
            max(Parameter("retention", "The retention").check(layer[0]), fit.threshold), layer[1]
        )
        questions["Premium"] = lambda other: scaled(other.layer(*layer), periods.share)
    at = _marked(fit, k)
    refit = partial(
        fitted, sample_for_rivals(fit, fit.sample), level=fit.level, dependent=fit.dependent
    )
    answers = {name: answered(fit, ask).value for name, ask in questions.items()}
    return Captioned(
        risk.against_k_chart(
            fit.sample, fit.method, refit, questions, answers, Guide("x", at, "k")
        ),
        f"The answers for {amount(period)} {periods.unit}, against k",
        "A chance or premium is per observation. A gap is a k too small for the question, or an "
        "infinite mean.",
    )


TAIL_FIT: Kinds = {"return_levels": _return_levels, "tail": _tail, "rules": _rules, "k": _against_k}
