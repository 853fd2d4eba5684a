"""The answer of `fit_rho` as a band across a chart of paths of ρ."""

from dataclasses import replace

import numpy as np

from evtcore.parameters import signed
from evtcore.plotting.chart import Chart, Curve
from evtcore.plotting.ranges import round_up
from evtcore.plotting.theme import GREEN
from evtcore.rho_fit import RhoFit


def with_rho_band(chart: Chart, fit: RhoFit, panel: int = 0) -> Chart:
    """Lay the estimate and its interval behind the curves of a panel whose y axis is ρ.

    The axis is deepened if the estimate lies below it. A wide interval may run off the chart.
    """
    rho, x = fit.rho, np.array(chart.x.span, dtype=float)
    value, lower, upper = (signed(number, ".2g") for number in (rho.value, rho.lower, rho.upper))
    name = f"Automatic ρ = {value} ({100 * fit.level:g}%: {lower} to {upper})"
    band = np.full(2, rho.lower), np.full(2, rho.upper)
    curve = Curve("fit_rho", name, x, np.full(2, rho.value), GREEN, panel, band=band, hover=False)
    panels = list(chart.panels)
    if (span := panels[panel].span)[0] > 1.2 * rho.value:
        panels[panel] = replace(panels[panel], span=(-round_up(-1.2 * rho.value), span[1]))
    return replace(chart, panels=panels, curves=[curve, *chart.curves])
