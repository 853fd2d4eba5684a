"""How often the bands of a study's estimators hold the truth."""

import math
from functools import partial

from evtcore.plotting import simulation as figures
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.theme import ACCENT
from evtcore.simulation.result import no_truth
from tailpath.scenes.scene import Readout, Scene
from tailpath.state.view import View
from tailpath.topics.monte_carlo import code
from tailpath.topics.monte_carlo.scenes import axis_of, count_of, main_summary
from tailpath.topics.sample.intervals import interval_k


def coverage(view: View) -> Scene:
    summary = main_summary(view)
    study, k, level = summary.study, summary.study.ks.k, 100 * view.level
    marked = int(abs(k - interval_k(view)).argmin())
    looks = figures.looks(study, view.rho_estimator)
    curves: list[Curve] = []
    readouts = []
    for name, held, (colour, dash) in zip(study.titles, 100 * summary.coverage, looks, strict=True):
        curves.append(Curve(f"coverage{len(curves)}", name, k, held, colour, dash=dash))
        value = "none" if math.isnan(held[marked]) else f"{held[marked]:.0f}%"
        readouts.append(Readout(f"Coverage, {name}", value, f"at k = {k[marked]:,}", colour))
    chart = Chart(
        Axis("Number of top values, k", (1, max(k[-1], 2)), log=axis_of(view) == "log_k"),
        [Axis("% of bands that hold the truth", (0, 102))],
        curves,
        [Guide("y", level, f"{level:g}%", dash="dash"), Guide("x", k[marked], "k", colour=ACCENT)],
    )
    allowing = "allow for dependence" if study.dependent else "are for independent values"
    why = no_truth(study)
    return Scene(
        figures.resting_on(chart, [summary]),
        f"{count_of(summary)}. The bands {allowing}, and ignore bias, so a biased estimator's "
        "coverage falls as k grows. A sample without a band counts as a miss.",
        readouts,
        why and f"There is no coverage to draw: {why}.",
        subject=(study.parent.name, study.n),
        code=partial(code.coverage_plot, study, int(k[marked])),
    )
