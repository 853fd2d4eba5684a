"""The papers' own figures, where no other page draws the same."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evtcore import rho_amse
from evtcore.estimators.registry import ESTIMATORS
from evtcore.k_grid import spread
from evtcore.papers import deme, diebolt
from evtcore.papers.caeiro_gomes import SIZES, Cell
from evtcore.parameters import signed
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.paths import truth_guide
from evtcore.plotting.ranges import padded, round_up
from evtcore.plotting.simulation import K_TITLE, log_span
from evtcore.plotting.theme import PINS, Dash, look
from evtcore.simulation.result import Summary

_DASHES: tuple[Dash, ...] = ("solid", "dot", "dash")  # as in the paper
DEME_FACETS = [f"ρ = {signed(rho)}" for rho in deme.RHOS]


def deme_chart(figure: deme.Figure, summaries: Sequence[Summary]) -> Chart:
    """The AMSE above the simulated MSE, with a column for each ρ."""
    k, curves = spread(figure.first_k, deme.N - 1, 300, log_share=0), []
    for facet, (rho, summary) in enumerate(zip(deme.RHOS, summaries, strict=True)):
        for i, (name, estimator) in enumerate(figure.estimators.items()):
            amse = rho_amse(estimator, rho, n=deme.N, k=k)
            line = Curve(f"amse{facet}-{i}", name, k, amse, PINS[i], facet=facet)
            simulated = {"x": summary.study.ks.k, "y": summary.rmse[i] ** 2}
            curves += [line, replace(line, key=f"mse{facet}-{i}", panel=1, width=1.4, **simulated)]
    panels = [
        Axis(title, log_span(np.concatenate([c.y for c in curves if c.panel == panel]), 4.5), True)
        for panel, title in enumerate(("AMSE", "Simulated MSE"))
    ]
    x = Axis(K_TITLE, (figure.first_k, deme.N + 100))
    return Chart(x, panels, curves, facets=DEME_FACETS)


def tables_chart(means: Sequence[Cell], efficiencies: Sequence[Cell], gamma: float) -> Chart:
    """Our values as lines over n, and the printed ones as dots."""
    curves, panels = [], []
    for panel, (title, cells) in enumerate((("Mean", means), ("Efficiency", efficiencies))):
        for name in dict.fromkeys(cell.estimator for cell in cells):
            own = [(c.n, c.ours, c.printed) for c in cells if c.estimator == name]
            (n, ours, printed), estimator = np.array(own).T, ESTIMATORS[name]
            line = Curve(f"{name}{panel}", estimator.title, n, ours, look(estimator)[0], panel)
            dots = replace(line, key=f"{line.key}-printed", name=f"{line.name}, printed", y=printed)
            curves += [line, replace(dots, style="dots", width=3.5)]
        drawn = [curve.y for curve in curves if curve.panel == panel]
        span = padded(np.concatenate([*drawn, [1 if panel else gamma]]), 0.1)
        panels.append(Axis(f"{title} at the optimal k", span))
    x = Axis("Sample size n", (0.85 * SIZES[0], 1.15 * SIZES[-1]), log=True)
    return Chart(x, panels, curves, [truth_guide("gamma", gamma), Guide("y", 1, panel=1)])


def diebolt_chart(biases: Sequence[diebolt.Bias], *, fair: bool) -> Chart:
    curves = [
        Curve(
            f"bias{i}",
            f"ρ = −1/{parent.decay:g}",
            bias.survival if fair else bias.excess,
            abs(bias.error),
            PINS[i],
            dash=_DASHES[i],
            width=2,
        )
        for i, (parent, bias) in enumerate(zip(diebolt.PARENTS, biases, strict=True))
    ]
    top = round_up(max(0.03, *(1.03 * curve.y.max() for curve in curves)))
    x = Axis("True survival of the excess", (1, 1e-3), True) if fair else Axis("Excess", (0, 2))
    return Chart(x, [Axis("Absolute bias of the fitted survival", (0, top))], curves)
