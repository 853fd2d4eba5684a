"""The answer of `fit_rho` as a band across a chart of paths of ρ."""

from dataclasses import replace

import numpy as np

from evtcore.plotting.chart import Chart, Curve
from evtcore.plotting.ranges import round_up
from evtcore.plotting.theme import BEST
from evtcore.rho_fit import RhoFit


def is_identified(fit: RhoFit) -> bool:
    return not {f.code for f in fit.findings} & {
        "no_second_order",
        "slow_second_order",
        "not_heavy",
    }


def with_rho_band(chart: Chart, fit: RhoFit, panel: int = 0) -> Chart:
    """Lay the estimate and its interval behind the curves of a panel whose y axis is ρ.

    The axis is deepened if the estimate lies below it. A wide interval may run off the chart, and
    a ρ that the data do not identify gets no line.
    """
    rho, x = fit.rho, np.array(chart.x.span, dtype=float)
    name = f"Automatic ρ, {100 * fit.level:g}%"
    band = np.full(2, rho.lower), np.full(2, rho.upper)
    line = np.full(2, rho.value if is_identified(fit) else np.nan)
    curve = Curve("fit_rho", name, x, line, BEST, panel, band=band, hover=False)
    panels = list(chart.panels)
    if (span := panels[panel].span)[0] > 1.2 * rho.value:
        panels[panel] = replace(panels[panel], span=(-round_up(-1.2 * rho.value), span[1]))
    return replace(chart, panels=panels, curves=[curve, *chart.curves])
