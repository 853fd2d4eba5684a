"""Charts of the asymptotic efficiency of Hill, PPWM and GPPWM."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from evtcore.arrays import Floats
from evtcore.efficiency import areff_values, best_estimator, gamma_asymptotics
from evtcore.errors import InputError
from evtcore.estimators import GPPWM, PPWM, Hill
from evtcore.estimators.base import GammaEstimator
from evtcore.k_grid import spread
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat, Numbers
from evtcore.plotting.paths import marker
from evtcore.plotting.ranges import round_up
from evtcore.plotting.simulation import K_TITLE, log_span
from evtcore.plotting.theme import ACCENT, PALE_DIVERGING, VERMILION, look

RIVALS = (Hill(), PPWM(), GPPWM())
LAST_GAMMA, LOWEST_RHO = 0.56, -3.0

_GAMMA_AXIS = Axis("Tail index γ", (0, LAST_GAMMA))
_RHO_AXIS = Axis("Second order ρ", (LOWEST_RHO, 0))
_NO_VARIANCE = Guide("x", 0.5, "no PWM variance", end=LAST_GAMMA)
_CONTOURS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 1, 1.02, 1.04, 1.5, 2, 3, 5, 10, 20)

Point = tuple[float, float]  # (γ, ρ)


def points(here: Point, sample: Point) -> list[Curve]:
    """The point of theory and the current sample, as marks on a map."""
    beyond = here[0] > LAST_GAMMA or here[1] < LOWEST_RHO
    marks = [
        marker("here", "Off the map" if beyond else "Sliders", *here, ACCENT),
        marker("sample", "Sample", *sample, VERMILION),
    ]
    return [replace(mark, legend=bool(np.isfinite(mark.x + mark.y).all())) for mark in marks]


@lru_cache(maxsize=1)
def _regions() -> list[Curve]:
    """Where each estimator is best, as the stretches of ρ that it holds at each γ."""
    gamma = np.append(np.linspace(0.001, 0.497, 249), 0.4999)
    rho = np.linspace(LOWEST_RHO, -0.001, 1_500)
    best = best_estimator(RIVALS, *np.meshgrid(gamma, rho, indexing="ij"))
    regions = []
    for index, estimator in enumerate(RIVALS):
        wins = best == index
        ended = np.logical_or.accumulate(np.logical_or.accumulate(wins, axis=1) & ~wins, axis=1)
        lowest = wins & ~ended
        for part, held in enumerate((lowest, wins & ~lowest)):  # Hill has a second one near ρ = 0
            if held.any():
                ends = (rho[held.argmax(axis=1)], rho[::-1][held[:, ::-1].argmax(axis=1)])
                low, high = (np.where(held.any(axis=1), end, np.nan) for end in ends)
                key, colour = f"{estimator.name}{part}", look(estimator)[0]
                middle, band = (low + high) / 2, (low - 0.001, high + 0.001)
                regions.append(
                    Curve(key, estimator.title, gamma, middle, colour, band=band, region=True)
                )
    return regions


def best_chart(marks: Sequence[Curve] = ()) -> Chart:
    return Chart(_GAMMA_AXIS, [_RHO_AXIS], [*_regions(), *marks], [_NO_VARIANCE])


@lru_cache(maxsize=3)
def _ratio(first: GammaEstimator, second: GammaEstimator) -> Heat:
    # Each γ meets its −γ among the ρ, or the ridge where GPPWM has no bias would be dashed.
    gamma = np.arange(1, 100) / 200
    rho = np.concatenate([np.linspace(LOWEST_RHO, -0.5, 64), -gamma[::-1], [0]])
    z = areff_values(first, second, *np.meshgrid(gamma, rho))
    if np.isnan(z).all():
        raise InputError(
            f"Theory gives no efficiency of {first.label} over {second.label}; compare estimators "
            "whose bias is known and not 0, such as Hill and PPWM."
        )
    area = np.gradient(rho)[:, None] / (-LOWEST_RHO * gamma.size)
    contours, below = [], 0.0
    for contour in _CONTOURS:  # each line must mark off a visible area
        share = float((area * (z < contour)).sum())
        if contour == 1 or (share - below > 0.04 and share < 0.985):
            contours.append(contour)
            below = share
    reach = float(np.exp(np.nanquantile(abs(np.log(np.clip(z, 1e-6, 1e6))), 0.9)))
    return Heat("AREFF", gamma, rho, z, (1 / reach, reach), PALE_DIVERGING, contours)


def areff_chart(
    first: GammaEstimator, second: GammaEstimator, marks: Sequence[Curve] = ()
) -> Chart:
    return Chart(_GAMMA_AXIS, [_RHO_AXIS], marks, [_NO_VARIANCE], _ratio(first, second))


def _line(estimator: GammaEstimator, x: Numbers, y: Floats) -> Curve:
    colour, dash = look(estimator)
    return Curve(estimator.name, estimator.title, x, y, colour, dash=dash)


def variance_chart(marks: Sequence[Guide] = (), rivals: Sequence[GammaEstimator] = RIVALS) -> Chart:
    gamma = np.linspace(0.002, LAST_GAMMA, 280)
    curves = [_line(e, gamma, e.variance(gamma)) for e in rivals]
    y = Axis("Variance σ²", (1e-3, 100), log=True)
    return Chart(_GAMMA_AXIS, [y], curves, [_NO_VARIANCE, *marks])


def bias_chart(
    gamma: float, marks: Sequence[Guide], rivals: Sequence[GammaEstimator] = RIVALS
) -> Chart:
    rho = np.linspace(LOWEST_RHO, 0, 301)
    biases = [e.bias(np.full(rho.size, gamma), rho) for e in rivals]
    curves = [_line(e, rho, b) for e, b in zip(rivals, biases, strict=True)]
    depth = round_up(1.05 * max(-float(np.nanmin(biases)), 0.9))
    return Chart(_RHO_AXIS, [Axis("Bias b", (-depth, 1.1))], curves, [Guide("y", 0), *marks])


def amse_chart(
    gamma: float, rho: float, beta: float, n: int, rivals: Sequence[GammaEstimator] = RIVALS
) -> Chart:
    k, curves, least = spread(1, n - 1, 400, log_share=0.8), [], []
    numbers = {}
    for estimator in rivals:
        limit, colour = gamma_asymptotics(estimator, gamma, rho=rho), look(estimator)[0]
        amse = limit.amse(n=n, k=k, beta=beta)
        best = np.clip(np.round(limit.optimal_k(n=n, beta=beta)), 1, n - 1)
        numbers[f"best k, {estimator.label}"] = best
        least.append(np.nan if np.isnan(best) else limit.amse(n=n, k=best, beta=beta))
        curves.append(_line(estimator, k, amse))
        curves.append(marker(f"{estimator.name}-least", estimator.title, best, least[-1], colour))
    low, high = log_span(np.array(least))
    y = Axis("AMSE of the estimate of γ", (low / 3, 20 * high), log=True)
    return Chart(Axis(K_TITLE, (max(n // 1_000, 1), n), log=True), [y], curves, numbers=numbers)
