"""The chart of a tail through time."""

import math

import numpy as np

from evtcore.arrays import Floats
from evtcore.plotting import ranges
from evtcore.plotting.chart import Axis, Chart, Curve, Guide
from evtcore.plotting.theme import ACCENT, BLUE, NEUTRAL
from evtcore.sample import Sample
from evtcore.time_order import in_time, time_span, times
from evtcore.trend import TailTrend

_STRETCHES, _MOST_BINS = 600, 120


def _outline(sample: Sample) -> tuple[Floats, Floats]:
    """The times and values to draw: the highest of each short stretch, and as many others."""
    values, step = in_time(sample).values, -(-sample.n // _STRETCHES)
    rows = np.pad(values, (0, -sample.n % step), constant_values=-np.inf).reshape(-1, step)
    starts = np.arange(0, sample.n, step)
    highest = np.flatnonzero(values >= sample.descending[min(_STRETCHES, sample.n - 1)])
    at = np.unique(
        np.concatenate([starts, starts + rows.argmax(axis=1), highest[: 2 * _STRETCHES]])
    )
    return times(sample)[at], values[at]


def time_axis(sample: Sample) -> Axis:
    start, end = time_span(sample)
    span = ranges.padded(np.array([start, end]), 0.01)
    if sample.dates is None:
        return Axis("Row", span)
    power = 10.0 ** math.floor(math.log10(least := (end - start) / 8))
    step = next(x * power for x in (1, 2, 5, 10) if x * power >= least)
    ticks = np.arange(math.ceil(start / step), end / step) * step
    return Axis("Year", span, ticks={x: f"{x:.10g}" for x in ticks.tolist()})


def trend_chart(trend: TailTrend, label: str = "Value") -> Chart:
    sample, large, local = trend.sample, trend._large, trend._local()
    x, y = sample.memo.get("outline", lambda: _outline(sample))
    start, end = time_span(sample)
    dated, unit = sample.dates is not None, 1_000 if sample.n >= 2_000 else 100
    bins = min(round(end - start), _MOST_BINS) if dated and end - start >= 4.9 else 20
    # A hair early, so that a value dated at the start of a year falls in that year.
    counts, edges = np.histogram(times(sample)[large.places] + 1e-9, bins, (start, end))
    rate = counts / (edges[1] - edges[0]) * (1 if dated else unit)
    per = "Large ones a year" if dated else f"Large in {unit:,} rows"
    is_large, band = y > trend.threshold, (local["lower"], local["upper"])
    curves = [
        Curve(
            "rest",
            "Some other values",
            x,
            np.where(is_large, np.nan, y),
            NEUTRAL,
            style="dots",
            opacity=0.5,
        ),
        Curve("large", "Large values", x, np.where(is_large, y, np.nan), ACCENT, style="dots"),
        Curve("rate", per, edges.repeat(2)[1:-1], rate.repeat(2), ACCENT, 1, legend=False),
        Curve("gamma", "γ(t)", local["time"], local["gamma"], BLUE, 2, band=band, legend=False),
    ]
    middle = sample.descending[max(sample.n_positive // 2, min(trend.k, sample.n_positive - 1), 1)]
    log = bool(middle > 0 and sample.descending[0] / 20 > middle)
    panels = [
        Axis(label, ranges.padded(np.array([middle, sample.descending[0]]), 0.06, log=log), log),
        Axis(per, (0, ranges.round_up(1.05 * rate.max())), share=0.7),
        Axis("Tail index γ", (0, 1.2 * ranges.gamma_span(sample, np.nan)[1]), share=0.9),
    ]
    guides = [Guide("y", trend.threshold, "threshold", dash="dash")]
    if large.places.size:
        guides.append(Guide("y", float(rate.mean()), "mean", panel=1, dash="dash"))
        guides.append(
            Guide("y", float(large.excesses.mean()), "whole record", panel=2, dash="dash")
        )
    numbers = {"frequency_p": trend.frequency_p, "gamma_p": trend.gamma_p}
    numbers["threshold"] = trend.threshold
    return Chart(time_axis(sample), panels, curves, guides, numbers=numbers)
