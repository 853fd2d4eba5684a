"""Charts of the data themselves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evtcore import diagnostics
from evtcore.arrays import Floats, Ints
from evtcore.estimators.base import GammaEstimator
from evtcore.k_grid import spread
from evtcore.parents.base import Parent
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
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
            tail = diagnostics.power_tail(gamma, scale, span[1], sample.n)
            curves.append(Curve(estimator.name, estimator.title, *tail, colour, dash=dash))
    guides = [Guide("x", sample.descending[k], "threshold")] if 0 < k < sample.n_positive else []
    y = Axis("Share of values above", (0.3 / sample.n, 1.5), log=True)
    return Chart(Axis(quantity, span, log=True), [y], curves, guides)


def pareto_qq_chart(sample: Sample, k: int, gamma: float, truth: Parent | None) -> Chart:
    """Pareto quantiles, with the line of slope γ̂ through the threshold of level k."""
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


def mean_excess_chart(sample: Sample, quantity: str, k: int, truth: Parent | None) -> Chart:
    ks = ranks_to_draw(min(sample.n_positive, sample.n - 1))
    points = diagnostics.mean_excess(sample, ks)
    # The first few means rest on a handful of values, and would squeeze all the rest.
    steady = ks >= min(5, ks[-1] // 2)
    x = Axis(f"Threshold: {quantity}", padded(points.x[steady]))
    y = Axis("Mean excess", padded(np.append(points.y[steady], 0)))
    curves = [
        replace(_dots(points, ACCENT, k=ks), band=diagnostics.mean_excess_band(sample, ks, 0.95))
    ]
    if truth and truth.gamma < 1:
        ends = np.array(x.span)
        curves.append(_truth("True slope γ/(1 − γ)", ends, ends * truth.gamma / (1 - truth.gamma)))
    return Chart(x, [y], curves, [Guide("x", sample.descending[k], "k")])
