"""Charts that show how an estimate of ρ comes about."""

import math
from dataclasses import replace

import numpy as np

from evtcore.k_grid import KGrid
from evtcore.parameters import signed
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat
from evtcore.plotting.k_axis import KAxis
from evtcore.plotting.paths import marker, truth_guide
from evtcore.plotting.ranges import in_units, padded, rho_span
from evtcore.plotting.theme import ACCENT, AMBER, DIVERGING, GREEN, NEUTRAL, SEQUENTIAL, VERMILION
from evtcore.reasons import Reason
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.phi import phi_of, phi_values
from evtcore.rho.scan import Surface
from evtcore.rho.statistic import estimate_rho
from evtcore.rho.tuning import Tuning

GAP_NAMES = {
    Reason.OUT_OF_RANGE: ("Z outside J", VERMILION),
    Reason.OUT_OF_DOMAIN: ("Opposite signs", AMBER),
    Reason.DEGENERATE: ("Ties", NEUTRAL),
}


def _range_guide(tuning: Tuning) -> Guide:
    low, high = sorted(phi_of(tuning).ends)
    return Guide("y", low, "range J", end=high, colour=GREEN)


def phi_chart(tuning: Tuning, z: float, rho_hat: float, truth: float) -> Chart:
    """φ against ρ, with its range and the Z that it turns into ρ̂. φ need not have an inverse."""
    size = np.geomspace(1e3, 1e-2, 251)
    phi = phi_values(tuning, -size)
    phi[1:][np.sign(phi[1:]) == -np.sign(phi[:-1])] = np.nan  # never join across a pole
    curves = [Curve("phi", "φ(ρ)", size, phi, ACCENT, width=2.2, legend=False)]
    guides, numbers = [], {}
    if truth < 0:
        guides.append(Guide("x", -truth, truth_guide("rho", truth).label, dash="dash"))
    finite = phi[np.isfinite(phi)]
    span = padded(np.quantile(finite, [0.03, 0.97]) if finite.size else finite, 0.2)
    if not tuning.fault:
        guides += [_range_guide(tuning), Guide("y", z, f"Z = {signed(z, '.5g')}", colour=AMBER)]
        curves.append(marker("root", "Estimate", -rho_hat, z, AMBER))
        low, high = sorted(phi_of(tuning).ends)
        numbers = {"Z": z, "rho": rho_hat, "J from": low, "J to": high}
        reach = 3 * (high - low)
        span = padded(np.array([low, high, np.clip(z, low - reach, high + reach)]), 0.15)
    x = Axis("−ρ, on a log scale", (1e3, 1e-2), log=True)
    return Chart(x, [Axis("φ(ρ)", span)], curves, guides, numbers=numbers)


def relative_to_range(chart: Chart) -> Chart:
    """The chart of φ on a scale that runs from 0 to 1 across J, wherever the tuning puts J."""
    if not chart.numbers:
        return chart
    low, high = chart.numbers["J from"], chart.numbers["J to"]
    chart = in_units(chart, 0, "φ(ρ), by its place in J", high - low, low)
    ticks = {0.0: "low end", 1.0: "high end"}
    axis = replace(chart.panels[0], span=(-1.4, 1.6), ticks=ticks)
    guides = [_at_the_edge(g, -1.35, 1.55) if g.axis == "y" else g for g in chart.guides]
    return replace(chart, panels=[axis], guides=guides)


def _at_the_edge(guide: Guide, low: float, high: float) -> Guide:
    """A value beyond the axis is shown at its end, and says so."""
    if guide.start < low:
        return replace(guide, start=low, label=f"{guide.label}, further down ↓", dash="dot")
    if guide.start > high:
        return replace(guide, start=high, label=f"{guide.label}, further up ↑", dash="dot")
    return guide


def gaps_chart(axis: KAxis, tuning: RhoEstimator, mark: Guide, truth: float) -> Chart:
    """Z against k beside the range J, over a low panel that gives the reason for each gap."""
    k = axis.ks(400)
    found = estimate_rho(axis.sample, tuning, KGrid(k))
    x, j = axis.place(k), _range_guide(tuning)
    curves = []
    for reason, (name, colour) in {Reason.OK: ("Z in J", ACCENT), **GAP_NAMES}.items():
        hit = found.codes == reason
        if hit.any() and reason in (Reason.OK, Reason.OUT_OF_RANGE):
            curves.append(Curve(reason.code, name, x[hit], found.z[hit], colour, style="dots"))
        if hit.any() and reason is not Reason.OK:
            row = np.full(hit.sum(), float(list(GAP_NAMES).index(reason)))
            key = f"{reason.code}-gaps"
            curves.append(Curve(key, name, x[hit], row, colour, 1, style="dots", hover=False))
    ends = [j.start, j.end]
    finite = found.z[np.isfinite(found.z)]
    bulk = np.quantile(finite, [0.25, 0.75]).tolist() if finite.size else []
    panels = [
        Axis("Statistic Z", padded(np.array(ends + bulk), 0.6)),
        Axis("Gaps", (len(GAP_NAMES), -1), ticks={}, share=0.16),
    ]
    guides = [j, mark]
    if truth < 0:
        guides.append(
            Guide("y", phi_values(tuning, np.array([truth]))[0], "φ(true ρ)", dash="dash")
        )
    return Chart(axis.axis, panels, curves, guides)


def surface_chart(found: Surface, delta: float, mark: Guide, truth: float, calm: int) -> Chart:
    """ρ̂ over (k, δ). With a known ρ, the colours part at it."""
    lowest = 2 * truth if truth < 0 else rho_span([found.rho[:, found.k >= calm]], math.nan)[0]
    span, colours = (lowest, 0.0), DIVERGING if truth < 0 else SEQUENTIAL
    return Chart(
        Axis("Number of top values, k", (0, int(found.k[-1]) + 1)),
        [Axis("δ", padded(found.delta, 0.02))],
        [marker("here", "Current setting", mark.start, delta, ACCENT)],
        [mark, Guide("y", delta, colour=ACCENT)],
        Heat("Estimate of ρ", found.k, found.delta, found.rho, span, colours),
    )
