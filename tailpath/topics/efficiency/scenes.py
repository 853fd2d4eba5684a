"""The scenes of the page of efficiency."""

import math
from functools import partial

from evtcore import areff, gamma_asymptotics, whole_sample_pwm
from evtcore.estimate import Estimate
from evtcore.estimators import Hill
from evtcore.estimators.registry import ESTIMATORS
from evtcore.parameters import signed
from evtcore.plotting import efficiency as figures
from evtcore.plotting.chart import Curve, Guide
from evtcore.plotting.efficiency import LAST_GAMMA, LOWEST_RHO, RIVALS
from evtcore.plotting.theme import ACCENT, VERMILION, look
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.tables import Marked, Table
from tailpath.scenes.words import number, out_of_reach, sentences
from tailpath.state.domains import AT_BETA, AT_RHO, POSITIVE_GAMMA
from tailpath.state.view import View
from tailpath.topics.efficiency import code


def point(view: View) -> figures.Point:
    return view.point(POSITIVE_GAMMA), view.point(AT_RHO)


def sample_point(view: View) -> figures.Point:
    """Hill at k, and the sliders' ρ̂ at k₁."""
    gamma = view.path("gamma", Hill(), view.k).estimate[0]
    return float(gamma), float(view.path("rho", view.rho_estimator, view.k_rho).estimate[0])


def _marks(view: View) -> list[Curve]:
    return figures.points(point(view), sample_point(view))


def _winner(gamma: float, rho: float) -> Readout:
    gains = {e: areff(e, Hill(), gamma=gamma, rho=rho) for e in RIVALS}
    label = f"Best at γ = {gamma:g}, ρ = {signed(rho)}"
    if gamma >= 0.5:
        return Readout(label, "Hill", "the only one with an AMSE", ACCENT)
    if rho == 0:
        return Readout(label, "a tie", "all have the same bias", ACCENT)
    best = max(gains, key=gains.__getitem__)
    return Readout(label, best.title, "each at its optimal k", ACCENT)


def best_map(view: View) -> Scene:
    gamma, rho = sample_point(view)
    where = f"{number(gamma, 2)}, {number(rho, 2)}"
    detail = "on the map" if 0 < gamma < LAST_GAMMA and rho > LOWEST_RHO else "off the map"
    return Scene(
        figures.best_chart(_marks(view)),
        "The estimator of least AMSE. Click a point to try it in Monte Carlo.",
        [_winner(*point(view)), Readout("The sample's γ, ρ", where, detail, VERMILION)],
        code=partial(code.sample_map, view, "best", point(view), view.settings.pair),
    )


def amse(view: View) -> Scene:
    (gamma, rho), beta, n = point(view), view.point(AT_BETA), view.at_n
    readouts, notes = [], [out_of_reach(view, POSITIVE_GAMMA)]
    for estimator in RIVALS:
        limit = gamma_asymptotics(estimator, gamma, rho=rho)
        best = limit.optimal_k(n=n, beta=beta)
        shown = "none" if math.isnan(best) else f"{min(max(best, 1), n - 1):,.0f}"
        detail = "all of n − 1" if best > n - 1 else ""
        readouts.append(Readout(f"Best k, {estimator.title}", shown, detail, look(estimator)[0]))
    if gamma >= 0.5:
        lack = "are not consistent for γ ≥ 1" if gamma >= 1 else "have no variance for γ ≥ ½"
        notes.append(f"PPWM and GPPWM {lack}, so they have no AMSE.")
    if rho == 0:
        notes.append("At ρ = 0 the bias is no power of k/n, so there is no AMSE or best k.")
    return Scene(
        figures.amse_chart(gamma, rho, beta, n),
        "Variance falls with k and bias grows; the dot is the balance.",
        readouts,
        sentences(*notes),
        code=partial(code.theory_plot, "amse", gamma, rho, n=n, beta=beta),
    )


def constants_table(view: View) -> Table:
    (gamma, rho), beta, rows = point(view), view.point(AT_BETA), []
    for estimator in RIVALS:
        limit = gamma_asymptotics(estimator, gamma, rho=rho)
        gain = areff(estimator, Hill(), gamma=gamma, rho=rho)
        values = limit.variance, limit.bias, limit.optimal_k(n=view.at_n, beta=beta), gain
        name = Marked(estimator.title, limit.note) if limit.note else estimator.title
        rows.append([name, *map(number, values)])
    return Table(
        f"At γ = {gamma:g} and ρ = {signed(rho)}",
        ("Estimator", "Variance σ²", "Bias b", "Optimal k", "AREFF against Hill"),
        rows,
        "AREFF is Hill's least root AMSE over the estimator's, so above 1 is better. It is ∞ "
        "for GPPWM where γ + ρ = 0, since the bias vanishes there.",
    )


def areff_map(view: View) -> Scene:
    first, second = (ESTIMATORS[name] for name in view.settings.pair.split("_"))
    gamma, rho = point(view)
    return Scene(
        figures.areff_chart(first, second, _marks(view)),
        f"Above 1 (orange) {first.title} beats {second.title}; at the sliders it is "
        f"{number(areff(first, second, gamma=gamma, rho=rho))}. A click opens Monte Carlo.",
        code=partial(code.sample_map, view, "areff", point(view), view.settings.pair),
    )


def variances(view: View) -> Scene:
    return Scene(
        figures.variance_chart([Guide("x", point(view)[0], colour=ACCENT)]),
        "Hill always has the least variance, and GPPWM the most.",
        code=partial(code.theory_plot, "variance", *point(view)),
    )


def biases(view: View) -> Scene:
    gamma, rho = point(view)
    return Scene(
        figures.bias_chart(gamma, [Guide("x", rho, colour=ACCENT)]),
        "PPWM has less bias than Hill. GPPWM's changes sign at ρ = −γ.",
        warning="PPWM and GPPWM are not consistent for γ ≥ 1." * (gamma >= 1),
        code=partial(code.theory_plot, "bias", gamma, rho),
    )


def _interval(estimate: Estimate) -> str:
    ends = f" ({number(estimate.lower, 3)} to {number(estimate.upper, 3)})"
    return number(estimate.value) + ends * math.isfinite(estimate.lower)


def whole_sample_table(view: View) -> Table:
    def compute() -> Table:
        rows = []
        for name, law in (("ppwm", "Pareto"), ("gppwm", "Generalized Pareto from 0")):
            fit = whole_sample_pwm(view.sample, name, level=view.level)
            label = Marked(law, fit.note) if fit.note else law
            rows.append([label, _interval(fit.gamma), _interval(fit.scale)])
        return Table(
            "Weighted moments of the whole sample",
            ("Law assumed for all the values", "γ", "C"),
            rows,
            f"With {100 * view.level:g}% intervals. These are no estimates of the tail: unless the "
            "law holds for every value, their bias stays however large n is.",
        )

    return view.sample.memo.get(("whole sample", view.level), compute)
