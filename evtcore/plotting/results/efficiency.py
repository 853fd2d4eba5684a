"""`GammaAsymptotics.plot`."""

from dataclasses import replace
from typing import Any

from evtcore.efficiency import GammaAsymptotics
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import as_estimator
from evtcore.parameters import signed
from evtcore.parents.base import N
from evtcore.plotting import efficiency
from evtcore.plotting.chart import Curve, Guide
from evtcore.plotting.efficiency import RIVALS
from evtcore.plotting.paths import marker
from evtcore.plotting.results.figure import Captioned, Kinds
from evtcore.plotting.theme import ACCENT


def _rivals(limit: GammaAsymptotics) -> tuple[GammaEstimator, ...]:
    return tuple(dict.fromkeys((*RIVALS, limit._estimator)))


def _where(limit: GammaAsymptotics) -> str:
    return f"γ = {limit.gamma:g}, ρ = {signed(limit.rho)}"


def _here(limit: GammaAsymptotics) -> list[Curve]:
    return [replace(marker("here", _where(limit), limit.gamma, limit.rho, ACCENT), legend=True)]


def _amse(limit: GammaAsymptotics, *, n: object = 5_000, beta: float = 1.0) -> Captioned:
    size = int(N.check(n))
    reading = "Variance falls with k and bias grows; the dot is the balance."
    if limit.rho == 0:
        reading = "At ρ = 0 the bias is no power of k/n, so there is no AMSE."
    return Captioned(
        efficiency.amse_chart(limit.gamma, limit.rho, beta, size, _rivals(limit)),
        f"The AMSE at {_where(limit)}, β = {signed(beta)}, n = {size:,}",
        f"{reading} {limit.note}",
    )


def _variance(limit: GammaAsymptotics) -> Captioned:
    chart = efficiency.variance_chart([Guide("x", limit.gamma, colour=ACCENT)], _rivals(limit))
    return Captioned(chart, "The variance of √k times each estimate of γ", limit.note)


def _bias(limit: GammaAsymptotics) -> Captioned:
    marks = [Guide("x", limit.rho, colour=ACCENT)]
    chart = efficiency.bias_chart(limit.gamma, marks, _rivals(limit))
    return Captioned(chart, f"The bias b at γ = {limit.gamma:g}", limit.note)


def _best(limit: GammaAsymptotics) -> Captioned:
    return Captioned(
        efficiency.best_chart(_here(limit)),
        "Which of Hill, PPWM and GPPWM has the least AMSE",
        "Each is taken at its optimal k.",
    )


def _areff(limit: GammaAsymptotics, *, against: Any = "hill") -> Captioned:
    first, second = limit._estimator, as_estimator(against)
    return Captioned(
        efficiency.areff_chart(first, second, _here(limit)),
        f"The efficiency of {first.label} over {second.label}",
        f"Above 1 (orange) {first.title} is better. {limit.note}",
    )


ASYMPTOTICS: Kinds = {
    "amse": _amse,
    "variance": _variance,
    "bias": _bias,
    "best": _best,
    "areff": _areff,
}
