"""The code under every chart runs by itself, draws that chart and prints the page's numbers."""

import re
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from apps import book, on_file, session

from evtcore import EstimatorPath
from tailpath.topics.lessons.course import LESSONS
from tailpath.topics.papers.caeiro_gomes import SimulationTables

PINS = "spacings_1.25_0.01_1_0~spacings_1.25_0.01_1_1"
OIL = {"example": "oil", "tail": "absolute", "axis": "threshold", "estimators": "moment,gppwm"}
FEW = {"n": "200", "replications": "40"}
VIEWS = [
    ("explorer", {"n": "400", "parent": "student", "preset": "ciuperca_mercadier_2"}),
    ("explorer", {"n": "100000"}),
    ("data", {"n": "300"}),
    ("simulate", {"example": "cities"}),
    ("simulate", {"n": "300", "sheaf": "rho"}),
    ("gamma", OIL),
    ("scale", {"n": "400", "level": "0.8", "correction": "sliders"}),
    ("scale", {"n": "300", "port": "1", "port_q": "0.3", "estimators": "hill,spacings"}),
    ("rho", {"n": "400", "pins": PINS, "fan": "1", "axis": "log_k", "what_if": "student"}),
    ("rho", {"n": "400", "delta": "2.2"}),
    ("rho", {"n": "400", "delta": "1.65"}),  # no estimator
    ("amse", {"wide": "1", "at_rho": "-0.6", "at_n": "900"}),
    ("amse", {"at_parent": "student", "family": "excesses", "pins": PINS}),
    ("efficiency", {"at_gamma": "0.3", "at_rho": "-0.4", "pair": "gppwm_hill"}),
    ("pot", {"n": "500", "weights": "unbiased", "at_gamma": "-0.4"}),
    ("pot", {"n": "500", "parent": "weibull", "axis": "k", "at_rho": "0"}),
    ("risk", {"n": "600", "years": "12"}),
    ("risk", {"example": "oil", "method": "gpd", "k": "150", "level": "0.9"}),
    ("pot", {"example": "medical", "k": "200"}),
    ("risk", {"example": "oil", "peaks": "300", "per": "observation", "period": "1000"}),
    ("data", {"example": "oil", "peaks": "600", "run_length": "3", "dependent": "1"}),
    ("compare", {"example": "oil", "break_at": "1999.5"}),
    ("compare", {"example": "oil", "split": "tails", "target": "scale", "path": "ppwm"}),
    ("compare", {"n": "600", "ratio": "1.5", "port": "1"}),
    ("compare", {"n": "400", "split": "seeds", "ratio": "0.7", "target": "rho"}),
    ("monte_carlo", FEW),
    ("monte_carlo", FEW | {"target": "scale", "summary": "median"}),
    ("monte_carlo", FEW | {"target": "rho", "as_zero": "1", "wide": "1"}),
    *(("papers", {"figure": f"caeiro_{n}"}) for n in (1, 2, 3, 5, "tables_10")),
    ("league", FEW | {"parents": "student_3~burr_1_-2", "pins": PINS, "delta": "0.4"}),
    ("papers", {"figure": "deme_2"}),
    ("papers", {"figure": "diebolt_1", "full": "1"}),
    ("compare", {"table": "book"}),
    ("compare", {"table": "book", "split": "columns", "columns": "3,4", "dependent": "1"}),
    ("compare", {"table": "backwards", "split": "period"}),
    ("gamma", {"table": "counts"}),
    *(("learn", {"lesson": name, "trade_samples": "3"}) for name in LESSONS),
]


TABLES = {
    "book": book(),
    "backwards": book()[::-1],
    "counts": pd.DataFrame({"links": np.random.default_rng(1).zipf(2.2, 2000)}),
}
NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"
# A script need not draw the page's defaults, or a line that only follows a slider.
UNMARKED = ("", "default")


def follows(trace, x, y):
    """Whether the trace has the points (x, y), wherever it has their x."""
    kept = np.isfinite(x) & np.isfinite(y)
    x, y, their_x = x[kept], y[kept], np.array(trace.x, dtype=float)
    order = np.argsort(their_x)
    their_x, theirs = their_x[order], np.array(trace.y, dtype=float)[order]
    # Each of our points is paired with every point of the trace that has its x.
    first, last = (
        np.searchsorted(their_x, x - 1e-9 * abs(x)),
        np.searchsorted(their_x, x + 1e-9 * abs(x), side="right"),
    )
    counts = last - first
    point = np.repeat(np.arange(x.size), counts)
    found = theirs[np.arange(point.size) + (last - counts.cumsum())[point]]
    same = np.isclose(y[point], found, rtol=1e-5, atol=1e-6 * np.median(abs(y)) + 1e-14)
    far_off_the_chart = y[point] > 1e5 * np.fmin.reduce(abs(theirs))
    same |= (found == np.inf) & far_off_the_chart
    shared = np.count_nonzero(counts)
    return shared >= min(max(x.size // 12, 10), x.size) and np.unique(point[same]).size == shared


def test_a_trace_follows_only_its_own_points():
    trace, x = go.Scatter(x=[3, 1, 2, 1], y=[30, 11, 20, 10]), np.array([1.0, 2, 3])
    assert follows(trace, x, 10 * x)
    assert not follows(trace, x, np.array([10, 30, 20]))
    assert not follows(trace, x + 0.5, 10 * x)


def traces_of(curve, chart, figures):
    """The traces in the curve's panel. A script may draw each facet as a figure of its own."""
    figure, columns = (figures[curve.facet], 1) if figures[1:] else (figures[0], len(chart.facets))
    cell = curve.panel * max(columns, 1) + curve.facet * (columns > 1)
    return [
        trace for trace in figure.data if (trace.yaxis or "y") == f"y{cell + 1 if cell else ''}"
    ]


def joined(traces):
    """A path of ρ is drawn as dots and a line, which have one name and share out its points."""
    named = defaultdict(list)
    for trace in traces:
        named[trace.name].append(trace)
    return [
        SimpleNamespace(**{d: np.concatenate([trace[d] for trace in group]) for d in "xy"})
        for group in named.values()
        if group[0].type == "scatter"
    ]


def check_curves(chart, figures, tied):
    cells = {(curve.panel, curve.facet): curve for curve in chart.curves}
    in_cell = {cell: joined(traces_of(curve, chart, figures)) for cell, curve in cells.items()}
    for curve in chart.curves:
        if curve.style == "marker" or curve.key.endswith("-printed"):  # the paper's, not ours
            continue
        traces, x = in_cell[curve.panel, curve.facet], curve.x.astype(float)
        # A band is drawn where it has both ends, and on a log scale only above 0.
        lower, upper = curve.band or (np.nan, np.nan)
        drawn = np.isfinite(lower + upper) & ((lower > 0) | (not chart.panels[curve.panel].log))
        for y in (curve.y, *(np.where(drawn, end, np.nan) for end in curve.band or ())):
            y = np.where(np.isin(x, tied), np.nan, y)  # a tied threshold belongs to several k
            if np.isfinite(x + y).any():
                assert any(follows(trace, x, y) for trace in traces), (curve.key, y)


def check_marks(chart, figure):
    lines = [(s.label.text, s.x0 if s.yref == "paper" else s.y0) for s in figure.layout.shapes]
    for guide in chart.guides:
        if guide.label not in UNMARKED and np.isfinite(guide.start) and guide.end is None:
            assert (re.sub(r"^k = .*", "k", guide.label), pytest.approx(guide.start)) in lines
    dots = [t for t in figure.data if t.type == "scatter" and len(t.x) == 1]
    for curve in chart.curves:
        if curve.style == "marker" and not curve.labels and np.isfinite(curve.x + curve.y).all():
            assert any(follows(trace, curve.x, curve.y) for trace in dots), curve.key


def check_printed(scene, printed):
    """Each number of a readout is a printed one, to the digits that the page shows."""
    found = np.array(re.findall(NUMBER, printed), dtype=float)
    values = [readout.value for readout in scene.readouts]
    for value in (v for v in values if re.match(r"[−\d]", v)):
        for shown in re.findall(NUMBER, re.sub(r",(?=\d)", "", value).replace("−", "-")):
            digits, _, exponent = shown.partition("e")
            unit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
            assert (abs(found - float(shown)) <= 0.501 * unit).any(), (value, printed)
    for curve in (curve for curve in scene.chart.curves if curve.labels):
        assert len(re.findall(r"^(?!threshold)\w+ \d+$", printed, re.MULTILINE)) == curve.x.size


@pytest.mark.parametrize(("page", "query"), VIEWS, ids=lambda v: str(v)[:60])
def test_the_code_redraws_every_chart_of_a_page(
    page, query, open_page, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(SimulationTables, "sizes", (50, 2_000))
    query = dict(query)
    table = TABLES.get(query.pop("table", None))
    app = open_page(page, **query) if table is None else on_file(open_page, page, table, **query)
    if session(app).runner.shown:
        session(app).runner.wait()
        app.run()
    assert session(app).notices == []
    live, figures = session(app).live, []
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    if table is not None:
        table.to_csv("f.csv", index=False)
    monkeypatch.setattr(go.Figure, "show", lambda figure: figures.append(figure))
    assert live.run.charts
    view = live.run.view
    top = view.sample.descending
    tied = np.flatnonzero(np.isclose(top[:-1], top[1:], rtol=1e-8, atol=0))
    for key, shown in live.run.charts.items():
        code, scene, names = live.code(live.run.revision, key), shown.make(view), {}
        assert not re.search(r"tailpath|from evtcore|import evtcore\.|\._", code)
        figures.clear()
        exec(code, names)
        chart = scene.chart
        if chart.heat:
            drawn = next((t for t in figures[0].data if t.type == "contour"), figures[0].data[0])
            z = np.clip(chart.heat.z, 1e-6, 1e6) if chart.heat.contours else chart.heat.z
            z = chart.heat.shades if chart.heat.texts else z
            for name, expected in {"x": chart.heat.x, "y": chart.heat.y, "z": z}.items():
                np.testing.assert_allclose(drawn[name], expected)
        regions = [curve for curve in chart.curves if curve.region]
        assert [t.name for t in figures[0].data[: len(regions)]] == [c.name for c in regions]
        if not regions:
            check_curves(
                chart, figures, top[np.r_[tied, tied + 1]] if chart.x.title == "Threshold" else []
            )
        # Without an estimator, a map marks the slider and the script the nearest valid δ.
        if "make_subplots" not in code and not (view.repair and chart.heat):
            check_marks(chart, figures[0])
        check_printed(scene, capsys.readouterr().out)
        if page in ("explorer", "rho") and key == "paths":
            assert all(isinstance(path, EstimatorPath) for path in names["paths"])
            assert all({view.k, view.k_rho} <= set(path.k) for path in names["paths"])
