"""Lessons on estimating ρ."""

from functools import lru_cache, partial

import numpy as np
from scipy.special import chndtrix

from evtcore import RhoEstimator, gamma_path, monte_carlo
from evtcore.arrays import Floats
from evtcore.estimators import Spacings
from evtcore.k_grid import KGrid
from evtcore.parents import Burr
from evtcore.plotting.chart import Axis, Chart, Curve
from evtcore.plotting.paths import marker
from evtcore.plotting.rho import phi_chart, relative_to_range
from evtcore.plotting.theme import ACCENT, AMBER, NEUTRAL
from evtcore.reasons import Reason
from evtcore.rho.asymptotics import burr_epsilon, terms
from evtcore.rho.phi import phi_of
from evtcore.rho.statistic import estimate_rho
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.lesson_sliders import CHAIN_DELTA, CHAIN_K, DELTAS_RHO
from tailpath.state.view import View
from tailpath.topics.lessons import code
from tailpath.topics.lessons.showing import Showing, drawn, value

_N, _K = 5_000, 1_500
_DELTAS = np.linspace(0, 1.5, 16)


def chain(view: View) -> Showing:
    k, delta, seed = value(view, CHAIN_K), value(view, CHAIN_DELTA), view.settings.lesson_seed
    sample, estimator = drawn(Burr(), 5_000, seed), RhoEstimator.spacings(delta=delta)
    found = estimate_rho(sample, estimator, KGrid(np.array([k])))
    z, rho, reason = float(found.z[0]), float(found.rho[0]), Reason(found.codes[0])
    low, high = sorted(phi_of(estimator).ends)
    readouts = [
        Readout("Z", number(z, 5), f"top {k:,} values", AMBER),
        Readout("Range J of φ", f"{number(low)} to {number(high)}"),
        Readout("Estimate of ρ", number(rho, 3), reason.brief if reason else "true: −1", ACCENT),
    ]
    reading = "The estimate is where the level of Z meets φ."
    if reason:
        # The library's cure may name a parameter that this lesson has no slider for.
        reading = f"There is no estimate: {reason.explain('rho').partition(';')[0]}. Raise k."
    statistics = {
        f"m{place}": float(gamma_path(sample, Spacings(tau), k=k).estimate[0])
        for place, tau in enumerate(estimator.tau, 1)
    }
    return Showing(
        Scene(
            relative_to_range(phi_chart(estimator, z, rho, -1)),
            reading,
            readouts,
            code=partial(code.chain, Burr(), 5_000, seed, estimator, k),
        ),
        statistics | {"z": z, "rho": rho},
        {"parent": "burr", "seed": seed, "family": "spacings", "delta": delta, "k_rho": k},
    )


@lru_cache(maxsize=64)
def _median_errors(rho: float, seed: int) -> Floats:
    estimators = {f"{delta:g}": RhoEstimator.spacings(delta=delta) for delta in _DELTAS}
    study = monte_carlo(
        Burr(rho=rho), _N, estimators=estimators, replications=200, seed=seed, target="rho", k=[_K]
    )
    return study.to_frame()["median_error"].to_numpy()


def deltas(view: View) -> Showing:
    rho, seed = value(view, DELTAS_RHO), view.settings.lesson_seed
    limits = terms(RhoEstimator.spacings(), _DELTAS, np.array([rho]), None)
    squared_bias, variance = (part.ravel() for part in limits.burr_errors(_N, _K))
    # The square of a normal error is a noncentral chi-square, whose median this takes.
    theory = np.sqrt(variance * chndtrix(0.5, 1, squared_bias / variance))
    simulated = _median_errors(rho, seed)
    simulated = np.where(np.isfinite(simulated), simulated, np.nan)
    curves, readouts = [], []
    for name, error, colour in (("Theory", theory, NEUTRAL), ("Simulation", simulated, ACCENT)):
        best = int(np.nan_to_num(error, nan=np.inf).argmin())
        curves.append(Curve(name, name, _DELTAS, error, colour, width=2.2))
        curves.append(marker(f"{name}-best", name, _DELTAS[best], error[best], colour))
        detail = f"median error {number(error[best], 2)}"
        readouts.append(Readout(f"Best δ, {name.lower()}", f"{_DELTAS[best]:.1f}", detail, colour))
    error_axis = Axis("Median error of ρ̂", (0.05, 6), log=True)  # it holds every ρ of the slider
    chart = Chart(Axis("δ", (0, 1.5)), [error_axis], curves)
    reading = "Half the estimates are nearer to ρ than the curve says. Lower is better."
    rough = "At this ρ the bias is too large for the theory, which is only a rough guide."
    return Showing(
        Scene(
            chart,
            reading,
            readouts,
            rough if burr_epsilon(rho, _N, _K) > 0.5 else "",
            code=partial(code.deltas, rho, _N, _K, seed),
        ),
        {
            f"{name}{end}": float(np.sqrt(part[place]))
            for name, part in (("bias", squared_bias), ("noise", variance))
            for end, place in (("_first", 0), ("_last", -1))
        },
        {"family": "spacings", "at_rho": rho, "at_n": _N, "at_k": _K},
    )
