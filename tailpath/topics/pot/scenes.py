"""The scenes of the page of peaks over threshold."""

import math
from functools import partial

import numpy as np

from evtcore.dependence import allowance
from evtcore.parents import GeneralizedPareto
from evtcore.paths import normal_quantile
from evtcore.plotting import pot as figures
from evtcore.plotting.theme import ACCENT, BLUE, GREEN, VERMILION
from evtcore.pot.exact import exact_errors
from evtcore.pot.fit import PotFit, fit_at
from tailpath.scenes.code import Lines, parent_plot, sample_plot
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number, sentences
from tailpath.state.domains import AT_GAMMA, AT_P, AT_RHO
from tailpath.state.view import View
from tailpath.topics.paths.scenes import about_bands


def _fit(view: View) -> PotFit:
    return view.reuse(
        ("fit", view.sample, view.k),
        lambda: figures.allowing(
            fit_at(view.sample, view.k, view.settings.weights),
            view.sample,
            view.level,
            view.dependent,
        ),
    )


def _code(view: View, kind: str, **options: object) -> Lines:
    return sample_plot(view, kind, k=view.k, weights=view.settings.weights, **options)


def _bias_caveat(view: View, fit: PotFit, bias: float) -> str:
    if view.truth("gamma") >= 1:
        return "For a true γ ≥ 1 the fit is not consistent, so it has no bias term."
    gamma = view.truth("gamma") if view.source.parent else fit.gamma
    outside = math.isfinite(bias) and not -1 < gamma < 0.5
    return "The bias is finite here, but outside its theorem." * outside


def fit_path(view: View) -> Scene:
    fit, z = _fit(view), normal_quantile(view.level)
    axis = view.k_axis("fit", figures.last_k(view.sample, view.k))
    lines = view.reuse(
        ("fit lines", view.sample, axis.last),
        lambda: figures.fit_lines(
            axis,
            view.ks(axis),
            view.settings.weights,
            view.level,
            view.dependent,
            view.source.parent,
        ),
    )
    readouts = []
    halves = z * np.sqrt(fit.covariance.diagonal())
    for name, value, half in zip(
        ("Shape γ", "Scale σ"), (fit.gamma, fit.sigma), halves, strict=True
    ):
        band = f"± {number(half, 3)} at {100 * view.level:g}%"
        readouts.append(Readout(name, number(value), band if half >= 0 else "no band here", GREEN))
    chart = figures.fit_chart(lines, axis, fit, view.source.parent)
    bias = chart.numbers["bias of gamma"]
    source = "from the parent" if view.source.parent else "a rough estimate"
    readouts.append(
        Readout("Bias of γ", number(bias, 2), "unknown" if math.isnan(bias) else source)
    )
    threshold = number(view.sample.descending[view.k])
    return Scene(
        chart.noting(f"{about_bands(view)}."),
        f"The fit to the {view.k:,} excesses over {threshold}. Click to move the threshold."
        + " Bands allow for dependence." * view.dependent,
        readouts,
        sentences(view.dependence_refused, fit.note, _bias_caveat(view, fit, bias)),
        code=partial(
            _code,
            view,
            "pot",
            level=view.level,
            dependent=view.dependent or None,
            axis=view.axis_kind,
        ),
    )


def ellipse(view: View) -> Scene:
    fit, parent = _fit(view), view.source.parent
    points = figures.landmarks(view.sample, fit, parent)
    (var_gamma, cross), (_, var_sigma) = fit.covariance
    reading = "There is no region, as this fit has no covariance."
    if var_gamma > 0 and 0 < var_sigma < math.inf:
        se_gamma, se_sigma = math.sqrt(var_gamma), math.sqrt(var_sigma)
        reading = (
            f"Standard errors {number(se_gamma, 3)} and {number(se_sigma, 3)}, with a correlation "
            f"of {number(cross / se_gamma / se_sigma, 2)}. "
            f"The region allows for {allowance(view.dependent)}."
        )
    return Scene(
        figures.ellipse_chart(fit, view.level, points),
        reading,
        code=partial(_code, view, "pot_region", level=view.level, dependent=view.dependent or None),
    )


def qq(view: View) -> Scene:
    return Scene(
        figures.qq_chart(_fit(view)),
        "A good fit follows the line. The top few points always wander.",
        code=partial(_code, view, "pot_qq"),
    )


def functional(view: View) -> Scene:
    gamma, rho = view.point(AT_GAMMA), view.point(AT_RHO)
    chart = figures.bias_chart(gamma, rho)
    true, fitted = (number(largest, 3) for largest in chart.numbers.values())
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
        code=partial(parent_plot, GeneralizedPareto(), "pot_bias", gamma=gamma, rho=rho),
    )


def exact(view: View) -> Scene:
    parent, p = view.parent, view.point(AT_P)
    found = view.reuse(("exact", parent, p), lambda: exact_errors(parent, p))
    u, sigma, a, b = found.local
    shapes = parent.gamma, parent.gamma + a, found.gamma_fit
    chart = figures.exact_chart(parent, p, found)
    errors = [chart.numbers[f"largest {name}"] for name in ("ultimate", "penultimate", "fitted")]
    readouts = [
        Readout(name, number(error, 3), f"largest error\nshape {number(shape, 3)}", colour)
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
        chart,
        "Ultimate uses γ, penultimate γ + a, and fitted the limit of the fit on endless data. "
        "Dotted lines are the theory's leading terms.",
        readouts,
        sentences(
            "For γ ≥ 1 the fit has no limit, so there is no fitted error." * (parent.gamma >= 1),
            "This parent's γ is not known, so only the fitted error can be drawn."
            if math.isnan(parent.gamma)
            else "This threshold is beyond float64; raise p." * (not math.isfinite(u + sigma + a)),
        ),
        code=partial(parent_plot, parent, "pot_errors", p=p),
    )
