"""Lessons on estimating ρ."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from evtcore import RhoEstimator, gamma_path
from evtcore.arrays import Floats
from evtcore.estimators import Spacings
from evtcore.finite_sample import scan
from evtcore.k_grid import KGrid
from evtcore.parents import Burr
from evtcore.plotting.chart import Axis, Chart, Curve
from evtcore.plotting.paths import marker
from evtcore.plotting.rho import phi_chart, relative_to_range
from evtcore.plotting.rho_error import paper_amse
from evtcore.plotting.theme import ACCENT, AMBER, BEST, NEUTRAL
from evtcore.reasons import Reason
from evtcore.rho.phi import phi_of
from evtcore.rho.statistic import estimate_rho
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.lesson_sliders import CHAIN_DELTA, CHAIN_K, DELTAS_RHO
from tailpath.state.view import View
from tailpath.topics.lessons import code
from tailpath.topics.lessons.showing import Showing, drawn, value
from tailpath.topics.lessons.studies import Tops, burr_tops
from tailpath.topics.theory.scenes import best_delta_readout

_N, _K = 5_000, 4_500
_DELTAS = np.linspace(0, 1.5, 16)


@lru_cache(maxsize=256)
def _statistics(k: int, seed: int) -> dict[str, float]:
    """The eight estimates of γ, which δ leaves alone."""
    return {
        f"m{place}": float(gamma_path(drawn(Burr(), _N, seed), Spacings(tau), k=k).estimate[0])
        for place, tau in enumerate(RhoEstimator.spacings().tau, 1)
    }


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
    reading = "The estimate is where φ reaches Z."
    if reason:
        # The library's cure may be another estimator, which this lesson does not offer.
        reading = f"There is no estimate: {reason.explain('rho').partition(';')[0]}. Raise k."
    chart = relative_to_range(phi_chart(estimator, z, rho, -1))
    # The label of the true ρ gets a row of its own, above that of the highest Z.
    (panel,) = chart.panels
    panel = replace(panel, span=(panel.span[0], panel.span[1] + 0.6))
    return Showing(
        Scene(
            replace(chart, panels=[panel]),
            reading,
            readouts,
            code=partial(code.chain, Burr(), 5_000, seed, estimator, k),
        ),
        _statistics(k, seed) | {"z": z, "rho": rho},
        {"parent": "burr", "seed": seed, "family": "spacings", "delta": delta, "k_rho": k},
    )


@lru_cache(maxsize=64)
def _simulated_mse(rho: float, seed: int) -> Floats:
    """Of the samples that have an estimate. These estimators give the same at any γ."""
    tops, at = Tops(burr_tops(rho, _N, 200, seed, _K)), KGrid(np.array([_K]))
    found = np.hstack([tops.estimates("rho", RhoEstimator.spacings(delta=d), at) for d in _DELTAS])
    mse: Floats = np.nanmean((found - rho) ** 2, axis=0)
    return mse


def deltas(view: View) -> Showing:
    rho, seed = value(view, DELTAS_RHO), view.settings.lesson_seed
    statistics, parent = RhoEstimator.spacings(), Burr(rho=rho)
    found = scan.by_delta(statistics, 1.5, parent, _N, _K)
    delta, errors, best = found.delta, found.errors, found.best
    assert best is not None
    amse = paper_amse(statistics, delta, parent, _N, np.array([_K]))[:, 0]
    simulated = _simulated_mse(rho, seed)
    curves = [
        Curve("amse", "Paper's AMSE", delta, amse, NEUTRAL, dash="dash"),
        Curve("theory", "Real MSE", delta, errors.mse, ACCENT, width=2.6),
        Curve("simulation", "200 samples", _DELTAS, simulated, AMBER, style="dots", width=3.5),
        marker("best", "Best δ", delta[best], errors.mse[best], BEST),
    ]
    error_axis = Axis("Mean squared error of ρ̂", (1e-3, 100), log=True)  # it holds the whole slider
    return Showing(
        Scene(
            Chart(
                Axis("δ", (-0.02, 1.52)), [error_axis], curves, numbers={"best delta": delta[best]}
            ),
            "Lower is better. The paper's AMSE assumes that k is a small share of n, so at this k "
            "it misses the simulation.",
            [best_delta_readout(found, _K)],
            code=partial(code.deltas, rho, _N, _K, seed),
        ),
        {
            f"{name}{end}": float(part[place])
            for name, part in (("bias", errors.bias), ("noise", np.sqrt(errors.variance)))
            for end, place in (("_first", 0), ("_last", -1))
        },
        {"family": "spacings", "at_rho": rho, "at_n": _N, "at_k": _K},
    )
