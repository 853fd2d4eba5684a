"""Charts of the data themselves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evtcore import diagnostics
from evtcore.arrays import Floats, Ints
from evtcore.dependence import widening
from evtcore.estimators.base import GammaEstimator
from evtcore.k_grid import spread
from evtcore.parents.base import Parent
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.paths import marker
from evtcore.plotting.ranges import padded
from evtcore.plotting.theme import ACCENT, BLUE, NEUTRAL, look
from evtcore.sample import Sample

Fit = tuple[GammaEstimator, float, float]  # with its γ̂ and Ĉ


def ranks_to_draw(last: int) -> Ints:
    """Each of the largest values, and the crowd below them thinned."""
    return np.union1d(np.arange(1, min(last, 100) + 1), spread(1, last, 400, log_share=0.75))


def _dots(points: diagnostics.Points, colour: str, **columns: Ints) -> Curve:
    return Curve("data", "Data", *points, colour, style="dots", width=2.2, columns=columns)


def _truth(name: str, x: Floats, y: Floats) -> Curve:
    return Curve("truth", name, x, y, NEUTRAL, dash="dash", width=1.4)


def survival_chart(
    sample: Sample, quantity: str, truth: Parent | None, fits: Sequence[Fit] = (), k: int = 0
) -> Chart:
    """The share of values above x on log scales, with the truth and any fitted tails."""
    ranks = ranks_to_draw(sample.n_positive)
    points = diagnostics.survival(sample, ranks)
    span = padded(points.x, log=True)
    curves = [_dots(points, NEUTRAL if fits else ACCENT, rank=ranks)]
    if truth:
        x = np.geomspace(*span, 200)
        curves.append(_truth("True tail", x, truth.sf(x)))
    for estimator, gamma, scale in fits:
        if gamma > 0 and scale > 0:
            colour, dash = look(estimator)
            origin = estimator.origin(sample)
            above, chance = diagnostics.power_tail(gamma, scale, span[1] - origin, sample.n)
            at = np.where(above + origin > 0, above + origin, np.nan) if origin else above
            curves.append(Curve(estimator.name, estimator.title, at, chance, colour, dash=dash))
    guides = [Guide("x", sample.descending[k], "threshold")] if 0 < k < sample.n_positive else []
    y = Axis("Share of values above", (0.3 / sample.n, 1.5 if len(fits) != 1 else 3), log=True)
    alone = len(fits) == 1 and not fits[0][0].origin(sample)
    if alone and (gamma := fits[0][1]) > 0 and (scale := fits[0][2]) > 0:
        # One fit leaves room to show where C and ρ are seen, in place of the truth.
        gap = _gap(points, gamma, scale, sample.descending[k])
        curves = [replace(curves[0], legend=False), curves[-1], gap]
        guides = [Guide("x", scale, "C", colour=curves[1].colour, dash="dot")]
        curves.append(
            marker("threshold", "Threshold", sample.descending[k], k / sample.n, curves[1].colour)
        )
        # The lowest few values can stretch over decades that say nothing about the tail.
        first = sample.descending[int(0.9 * (sample.n_positive - 1))]
        span = padded(np.array([first, scale, points.x[0]]), log=True)
    return Chart(Axis(quantity, span, log=True), [y], curves, guides)


def _gap(data: diagnostics.Points, gamma: float, scale: float, threshold: float) -> Curve:
    """Between the data and a fitted power law, below the threshold. Above it, a gap is noise."""
    x, share = (part[data.x <= threshold] for part in data)
    with np.errstate(all="ignore"):
        fitted = np.minimum((x / scale) ** (-1 / gamma), 1)
    band = np.minimum(share, fitted), np.maximum(share, fitted)
    return Curve("gap", "Gap", x, fitted, ACCENT, band=band, region=True)


def pareto_qq_chart(sample: Sample, k: int, gamma: float, truth: Parent | None) -> Chart:
    """Pareto quantiles, with the line of slope γ̂ through the threshold at k."""
    ranks = ranks_to_draw(sample.n_positive)
    points = diagnostics.pareto_quantiles(sample, ranks)
    span = padded(points.x)
    curves, guides = [_dots(points, ACCENT, rank=ranks)], []
    if k < sample.n_positive:
        (x0,), (y0,) = diagnostics.pareto_quantiles(sample, np.array([k + 1]))
        x = np.array([x0, span[1]])
        curves.append(Curve("fit", "Hill at k", x, y0 + gamma * (x - x0), BLUE))
        guides.append(Guide("x", x0, "k"))
    if truth:
        x = np.linspace(points.x[-1], span[1], 120)
        with np.errstate(all="ignore"):
            curves.append(_truth("True", x, np.log(truth.isf(np.exp(-x)))))
    y = Axis("ln of the value", padded(points.y))
    return Chart(Axis("ln((n + 1)/rank)", span), [y], curves, guides, numbers={"slope": gamma})


def mean_excess_chart(
    sample: Sample, quantity: str, k: int, truth: Parent | None, dependent: bool
) -> Chart:
    ks = ranks_to_draw(min(sample.n_positive, sample.n - 1))
    points = diagnostics.mean_excess(sample, ks)
    # The first few means rest on a handful of values, and would squeeze all the rest.
    steady = ks >= min(5, ks[-1] // 2)
    x = Axis(f"Threshold: {quantity}", padded(points.x[steady]))
    y = Axis("Mean excess", padded(np.append(points.y[steady], 0)))
    stretch = widening(sample, ks, 0.95, dependent)
    with np.errstate(all="ignore"):
        lower, upper = (
            points.y + stretch * (end - points.y)
            for end in diagnostics.mean_excess_band(sample, ks, 0.95)
        )
    curves = [replace(_dots(points, ACCENT, k=ks), band=(lower, upper))]
    if truth and truth.gamma < 1:
        ends = np.array(x.span)
        curves.append(_truth("True slope γ/(1 − γ)", ends, ends * truth.gamma / (1 - truth.gamma)))
    return Chart(x, [y], curves, [Guide("x", sample.descending[k], "k")])
