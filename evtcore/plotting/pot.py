"""Charts of the generalized Pareto fit and of its errors."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.core.moment_limits import fit_bias, fit_covariance
from evtcore.dependence import widening
from evtcore.k_grid import KGrid, spread
from evtcore.parents.base import Parent
from evtcore.paths import LEVEL, normal_quantile
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.k_axis import KAxis
from evtcore.plotting.paths import marker, truth_guide
from evtcore.plotting.ranges import padded, round_up
from evtcore.plotting.theme import ACCENT, AMBER, BLUE, GREEN, NEUTRAL, VERMILION
from evtcore.pot import gpd
from evtcore.pot.bias import errors
from evtcore.pot.drift import biases, true_drift
from evtcore.pot.exact import ExactErrors, V
from evtcore.pot.fit import PotFit, fit_along_k
from evtcore.sample import Sample

_X_TITLE = "Excess over its scale, x"
_LAST_X = 8.0


def last_k(sample: Sample, k: int) -> int:
    """The law is for a tail, so the lower half of the values is drawn only when k goes there."""
    half = sample.n_positive // 2
    return half if half > 100 and k <= half else sample.n - 1


def fit_lines(
    axis: KAxis, k: Ints, weights: str, level: float, dependent: bool, truth: Parent | None
) -> Chart:
    """γ̂ and σ̂ at each k, and for a known parent what they should be on average."""
    sample, x = axis.sample, axis.place(k)
    gamma, sigma = fit_along_k(sample, KGrid(k), weights)
    z = normal_quantile(level) * widening(sample, k, level, dependent)
    with np.errstate(all="ignore"):
        shape, _, scale = (z * np.sqrt(part / k) for part in fit_covariance(gamma))
        bands = (gamma - shape, gamma + shape), (sigma * (1 - scale), sigma * (1 + scale))
    curves = [
        Curve(key, "PWM fit", x, y, GREEN, panel, band=bands[panel], columns={"k": k})
        for panel, (key, y) in enumerate((("gamma", gamma), ("sigma", sigma)))
    ]
    steady = (k >= min(max(math.isqrt(sample.n), 10), k[-1] // 2)) & (k <= max(0.5 * sample.n, 2))
    low, high = padded(np.append(gamma[steady], truth.gamma if truth else []), 0.5)
    panels = [
        Axis("Shape γ", (min(low, high - 0.5), min(max(high, low + 0.5), 1.1))),
        Axis("Scale σ", padded(sigma[steady], 0.6, log=True), log=True),
    ]
    if truth is None:
        return Chart(axis.axis, panels, curves)
    some = spread(2, max(min(int(k[-1]), int(0.7 * sample.n)), 2), 40).clip(max=sample.n - 1)
    local = [truth.local(p) for p in (some / sample.n).tolist()]
    a, true_sigma = np.array([(point.a, point.sigma) for point in local]).T
    b1, b2 = fit_bias(truth.gamma, true_drift(truth, 0.5).rho)
    with np.errstate(all="ignore"):
        means = truth.gamma + a * b1, true_sigma * (1 + a * b2)
    curves += [
        Curve(f"mean{panel}", "Truth plus bias", axis.place(some), y, NEUTRAL, panel, dash="dot")
        for panel, y in enumerate(means)
    ]
    return Chart(axis.axis, panels, curves, [truth_guide("gamma", truth.gamma)])


def allowing(fit: PotFit, sample: Sample, level: float, dependent: bool) -> PotFit:
    """A fit to this sample, whose covariance allows for dependence if that is asked for."""
    stretch = float(widening(sample, fit.n, LEVEL.check(level), dependent))
    with np.errstate(over="ignore"):
        return replace(fit, covariance=fit.covariance * stretch**2)


def _standard_errors(fit: PotFit) -> dict[str, float]:
    of_gamma, of_sigma = np.sqrt(fit.covariance.diagonal())
    return {"standard error of gamma": of_gamma, "standard error of sigma": of_sigma}


def fit_chart(lines: Chart, axis: KAxis, fit: PotFit, truth: Parent | None) -> Chart:
    mark = axis.mark(fit.n, "k")
    dots = [
        marker(f"marked{panel}", "PWM fit", mark.start, y, GREEN, panel)
        for panel, y in enumerate((fit.gamma, fit.sigma))
    ]
    bias = biases(axis.sample, fit, truth)[0]
    numbers = {"gamma": fit.gamma, "sigma": fit.sigma, "bias of gamma": bias}
    numbers |= {"threshold": axis.sample.descending[fit.n], **_standard_errors(fit)}
    curves, guides = [*lines.curves, *dots], [*lines.guides, mark]
    return replace(lines, curves=curves, guides=guides, numbers=numbers)


def landmarks(sample: Sample, fit: PotFit, truth: Parent | None) -> list[tuple[str, float, float]]:
    """The points to compare with a fit's confidence region."""
    of_gamma, of_sigma = biases(sample, fit, truth)
    points = [("Less its bias", fit.gamma - of_gamma, fit.sigma - of_sigma)]
    if truth:
        points.append(("Truth", truth.gamma, truth.local(fit.n / sample.n).sigma))
    return points


def ellipse_chart(fit: PotFit, level: float, points: Sequence[tuple[str, float, float]]) -> Chart:
    gamma, sigma = fit.ellipse(level)
    curves = [Curve("ellipse", f"{100 * level:g}% region", gamma, sigma, GREEN, hover=False)]
    for (name, x, y), colour in zip(points, (AMBER, NEUTRAL), strict=False):
        curves.append(replace(marker(colour[1:], name, x, y, colour), legend=math.isfinite(x + y)))
    curves.append(marker("fit", "Fit", fit.gamma, fit.sigma, GREEN))
    x_span, y_span = (padded(np.concatenate([getattr(c, d) for c in curves]), 0.3) for d in "xy")
    return Chart(
        Axis("Shape γ", x_span), [Axis("Scale σ", y_span)], curves, numbers=_standard_errors(fit)
    )


def qq_chart(fit: PotFit) -> Chart:
    ranks = np.union1d(np.arange(1, min(fit.n, 60) + 1), spread(1, fit.n, 300, log_share=0.6))
    with np.errstate(all="ignore"):
        seen = fit._top[ranks - 1] - fit._top[fit.n]
        fitted = fit.sigma * gpd.quantile(np.log((fit.n + 1) / ranks), fit.gamma)
    span = padded(np.concatenate([seen, fitted]))
    curves = [
        Curve("equal", "Equal", np.array(span), np.array(span), NEUTRAL, dash="dash", width=1.2),
        Curve("data", "Excesses", fitted, seen, GREEN, style="dots", width=2.2),
    ]
    return Chart(Axis("Fitted quantile", span), [Axis("Observed excess", span)], curves)


def _largest(errors: Floats) -> float:
    """The largest size, without the dust that rounding leaves where it is 0."""
    return round(float(np.fmax.reduce(abs(errors))), 13)


def _error_axis(values: Floats, title: str) -> Axis:
    top = round_up(1.05 * float(abs(values[np.isfinite(values)]).max(initial=1e-12)))
    return Axis(title, (-top, top))


def bias_chart(gamma: float, rho: float) -> Chart:
    x = np.linspace(0, _LAST_X, 321)
    if gamma < -1 / _LAST_X:  # the curves turn sharply at the endpoint
        x = np.union1d(x, (1 - np.geomspace(1e-6, 0.1, 30)) / -gamma)
    found = errors(x, gamma, rho)
    curves = [
        Curve("true", "D, true γ and σ", x, found.with_true, BLUE, width=2.2),
        Curve("fitted", "B, fitted", x, found.with_fitted, VERMILION, width=2.6),
    ]
    values = np.concatenate([found.with_true, found.with_fitted, errors(x, gamma, 0).with_true])
    top = _error_axis(values, "").span[1]
    y = Axis("Error of the survival, per unit of a", (-top / 3, top))
    numbers = {"largest D": _largest(found.with_true), "largest B": _largest(found.with_fitted)}
    return Chart(Axis(_X_TITLE, (0, _LAST_X)), [y], curves, [Guide("y", 0)], numbers=numbers)


def exact_chart(parent: Parent, p: float, exact: ExactErrors) -> Chart:
    """The three exact errors, and the leading term that the theory gives for each."""
    kept = np.flatnonzero(V <= 10)[::3]
    x, (a, rho), b = exact.x[kept], true_drift(parent, p), exact.local.b
    leading = errors(np.nan_to_num(x), parent.gamma, rho)
    with np.errstate(all="ignore"):
        lines = {
            "Ultimate": (exact.ultimate, a * leading.with_true, BLUE),
            "Penultimate": (
                exact.penultimate,
                b * leading.penultimate * (rho == 0 or np.nan),
                ACCENT,
            ),
            "Fitted": (
                exact.fitted,
                a * leading.with_fitted if rho else b * leading.second_fitted,
                VERMILION,
            ),
        }
    curves = []
    for name, (error, term, colour) in lines.items():
        line = Curve(name.lower(), name, x, error[kept], colour, width=2.2)
        guess = replace(line, key=f"{line.key}-term", name=f"{name}, leading term", y=term)
        curves += [line, replace(guess, width=1.2, dash="dot", legend=False)]
    y = _error_axis(
        np.concatenate([line.y for line in curves[::2]]), "True less approximate survival"
    )
    numbers = {f"largest {name.lower()}": _largest(line[0]) for name, line in lines.items()}
    numbers |= {**exact.local._asdict(), "fitted shape": exact.gamma_fit}
    return Chart(Axis(_X_TITLE, (0, _LAST_X)), [y], curves, [Guide("y", 0)], numbers=numbers)
