"""The scenes of the pages of γ and of C."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from evtcore import EstimatorPath, gamma_path, scale_path
from evtcore.arrays import Ints
from evtcore.dependence import allowance
from evtcore.estimators import CensoredHill, CorrectedHill, Hill
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.own import OwnGamma
from evtcore.k_grid import distinct
from evtcore.plotting.chart import Curve
from evtcore.plotting.k_axis import KAxis
from evtcore.plotting.paths import Line, path_chart
from evtcore.plotting.tails import survival_chart
from evtcore.plotting.theme import BEST, look
from tailpath.scenes.code import paths, sample_plot
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import (
    failure,
    is_answer,
    missing,
    no_estimator,
    number,
    readout,
    sentences,
)
from tailpath.state.view import View
from tailpath.topics.laws.scenes import count_note
from tailpath.topics.paths.rules import SHORT_NAMES, choices, shows_rules

PATHS: dict[str, Callable[..., EstimatorPath]] = {"gamma": gamma_path, "scale": scale_path}
# Beyond this, even a running sum over every k is too slow to wait for on each zoom.
_WHOLE_PATH_LIMIT = 2_000_000


def _name(view: View, estimator: GammaEstimator) -> str:
    declined = estimator.title.replace(CorrectedHill.title, "Hill, not corrected")
    return declined if estimator.note(view.sample) else estimator.title


def at_k(
    view: View, target: str, estimator: GammaEstimator, drawn: EstimatorPath | None = None
) -> EstimatorPath:
    """The estimate at the marked k, taken from a path already drawn if it is on it."""
    return (drawn and drawn.only(view.k)) or view.path(target, estimator, view.k)


def line_of(
    view: View, target: str, estimator: GammaEstimator, k: Ints, *, lead: bool = True
) -> Line:
    path = view.path(target, estimator, k)
    key, name = f"{target}-{estimator.name}", _name(view, estimator)
    if lead:
        return Line(path, key, name, at_k(view, target, estimator, path), band=True)
    return Line(path, key, name, width=1.5, opacity=0.85)


def about_bands(view: View) -> str:
    return f"Bands are {100 * view.level:g}%, for {allowance(view.dependent)}"


def _drawn_ks(view: View, axis: KAxis, target: str, estimator: GammaEstimator) -> Ints:
    """The axis's grid, plus every spike if no slider can move the path and it is cheap."""
    tuned = estimator.parameters or view.settings.correction == "sliders"
    if tuned or isinstance(estimator.plain, OwnGamma) or view.sample.n > _WHOLE_PATH_LIMIT:
        return view.ks(axis)
    spikes = view.sample.memo.get(
        ("drawn ks", target, estimator, axis.kind, axis.last, axis.window),
        lambda: axis.with_extremes(PATHS[target](view.sample, estimator).estimate),
    )
    return view.reuse((target, estimator), lambda: distinct(spikes, view.ks(axis)))


def ignored_flags(view: View, estimators: Iterable[GammaEstimator]) -> str:
    flags = view.sample.censored
    if flags is None or any(isinstance(each.plain, CensoredHill) for each in estimators):
        return ""
    return (
        f"These paths take the {np.count_nonzero(flags):,} censored values as exact; censored "
        "Hill, on the page of γ, does not."
    )


def _by_reason(view: View, found: list[EstimatorPath]) -> list[tuple[list[str], EstimatorPath]]:
    groups: dict[str, tuple[list[str], EstimatorPath]] = {}
    for estimator, path in zip(view.estimators, found, strict=True):
        groups.setdefault(missing("", path), ([], path))[0].append(estimator.title)
    return list(groups.values())


def _low_origin(view: View) -> str:
    """On two-sided data a low origin lies in the other tail, and flattens every path."""
    if not view.settings.port or view.settings.port_q >= 0.5:
        return ""
    top, middle, bottom = map(float, view.sample.descending[[0, view.sample.n // 2, -1]])
    two_sided = middle - bottom > (top - middle) / 4
    return "These values have a lower tail too, so a small q biases PORT; use 0.5." * two_sided


def _warnings(view: View, target: str) -> str:
    hill = at_k(view, "gamma", view.ported(Hill())).estimate[0]
    bounded = [e for e in view.estimators if hill > 0.85 * e.gamma_limit]
    names = " and ".join(estimator.title for estimator in bounded)
    found = [at_k(view, "gamma", estimator) for estimator in view.estimators]
    if target == "scale":
        pairs = zip(view.estimators, found, strict=True)
        found = [at_k(view, target, e) if is_answer(gamma) else gamma for e, gamma in pairs]
    return sentences(
        no_estimator(view) if view.settings.correction == "sliders" else "",
        *(note for path in found if not failure(path) for note in re.split(r"(?<=\.) ", path.note)),
        *(missing(" or ".join(titles), path) for titles, path in _by_reason(view, found)),
        f"Hill is {number(hill, 3)} here. {names} cannot pass 1, so a lower value is no evidence "
        "of a lighter tail."
        if bounded
        else "",
        "From γ = 1 on, the mean and the expected shortfall are infinite." * bool(hill >= 1),
        ignored_flags(view, view.estimators),
        view.dependence_refused,
        _low_origin(view),
        count_note(view),
    )


def _rule_marks(view: View, axis: KAxis, target: str) -> Curve:
    """Each rule's k, on Hill's path."""
    chosen = sorted((c.k, SHORT_NAMES[name]) for name, c in choices(view.sample).items() if c.k)
    k = np.array([top for top, _ in chosen], dtype=np.int64)
    y = view.path(target, Hill(), k).estimate if k.size else np.empty(0)
    labels = [name for _, name in chosen]
    return Curve(
        "rules",
        "Rules for k",
        axis.place(k),
        y,
        BEST,
        style="marker",
        labels=labels,
        hover=False,
        columns={"k": k},
    )


def _paths(view: View, target: str, reading: str, readouts: list[Readout]) -> Scene:
    # With PORT the axis has room for every q, so that it holds still under that slider.
    n = view.sample.n
    n_positive = n if view.settings.port else view.sample.n_positive
    axis = view.k_axis("paths", max(e.last_k(n, n_positive) for e in view.estimators))
    lines = [line_of(view, target, e, _drawn_ks(view, axis, target, e)) for e in view.estimators]
    threshold = number(view.sample.descending[view.k])
    chart = path_chart(axis, lines, [axis.mark(view.k, "k")], view.source.parent)
    if shows_rules(view):
        chart = replace(chart, curves=[*chart.curves, _rule_marks(view, axis, target)])
    if view.settings.port:
        origin = number(view.estimators[0].origin(view.sample))
        readouts = [*readouts, Readout("Origin", origin, f"at q = {view.settings.port_q:g}")]
    return Scene(
        chart.noting(f"{about_bands(view)}."),
        f"{reading} {about_bands(view)}; the wild ends run off the chart.",
        [*readouts, Readout("Threshold", threshold, f"at k = {view.k:,}")],
        sentences(*(failure(line.path) for line in lines), _warnings(view, target)),
        code=partial(paths, view, lines, SHORT_NAMES if shows_rules(view) else ()),
    )


def gamma_paths(view: View) -> Scene:
    readouts = []
    for estimator in view.estimators:
        path = at_k(view, "gamma", estimator)
        tile, gamma = readout(_name(view, estimator), path, look(estimator)[0]), path.estimate[0]
        exponents = "no tail exponent"
        if gamma > 0:
            exponents = f"1/γ = {number(1 / gamma)}\n1 + 1/γ = {number(1 + 1 / gamma)}"
        readouts.append(
            tile._replace(label=f"γ, {tile.label}", detail=f"{tile.detail}\n{exponents}")
        )
    reading = (
        "Click where the paths are flat to set k. 1/γ is the tail exponent, which other programs "
        "call α, and 1 + 1/γ the density exponent."
    )
    return _paths(view, "gamma", reading, readouts)


def scale_paths(view: View) -> Scene:
    readouts = []
    for estimator in view.estimators:
        gamma = at_k(view, "gamma", estimator)
        path = at_k(view, "scale", estimator) if is_answer(gamma) else gamma
        readouts.append(readout(f"C, {_name(view, estimator)}", path, look(estimator)[0]))
    reading = "C magnifies any error in γ, so read it where γ is flat."
    if np.isnan(view.truth("scale")) and view.truth("rho") == 0:
        reading = "This parent has no C, so the paths never settle."
    return _paths(view, "scale", reading, readouts)


def fitted_tail(view: View) -> Scene:
    fits = [
        (e, at_k(view, "gamma", e).estimate[0], at_k(view, "scale", e).estimate[0])
        for e in view.estimators
    ]
    source = view.source
    return Scene(
        survival_chart(source.sample, source.quantity, source.parent, fits, view.k),
        f"Each line is ({'(x − origin)' if view.settings.port else 'x'}/C)^(−1/γ), fitted at k. It "
        "should follow the data above the threshold.",
        code=partial(
            sample_plot,
            view,
            "survival",
            k=view.k,
            estimators=view.estimators,
            label=view.source.quantity,
        ),
    )
