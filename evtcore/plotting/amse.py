"""Charts of the asymptotic error of ρ̂."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats
from evtcore.k_grid import spread
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat, Span
from evtcore.plotting.paths import marker
from evtcore.plotting.ranges import padded, round_up
from evtcore.plotting.theme import ACCENT, BEST, BLUE, SEQUENTIAL, VERMILION
from evtcore.rho.asymptotics import rho_amse
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.scan import BestDelta, ErrorsByDelta


class Setting(NamedTuple):
    key: str
    name: str
    colour: str
    estimator: RhoEstimator


def _log_span(values: Floats) -> Span:
    """From the least value to the bulk; errors soar next to a gap, and need not be followed."""
    values = values[np.isfinite(values) & (values > 0)]
    if not values.size:
        return 0.1, 10
    return 1 / round_up(4 / float(values.min())), round_up(2 * float(np.quantile(values, 0.98)))


def _against_delta(
    errors: ErrorsByDelta, y: Axis, curves: list[Curve], values: Floats, delta: float
) -> Chart:
    guides = [Guide("x", start, "no estimator", end=end) for start, end in errors.gaps]
    guides.append(Guide("x", delta, colour=ACCENT))
    numbers = {}
    if (best := errors.least(values)) is not None:
        numbers = {"best delta": errors.delta[best], "least over delta": values[best]}
        point = errors.delta[best : best + 1], values[best : best + 1]
        name = f"Least, at δ = {errors.delta[best]:.2f}"
        curves.append(Curve("least", name, *point, BEST, style="marker", hover=False))
    return Chart(Axis("δ", padded(errors.delta, 0.015)), [y], curves, guides, numbers=numbers)


def amse_chart(errors: ErrorsByDelta, delta: float, amse: float, *, log: bool) -> Chart:
    """The AMSE against δ, split into its two parts. `amse` is its value at the current δ."""
    total = errors.amse
    finite = total[np.isfinite(total)]
    top = round_up(1.1 * finite.max(initial=0))
    curves = [
        Curve("amse", "AMSE", errors.delta, total, ACCENT, width=2.8),
        Curve("bias", "Bias²", errors.delta, errors.squared_bias, VERMILION, dash="dash"),
        Curve("variance", "Variance", errors.delta, errors.variance, BLUE, dash="dot"),
        marker("here", "Current δ", delta, amse, ACCENT),
    ]
    y = Axis("AMSE of the estimate of ρ", _log_span(total) if log else (0, top), log)
    return _against_delta(errors, y, curves, total, delta)


def pi_chart(errors: ErrorsByDelta, delta: float, *, log: bool) -> Chart:
    finite = errors.pi[np.isfinite(errors.pi)]
    span = _log_span(finite) if log else (0, round_up(1.1 * finite.max(initial=0)))
    curves = [Curve("pi", "π", errors.delta, errors.pi, ACCENT, width=2.2)]
    return _against_delta(errors, Axis("Criterion π", span, log), curves, errors.pi, delta)


def amse_by_k_chart(settings: Sequence[Setting], rho: float, n: int, at_k: int) -> Chart:
    """The AMSE against k, with each curve's minimum marked. The first is the current setting."""
    k, curves, least = spread(1, n - 1, 500, log_share=0.3), [], []
    for index, (key, name, colour, estimator) in enumerate(settings):
        amse = rho_amse(estimator, rho, n=n, k=k)
        curves.append(Curve(key, name, k, amse, colour, width=1.6 if index else 3))
        best = int(np.nan_to_num(amse, nan=np.inf).argmin())
        curves.append(marker(f"{key}-least", name, k[best], amse[best], colour))
        least.append(amse[best])
    low, high = _log_span(np.array(least))
    y = Axis("AMSE of the estimate of ρ", (low, min(50 * high, 1e300)), log=True)
    x = Axis("Number of top values, k", (0, int(k[-1]) + 1))
    return Chart(x, [y], curves, [Guide("x", at_k, "k")])


def lowest_rho(rho: float) -> float:
    """Where the map of the best δ ends, so that it holds this ρ."""
    return min(-3.0, math.floor(rho))


def best_delta_chart(best: BestDelta, last_delta: float, rho: float, k: int) -> Chart:
    return Chart(
        Axis("Number of top values, k", (0, int(best.k[-1]) + 1)),
        [Axis("True ρ", (float(best.rho[0]), 0))],
        [marker("here", "Current point", k, rho, VERMILION)],
        heat=Heat("Best δ", best.k, best.rho, best.delta, (0, last_delta), SEQUENTIAL),
    )
