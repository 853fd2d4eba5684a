"""The scenes of the page of risk, which the report draws too."""

import math
from functools import partial

from evtcore import Estimate, InputError, TailFit
from evtcore.checks.finding import amount
from evtcore.plotting import risk as figures
from evtcore.plotting.chart import Guide
from evtcore.plotting.theme import ACCENT
from evtcore.risk.fit import METHODS, answered
from evtcore.risk.heaviness import heaviness
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number, sentences
from tailpath.state.view import View
from tailpath.topics.paths.rules import choices
from tailpath.topics.risk import code
from tailpath.topics.risk.request import ANY_SIGN, Measure, RiskRequest, effects, fit_of, years_of

GAMMA = Measure("gamma", "Tail index γ", lambda fit: fit.gamma)

_SHORT = {"level": "Level", "shortfall": "Shortfall", "probability": "Chance", "layer": "Premium"}


def rounded(value: float, digits: int = 3) -> str:
    """No more digits than an estimate deserves.

    >>> rounded(12345.6), rounded(0.012345), rounded(math.inf)
    ('12,300', '0.0123', 'infinite')
    """
    if math.isinf(value):
        return "infinite"
    return number(float(f"{value:.{digits}g}"), digits)


def interval(estimate: Estimate, digits: int = 3) -> str:
    if math.isnan(estimate.lower):
        return "no interval"
    return f"{rounded(estimate.lower, digits)} to {rounded(estimate.upper, digits)}"


def method_name(asked: RiskRequest) -> str:
    if asked.threshold is not None:
        return f"{METHODS[asked.method]} above {amount(asked.threshold)}"
    return METHODS[asked.method] + (f" at k = {asked.k:,}" if asked.k else "")


def quantity(view: View) -> str:
    unit = view.settings.unit
    return view.source.quantity + (f", in {unit}" if unit else "")


def _usable(view: View) -> TailFit | None:
    fit = fit_of(view)
    return fit if isinstance(fit, TailFit) else None


def _is_censored(view: View) -> bool:
    flags = view.sample.censored
    return (flags is not None and bool(flags.any())) or getattr(
        fit_of(view), "limit", None
    ) is not None


def headline(view: View) -> str:
    asked = RiskRequest.of(view)
    return_level = asked.return_level().answer(fit_of(view))
    if math.isnan(return_level.value):
        return f"There is no answer. {return_level.note}"
    name = view.source.quantity
    subject = "a value" if name == "Value" else f"“{name}”"
    if _is_censored(view):
        subject += ", before any limit,"
    unit = f" {view.settings.unit}" if view.settings.unit else ""
    serial = ", allowing for dependence" * view.dependent
    once = ", counting each cluster once" * bool(asked.count)
    if view.source.tail == "left" and return_level.value < 0:  # a low extreme of positive data
        name = name.removesuffix(", sign reversed")
        subject = "a value" if name == "Value" else f"“{name}”"
        subject += " falls below"
        return_level = Estimate(-return_level.value, -return_level.upper, -return_level.lower)
    else:
        subject += " exceeds"
    return (
        f"Once in {amount(asked.period)} {asked.unit}, on average, {subject} "
        f"{rounded(return_level.value)}{unit} "
        f"({100 * asked.level:g}% interval: {interval(return_level)}{serial}){once}."
    )


def caveat(view: View) -> str:
    found = effects(view)
    return f"Beware: {'; '.join(found)}." if found else ""


def weight(view: View) -> str:
    """How heavy the tail looks. A method that assumes a heavy tail is no witness to that."""
    if (fit := _usable(view)) is None:
        return ""
    return heaviness(fit.gamma) if fit.method in ANY_SIGN else "This method assumes a heavy tail."


def basis(view: View) -> str:
    """How the unit of the return period came about."""
    asked = RiskRequest.of(view)
    if asked.years is None:
        ask = " Give the years covered for that." * (years_of(view) is None)
        unit = f"This is per observation, not per year.{ask}"
        if asked.count:
            return f"{unit} The {asked.n:,} cluster peaks stand for {asked.count:,} observations."
        return unit
    source = "as given" if view.settings.years else "by their dates"
    rate = f"{number(asked.periods.rate)} {'clusters' if asked.count else 'values'} a year"
    return f"The data cover {number(asked.years)} years, {source}: {rate}."


def return_levels(view: View) -> Scene:
    asked, fit, source = RiskRequest.of(view), fit_of(view), view.source
    longest = figures.longest_period(RiskRequest.of(view.at_rest).period)
    lines = view.reuse(
        ("return levels", asked.k, asked.threshold),
        lambda: figures.return_level_lines(
            view.sample,
            _usable(view),
            asked.periods,
            longest,
            quantity(view),
            source.parent,
        ),
    )
    return_level, shortfall, gamma = (
        m.answer(fit) for m in (asked.return_level(), asked.shortfall(), GAMMA)
    )
    tiles = {"Return level": return_level, "Mean beyond it": shortfall, "Tail index γ": gamma}
    for var in asked.at_risk()[:1]:
        tiles[f"VaR at {100 * (asked.var or 0):.10g}%"] = var.answer(fit)
    readouts = [Readout(name, rounded(e.value), interval(e), ACCENT) for name, e in tiles.items()]
    allows = "allows for bias" if asked.k is None else "ignores bias"
    allows += "\nallows for dependence" * view.dependent
    readouts.append(Readout("Method", method_name(asked), allows))
    return Scene(
        figures.with_answer(lines, asked.period, return_level.value),
        sentences(weight(view), basis(view)),
        readouts,
        headline=headline(view),
        caveat=sentences("" if math.isnan(return_level.value) else return_level.note, caveat(view)),
        code=partial(code.fit_plot, view, "return_levels", label=quantity(view)),
    )


def rivals(view: View) -> dict[str, TailFit | InputError]:
    title = method_name(RiskRequest.of(view))
    return figures.rivals(title, fit_of(view), view.k, partial(fit_of, view))


def against_rules(view: View) -> Scene:
    refit = partial(fit_of, view)
    chosen = {name: choice.k for name, choice in choices(view.sample).items() if choice.k}
    return Scene(
        figures.rules_chart(rivals(view), chosen, refit, view.truth("gamma")).noting(caveat(view)),
        "Each rule picks one k for Hill. Its interval ignores both the bias and that choice.",
        code=partial(code.fit_plot, view, "rules", k=view.k),
    )


def fitted_tail(view: View) -> Scene:
    source = view.source
    chart = view.reuse(
        ("fitted tail", RiskRequest.of(view).k, view.settings.threshold),
        lambda: figures.fitted_tail_chart(
            view.sample, _usable(view), quantity(view), source.parent
        ),
    )
    reading = "The data should lie about the fitted line, and mostly inside its band."
    if _is_censored(view):
        reading = "Censored values are drawn at their lower bounds, so they fall short of the line."
    unit = "The chances in this chart are per cluster." * bool(view.sample.observed.count)
    return Scene(
        chart.noting(unit, caveat(view)),
        f"{reading} {unit}".strip(),
        code=partial(code.fit_plot, view, "tail", label=quantity(view)),
    )


def against_k(view: View) -> Scene:
    asked = RiskRequest.of(view)
    questions = {_SHORT[m.key]: m.of for m in asked.measures() if m.key in _SHORT}
    answers = {name: answered(fit_of(view), ask).value for name, ask in questions.items()}
    refit, mark = partial(fit_of, view.at_rest), Guide("x", view.k, "k")
    layer = (asked.retention, asked.width) if asked.wants_layer else None
    premium = " and the layer's premium" * asked.wants_layer
    once = " A cluster counts once." * bool(asked.count)
    chart = figures.against_k_chart(view.sample, asked.method, refit, questions, answers, mark)
    units = (
        f"The return level and shortfall of {amount(asked.period)} {asked.unit}; and per "
        f"observation, the chance of exceeding {amount(asked.exceed)}{premium}.{once}"
    )
    return Scene(
        chart.noting(units, caveat(view)),
        f"{units} A gap is a k too small for the question, or an infinite mean.",
        code=partial(code.fit_plot, view, "k", exceed=asked.exceed, layer=layer, k=view.k),
    )
