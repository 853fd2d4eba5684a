"""`RhoEstimator.plot` and `RhoAsymptotics.plot`."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evtcore.errors import InputError, quoted
from evtcore.estimators.second_order import default_k_rho
from evtcore.k_grid import KGrid, single_k
from evtcore.parameters import signed
from evtcore.parents.base import N
from evtcore.plotting import amse, rho
from evtcore.plotting.chart import Guide
from evtcore.plotting.k_axis import AXES, KAxis
from evtcore.plotting.paths import marker
from evtcore.plotting.results.figure import Captioned, Kinds, one_of
from evtcore.plotting.results.samples import with_tail
from evtcore.plotting.simulation import own_spread_chart
from evtcore.plotting.theme import ACCENT, PINS
from evtcore.rho import scan
from evtcore.rho.asymptotics import RhoAsymptotics, rho_amse
from evtcore.rho.estimator import RhoEstimator, as_rho_estimator
from evtcore.rho.statistic import estimate_rho
from evtcore.rho.tuning import DELTA, Tuning
from evtcore.sample import Sample, as_sample

_LAST_DELTA = replace(DELTA, symbol="last_delta", low=0.1)


def delta_axis_end(estimator: RhoEstimator, given: object) -> float:
    if given is not None:
        return _LAST_DELTA.check(given)
    if estimator.family == "spacings" and estimator.sliders and estimator.delta <= 1.5:
        return 1.5
    return max(4, math.ceil(estimator.delta))


def _on(sample: Any, k: object) -> tuple[Sample, int, float]:
    """The sample, the k at which ρ is read, and the true ρ."""
    if sample is None:
        raise InputError("This chart is drawn from data; give sample.")
    sample = with_tail(as_sample(sample))
    at = min(default_k_rho(sample), sample.n - 1) if k is None else single_k(k, sample.n)
    return sample, at, getattr(sample._parent, "rho", math.nan)


def _phi(
    estimator: RhoEstimator,
    *,
    sample: Any = None,
    k: object = None,
    delta: float | None = None,
    relative: bool = False,
) -> Captioned:
    tuning = Tuning.of(estimator).with_delta(estimator.delta if delta is None else delta)
    z = estimate = truth = math.nan
    if sample is not None or k is not None:
        sample, at, truth = _on(sample, k)
        if not tuning.fault:
            found = estimate_rho(sample, RhoEstimator.of(tuning), KGrid(np.array([at])))
            z, estimate = float(found.z[0]), float(found.rho[0])
    note = "The estimate is the ρ at which φ meets the sample's Z, which must lie in the range J."
    chart = rho.phi_chart(tuning, z, estimate, truth)
    return Captioned(
        rho.relative_to_range(chart) if relative else chart,
        f"φ of {estimator.label}" + f", at δ = {tuning.delta:g}" * (delta is not None),
        f"There is no estimator here: {tuning.fault}." if tuning.fault else note,
    )


def _z(
    estimator: RhoEstimator, *, sample: Any = None, k: object = None, axis: object = "k"
) -> Captioned:
    sample, at, truth = _on(sample, k)
    across = KAxis(sample, one_of("axis", axis, AXES), sample.n_positive - 1)
    return Captioned(
        rho.gaps_chart(across, estimator, across.mark(at, "k₁", dotted=True), truth),
        f"The statistic Z of {estimator.label}",
        "There is an estimate of ρ only where Z lies in the range J.",
    )


def _delta_map(
    estimator: RhoEstimator, *, sample: Any = None, k: object = None, last_delta: object = None
) -> Captioned:
    sample, at, truth = _on(sample, k)
    found = scan.surface(sample, estimator, delta_axis_end(estimator, last_delta))
    mark = Guide("x", at, "k₁", dash="dot")
    return Captioned(
        rho.surface_chart(found, estimator.delta, mark, truth, scan.calm_k(sample)),
        "The estimate of ρ over k and δ",
        "Each row is the path for one δ, and blank means no estimate."
        + " Grey is the true ρ." * (truth < 0),
    )


def _own_spread(
    estimator: RhoEstimator, *, sample: Any = None, k: object = None, last_delta: object = None
) -> Captioned:
    sample, at, _ = _on(sample, k)
    found = scan.surface(sample, estimator, delta_axis_end(estimator, last_delta), np.array([at]))
    marks = [Guide("x", estimator.delta, colour=ACCENT)]
    return Captioned(
        own_spread_chart(found.delta, found.rho[:, 0], marks),
        f"The estimate of ρ at k = {at:,}, against δ",
        "Treat this spread as the least of your doubt about ρ.",
    )


def _point(n: object, k: object) -> tuple[int, int]:
    size = int(N.check(n))
    return size, size // 2 if k is None else single_k(k, size)


def _burr(limit: RhoAsymptotics, where: str = "") -> str:
    return f"On a Burr tail, where β = ρ = {signed(limit._rho)}{where}."


def _on_log_axis(estimator: RhoEstimator, last: float) -> bool:
    return estimator.family == "spacings" and last > 1.5


def named_settings(others: Any) -> list[amse.Setting]:
    if not isinstance(others := {} if others is None else others, Mapping):
        raise InputError(f"others is {quoted(others)}; give a dict from labels to estimators.")
    return [
        amse.Setting(f"pin{i}", str(name), PINS[i % len(PINS)], as_rho_estimator(other))
        for i, (name, other) in enumerate(others.items())
    ]


def _errors(settings: list[amse.Setting], rho: float, n: int, k: int) -> dict[str, float]:
    numbers = {}
    for _, name, _, estimator in settings:
        numbers[f"{name}: AMSE"] = rho_amse(estimator, rho, n=n, k=k)
        numbers[f"{name}: best k"], numbers[f"{name}: least"] = scan.least_error(estimator, rho, n)
    return numbers


def _amse_by_delta(
    limit: RhoAsymptotics,
    *,
    n: object = 5_000,
    k: object = None,
    last_delta: object = None,
    others: Any = None,
) -> Captioned:
    estimator, (size, at) = limit._estimator, _point(n, k)
    last = delta_axis_end(estimator, last_delta)
    errors = scan.errors_by_delta(estimator, last, limit._rho, size, at)
    here = rho_amse(estimator, limit._rho, n=size, k=at)
    chart = amse.amse_chart(errors, estimator.delta, here, log=_on_log_axis(estimator, last))
    more = _errors(settings := named_settings(others), limit._rho, size, at)
    dots = [
        replace(marker(key, name, other.delta, more[f"{name}: AMSE"], colour), legend=True)
        for key, name, colour, other in settings
    ]
    numbers = {"AMSE": here, **chart.numbers, **more}
    return Captioned(
        replace(chart, curves=[*chart.curves, *dots], numbers=numbers),
        "The AMSE of the estimate of ρ, against δ",
        _burr(limit, f", at k = {at:,} of n = {size:,}"),
    )


def _pi(limit: RhoAsymptotics, *, last_delta: object = None) -> Captioned:
    estimator = limit._estimator
    last = delta_axis_end(estimator, last_delta)
    errors = scan.errors_by_delta(estimator, last, limit._rho, 2, 1)  # π needs neither n nor k
    chart = amse.pi_chart(errors, estimator.delta, log=_on_log_axis(estimator, last))
    return Captioned(chart, "The criterion π, against δ", _burr(limit))


def _amse_by_k(
    limit: RhoAsymptotics, *, n: object = 5_000, k: object = None, others: Any = None
) -> Captioned:
    (size, at), own = _point(n, k), limit._estimator
    settings = [amse.Setting("current", own.label, ACCENT, own), *named_settings(others)]
    chart = amse.amse_by_k_chart(settings, limit._rho, size, at)
    return Captioned(
        replace(chart, numbers=_errors(settings, limit._rho, size, at)),
        "The AMSE of the estimate of ρ, against k",
        _burr(limit, f", with n = {size:,}"),
    )


def _best_delta(
    limit: RhoAsymptotics, *, n: object = 5_000, k: object = None, last_delta: object = None
) -> Captioned:
    (size, at), last = _point(n, k), delta_axis_end(limit._estimator, last_delta)
    best = scan.best_delta(limit._estimator, last, size, amse.lowest_rho(limit._rho))
    return Captioned(
        amse.best_delta_chart(best, last, limit._rho, at),
        "The δ of least AMSE for each true ρ and k",
        f"On a Burr tail, with n = {size:,}.",
    )


ESTIMATOR: Kinds = {"phi": _phi, "z": _z, "delta": _own_spread, "delta_map": _delta_map}
ASYMPTOTICS: Kinds = {
    "delta": _amse_by_delta,
    "pi": _pi,
    "k": _amse_by_k,
    "best_delta": _best_delta,
}
