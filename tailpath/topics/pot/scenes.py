"""The scenes of the page of peaks over threshold."""

import math
from functools import partial

import numpy as np

from evtcore.arrays import Floats
from evtcore.core.moment_limits import fit_bias
from evtcore.paths import normal_quantile
from evtcore.plotting import pot as figures
from evtcore.plotting.theme import ACCENT, BLUE, GREEN, VERMILION
from evtcore.pot.drift import estimated_drift, true_drift
from evtcore.pot.exact import exact_errors
from evtcore.pot.fit import PotFit, fit_at
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number, sentences
from tailpath.state.domains import AT_GAMMA, AT_P, AT_RHO
from tailpath.state.view import View
from tailpath.topics.pot import code


def _fit(view: View) -> PotFit:
    return view.reuse(
        ("fit", view.sample, view.k), lambda: fit_at(view.sample, view.k, view.settings.weights)
    )


def _bias(view: View, fit: PotFit) -> tuple[float, float]:
    """Of γ̂ and σ̂: from the parent if there is one, and else from the sample's ρ̂ and β̂."""
    sample, parent = view.sample, view.source.parent
    if parent:
        gamma, (a, rho) = parent.gamma, true_drift(parent, view.k / sample.n)
    else:
        gamma, (a, rho) = fit.gamma, estimated_drift(sample, view.k, fit.gamma)
        # The fit cannot pass 1, so a value near it may hide a far heavier tail.
        gamma = gamma if gamma < 0.85 else math.nan
    of_gamma, of_sigma = fit_bias(gamma, rho)
    return float(a * of_gamma), float(a * of_sigma * fit.sigma)


def _bias_caveat(view: View, fit: PotFit, bias: float) -> str:
    if view.truth("gamma") >= 1:
        return "For a true γ ≥ 1 the fit is not consistent, so it has no bias term."
    gamma = view.truth("gamma") if view.source.parent else fit.gamma
    outside = math.isfinite(bias) and not -1 < gamma < 0.5
    return "The bias is finite here, but outside its theorem." * outside


def fit_path(view: View) -> Scene:
    fit, z = _fit(view), normal_quantile(view.level)
    # The law is for a tail, so the lower half of the values is drawn only when k goes there.
    n, half = view.sample.n, view.sample.n_positive // 2
    axis = view.k_axis("fit", half if half > 100 and view.at_rest.k <= half else n - 1)
    lines = view.reuse(
        ("fit lines", view.sample),
        lambda: figures.fit_lines(
            axis, view.ks(axis), view.settings.weights, z, view.source.parent
        ),
    )
    readouts = []
    halves = z * np.sqrt(fit.covariance.diagonal())
    for name, value, half in zip(
        ("Shape γ", "Scale σ"), (fit.gamma, fit.sigma), halves, strict=True
    ):
        band = f"± {number(half, 3)} at {100 * view.level:g}%"
        readouts.append(Readout(name, number(value), band if half >= 0 else "no band here", GREEN))
    bias = _bias(view, fit)[0]
    source = "from the parent" if view.source.parent else "a rough estimate"
    readouts.append(
        Readout("Bias of γ", number(bias, 2), "unknown" if math.isnan(bias) else source)
    )
    threshold = number(view.sample.descending[view.k])
    return Scene(
        figures.fit_chart(lines, axis, fit),
        f"The fit to the {view.k:,} excesses over {threshold}. Click to move the threshold.",
        readouts,
        sentences(fit.note, _bias_caveat(view, fit, bias)),
        code=partial(code.fit_path, view, view.settings.weights, axis.last),
    )


def ellipse(view: View) -> Scene:
    fit, parent = _fit(view), view.source.parent
    of_gamma, of_sigma = _bias(view, fit)
    points = [("Less its bias", fit.gamma - of_gamma, fit.sigma - of_sigma)]
    if parent:
        points.append(("Truth", parent.gamma, parent.local(view.k / view.sample.n).sigma))
    (var_gamma, cross), (_, var_sigma) = fit.covariance
    reading = "There is no region, as this fit has no covariance."
    if var_gamma > 0 and 0 < var_sigma < math.inf:
        se_gamma, se_sigma = math.sqrt(var_gamma), math.sqrt(var_sigma)
        reading = (
            f"Standard errors {number(se_gamma, 3)} and {number(se_sigma, 3)}, with a correlation "
            f"of {number(cross / se_gamma / se_sigma, 2)}. The region allows for noise only."
        )
    return Scene(
        figures.ellipse_chart(fit, view.level, points),
        reading,
        code=partial(code.ellipse, view, view.settings.weights),
    )


def qq(view: View) -> Scene:
    return Scene(
        figures.qq_chart(view.sample, _fit(view)),
        "A good fit follows the line. The top few points always wander.",
        code=partial(code.qq, view, view.settings.weights),
    )


def _largest(errors: Floats) -> str:
    return number(round(float(np.fmax.reduce(abs(errors))), 13), 3)


def functional(view: View) -> Scene:
    gamma, rho = view.point(AT_GAMMA), view.point(AT_RHO)
    chart = figures.bias_chart(gamma, rho)
    true, fitted = (_largest(curve.y) for curve in chart.curves)
    warning = ""
    if gamma >= 1:
        warning = "For γ ≥ 1 the fit is not consistent, so there is no B."
    elif not -1 < gamma < 0.5:
        warning = "B is finite at this γ, but its theorem needs −1 < γ < ½."
    return Scene(
        chart,
        "At ρ = 0 the bias of the fit cancels the law's own error, and B vanishes."
        if rho == 0
        else "The law's error in theory, before and after fitting. Drag ρ to 0.",
        [
            Readout("Largest |D|", true, "with the true γ and σ", BLUE),
            Readout("Largest |B|", fitted, "with the fitted ones", VERMILION),
        ],
        warning,
        code=partial(code.functional, gamma, rho),
    )


def exact(view: View) -> Scene:
    parent, p = view.parent, view.point(AT_P)
    found = view.reuse(("exact", parent, p), lambda: exact_errors(parent, p))
    u, sigma, a, b = found.local
    shapes = parent.gamma, parent.gamma + a, found.gamma_fit
    errors = found.ultimate, found.penultimate, found.fitted
    readouts = [
        Readout(name, _largest(error), f"largest error\nshape {number(shape, 3)}", colour)
        for name, error, shape, colour in zip(
            ("Ultimate", "Penultimate", "Fitted"),
            errors,
            shapes,
            (BLUE, ACCENT, VERMILION),
            strict=True,
        )
    ]
    readouts.append(Readout("Threshold", number(u), f"σ = {number(sigma, 3)}"))
    readouts.append(Readout("a", number(a, 3), f"b = {number(b, 3)}"))
    return Scene(
        figures.exact_chart(parent, p, found),
        "Ultimate uses γ, penultimate γ + a, and fitted the limit of the fit on endless data. "
        "Dotted lines are the theory's leading terms.",
        readouts,
        sentences(
            "For γ ≥ 1 the fit has no limit, so there is no fitted error." * (parent.gamma >= 1),
            "This threshold is beyond float64; raise p." * (not math.isfinite(u + sigma + a)),
        ),
        code=partial(code.exact, parent, p),
    )
