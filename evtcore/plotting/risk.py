"""Charts of a fitted tail and of the measures of risk."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.estimators import GPDLikelihood, Hill
from evtcore.k_grid import spread
from evtcore.observed import Periods
from evtcore.parents.base import Parent
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.paths import marker, truth_guide
from evtcore.plotting.ranges import padded
from evtcore.plotting.simulation import K_TITLE
from evtcore.plotting.tails import ranks_to_draw, survival_chart
from evtcore.plotting.theme import ACCENT, BLUE, NEUTRAL, look
from evtcore.risk.fit import METHODS, WITHOUT_K, answered
from evtcore.risk.tail import TailFit
from evtcore.rules.choose import RULES
from evtcore.sample import Sample

_POINTS = 48

Refit = Callable[[str, int | None], TailFit | InputError]  # from a method and its k
Question = Callable[[TailFit], Estimate]


def _columns(estimates: Sequence[Estimate]) -> Floats:
    """Values, lower ends and upper ends. An infinite end is drawn as one far off the chart."""
    table = np.array([(e.value, e.lower, e.upper) for e in estimates], dtype=float).reshape(-1, 3).T
    table[2] = np.minimum(table[2], 1e6 * abs(table[0]) + 1e-300)
    return table


def _banded(key: str, name: str, x: Floats, estimates: Sequence[Estimate]) -> Curve:
    value, lower, upper = _columns(estimates)
    return Curve(key, name, x, value, ACCENT, width=2.4, band=(lower, upper))


def longest_period(asked: float) -> float:
    return max(2_000, 2 * asked)


def return_level_lines(
    sample: Sample,
    fit: TailFit | None,
    periods: Periods,
    longest: float,
    quantity: str,
    truth: Parent | None,
) -> Chart:
    """Return levels against their periods."""
    ranks = ranks_to_draw(max(min((sample.n_positive or sample.n) // 2, sample.n - 1), 1))
    seen, apart = sample.descending[ranks - 1], periods.period(ranks / (sample.n + 1))
    deepest = ranks[-1] / (sample.n + 1)
    # The automatic answer reaches the smallest value, which would squeeze the tail on a log axis.
    share = min(fit.share, deepest if fit.method == "automatic" else 1) if fit else 0
    first = periods.period(max(share, deepest))
    last = max(longest, periods.period(0.1 / sample.n))
    curves = [Curve("data", "Data", apart, seen, NEUTRAL, style="dots", width=2.2)]
    shown = [seen]
    if fit:
        p = np.geomspace(share, periods.chance(last), _POINTS)
        curves.append(
            _banded("level", "Fit", periods.period(p), [fit.quantile(q) for q in p.tolist()])
        )
        shown.append(curves[-1].y)
    if truth:
        x = np.geomspace(first, last, 100)
        curves.append(
            Curve(
                "truth",
                "True",
                x,
                truth.isf(np.minimum(periods.chance(x), 1)),
                NEUTRAL,
                dash="dash",
                width=1.4,
            )
        )
    values = np.concatenate(shown)
    log = bool(np.nanmin(values) > 0)
    y = Axis(quantity, padded(values, 0.08, log=log), log)
    return Chart(Axis(f"Return period, in {periods.unit}", (first, last), True), [y], curves)


def with_answer(chart: Chart, period: float, return_level: float) -> Chart:
    dot = marker("answer", "Fit", period, return_level, ACCENT)
    return Chart(chart.x, chart.panels, [*chart.curves, dot], [Guide("x", period, "T")])


def fitted_tail_chart(
    sample: Sample, fit: TailFit | None, quantity: str, truth: Parent | None
) -> Chart:
    chart = survival_chart(sample, quantity, truth)
    if fit is None:
        return chart
    start = max(fit.threshold, chart.x.span[0])
    x = np.geomspace(start, max(chart.x.span[1], start), _POINTS).clip(min=fit.threshold)
    data = [replace(curve, colour=NEUTRAL) for curve in chart.curves]
    curve = _banded("fit", "Fit", x, [fit.probability(value) for value in x.tolist()])
    y = Axis(chart.panels[0].title, (0.05 / sample.n, 1.5), log=True)
    return Chart(chart.x, [y], [*data, curve], [Guide("x", fit.threshold, "fitted from here")])


def rivals(
    title: str, fit: TailFit | InputError, k: int, refit: Refit
) -> dict[str, TailFit | InputError]:
    """A fit, then the automatic answers and the GPD fit at k, by name."""
    others = {METHODS[method]: (method, None) for method in WITHOUT_K}
    wanted = others | {f"{METHODS['gpd']} at k = {k:,}": ("gpd", k)}
    return {title: fit} | {name: refit(*how) for name, how in wanted.items() if name != title}


def rules_chart(
    fits: Mapping[str, TailFit | InputError], chosen: Mapping[str, int], refit: Refit, truth: float
) -> Chart:
    """A row for the γ of each of the `rivals`, and of Hill at each rule's k."""
    by_rule = {f"{RULES[rule].title}, k = {k:,}": refit("hill", k) for rule, k in chosen.items()}
    title, fits = next(iter(fits)), {**fits, **by_rule}
    answers = {name: answered(found, lambda of: of.gamma) for name, found in fits.items()}
    curves = []
    for row, (name, gamma) in enumerate(answers.items()):
        colour, ends = BLUE if row else ACCENT, np.array([gamma.lower, gamma.upper])
        more = {"estimate": np.full(2, gamma.value)}
        line = Curve(
            f"row{row}",
            name,
            ends,
            np.full(2, -row),
            colour,
            width=3,
            legend=False,
            hover=False,
            columns=more,
        )
        curves += [line, marker(f"dot{row}", name, gamma.value, -row, colour)]
    lead = answers[title]
    guides = [Guide("x", lead.lower, end=lead.upper, colour=ACCENT)]
    guides.append(Guide("x", truth, truth_guide("gamma", truth).label, dash="dash"))
    ticks = {float(-row): name for row, name in enumerate(answers)}
    ends = np.concatenate([*(curve.x for curve in curves), [truth]])
    numbers = {name: gamma.value for name, gamma in answers.items()}
    rows = Axis("", (0.4 - len(answers), 0.9), ticks=ticks)
    return Chart(Axis("Tail index γ", padded(ends)), [rows], curves, guides, numbers=numbers)


def against_k_chart(
    sample: Sample,
    method: str,
    refit: Refit,
    questions: Mapping[str, Question],
    answers: Mapping[str, float],
    mark: Guide,
) -> Chart:
    """A panel for each question, with the answer in hand as a horizontal line.

    The automatic method has no k, so Hill stands in for it.
    """
    estimator, method = (GPDLikelihood(), "gpd") if method == "gpd" else (Hill(), "hill")
    last, name, (colour, dash) = max(sample.n_positive // 2, 1), METHODS[method], look(estimator)
    k = spread(min(10, last), last, 16 if method == "gpd" else 70, log_share=1)
    fits = [refit(method, top) for top in k.tolist()]
    curves, panels, guides = [], [], [mark]
    for panel, (title, ask) in enumerate(questions.items()):
        value, lower, upper = _columns([answered(fit, ask) for fit in fits])
        answer = answers[title]
        curves.append(
            Curve(f"measure{panel}", name, k, value, colour, panel, dash=dash, band=(lower, upper))
        )
        usual = np.concatenate([lower, value, upper])
        usual = usual[np.isfinite(usual) & (usual > 0)]
        middle = np.quantile(usual, [0.04, 0.88]) if usual.size else usual
        panels.append(Axis(title, padded(np.append(middle, answer), 0.15, log=True), True))
        guides.append(
            Guide(
                "y",
                answer if answer > 0 else np.nan,
                "answer",
                panel=panel,
                colour=ACCENT,
                dash="dash",
            )
        )
    return Chart(
        Axis(K_TITLE, (int(k[0]), int(k[-1]) + 1), log=True),
        panels,
        curves,
        guides,
        numbers=answers,
    )
