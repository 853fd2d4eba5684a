"""Lessons on what a heavy tail is, and on how well a law can stand in for one."""

from functools import partial

import numpy as np

from evtcore.core.moment_limits import fit_bias
from evtcore.parents import Gamma, GeneralizedPareto, Pareto
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.pot import bias_chart
from evtcore.plotting.ranges import padded
from evtcore.plotting.theme import BLUE, VERMILION
from tailpath.scenes.code import parent_plot
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.lesson_sliders import CANCEL_RHO, SETTLE_GAMMA
from tailpath.state.view import View
from tailpath.topics.lessons import code
from tailpath.topics.lessons.showing import Showing, drawn, value

_N, _RUNS = 10_000, 5


def settle(view: View) -> Showing:
    gamma, seed = value(view, SETTLE_GAMMA), view.settings.lesson_seed
    counts = np.unique(np.geomspace(1, _N, 400).round().astype(int))
    parents = {"Light": Gamma(shape=1), "Heavy": Pareto(gamma=gamma)}
    curves, readouts = [], []
    for (name, parent), colour in zip(parents.items(), (BLUE, VERMILION), strict=True):
        runs = drawn(parent, _RUNS * _N, seed).values.reshape(_RUNS, _N)
        means, maxima = runs.cumsum(axis=1) / np.arange(1, _N + 1), np.maximum.accumulate(runs, 1)
        curves += [
            Curve(
                f"{name}-{panel}-{run}",
                name,
                counts,
                row[counts - 1],
                colour,
                panel,
                width=1.4,
                each=f"{name}, sample",
            )
            for panel, rows in enumerate((means, maxima))
            for run, row in enumerate(rows)
        ]
        share = np.median(maxima[:, -1] / runs.sum(axis=1))
        ends = f"{number(means[:, -1].min(), 3)} to {number(means[:, -1].max(), 3)}"
        detail = f"the largest value is typically\n{share:.1%} of the total"
        readouts.append(Readout(f"{name} tail, five final means", ends, detail, colour))
    mean = 1 / (1 - gamma) if gamma < 1 else np.inf
    panels = [
        Axis(
            title, padded(np.concatenate([c.y[5:] for c in curves if c.panel == i]), log=True), True
        )
        for i, title in enumerate(("Mean so far", "Largest so far"))
    ]
    guides = [Guide("y", mean, "heavy tail's mean", dash="dash")] if gamma < 1 else []
    chart = Chart(Axis("Values seen", (1, _N), log=True), panels, curves, guides)
    scene = Scene(
        chart,
        "Each jump in a mean comes from one large value.",
        readouts,
        code=partial(code.settle, parents, _N, _RUNS, seed),
    )
    query = {"parent": "pareto", "gamma": gamma, "n": _N, "seed": seed}
    return Showing(scene, {"gamma": gamma, "mean": mean}, query)


def cancel(view: View) -> Showing:
    gamma, rho = 0.25, value(view, CANCEL_RHO)
    chart = bias_chart(gamma, rho)
    true, fitted = chart.numbers.values()
    readouts = [
        Readout("Largest |D|", number(true, 3), "with the true γ and σ", BLUE),
        Readout("Largest |B|", number(fitted, 3), "with the fitted ones", VERMILION),
    ]
    of_gamma, of_sigma = map(float, fit_bias(gamma, rho))
    return Showing(
        Scene(
            chart,
            "Both curves are errors in the chance of exceeding x.",
            readouts,
            code=partial(parent_plot, GeneralizedPareto(), "pot_bias", gamma=gamma, rho=rho),
        ),
        {"rho": rho, "of_gamma": of_gamma, "of_sigma": of_sigma},
        {"at_gamma": gamma, "at_rho": rho},
    )
