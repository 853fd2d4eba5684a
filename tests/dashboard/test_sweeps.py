"""No slider drags its curves out of sight. Each frame is made as the browser would be sent it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from apps import components, session

from evtcore.plotting.chart import Axis, Chart, Curve
from evtcore.plotting.render import figure
from tailpath.topics.lessons.course import LESSONS

LOST = 0.6  # as in assets/web/zoom.js, which refits an axis below this share
STUDY = {"n": "300", "replications": "32"}
PAGES = ["explorer", "gamma", "scale", "rho", "amse", "efficiency", "pot", "risk", "simulate"]


def sweeps(app):
    """For each slider and chart: their names, the chart at rest, and frames across the track."""
    live = session(app).live
    view = live.run.view
    names = [s["name"] for d in components(app) for s in d.get("sliders", ()) if not s["disabled"]]
    for name in names:
        slider = live.sliders[name]
        values = np.linspace(*slider.track, 5).round(0 if slider.parameter.integer else 3)
        views = [
            replace(view, settings=slider.moved(view.settings, v), before_drag=view) for v in values
        ]
        for key, shown in live.run.charts.items():
            yield name, key, shown.make(view).chart, [shown.make(moved).chart for moved in views]


def in_view(frame, rest, axes):
    """For each panel, the mean share of a moving curve that lies within the axes of `axes`."""
    before, shares = {curve.key: curve for curve in rest.curves}, {}
    for curve in frame.curves:
        old = before.get(curve.key)
        if old and np.array_equal([old.x, old.y], [curve.x, curve.y], equal_nan=True):
            continue
        # A line may be computed beyond the end of its own chart.
        drawn = np.isfinite(curve.y) & (curve.x <= max(frame.x.span))
        if drawn.any():
            pairs = (curve.x, axes.x.span), (curve.y, axes.panels[curve.panel].span)
            inside = np.all([(v >= min(span)) & (v <= max(span)) for v, span in pairs], axis=0)
            shares.setdefault(curve.panel, []).append(inside[drawn].mean())
    return {panel: np.mean(found) for panel, found in shares.items()}


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lessons_axes_hold_every_sweep(lesson, open_page):
    for name, _, rest, frames in sweeps(open_page("learn", lesson=lesson)):
        shares = [s for frame in frames for s in in_view(frame, rest, rest).values()]
        # Where Z has left the chart, so has the dot on it.
        assert min(shares, default=1) >= LOST or name == "chain_k", (name, shares)


def test_the_level_of_z_is_always_on_the_chart_and_says_when_it_is_further_off(open_page):
    labels = []
    for _, _, rest, frames in sweeps(open_page("learn", lesson="chain")):
        low, high = rest.panels[0].span
        for guide in (g for frame in frames for g in frame.guides if g.axis == "y"):
            assert low < guide.start < high
            labels.append(guide.label)
    assert any(re.fullmatch(r"Z = [\d.]+, further down ↓", label) for label in labels)


def test_any_key_gives_a_trace_an_id_of_its_own_that_a_selector_can_hold():
    keys, x = ["Your ρ", "Your δ", "ρ = −2", "a.b", "a b", 'x"]'], np.arange(3.0)
    curves = [Curve(key, key, x, x, "#000000", band=(x, x)) for key in keys]
    chart = Chart(Axis("x", (0, 2)), [Axis("y", (0, 2))], curves)
    ids = {trace["uid"] for trace in figure(chart)["data"]}
    assert len(ids) == 2 * len(keys)
    assert all(re.fullmatch(r"[A-Za-z0-9_-]+", uid) for uid in ids)


def test_a_studys_axes_hold_the_sweep_of_gamma(open_page):
    _, _, rest, frames = next(sweeps(open_page("monte_carlo", **STUDY)))
    for frame in frames:
        own, still = in_view(frame, rest, frame), in_view(frame, rest, rest)
        assert all(still[panel] >= LOST * own[panel] > 0 for panel in (0, 1)), (still, own)
        hill = frame.curves[0]
        truth = float(frame.guides[0].label.split()[-1])
        np.testing.assert_allclose(hill.y * truth, hill.columns["unscaled"])


@pytest.mark.parametrize("page", PAGES)
def test_where_the_resting_axes_lose_the_lines_the_frames_own_hold_them(page, open_page):
    for name, key, rest, frames in sweeps(open_page(page, n="1000")):
        for frame in frames:
            # A dot follows its path, whose wild ends run off the chart.
            lines = replace(frame, curves=[c for c in frame.curves if c.style != "marker"])
            own, still = in_view(lines, rest, frame), in_view(lines, rest, rest)
            assert all(max(own[p], still[p]) > 0.2 for p in own), (name, key, own)
