"""The view that a bare address opens."""

import numpy as np
import pytest
from apps import checked, session

import evtcore as evt
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.explorer import OPENING, explorer, power_law
from tailpath.topics.rho.scenes import paths


def test_a_bare_address_opens_the_first_view_and_any_other_keeps_its_meaning(open_page):
    app = open_page("rho", n="500")
    app.query_params.clear()
    assert checked(app.switch_page("pages/explorer.py").run()).query_params["theta"] == "1.2"
    linked = session(open_page("explorer", seed="1")).view
    assert linked.rho_estimator == evt.RhoEstimator.excesses(tau=1, alpha=1, theta=0.3, delta=0)


@pytest.mark.parametrize(("moves", "family"), [({}, "spacings"), ({"delta": 2}, "excesses")])
def test_the_opening_estimator_follows_the_user_only_if_they_moved_it(open_page, moves, family):
    app = open_page("explorer")
    session(app).set(**moves)
    app.run().query_params.clear()
    assert session(checked(app.switch_page("pages/amse.py").run())).view.tuning.family == family


@pytest.mark.parametrize(
    ("name", "end", "share"),
    [("tau", 5, 0.06), ("theta", 0, 0.15), ("alpha", 0.5, 0.06), ("delta", 4, 0.15)],
)
def test_each_slider_moves_a_curve_plainly(name, end, share):
    before, after = (explorer(View(Settings(OPENING | m))).chart for m in ({}, {name: end}))
    moves = []
    for one, other in zip(before.curves, after.curves, strict=True):
        if one.path and not (panel := before.panels[one.panel]).log:
            late = one.x > 2_500
            low, high = panel.span
            drawn = (np.clip(curve.y[late], low, high) for curve in (one, other))
            moves.append(np.nanmedian(abs(np.subtract(*drawn))) / (high - low))
    assert max(moves) > share  # of its panel


def test_the_picture_of_the_data_marks_c_where_the_line_starts():
    chart = power_law(View(Settings(OPENING))).chart
    line = next(curve for curve in chart.curves if curve.key == "corrected_hill")
    assert (chart.guides[0].label, chart.guides[0].start, line.y[0]) == ("C", line.x[0], 1)
    assert line.x[0] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("make", [explorer, paths])
def test_the_automatic_rho_leads_with_its_interval_or_says_that_there_is_none(make):
    def first_on_rho(scene):
        return next(tile for tile in scene.readouts if tile.label.startswith("ρ"))

    scene = make(View(Settings().but(rho=-0.25), page_family="spacings"))
    lower, upper = (end[0] for end in scene.chart.curves[0].band)
    assert lower < -0.25 < upper
    assert lower <= float(first_on_rho(scene).value.replace("−", "-")) <= upper
    assert any(tile.label == "ρ, this estimator" for tile in scene.readouts)
    lognormal = make(View(Settings().but(parent="lognormal"), page_family="spacings"))
    assert (first_on_rho(lognormal).value, "may be 0" in lognormal.warning) == ("unknown", True)
