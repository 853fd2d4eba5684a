"""The scenes of the page of risk, which the report draws too."""

import math
from functools import partial

from evtcore import Estimate, TailFit
from evtcore.checks.finding import amount
from evtcore.k_grid import spread
from evtcore.plotting import risk as figures
from evtcore.plotting.chart import Guide
from evtcore.plotting.theme import ACCENT
from evtcore.risk.fit import METHODS
from evtcore.rules.choose import RULES
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.view import View
from tailpath.topics.paths.rules import choices
from tailpath.topics.risk import code
from tailpath.topics.risk.request import Measure, RiskRequest, effects, fit_of, years_of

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


def interval(estimate: Estimate) -> str:
    if math.isnan(estimate.lower):
        return "no interval"
    return f"{rounded(estimate.lower)} to {rounded(estimate.upper)}"


def method_name(asked: RiskRequest) -> str:
    return METHODS[asked.method] + (f" at k = {asked.k:,}" if asked.k else "")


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
    return (
        f"Once in {amount(asked.period)} {asked.unit}, on average, {subject} exceeds "
        f"{rounded(return_level.value)} "
        f"({100 * asked.level:g}% interval: {interval(return_level)})."
    )


def caveat(view: View) -> str:
    found = effects(view)
    return f"Beware: {'; '.join(found)}." if found else ""


def basis(view: View) -> str:
    """How the unit of the return period came about."""
    asked = RiskRequest.of(view)
    if asked.years is None:
        known = years_of(view) is not None
        return "This is per observation, not per year." + " Give the years covered for that." * (
            not known
        )
    source = "as given" if view.settings.years else "by their dates"
    rate = f"{number(asked.periods.rate)} values a year"
    return f"The data cover {number(asked.years)} years, {source}: {rate}."


def return_levels(view: View) -> Scene:
    asked, fit, source = RiskRequest.of(view), fit_of(view), view.source
    longest = max(2_000, 2 * RiskRequest.of(view.at_rest).period)
    lines = view.reuse(
        ("return levels", asked.k),
        lambda: figures.return_level_lines(
            view.sample,
            _usable(view),
            asked.periods,
            longest,
            source.quantity,
            source.parent,
        ),
    )
    return_level, shortfall, gamma = (
        m.answer(fit) for m in (asked.return_level(), asked.shortfall(), GAMMA)
    )
    tiles = {"Level": return_level, "Mean beyond it": shortfall, "Tail index γ": gamma}
    readouts = [Readout(name, rounded(e.value), interval(e), ACCENT) for name, e in tiles.items()]
    allows = "allows for bias" if asked.k is None else "ignores bias"
    readouts.append(Readout("Method", method_name(asked), allows))
    return Scene(
        figures.with_answer(lines, asked.period, return_level.value),
        basis(view),
        readouts,
        headline=headline(view),
        caveat=caveat(view),
        code=partial(code.return_levels, view),
    )


def against_rules(view: View) -> Scene:
    asked = RiskRequest.of(view)
    answers = [figures.Answer(method_name(asked), GAMMA.answer(fit_of(view)), leading=True)]
    if asked.method != "automatic":
        answers.append(figures.Answer("Automatic", GAMMA.answer(fit_of(view, "automatic"))))
    chosen = {name: choice.k for name, choice in choices(view.sample).items() if choice.k}
    for name, k in chosen.items():
        gamma = GAMMA.answer(fit_of(view, "hill", k))
        answers.append(figures.Answer(f"{RULES[name].title}, k = {k:,}", gamma))
    return Scene(
        figures.answers_chart(answers, view.truth("gamma")),
        "Each rule picks one k for Hill. Its interval ignores both the bias and that choice.",
        code=partial(code.against_rules, view, list(chosen)),
    )


def fitted_tail(view: View) -> Scene:
    source = view.source
    chart = view.reuse(
        ("fitted tail", RiskRequest.of(view).k),
        lambda: figures.fitted_tail_chart(
            view.sample, _usable(view), source.quantity, source.parent
        ),
    )
    reading = "The data should lie about the fitted line, and mostly inside its band."
    if _is_censored(view):
        reading = "Censored values are drawn at their lower bounds, so they fall short of the line."
    return Scene(chart, reading, code=partial(code.fitted_tail, view))


def against_k(view: View) -> Scene:
    asked = RiskRequest.of(view)
    method, last = "gpd" if asked.method == "gpd" else "hill", max(view.sample.n_positive // 2, 1)
    points = 16 if method == "gpd" else 70
    k = spread(min(10, last), last, points, log_share=1)
    fits = [fit_of(view.at_rest, method, top) for top in k.tolist()]
    measures = asked.measures()[:4]
    paths = {_SHORT[m.key]: [m.answer(fit) for fit in fits] for m in measures}
    answers = [measure.answer(fit_of(view)).value for measure in measures]
    marks = [Guide("x", view.k, "k")]
    return Scene(
        figures.against_k_chart(k, METHODS[method], paths, answers, marks),
        f"The level and shortfall of {amount(asked.period)} {asked.unit}; and per observation, the "
        f"chance of exceeding {amount(asked.exceed)} and the layer's premium. A gap is a k too "
        "small for the question, or an infinite mean.",
        code=partial(code.against_k, view, method, points),
    )
