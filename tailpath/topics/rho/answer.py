"""The one estimate of ρ, which leads wherever paths of ρ are drawn."""

from typing import NamedTuple

from evtcore import EstimatorPath
from evtcore.plotting.chart import Chart
from evtcore.plotting.rho_band import is_identified, with_rho_band
from evtcore.plotting.theme import ACCENT, BEST
from tailpath.scenes.scene import Readout
from tailpath.scenes.words import number, readout
from tailpath.state.view import View


class Answer(NamedTuple):
    chart: Chart
    readout: Readout
    warning: str


def with_answer(view: View, chart: Chart) -> Answer:
    """The chart with the estimate as a band across its last panel, and the words for it."""
    label = "ρ, automatic"
    if (fit := view.rho_fit) is None:
        return Answer(chart, Readout(label, "none", "all censored", BEST), "")
    value, lower, upper = (number(end, 2) for end in (fit.rho.value, fit.rho.lower, fit.rho.upper))
    findings = fit.findings
    if not is_identified(fit):
        tile = Readout(label, "unknown", findings[0].title, BEST)
    else:
        tile = Readout(label, value, f"{lower} to {upper}", BEST)
    warning = findings[0].message if findings else ""
    return Answer(with_rho_band(chart, fit, len(chart.panels) - 1), tile, warning)


def own_reading(path: EstimatorPath, detail: str) -> Readout:
    """What the sliders' estimator reads at k₁, which is one voice and has no interval."""
    return readout("ρ, this estimator", path, ACCENT, detail, digits=3)
