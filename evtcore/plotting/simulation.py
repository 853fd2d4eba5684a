"""Charts of what Monte Carlo studies have found."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.finite_sample import scan as real
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Span
from evtcore.plotting.paths import marker, truth_guide
from evtcore.plotting.ranges import in_units, padded, round_up
from evtcore.plotting.theme import ACCENT, AMBER, BEST, DASHES, NEUTRAL, PINS, Dash, look
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.tuning import Tuning
from evtcore.simulation.result import Summary
from evtcore.simulation.study import SYMBOLS, Study
from evtcore.simulation.theory import Theory

Look = tuple[str, Dash]

K_TITLE = "Number of top values, k"
FEWEST_FOR_AN_OPTIMUM = 10


def looks(study: Study, current: RhoEstimator | None = None) -> list[Look]:
    """Each estimator's usual look, unless two would then look alike, as those of ρ do."""
    usual = [look(estimator) for estimator in study.estimators]
    if study.target != "rho" and len(set(usual)) == len(usual):
        return usual
    spare = cycle((colour, dash) for dash in DASHES for colour in (*PINS, ACCENT))
    return [
        (ACCENT, "solid") if estimator == current else other
        for estimator, other in zip(study.estimators, spare, strict=False)
    ]


def usual_axis(n: int, target: str) -> str:
    """In a large sample the best k for γ or C is a small share of n."""
    return "log_k" if n > 20_000 and target != "rho" else "k"


def _k_axis(k: Ints, log: bool) -> Axis:
    return Axis(K_TITLE, (1 if log else 0, int(k.max()) + 1), log)


def _along_k(curves: Sequence[Curve], k: Ints) -> list[Curve]:
    """A study may have its k in any order, or only one, which is then drawn as a dot."""
    if k.size == 1:
        return [replace(c, style="dots", width=3.5) if c.style == "line" else c for c in curves]
    order = np.argsort(k)
    return [
        replace(
            c,
            x=k[order],
            y=c.y[order],
            band=c.band and (c.band[0][order], c.band[1][order]),
            quiet=None if c.quiet is None else c.quiet[order],
        )
        if c.x is k
        else c
        for c in curves
    ]


def unfinished(summaries: Sequence[Summary], names: Sequence[str] = ()) -> str:
    """The caveat of whatever rests on these studies, or "" if all are finished.

    `names` tell the studies apart where their counts differ.
    """
    counts: dict[str, list[str]] = {}
    for summary, name in zip(summaries, names or [""] * len(summaries), strict=True):
        if (done := summary.replications) < (asked := summary.study.replications):
            counts.setdefault(f"{done:,} of {asked:,} samples", []).append(name)
    parts = [
        count + f" at {', '.join(which)}" * (len(which) < len(summaries) and all(which))
        for count, which in counts.items()
    ]
    return f"Partial: {'; '.join(parts)}." if parts else ""


def resting_on(chart: Chart, summaries: Sequence[Summary], names: Sequence[str] = ()) -> Chart:
    """With the studies' progress: as a caveat, and for programs as two columns of the CSV.

    A facet has the study of its place. Without facets, the least advanced one counts.
    """

    def counted(curve: Curve) -> Curve:
        own = summaries[curve.facet] if chart.facets else min(summaries, key=_done)
        progress = {"replications": _done(own), "partial": _done(own) < own.study.replications}
        more = {name: np.full(curve.x.size, value) for name, value in progress.items()}
        return replace(curve, columns={**curve.columns, **more})

    curves = [counted(c) if summaries and np.isfinite(c.x).any() else c for c in chart.curves]
    return replace(chart, curves=curves).noting(unfinished(summaries, names or chart.facets))


def _done(summary: Summary) -> int:
    return summary.replications


def _spans(summary: Summary, centre: Floats, error: Floats) -> tuple[Span, Span]:
    """Wide enough for each estimator at its best, which is all that anyone would use."""
    solid = np.isfinite(error) & (summary.undefined < 0.5)
    # The least error of a few samples is only where they happen to cross the truth.
    place = 0 if summary.replications >= FEWEST_FOR_AN_OPTIMUM else error.shape[1] // 8
    least = np.sort(np.where(solid, error, np.inf), axis=1)[:, place]
    if not (least := least[np.isfinite(least) & (least > 0)]).size:
        usual = centre[np.isfinite(centre)]
        return padded(np.quantile(usual, [0.05, 0.85]) if usual.size else usual, 0.4), (0, 1)
    top = round_up(max(1.7 * least.max(), 4 * least.min()))
    truth = summary.study.truth
    return (truth - 0.8 * top, truth + 0.8 * top), (0, top)


def _keys(study: Study, looks: Sequence[Look]) -> list[str]:
    """A chart remembers hidden curves by their keys, so these must not shift when one is removed.

    The sliders' estimator of ρ, which has the accent, keeps its key while it is moved.
    """
    if study.target != "rho":
        return list(study.labels)
    return [
        "current" if colour == ACCENT else f"{zlib.crc32(repr(estimator).encode()):08x}"
        for estimator, (colour, _) in zip(study.estimators, looks, strict=True)
    ]


def study_chart(
    summary: Summary,
    looks: Sequence[Look],
    theory: Sequence[Theory] = (),
    *,
    medians: bool = False,
    log: bool = False,
) -> Chart:
    """Centre, error and share undefined against k. Bands are two Monte Carlo errors each way."""
    study, k = summary.study, summary.study.ks.k
    centre, centre_se = (
        (summary.median, summary.median_se) if medians else (summary.mean, summary.mean_se)
    )
    error = summary.median_error if medians else summary.rmse
    symbol = SYMBOLS[study.target]
    centre_span, error_span = _spans(summary, centre, error)
    curves, keys = [], _keys(study, looks)
    for i, (name, (colour, dash)) in enumerate(zip(study.titles, looks, strict=True)):
        rows = [
            (centre[i], centre_se[i]),
            (error[i], None if medians else summary.rmse_se[i]),
            (100 * summary.undefined[i], None),
        ]
        for panel, (y, se) in enumerate(rows):
            with np.errstate(all="ignore"):
                # Where a few wild estimates rule a summary, it is drawn as dots without a band.
                wild = None if se is None else se > (centre_span[1] - centre_span[0]) / 6
                half = None if se is None or wild is None else np.where(wild, np.nan, 2 * se)
                band = None if half is None else (y - half, y + half)
            key = f"{('centre', 'error', 'undefined')[panel]}-{keys[i]}"
            line = Curve(key, name, k, y, colour, panel, dash=dash, band=band)
            curves.append(replace(line, quiet=wild) if wild is not None and wild.any() else line)
        if not medians and summary.replications >= FEWEST_FOR_AN_OPTIMUM:
            best = summary.optima[i]
            dots = (
                marker(f"best-centre-{keys[i]}", name, best.k, best.mean, colour),
                marker(f"best-error-{keys[i]}", name, best.k, best.rmse, colour, 1),
            )
            curves += [replace(dot, marks="optimal k") for dot in dots]
    for i, lines in enumerate(theory):
        for panel, y in enumerate(lines):
            name, colour = f"{study.titles[i]} in theory", looks[i][0]
            line = Curve(
                f"theory{panel}-{keys[i]}", name, k, y, colour, panel, width=1.3, dash="dot"
            )
            curves.append(replace(line, legend=False, hover=False))
    if theory:
        nothing = np.array([np.nan])
        curves.append(Curve("key", "Theory", nothing, nothing, NEUTRAL, width=1.3, dash="dot"))
    panels = [
        Axis(f"{'Median' if medians else 'Mean'} of {symbol}", centre_span),
        Axis("Median error" if medians else "RMSE", error_span),
        Axis("% undefined", (-8, 108), ticks={0: "0", 50: "50", 100: "100"}, share=0.45),
    ]
    truth = truth_guide(study.target, study.truth)
    return resting_on(Chart(_k_axis(k, log), panels, _along_k(curves, k), [truth]), [summary])


def relative_to_truth(chart: Chart, study: Study) -> Chart:
    """A study's chart with the centre and the error as multiples of the true value's size."""
    if not 0 < (size := abs(study.truth)) < math.inf:
        return chart
    symbol = SYMBOLS[study.target] if study.truth > 0 else f"|{SYMBOLS[study.target]}|"
    for panel, axis in enumerate(chart.panels[:2]):
        chart = in_units(chart, panel, f"{axis.title.partition(' of ')[0]} / {symbol}", size)
    return chart


def log_span(values: Floats, decades: float = 3) -> Span:
    """From just under the least value up to the bulk; poles need not be followed."""
    values = values[np.isfinite(values) & (values > 1e-200) & (values < 1e200)]
    if not values.size:
        return 0.01, 1
    low = 1 / round_up(1.3 / float(values.min()))
    return low, round_up(min(1.5 * float(np.quantile(values, 0.9)), low * 10**decades))


def noise_chart(summary: Summary, looks: Sequence[Look], *, log: bool) -> Chart:
    """The Monte Carlo standard errors of the mean and of the RMSE."""
    k, errors = summary.study.ks.k, (summary.mean_se, summary.rmse_se)
    keys = _keys(summary.study, looks)
    curves = [
        Curve(f"se{panel}-{keys[i]}", name, k, se[i], colour, panel, dash=dash)
        for panel, se in enumerate(errors)
        for i, (name, (colour, dash)) in enumerate(zip(summary.study.titles, looks, strict=True))
    ]
    titles = ("Of the mean", "Of the RMSE")
    panels = [Axis(title, log_span(se), True) for title, se in zip(titles, errors, strict=True)]
    return resting_on(Chart(_k_axis(k, log), panels, _along_k(curves, k)), [summary])


class ByDelta(NamedTuple):
    """Simulated errors at one k on a coarse grid of δ, and the real RMSE on a fine one."""

    delta: Floats
    median_error: Floats
    rmse: Floats
    undefined: Floats
    theory: real.ByDelta


def by_delta(summary: Summary, column: int, last_delta: float) -> ByDelta:
    """For a study of estimators that differ only in δ, at the k of one column."""
    study = summary.study
    estimators = [e for e in study.estimators if isinstance(e, RhoEstimator)]
    statistics = Tuning.of(estimators[0])
    k = int(study.ks.k[column])
    theory = real.by_delta(statistics, last_delta, study.parent, study.n, k)
    # A NaN inside each stretch of δ without an estimator keeps the lines from crossing it.
    breaks = [(start + end) / 2 for start, end in theory.gaps]
    delta = np.array([*(estimator.delta for estimator in estimators), *breaks])
    order = np.argsort(delta)
    median, rmse, undefined = (
        np.append(part[:, column], [np.nan] * len(breaks))[order]
        for part in (summary.median_error, summary.rmse, summary.undefined)
    )
    return ByDelta(delta[order], median, rmse, undefined, theory)


def by_delta_chart(
    found: Sequence[ByDelta], facets: Sequence[str], marks: Sequence[Guide], last_delta: float
) -> Chart:
    curves, roots, numbers = [], [], {}
    for facet, errors in enumerate(found):
        x, more = errors.delta, {"undefined": errors.undefined}
        roots.append(root := np.sqrt(errors.theory.errors.mse))
        lines = [
            Curve(
                "median", "Median error", x, errors.median_error, ACCENT, width=2.4, columns=more
            ),
            Curve("rmse", "RMSE", x, errors.rmse, AMBER, dash="dash", columns=more),
            Curve("theory", "RMSE in theory", errors.theory.delta, root, NEUTRAL, dash="dot"),
        ]
        if (best := errors.theory.best) is not None:
            numbers["best delta"] = at = errors.theory.delta[best]
            dot = marker("best", "Best δ", at, root[best], BEST)
            lines.append(replace(dot, style="dots", width=4.5, legend=True))
        curves += [replace(line, key=f"{line.key}{facet}", facet=facet) for line in lines]
    simulated = [part for errors in found for part in (errors.median_error, errors.rmse)]
    low, high = log_span(np.concatenate([np.empty(0), *simulated]))
    top = max(high, min(max((log_span(root)[1] for root in roots), default=0), 8 * high))
    y = Axis("Error of the estimate of ρ", (low / 1.5, top), log=True)
    across = Axis("δ", padded(np.array([0, last_delta]), 0.03))
    if found and found[0].delta.size == 1:
        curves = [replace(c, style="dots", width=3.5) if c.x.size == 1 else c for c in curves]
    return Chart(across, [y], curves, marks, facets=facets, numbers={} if facets else numbers)


class ByShare(NamedTuple):
    name: str
    colour: str
    facet: int
    share: Floats
    median_error: Floats
    theory: Floats


def by_share_chart(
    found: Sequence[ByShare], facets: Sequence[str], marks: Sequence[Guide]
) -> Chart:
    curves = []
    for i, (name, colour, facet, share, error, theory) in enumerate(found):
        line = Curve(f"error{i}", name, share, error, colour, facet=facet)
        dots = replace(line, key=f"theory{i}", name=f"{name} in theory", y=theory, dash="dot")
        curves += [line, replace(dots, width=1.2, legend=False)]
    nothing = np.array([math.nan])
    curves.append(Curve("key", "Theory", nothing, nothing, NEUTRAL, width=1.2, dash="dot"))
    low, high = log_span(np.concatenate([np.empty(0), *(line.median_error for line in found)]))
    y = Axis("Median error of the estimate of ρ", (low, 2 * high), log=True)
    x = Axis("Share of the values used, k/n", (0, 1.02), ticks={0: "0", 0.5: "0.5", 1: "1"})
    return Chart(x, [y], curves, marks, facets=facets)


def own_spread_chart(delta: Floats, rho: Floats, marks: Sequence[Guide]) -> Chart:
    """One sample's ρ̂ at one k, against δ."""
    finite = rho[np.isfinite(rho)]
    depth = round_up(1.3 * -float(np.quantile(finite, 0.1))) if finite.size else 2
    curve = Curve("own", "This sample", delta, rho, ACCENT, width=2.4)
    y = Axis("Estimate of ρ", (-depth, 0))
    return Chart(Axis("δ", padded(delta, 0.03)), [y], [curve], marks)
