"""The scenes of the page of the AMSE. None of them looks at the sample."""

import math
from functools import partial

from evtcore import RhoEstimator, rho_error
from evtcore.finite_sample import scan
from evtcore.finite_sample.error import RhoError, why_missing
from evtcore.plotting import amse
from evtcore.plotting import rho_error as figures
from evtcore.plotting.theme import ACCENT, BEST, NEUTRAL, PINS
from evtcore.rho.scan import delta_grid, errors_by_delta
from evtcore.rho.tuning import Tuning
from tailpath.scenes.code import Code, call
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import no_estimator, number, out_of_reach, sentences
from tailpath.state.domains import NEGATIVE_RHO
from tailpath.state.rho_settings import compared, curve_key, names
from tailpath.state.view import NARROW_DELTA, View
from tailpath.topics.rho.code import estimator_line


def _statistics(view: View) -> Tuning:
    """The sliders' setting, unless no δ makes an estimator of it."""
    usable = view.tuning.usable(delta_grid(view.last_delta)).any() if view.repair else True
    return Tuning.of(view.tuning if usable else view.rho_estimator)


def _by_delta(view: View) -> scan.ByDelta:
    last = view.at_rest.last_delta
    return scan.by_delta(_statistics(view), last, view.at_parent, view.at_n, view.at_k)


def _others(view: View, tunings: tuple[Tuning, ...]) -> list[amse.Setting]:
    """Those of these estimators that are not the sliders' own."""
    named = names((*tunings, view.rho_estimator))
    return [
        amse.Setting(curve_key(tuning), named[tuning], colour, RhoEstimator.of(tuning))
        for tuning, colour in zip(tunings, PINS, strict=False)
        if RhoEstimator.of(tuning) != view.rho_estimator
    ]


def _code(view: View, kind: str, others: list[amse.Setting], **options: object) -> list[str]:
    point = {"n": view.at_n, "k": view.at_k}
    named = {other.name: other.estimator for other in others}
    return [
        estimator_line(view),
        call("error = evt.rho_error", Code("estimator"), view.at_parent, **point),
        call("figure = error.plot", kind, others=named or None, **options),
    ]


def best_delta_now(view: View) -> float | None:
    found = _by_delta(view)
    return None if found.best is None else float(found.delta[found.best])


def best_delta_readout(found: scan.ByDelta, k: int) -> Readout:
    """The tile with which every page names the best δ."""
    label = f"Best δ at k = {k:,}"
    if scan.is_tie(found.errors):
        return Readout(label, "any", "δ hardly matters here", BEST)
    if (best := found.best) is None:
        return Readout(label, "none", "most samples have no estimate", BEST)
    kind = "rough" if found.errors.near_pole[best] else "real"
    detail = f"least {kind} MSE, {number(found.errors.mse[best], 2)}"
    return Readout(
        label, f"{found.delta[best]:.2f}", detail + ", at the edge" * found.at_edge(best), BEST
    )


def _doubt(view: View, error: RhoError) -> str:
    """Why the error of the sliders' estimator is missing, or means little."""
    if math.isnan(error.mse):
        why = why_missing(view.at_parent, view.at_n, view.at_k)
        return f"Next to no sample has an estimate here, as {why}."
    return sentences(
        "Here noise can carry Z to the pole of φ⁻¹. The MSE leaves out those rare wild estimates, "
        "so it is rough; a larger k steadies it." * error.near_pole,
        f"{error.undefined:.0%} of samples have no estimate." * (error.undefined >= 0.01),
    )


def against_delta(view: View) -> Scene:
    parent, n, k = view.at_parent, view.at_n, view.at_k
    others = _others(view, view.pins)
    chart = figures.delta_chart(_statistics(view), view.at_rest.last_delta, parent, n, k, others)
    mse, limit = (math.nan if view.repair else chart.numbers[name] for name in ("MSE", "AMSE"))
    error = rho_error(view.rho_estimator, parent, n=n, k=k)
    rough = error.near_pole and not view.repair
    readouts = [
        best_delta_readout(_by_delta(view), k),
        Readout(
            f"Real MSE at δ = {view.tuning.delta:g}",
            number(mse, 2),
            f"on {parent.title}" + ", rough" * rough,
            ACCENT,
        ),
        Readout("Paper's AMSE", number(limit, 3), "on Burr, for k ≪ n", NEUTRAL),
    ]
    return Scene(
        chart,
        sentences(
            "The real MSE, bias² + variance, is what a simulation finds. The paper's AMSE assumes "
            "that k is a small share of n, where ρ cannot be read, so the two part.",
            "" if view.repair else _doubt(view, error),
        ),
        readouts,
        sentences(
            no_estimator(view, "The button offers"),
            view.at_parent_fault,
            out_of_reach(view, NEGATIVE_RHO),
        ),
        subject=n,
        code=partial(_code, view, "delta", others, last_delta=view.last_delta),
    )


def against_k(view: View) -> Scene:
    parent, n = view.at_parent, view.at_n
    others = _others(view, view.pins or compared(view.rho_estimator))
    point = view.rho_estimator, parent, n
    chart = view.reuse(
        ("error by k", *point, *others),
        lambda: figures.k_chart(*point, figures.drawn_ks(parent, n), others),
    )
    best, least = chart.numbers["best k"], number(chart.numbers["least over k"], 2)
    return Scene(
        figures.with_k(chart, view.at_k),
        sentences(
            "At a small k noise rules, and at a large k bias does. The AMSE keeps only the bias's "
            "first term, which grows without bound as k nears n, while the real bias stays finite.",
            f"This δ does best near k = {best:,.0f}, with an MSE of {least}." * bool(best > 0),
            "Click to set k.",
        ),
        subject=(parent.name, n),
        code=partial(_code, view, "k", others),
    )


def _criterion_code(view: View) -> list[str]:
    limit = call("limit = evt.rho_asymptotics", Code("estimator"), view.at_parent.rho)
    figure = call("figure = limit.plot", "pi", last_delta=view.last_delta)
    return [estimator_line(view), limit, figure]


def criterion(view: View) -> Scene:
    last = view.at_rest.last_delta
    errors = errors_by_delta(_statistics(view), last, view.at_parent.rho, 2, 1)  # π needs no n or k
    log = view.tuning.family == "spacings" and last > NARROW_DELTA
    return Scene(
        amse.pi_chart(errors, view.tuning.delta, log=log),
        "π multiplies the AMSE's constants, and knows neither n nor k. It is 0 wherever one bias "
        "term is, so its least need not be the best δ above.",
        code=partial(_criterion_code, view),
    )
