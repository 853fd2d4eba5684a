"""The scenes of the page of ρ."""

from dataclasses import replace
from functools import partial

import numpy as np

from evtcore import RhoEstimator
from evtcore.finite_sample.moments import no_rho
from evtcore.finite_sample.scan import errors_of, is_tie, least
from evtcore.k_grid import KGrid, spread
from evtcore.plotting import rho as figures
from evtcore.plotting.paths import Line, path_chart
from evtcore.plotting.theme import ACCENT, FAN, PINS, look
from evtcore.reasons import Reason
from evtcore.rho import scan
from evtcore.rho.functions import AnyRho
from evtcore.rho.phi import phi_of
from evtcore.rho.statistic import estimate_rho
from evtcore.rho.tuning import Sliders, Tuning
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import missing, no_estimator, number, readout, sentences
from tailpath.state.rho_settings import curve_key, is_free
from tailpath.state.view import View
from tailpath.topics.rho import code
from tailpath.topics.rho.answer import own_reading, with_answer

_COUNTED_KS = 200


def _shares(view: View, estimator: RhoEstimator) -> dict[Reason, float]:
    """The share of each status, over evenly spaced k with a positive threshold."""

    def compute() -> dict[Reason, float]:
        last = max(view.sample.n_positive - 1, 1)
        ks = KGrid(spread(1, last, _COUNTED_KS, log_share=0))
        codes = estimate_rho(view.sample, estimator, ks).codes
        return {reason: float(np.mean(codes == reason)) for reason in Reason}

    return view.sample.memo.get(("shares", estimator), compute)


def _finding(view: View) -> str:
    """What it means that ρ̂ is undefined at most k, if it is."""
    estimator = view.rho_estimator
    shares = _shares(view, estimator)
    if shares[Reason.OK] >= 0.5:
        return ""
    start = f"This estimator gives nothing at about {1 - shares[Reason.OK]:.0%} of k"
    if shares[Reason.DEGENERATE] > 0.5:
        return f"{start}: the values are too heavily tied. Use data that are less rounded."
    if view.sample.n_positive < 100:
        return f"{start}: the sample is too small. ρ needs many hundreds of values."
    plainest = Tuning.linked(estimator.family, Sliders(1, 0, 1, 0))
    if _shares(view, RhoEstimator.of(plainest))[Reason.OK] > 0.7:
        at = None if is_free(view.settings) else view.tuning.sliders
        cure = "Lower θ, or try a preset." if at and at.theta > 0 else "Try a preset."
        return f"{start}, though other settings find one: Z misses J here. {cure}"
    return f"{start}, as there is too little bias for it to measure."


def _surface(view: View) -> scan.Surface:
    rest = view.at_rest
    return scan.surface(rest.sample, rest.rho_estimator, rest.last_delta)


def _fan(view: View) -> list[tuple[RhoEstimator, str]]:
    if not view.settings.fan:
        return []
    deltas = view.reuse("fan", lambda: scan.fan(_surface(view), scan.calm_k(view.sample)))
    tunings = (Tuning.of(view.rho_estimator).with_delta(delta) for delta in deltas)
    return [(RhoEstimator.of(t), c) for t, c in zip(tunings, FAN, strict=False) if not t.fault]


def _comparison(view: View, lines: list[Line]) -> tuple[list[Readout], str]:
    """Each pinned curve's estimate. Where the true ρ is known, also its error, and the best."""
    readouts = []
    for pin, line in zip(view.pins, lines, strict=True):
        assert line.marked is not None
        readouts.append(readout(view.pin_names[pin], line.marked, line.colour or "", ""))
    parent, n, k = view.source.parent, view.sample.n, view.k_rho
    if not view.pins or parent is None or no_rho(parent):
        return readouts, ""
    errors = errors_of(view.pins, parent, n, k)
    readouts = [
        tile._replace(detail=f"{'rough' if rough else 'real'} MSE {number(mse, 2)}")
        for tile, mse, rough in zip(readouts, errors.mse, errors.near_pole, strict=True)
    ]
    if len(readouts) < 2 or (best := least(errors)) is None:
        return readouts, ""
    verdict = "none: a tie" if is_tie(errors) else view.pin_names[view.pins[best]]
    readouts.append(Readout("Best at k₁", verdict, "least MSE on this parent"))
    return readouts, "The MSE is over all samples of this parent and size, not this one alone."


def paths(view: View) -> Scene:
    estimator, axis = view.rho_estimator, view.k_axis("paths")
    k = view.ks(axis)

    def line(of: AnyRho, key: str, name: str, colour: str, width: float) -> Line:
        path = view.path("rho", of, k)
        marked = path.only(view.k_rho) or view.path("rho", of, view.k_rho)
        return Line(path, key, name, marked, colour, width)

    # A legend has no room for names that grow in a drag; the readouts do.
    pins = [
        line(RhoEstimator.of(pin), curve_key(pin), view.at_rest.pin_names[pin], PINS[i], 1.5)
        for i, pin in enumerate(view.pins)
    ]
    fan = [
        Line(
            view.path("rho", of, k),
            f"fan{round(100 * of.delta)}",
            f"{'Fan, ' * bool(pins)}δ = {of.delta:g}",
            None,
            colour,
            1.1,
        )
        for of, colour in _fan(view)
    ]
    others = [line(f, f"rho-{f.name}", f.title, look(f)[0], 1.5) for f in view.rho_functions]
    marked = [(other, other.marked) for other in others if other.marked]
    current = line(
        estimator, "rho", f"Current, δ = {estimator.delta:.2f}", ACCENT, 3 if pins else 2.2
    )
    assert current.marked is not None
    pins = [replace(p, colour=ACCENT) if p.path.estimator == estimator else p for p in pins]
    own = view.pin_names[Tuning.of(estimator)]
    readouts = [own_reading(current.marked, f"at k₁ = {view.k_rho:,}\n{own}")]
    compared, theory = _comparison(view, pins)
    compared += [readout(other.name, at, other.colour or "", "at k₁") for other, at in marked]
    if not pins and not others:
        undefined = 1 - _shares(view, estimator)[Reason.OK]
        readouts.append(Readout("Undefined at", f"{undefined:.0%}", "of k, roughly"))
    reading = (
        "The band is the answer, and its interval includes the bias. A path is one estimator's "
        "reading, which does not; its dots at small k are noise. Click to set k₁."
    )
    if np.isnan(view.truth("rho")) and view.truth("beta") == 0:
        reading = "This parent is an exact power law and has no ρ; whatever is drawn is noise."
    apart = [pin for pin in pins if pin.path.estimator != estimator]
    lines = [*(replace(member, noise=False) for member in fan), *apart, *others, current]
    marks = [axis.mark(view.k_rho, "k₁", dotted=True)]
    answer = with_answer(view, path_chart(axis, lines, marks, view.source.parent))
    return Scene(
        answer.chart,
        sentences(reading, theory),
        [answer.readout, *readouts, *compared],
        sentences(
            no_estimator(view),
            answer.warning,
            _finding(view) or missing("this setting", current.marked, view.sample.n_positive),
            current.marked.note,
            *(at.note for _, at in marked),
        ),
        code=partial(code.rho_paths, view, lines, _COUNTED_KS),
    )


def heat_map(view: View) -> Scene:
    """The map itself is redrawn on release; only the marks follow the thumb."""
    truth = view.truth("rho")
    mark = replace(view.k_axis(""), kind="k").mark(view.k_rho, "k₁", dotted=True)
    calm = scan.calm_k(view.sample)
    return Scene(
        figures.surface_chart(_surface(view), view.tuning.delta, mark, truth, calm),
        sentences(
            "Each row is the path for one δ, and blank means no estimate.",
            "Grey is the true ρ." if truth < 0 else "",
            "Click to set k₁ and δ.",
        ),
        code=partial(
            code.estimator_plot, view, "delta_map", view.k_rho, last_delta=view.last_delta
        ),
    )


def phi(view: View) -> Scene:
    found = estimate_rho(view.sample, view.rho_estimator, KGrid(np.array([view.k_rho])))
    z, rho = float(found.z[0]), float(found.rho[0])
    chart = figures.phi_chart(view.tuning, z, rho, view.truth("rho"))
    redraw = partial(code.phi, view)
    if view.repair:
        return Scene(chart, f"There is no estimator here: {view.tuning.fault}.", code=redraw)
    low, high = sorted(phi_of(view.rho_estimator).ends)
    j = f"J = ({number(low)}, {number(high)})"
    if np.isnan(z):
        return Scene(
            chart, f"Z does not exist at k₁, so nothing can be read off φ; {j}.", code=redraw
        )
    if np.isnan(rho):
        return Scene(
            chart, f"At k₁, Z = {number(z)} lies outside {j}, so there is no estimate.", code=redraw
        )
    return Scene(
        chart, f"At k₁, Z = {number(z)} lies in {j} and meets φ at ρ = {number(rho)}.", code=redraw
    )


def gaps(view: View) -> Scene:
    axis, estimator = view.k_axis("gaps"), view.rho_estimator
    shares = _shares(view, estimator)
    worst = max(figures.GAP_NAMES, key=shares.__getitem__)
    reading = "Z stays inside J at nearly every k, so the path has hardly a gap."
    if shares[worst] >= 0.01:
        reading = f"At about {shares[worst]:.0%} of k, {worst.explain('rho')}."
    mark = axis.mark(view.k_rho, "k₁", dotted=True)
    return Scene(
        figures.gaps_chart(axis, estimator, mark, view.truth("rho")).noting(no_estimator(view)),
        reading,
        code=partial(code.estimator_plot, view, "z", view.k_rho, axis=view.axis_kind),
    )
