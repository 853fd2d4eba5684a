"""The code under every chart runs by itself, and draws the chart's own numbers."""

import numpy as np
import plotly.graph_objects as go
import pytest
from apps import session

from evtcore.plotting.efficiency import RIVALS
from tailpath.topics.lessons.course import LESSONS
from tailpath.topics.papers.caeiro_gomes import SimulationTables

PINS = "spacings_1.25_0.01_1_0~spacings_1.25_0.01_1_1"
OIL = {"example": "oil", "tail": "absolute", "axis": "threshold", "estimators": "moment,gppwm"}
FEW = {"n": "200", "replications": "40"}
VIEWS = [
    ("explorer", {"n": "400", "parent": "student", "preset": "ciuperca_mercadier_2"}),
    ("data", {"n": "300"}),
    ("simulate", {"example": "cities"}),
    ("simulate", {"n": "300", "sheaf": "rho"}),
    ("gamma", OIL),
    ("scale", {"n": "400", "level": "0.8", "correction": "sliders"}),
    ("rho", {"n": "400", "pins": PINS, "fan": "1", "axis": "log_k", "what_if": "student"}),
    ("rho", {"n": "400", "delta": "2.2"}),
    ("amse", {"wide": "1", "at_rho": "-0.6", "at_n": "900"}),
    ("efficiency", {"at_gamma": "0.3", "at_rho": "-0.4", "pair": "gppwm_hill"}),
    ("pot", {"n": "500", "weights": "unbiased", "at_gamma": "-0.4"}),
    ("pot", {"n": "500", "parent": "weibull", "axis": "k", "at_rho": "0"}),
    ("risk", {"n": "600", "years": "12"}),
    ("risk", {"example": "oil", "method": "gpd", "k": "150", "level": "0.9"}),
    ("monte_carlo", FEW),
    ("monte_carlo", FEW | {"target": "scale", "summary": "median"}),
    ("monte_carlo", FEW | {"target": "rho", "as_zero": "1", "wide": "1"}),
    *(("papers", {"figure": f"caeiro_{n}"}) for n in (1, 2, 3, 5, "tables_10")),
    ("papers", {"figure": "deme_2"}),
    ("papers", {"figure": "diebolt_1", "full": "1"}),
    *(("learn", {"lesson": name, "trade_samples": "3"}) for name in LESSONS),
]


def follows(trace, x, y):
    """Whether the trace has the points (x, y), wherever it has their x."""
    kept = np.isfinite(x) & np.isfinite(y)
    x, y, theirs = x[kept, None], y[kept, None], np.array(trace.y, dtype=float)
    same_x = np.isclose(x, np.array(trace.x, dtype=float), rtol=1e-9, atol=0)
    same_y = np.isclose(y, theirs, rtol=1e-5, atol=1e-6 * np.median(abs(y)) + 1e-14)
    same_y |= (theirs == np.inf) & (y > 1e5 * np.nanmin(abs(theirs)))  # drawn far off the chart
    shared = same_x.any(axis=1)
    return shared.sum() >= min(max(x.size // 12, 10), x.size) and (
        (same_x & same_y).any(axis=1)[shared].all()
    )


def check_curves(chart, figure, tied):
    lines = [c for c in chart.curves if c.style != "marker"]
    assert {trace.name for trace in figure.data} <= {curve.name for curve in lines}
    for curve in lines:
        cell = {"row": curve.panel + 1, "col": curve.facet + 1}
        cell = cell if chart.facets or len(chart.panels) > 1 else {}
        traces = list(figure.select_traces({"name": curve.name}, **cell))
        x = curve.x.astype(float)
        for y in (curve.y, *(curve.band or ())):
            y = np.where(np.isin(x, tied), np.nan, y)  # a tied threshold belongs to several k
            for part in np.split(np.arange(x.size), np.flatnonzero(np.isnan(x))):
                if np.isfinite(x[part] + y[part]).any():
                    assert any(follows(t, x[part], y[part]) for t in traces), (chart.x, curve.key)


def check_regions(chart, heat):
    for region in (curve for curve in chart.curves if curve.region):
        inside = np.flatnonzero(np.isfinite(region.y[: len(heat.x)]))
        rows = abs(np.array(heat.y)[:, None] - region.y[inside]).argmin(axis=0)
        assert {RIVALS[int(best)].title for best in heat.z[rows, inside]} == {region.name}


@pytest.mark.parametrize(("page", "query"), VIEWS, ids=lambda v: str(v)[:60])
def test_the_code_redraws_every_chart_of_a_page(page, query, open_page, request, monkeypatch):
    monkeypatch.setattr(SimulationTables, "sizes", (50, 2_000))
    app = open_page(page, **query)
    if session(app).runner.shown:
        session(app).runner.wait()
        app.run()
    assert session(app).notices == []
    live, figures = session(app).live, []
    monkeypatch.chdir(request.config.rootpath)
    monkeypatch.setattr(go.Figure, "show", lambda figure: figures.append(figure))
    assert live.run.charts
    for key, shown in live.run.charts.items():
        code = live.code(live.run.revision, key)
        assert "tailpath" not in code
        exec(code, {})
        chart, figure = shown.make(live.run.view).chart, figures.pop()
        if chart.heat:
            for name in "xyz":
                np.testing.assert_allclose(figure.data[0][name], getattr(chart.heat, name))
        elif any(curve.region for curve in chart.curves):
            check_regions(chart, figure.data[0])
        else:
            top = live.run.view.sample.descending
            tied = np.flatnonzero(np.isclose(top[:-1], top[1:], rtol=1e-8, atol=0))
            check_curves(chart, figure, top[np.r_[tied, tied + 1]])
