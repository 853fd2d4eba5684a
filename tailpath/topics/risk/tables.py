"""The tables of the page of risk and of the report."""

import math

from evtcore import Estimate, InputError, TailFit, lognormal_test, tail_tests
from evtcore.checks.finding import amount
from evtcore.risk.evidence import count_above
from evtcore.risk.fit import WITHOUT_K
from evtcore.rules.choose import RULES
from evtcore.tail_tests import TailTest
from tailpath.scenes.tables import Marked, Table
from tailpath.scenes.words import p_value
from tailpath.state.view import View
from tailpath.topics.laws.scenes import count_fit
from tailpath.topics.paths.rules import choices
from tailpath.topics.risk.request import PERIODS, RiskRequest, fit_of
from tailpath.topics.risk.scenes import GAMMA, caveat, interval, rivals, rounded


def cells(estimate: Estimate, doubt: str = "", digits: int = 3) -> list[str | Marked]:
    """A value and its interval. A note on it, or else a doubt about the data, marks the value."""
    text, note = rounded(estimate.value, digits), estimate.note or doubt
    ends = "" if math.isnan(estimate.value) else interval(estimate, digits)
    return [Marked(text, note) if note else text, ends]


def _in_unit(view: View, name: str) -> str:
    return f"{name} ({view.settings.unit})" if view.settings.unit else name


def _confidence(view: View) -> str:
    return f"{100 * view.level:g}% interval"


def measures_table(view: View) -> Table:
    asked, fit, doubt = RiskRequest.of(view), fit_of(view), caveat(view)
    rows = [
        [m.name, *cells(m.answer(fit), doubt), rounded(m.seen(view.sample)) if m.seen else ""]
        for m in (*asked.measures(), GAMMA)
    ]
    if (gamma := GAMMA.answer(fit)).value > 0:
        ends = 1 / gamma.upper, 1 / gamma.lower if gamma.lower > 0 else math.inf
        for name, more in (
            ("Tail exponent 1/γ, often called α", 0),
            ("Density exponent 1 + 1/γ", 1),
        ):
            exponent = Estimate(more + 1 / gamma.value, more + ends[0], more + ends[1])
            rows.append([name, *cells(exponent), ""])
    if counts := count_fit(view):
        rows.append(
            [f"γ of a discrete power law from {counts.minimum:,}", *cells(counts.gamma), ""]
        )
    if rho := view.rho_fit:
        rows.append(["Second order ρ, automatic", *cells(rho.rho, digits=2), ""])
    layer = (
        " A layer pays what exceeds its retention, up to its width, and its premium is the mean "
        "payment."
    )
    return Table(
        "Measures of risk",
        ("Measure", "Estimate", _confidence(view), "In the data"),
        rows,
        "The shortfall is the mean of the values beyond a return level."
        + layer * asked.wants_layer
        + f" Amounts are in {view.settings.unit}." * bool(view.settings.unit),
    )


def periods_table(view: View) -> Table:
    asked, fit, rows = RiskRequest.of(view), fit_of(view), []
    for period in sorted({*PERIODS, asked.period}):
        return_level, shortfall = (
            m(period).answer(fit) for m in (asked.return_level, asked.shortfall)
        )
        if not math.isnan(return_level.value):
            chance = rounded(asked.chance(period) * asked.periods.share)
            expected = amount(float(f"{asked.chance(period) * asked.n:.2g}"))
            counts = f"{count_above(view.sample, return_level.value):,} (expected {expected})"
            rows.append([amount(period), chance, *cells(return_level), counts, *cells(shortfall)])
    ends = _confidence(view)
    return Table(
        "Return levels",
        (
            f"Once in … {asked.unit}",
            "Chance per observation",
            _in_unit(view, "Return level"),
            ends,
            "Values above it",
            "Shortfall",
            ends,
        ),
        rows,
        "Periods too short for the fitted range are not listed." * (len(rows) < len(PERIODS)),
    ).noting(caveat(view))


def rules_table(view: View) -> Table:
    asked = RiskRequest.of(view)

    def row(name: str, fit: TailFit | InputError, note: str = "") -> list[str | Marked]:
        where: list[str | Marked] = ["", ""]
        if isinstance(fit, TailFit) and fit.method not in WITHOUT_K:
            k = Marked(f"{fit.k:,}", note) if note else f"{fit.k:,}"
            where = [k, amount(float(f"{fit.threshold:.5g}"))]
        gamma, return_level = GAMMA.answer(fit), asked.return_level().answer(fit)
        return [name, *where, cells(gamma)[0], *cells(return_level)]

    rows = [row(name.split()[0], fit) for name, fit in rivals(view).items()]
    for rule, choice in choices(view.sample).items():
        name = f"Hill: {RULES[rule].title}"
        if choice.k is None:
            rows.append([name, Marked("none", choice.reason), "", "", "", ""])
        else:
            rows.append(row(name, fit_of(view, "hill", choice.k), choice.note))
    return Table(
        f"The return level of {amount(asked.period)} {asked.unit}, by each method and rule for k",
        ("Method", "k", "Threshold", "γ", _in_unit(view, "Return level"), _confidence(view)),
        rows,
    ).noting(caveat(view))


def _tests(view: View) -> list[TailTest]:
    """For counts, the test of their own law stands in for those that ties spoil."""
    rival = lognormal_test(view.sample, view.k, dependent=view.dependent)
    bend = "Does the tail bend as a lognormal does?"
    tests = [
        *tail_tests(view.sample, view.k),
        TailTest("Likelihood ratio", rival.statistic, rival.p_value, bend, rival.note),
    ]
    if not (fit := count_fit(view)):
        return tests
    question = f"Do the counts from {fit.minimum:,} on depart from a discrete power law?"
    own = TailTest("Pearson", fit.statistic, fit.p_value, question, fit.note)
    return [own, *(test for test in tests if not math.isnan(test.p_value))]


def tests_table(view: View) -> Table:
    rows: list[list[str | Marked]] = []
    for test in _tests(view):
        p = test.p_value
        verdict = "none" if math.isnan(p) else "yes" if p < 0.05 else "no evidence"
        noted = Marked(verdict, test.note) if test.note else verdict
        rows.append([test.question, noted, test.name, rounded(test.statistic), p_value(p)])
    is_counted = count_fit(view) is not None and len(rows) == 1
    return Table(
        "Test of the counts" if is_counted else f"Tests of the top {view.k:,} values",
        ("Question", "At 5%", "Test", "Statistic", "p-value"),
        rows,
        "The tests of a continuous law are not valid with so many ties." * is_counted,
    )
