"""`Sample.plot`, `Parent.plot` and `PotFit.plot`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from evtcore.dependence import allowance
from evtcore.errors import InputError
from evtcore.estimators.registry import as_estimator
from evtcore.k_grid import single_k
from evtcore.parameters import Parameter, signed
from evtcore.parents.base import Parent, checked_seed
from evtcore.paths import LEVEL, EstimatorPath, gamma_path, rho_path, scale_path
from evtcore.plotting import pot, tails
from evtcore.plotting.k_axis import AXES, KAxis
from evtcore.plotting.paths import sheaf_axis, sheaf_chart
from evtcore.plotting.results.figure import Captioned, Kinds, one_of
from evtcore.pot.drift import true_drift
from evtcore.pot.exact import exact_errors
from evtcore.pot.fit import RHO, PotFit, fit_at
from evtcore.rho.functions import is_of_rho
from evtcore.sample import Sample

_P = Parameter("p", "The probability p", low=1e-30, high=1, open_high=True)
_GAMMA = Parameter("gamma", "γ", low=-10, high=1_000)
_SAMPLES = Parameter("samples", "samples", low=1, high=1_000, integer=True)
_NOISE_ONLY = "The region allows for noise only."


def marked_k(sample: Sample, k: object) -> int:
    """The k that was given, or the one at which the dashboard opens."""
    return min(math.isqrt(4 * sample.n), sample.n - 1) if k is None else single_k(k, sample.n)


def with_tail(sample: Sample) -> Sample:
    if sample.n_positive < 2:
        raise InputError(
            "Fewer than two values are positive, so there is no tail to draw; for the left tail, "
            "use remedies.left_tail."
        )
    return sample


def _survival(
    sample: Sample, *, k: object = None, estimators: Any = (), label: object = "Value"
) -> Captioned:
    several = isinstance(estimators, list | tuple)
    chosen = [as_estimator(e) for e in (estimators if several else [estimators])]
    at = marked_k(sample, k) if chosen or k is not None else 0
    fits = [
        (e, gamma_path(sample, e, k=at).estimate[0], scale_path(sample, e, k=at).estimate[0])
        for e in chosen
    ]
    lacking = " or ".join(e.title for e, gamma, scale in fits if not (gamma > 0 and scale > 0))
    return Captioned(
        tails.survival_chart(with_tail(sample), str(label), sample._parent, fits, at),
        f"The tail of {sample.n:,} values",
        "On log scales a heavy tail ends in a straight line of slope −1/γ."
        + f" There is no fit by {lacking} at k = {at:,}." * bool(lacking),
    )


def _pareto_qq(sample: Sample, *, k: object = None) -> Captioned:
    at = marked_k(with_tail(sample), k)
    gamma = float(gamma_path(sample, k=at).estimate[0])
    return Captioned(
        tails.pareto_qq_chart(sample, at, gamma, sample._parent),
        "Pareto quantile plot",
        "A heavy tail ends in a straight line of slope γ.",
    )


def _mean_excess(
    sample: Sample, *, k: object = None, label: object = "Value", dependent: bool = False
) -> Captioned:
    return Captioned(
        tails.mean_excess_chart(
            with_tail(sample), str(label), marked_k(sample, k), sample._parent, dependent
        ),
        "Mean excess over each threshold",
        "Rising means a heavy tail, flat an exponential one. The 95% band needs γ < ½"
        + ", and allows for dependence" * dependent
        + ".",
    )


def _pot(
    sample: Sample,
    *,
    k: object = None,
    weights: str = "hosking",
    level: float = 0.95,
    axis: object = "threshold",
    dependent: bool = False,
) -> Captioned:
    fit = pot.allowing(fit_at(sample, marked_k(sample, k), weights), sample, level, dependent)
    across = KAxis(sample, one_of("axis", axis, AXES), pot.last_k(sample, fit.n), marked=fit.n)
    ks = np.union1d(across.ks(), [fit.n])
    lines = pot.fit_lines(across, ks, weights, level, dependent, sample._parent)
    return Captioned(
        pot.fit_chart(lines, across, fit, sample._parent),
        "Generalized Pareto fit above each threshold",
        f"Bands are {100 * level:g}%, for {allowance(dependent)}. {fit.note}",
    )


def _pot_region(
    sample: Sample,
    *,
    k: object = None,
    weights: str = "hosking",
    level: float = 0.95,
    dependent: bool = False,
) -> Captioned:
    fit = pot.allowing(fit_at(sample, marked_k(sample, k), weights), sample, level, dependent)
    chart = pot.ellipse_chart(fit, level, pot.landmarks(sample, fit, sample._parent))
    title = f"Shape and scale, from {fit.n:,} excesses"
    return Captioned(chart, title, fit.note or f"The region allows for {allowance(dependent)}.")


def _pot_qq(sample: Sample, *, k: object = None, weights: str = "hosking") -> Captioned:
    return _qq(fit_at(sample, marked_k(sample, k), weights))


def _qq(fit: PotFit) -> Captioned:
    title = f"Generalized Pareto fit to {fit.n:,} excesses"
    return Captioned(pot.qq_chart(fit), title, fit.note or "A good fit follows the line.")


def _region(fit: PotFit, *, level: float = 0.95) -> Captioned:
    title = f"Shape and scale, from {fit.n:,} excesses"
    return Captioned(pot.ellipse_chart(fit, LEVEL.check(level), ()), title, fit.note or _NOISE_ONLY)


def _drawn(parent: Parent, *, n: int = 5_000, seed: int = 1) -> Captioned:
    sample = parent.sample(n, seed)
    return _survival(sample)._replace(title=f"{parent.label}: {sample.n:,} values, seed {seed}")


def _sheaf(
    parent: Parent, *, n: int = 5_000, seed: int = 1, estimator: Any = "hill", samples: int = 20
) -> Captioned:
    of_rho = is_of_rho(estimator)
    path: Callable[..., EstimatorPath] = rho_path if of_rho else gamma_path
    first, count = checked_seed(seed) or 0, int(_SAMPLES.check(samples))
    axis, k = sheaf_axis(parent.sample(n, first), of_rho)
    own = path(axis.sample, estimator, k=k)
    seeds = range(first + 1, first + 1 + count)
    others = np.array([path(parent.sample(n, s), estimator, k=k).estimate for s in seeds])
    return Captioned(
        sheaf_chart(axis, own, others, parent),
        f"{own.estimator.label} on {parent.label}",
        "The width of the sheaf is noise; its drift from the truth is bias.",
    )


def _pot_errors(parent: Parent, *, p: float = 0.1) -> Captioned:
    p = _P.check(p)
    return Captioned(
        pot.exact_chart(parent, p, exact_errors(parent, p)),
        f"Exact errors of three generalized Pareto laws: {parent.label}, p = {p:g}",
        "Ultimate uses γ, penultimate γ + a, and fitted the limit of the fit on endless data. "
        "Dotted lines are the theory's leading terms.",
    )


def _pot_bias(parent: Parent, *, gamma: object = None, rho: object = None) -> Captioned:
    shape = _GAMMA.check(parent.gamma if gamma is None else gamma)
    fading = RHO.check(true_drift(parent, 0.5).rho if rho is None else rho)
    return Captioned(
        pot.bias_chart(shape, fading),
        f"Error of the generalized Pareto law at γ = {signed(shape)}, ρ = {signed(fading)}",
        "The theorem for B needs −1 < γ < ½, and from γ = 1 on there is no B.",
    )


SAMPLE: Kinds = {
    "survival": _survival,
    "pareto_qq": _pareto_qq,
    "mean_excess": _mean_excess,
    "pot": _pot,
    "pot_region": _pot_region,
    "pot_qq": _pot_qq,
}
POT_FIT: Kinds = {"qq": _qq, "region": _region}
PARENT: Kinds = {
    "survival": _drawn,
    "paths": _sheaf,
    "pot_errors": _pot_errors,
    "pot_bias": _pot_bias,
}
