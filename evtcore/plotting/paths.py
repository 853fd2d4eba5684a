"""Charts of γ, C and ρ against k."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Floats, Ints
from evtcore.estimators.base import GammaEstimator
from evtcore.parameters import signed
from evtcore.parents.base import Parent
from evtcore.paths import EstimatorPath
from evtcore.plotting import ranges
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Span
from evtcore.plotting.k_axis import KAxis
from evtcore.plotting.theme import NEUTRAL, look
from evtcore.rho.scan import calm_k
from evtcore.sample import Sample

SYMBOLS = {"gamma": "γ", "scale": "C", "rho": "ρ"}
TITLES = {"gamma": "Tail index γ", "scale": "Scale C", "rho": "Second order ρ"}


@dataclass(frozen=True)
class Line:
    """A path and how to draw it. `marked` is the same estimator at the marked k."""

    path: EstimatorPath
    key: str
    name: str
    marked: EstimatorPath | None = None
    colour: str | None = None
    width: float = 1.8
    opacity: float = 1.0
    band: bool = False
    noise: bool = True  # whether the unjoined points of a path of ρ are drawn


class Truth(NamedTuple):
    """What several parents have in common, with NaN where they differ."""

    gamma: float
    scale: float
    rho: float


def path_chart(
    axis: KAxis, lines: Sequence[Line], marks: Sequence[Guide], truth: Parent | Truth | None
) -> Chart:
    """One panel for each quantity among the lines, in the order γ, C, ρ."""
    targets = [name for name in SYMBOLS if any(line.path.target == name for line in lines)]
    panels, guides = [], list(marks)
    for panel, target in enumerate(targets):
        true = getattr(truth, target) if truth else math.nan
        paths = [line.path for line in lines if line.path.target == target]
        panels.append(value_axis(axis, target, paths, true))
        guides.append(truth_guide(target, true, panel))
    curves = [c for line in lines for c in _curves(axis, line, targets.index(line.path.target))]
    return Chart(axis.axis, panels, curves, guides)


def truth_guide(target: str, value: float, panel: int = 0) -> Guide:
    label = f"true {SYMBOLS.get(target, target)} = {signed(value, '.4g')}"
    return Guide("y", value, label, panel=panel, dash="dash")


def value_axis(axis: KAxis, target: str, paths: Sequence[EstimatorPath], truth: float) -> Axis:
    sample = axis.sample
    if paths and isinstance(first := paths[0].estimator, GammaEstimator):
        sample = first.shifted(sample)
    if target == "gamma":
        return Axis(TITLES[target], ranges.gamma_span(sample, truth))
    if target == "scale":
        return Axis(TITLES[target], ranges.scale_span(sample, truth), log=True)
    calm = calm_k(axis.sample)
    return Axis(TITLES[target], ranges.rho_span((p.estimate[p.k >= calm] for p in paths), truth))


def unjoined(k: Ints, rho: Floats, first_k: int) -> Bools:
    """The points of a path of ρ that no line may pass through.

    Those are the noise below `first_k`, the far end of any leap (a pole may lie in between),
    and points that would be left without a neighbour.
    """
    leap = abs(np.diff(rho)) > 0.25 - 0.5 * np.maximum(rho[:-1], rho[1:])
    falls = rho[1:] < rho[:-1]
    quiet = (k < first_k) | np.isnan(rho)
    quiet[1:] |= leap & falls
    quiet[:-1] |= leap & ~falls
    around = np.concatenate([[True], quiet, [True]])
    return quiet | (around[:-2] & around[2:])


def _curves(axis: KAxis, line: Line, panel: int) -> list[Curve]:
    path = line.path
    axis = replace(axis, sample=path._sample)  # each sample has thresholds of its own
    colour, dash = look(path.estimator)
    curve = Curve(
        line.key,
        line.name,
        axis.place(path.k),
        path.estimate,
        line.colour or colour,
        panel,
        style="line" if path.k.size > 1 else "dots",
        width=line.width,
        dash=dash,
        opacity=line.opacity,
        band=(path.lower, path.upper) if line.band else None,
        columns={"k": path.k, "reason": path.reason},
        path=path,
    )
    if path.target == "rho":
        quiet = unjoined(path.k, path.estimate, calm_k(axis.sample))
        if line.noise:
            curve = replace(curve, quiet=quiet)
        else:
            curve = replace(curve, y=np.where(quiet, np.nan, path.estimate), columns={"k": path.k})
    if line.marked is None:
        return [curve]
    x, y = axis.place(line.marked.k), line.marked.estimate
    return [curve, marker(f"{line.key}-marked", line.name, x[0], y[0], curve.colour, panel)]


def marker(key: str, name: str, x: float, y: float, colour: str, panel: int = 0) -> Curve:
    """One emphasised point."""
    xs, ys = np.array([[x], [y]], dtype=float)
    return Curve(key, name, xs, ys, colour, panel, style="marker", legend=False, hover=False)


def sheaf_axis(sample: Sample, of_rho: bool, window: Span | None = None) -> tuple[KAxis, Ints]:
    axis = KAxis(sample, "k" if of_rho else "log_k", max(sample.n_positive - 1, 1), window)
    return axis, axis.ks(160)


def sheaf_chart(axis: KAxis, own: EstimatorPath, others: Floats, truth: Parent) -> Chart:
    """The path of one sample in front of `others`, one row for each further sample."""
    chart = path_chart(axis, [Line(own, "own", "This sample", width=2.2)], [], truth)
    gap = np.array([np.nan])
    xs, ys = [gap[:0]], [gap[:0]]
    for estimate in others:
        hidden = own.target == "rho" and unjoined(own.k, estimate, calm_k(axis.sample))
        xs += [own.k, gap]
        ys += [np.where(hidden, np.nan, estimate), gap]
    name = f"{len(others)} more samples"
    x, y = np.concatenate(xs), np.concatenate(ys)
    sheaf = Curve(
        "sheaf", name, x, y, NEUTRAL, width=1, opacity=0.5, hover=False, each="Further sample"
    )
    return replace(chart, curves=[sheaf, *chart.curves])
