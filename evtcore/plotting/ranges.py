"""Default ranges of axes, taken from the stable stretch of a path and never from its wild ends."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from evtcore.arrays import Floats
from evtcore.k_grid import spread
from evtcore.paths import gamma_path, scale_path
from evtcore.plotting.chart import Chart, Numbers, Span
from evtcore.sample import Sample

_LARGEST = 1e300


def padded(values: Numbers, margin: float = 0.05, *, log: bool = False) -> Span:
    """The extent of the values that can be drawn, with a margin at both ends."""
    values = np.asarray(values, dtype=float)
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if not values.size:
        return (0.1, 10) if log else (0, 1)
    low, high = (min(max(float(end), -_LARGEST), _LARGEST) for end in (values.min(), values.max()))
    if log:
        low, high = padded(np.log10([low, high]), margin)
        return 10 ** max(low, -300), 10 ** min(high, 300)
    room = margin * (high - low) if high > low else 0.1 * abs(high) or 0.1
    return low - room, high + room


def round_up(value: float) -> float:
    """The next of 1, 1.5, 2, 3, 4, 6 and 8 times a power of ten; few steps keep an axis still.

    >>> round_up(0.115), round_up(2.2)
    (0.15, 3.0)
    """
    if not 0 < value < _LARGEST:
        return 1.0
    exponent = math.floor(math.log10(value))
    steps = (float(f"{step}e{exponent}") for step in (1, 1.5, 2, 3, 4, 6, 8, 10))
    return next((step for step in steps if step >= value), value)


def in_units(chart: Chart, panel: int, title: str, unit: float, origin: float = 0) -> Chart:
    """With one panel's values measured from `origin` in `unit`s, and kept as they were in the CSV.

    A quantity that is relative to what a slider sets stays on its axis while the slider moves.
    """

    def measured(values: Any) -> Any:
        return None if values is None else (values - origin) / unit

    curves = [
        replace(
            c,
            y=measured(c.y),
            band=c.band and (measured(c.band[0]), measured(c.band[1])),
            columns={**c.columns, "unscaled": c.y},
        )
        if c.panel == panel
        else c
        for c in chart.curves
    ]
    guides = [
        replace(g, start=measured(g.start), end=measured(g.end))
        if (g.axis, g.panel) == ("y", panel)
        else g
        for g in chart.guides
    ]
    panels = list(chart.panels)
    low, high = map(measured, panels[panel].span)
    panels[panel] = replace(panels[panel], title=title, span=(low, high))
    return replace(chart, panels=panels, curves=curves, guides=guides)


def _typical(sample: Sample) -> tuple[float, float]:
    """Hill's γ and C over the k at which they are usually read. No slider moves these."""

    def compute() -> tuple[float, float]:
        last = max(sample.n_positive - 1, 1)
        root = math.isqrt(last)
        for k in (spread(root, max(min(6 * root, last // 2), root), 60), spread(1, last, 200)):
            gamma, scale = (path(sample, k=k).estimate for path in (gamma_path, scale_path))
            if (usable := (gamma > 0) & (scale > 0)).any():
                return float(np.median(gamma[usable])), float(np.quantile(scale[usable], 0.5))
        return 1.0, 1.0

    return sample.memo.get("typical", compute)


def gamma_span(sample: Sample, truth: float) -> Span:
    typical = _typical(sample)[0]
    return float(np.fmin(0.3 * typical, 0.6 * truth)), float(np.fmax(1.9 * typical, 1.3 * truth))


def scale_span(sample: Sample, truth: float) -> Span:
    gamma, typical = _typical(sample)
    factor = math.exp(min(max(3 * gamma, 1e-6), 20))
    return padded(np.array([typical / factor, typical * factor, truth]), 0.04, log=True)


def rho_span(stable: Iterable[Floats], truth: float) -> Span:
    """From just above 0 to below each path's stable stretch, with room for a drag to move in."""
    lows = [
        np.sort(part)[part.size // 4] for path in stable if (part := path[np.isfinite(path)]).size
    ]
    depth = round_up(1.5 * -min(-1.5, 1.5 * truth if truth < 0 else 0, *map(float, lows)))
    return -depth, 0.03 * depth
