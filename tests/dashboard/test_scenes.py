"""What the charts show, on ordinary and on awkward samples."""

import csv
import io
import json
import math
import re
from dataclasses import replace

import definitions
import numpy as np
import plotly.graph_objects as go
import pytest
from apps import upload_of
from definitions import needs_shared

import evtcore as evt
from evtcore.estimators.registry import ESTIMATORS
from evtcore.plotting.chart import Axis, Chart, Curve
from evtcore.plotting.csv_export import to_csv
from evtcore.plotting.k_axis import KAxis
from evtcore.plotting.paths import unjoined
from evtcore.plotting.render import figure
from evtcore.plotting.theme import look
from tailpath.server.wire import scene_json
from tailpath.state.rho_settings import OPENING, compared, with_tuning
from tailpath.state.settings import Settings
from tailpath.state.theory_parent import WITH_RHO
from tailpath.state.view import View
from tailpath.topics.paths import scenes as first_order
from tailpath.topics.paths.explorer import explorer, power_law
from tailpath.topics.rho import scenes as rho
from tailpath.topics.sample import scenes as sample
from tailpath.topics.theory import scenes as amse

SCENES = [
    explorer,
    power_law,
    first_order.gamma_paths,
    first_order.scale_paths,
    first_order.fitted_tail,
    rho.paths,
    rho.heat_map,
    rho.phi,
    rho.gaps,
    amse.against_delta,
    amse.criterion,
    amse.against_k,
    sample.pareto_qq,
    sample.mean_excess,
    sample.survival,
    sample.sheaf,
]
EVERY_ESTIMATOR = tuple(evt.estimators.registry.ESTIMATORS)


def view_of(values=None, column="x", **settings):
    if values is None:
        return View(Settings(settings), page_family="spacings")
    upload = upload_of(values, column)
    return View(Settings(settings).but(upload=True, n=50), upload, "spacings")


def curve(scene, key):
    return next(curve for curve in scene.chart.curves if curve.key == key)


def readouts(scene):
    return {readout.label: readout for readout in scene.readouts}


VIEWS = {
    "default": view_of(n=800, fan=True, pins=compared(OPENING["spacings"]), sheaf="rho"),
    "two values": view_of([1, 2]),
    "three values": view_of(n=3, at_n=10, at_k=9, axis="log_k", sheaf="corrected_hill"),
    "capped": view_of(np.minimum(definitions.burr(500, 1), 2), k=5, axis="threshold"),
    "counts": view_of(np.floor(definitions.burr(500, 1)), k=499, k_rho=499, fan=True),
    "far from zero": view_of(definitions.burr(300, 1) + 1e12, axis="threshold"),
    "all of float64": view_of(np.append(10.0 ** np.arange(-300, 309, 4), -1e308), axis="threshold"),
    "two-sided": view_of(parent="student", nu=0.5, n=400, axis="threshold", k=390),
    "no rho": view_of(
        parent="pareto", n=500, scale=1e-200, family="excesses", correction="sliders"
    ),
    "no scale": view_of(parent="log_gamma", n=500, at_rho=-20.0, at_k=1, theta=10),
    "very heavy": view_of(gamma=30, n=500, at_rho=-0.01, at_n=10**7, delta=10),
    "very light": view_of(gamma=1e-9, rho=-300, n=200, family="excesses", tau=50, alpha=0.01),
    "no inverse": view_of(n=500, delta=1.65, fan=True),
    "no delta works": view_of(n=500, taus=(2.0,) * 8, zetas=(1.0,) * 4, delta=1),
}


@pytest.mark.parametrize("name", VIEWS)
def test_every_scene_is_drawn_on_usable_axes(name):
    view = replace(VIEWS[name], settings=VIEWS[name].settings.but(estimators=EVERY_ESTIMATOR))
    for make in SCENES:
        scene = make(view)
        for axis in (scene.chart.x, *scene.chart.panels):
            assert all(map(math.isfinite, axis.span)), (make, axis)
            assert axis.span[0] != axis.span[1], (make, axis)
        words = json.dumps(scene_json(scene) | {"arrays": {}}, allow_nan=False)
        assert not re.search(r"\bnan\b", words), make
        assert scene.reading
        assert to_csv(scene.chart).startswith("series,x_name,x,y_name,y")


@pytest.mark.parametrize("make", SCENES)
def test_figures_are_valid_plotly(make):
    spec = figure(make(VIEWS["default"]).chart)
    assert len(go.Figure(spec).data) == len(spec["data"]) > 0


def test_the_explorer_draws_the_definitions():
    view = View(Settings({"n": 600, "tau": 1.5, "alpha": 1.2, "theta": 0.2, "delta": 1, "k": 60}))
    scene, x = explorer(view), view.sample.values
    estimator = evt.RhoEstimator.excesses(tau=1.5, alpha=1.2, theta=0.2, delta=1)
    rho_hat = definitions.rho_estimate(x, 540, estimator)
    gamma, scale = definitions.corrected_hill(x, 60, rho_hat)
    expected = {
        "gamma-hill": definitions.hill(x, 60)[0],
        "gamma-excesses": definitions.excesses(x, 60, 1.5, 1.2),
        "gamma-corrected_hill": gamma,
        "scale-corrected_hill": scale,
    }
    drawn = {key: curve(scene, key).y[curve(scene, key).x == 60].item() for key in expected}
    assert drawn == pytest.approx(expected, rel=1e-8)
    assert curve(scene, "rho-marked").y[0] == pytest.approx(rho_hat, rel=1e-8)
    assert float(readouts(scene)["γ, corrected"].value) == pytest.approx(gamma, abs=5e-4)
    truths = {guide.label for guide in scene.chart.guides if guide.axis == "y"}
    assert truths == {"true γ = 0.25", "true C = 1", "true ρ = −1"}


def test_without_a_usable_rho_the_explorer_says_not_corrected():
    scene = explorer(view_of(theta=0.5))
    assert curve(scene, "gamma-corrected_hill").name == "Hill, not corrected"
    assert "not corrected" in scene.warning
    np.testing.assert_array_equal(
        curve(scene, "scale-corrected_hill").y, curve(scene, "scale-hill").y
    )


def test_ties_never_give_zero_as_the_answer():
    scene = first_order.gamma_paths(VIEWS["capped"])
    assert readouts(scene)["γ, Hill"].value == "none"
    assert "raise k" in scene.warning


def test_pwm_near_its_ceiling_is_flagged():
    assert "PPWM cannot pass 1" in first_order.gamma_paths(view_of(gamma=1.5)).warning
    assert first_order.gamma_paths(view_of()).warning == ""


def test_the_wild_ends_do_not_set_the_range():
    scene = first_order.gamma_paths(view_of(estimators=("hill", "gppwm")))
    low, high = scene.chart.panels[0].span
    assert np.nanmin(curve(scene, "gamma-gppwm").y) < 0 < low < 0.25 < high < 0.6
    assert np.nanmax(curve(scene, "gamma-hill").y) > 1


def test_thinning_keeps_every_spike():
    path = np.zeros(99_999)
    path[[41_233, 77_776]] = [5, -5]
    kept = KAxis(evt.Sample(np.arange(100_000)), "k", 99_999).with_extremes(path)
    assert {41_234, 77_777} <= set(kept)
    assert kept.size < 2_500


def test_a_zoom_gets_every_level_inside_it():
    view = replace(view_of(n=50_000), windows={"paths": (30_000.0, 30_300.0)})
    assert set(range(30_000, 30_301)) <= set(curve(rho.paths(view), "rho").x)


def test_no_line_passes_through_noise_or_a_pole():
    path = np.array([-1, -1, -1, -1.1, -40, -1.2, -1.1, np.nan, -1, np.nan])
    joined = ~unjoined(np.arange(1, 11), path, first_k=3)
    assert np.flatnonzero(joined).tolist() == [2, 3, 5, 6]


def test_the_fan_is_spaced_by_effect():
    scene = rho.paths(view_of(fan=True))
    ends = [c.y[c.x == 4500].item() for c in scene.chart.curves if c.key.startswith("fan")]
    assert len(ends) == 6
    assert np.diff(ends).max() < 2 * np.diff(ends).min()


def test_the_comparison_names_the_best_pin_only_where_the_truth_is_known():
    pins = compared(OPENING["spacings"])
    tiles = readouts(rho.paths(view_of(pins=pins)))
    assert tiles["Best at k₁"].value == "δ = 1.5"
    assert tiles["δ = 0"].detail == "real MSE 0.24"  # 400 samples gave 0.239
    assert readouts(rho.paths(view_of(rho=-2, pins=pins)))["Best at k₁"].value == "δ = 1"
    for view in (view_of(example="oil", pins=pins), view_of(parent="pareto", pins=pins)):
        tiles = readouts(rho.paths(view))
        assert "Best at k₁" not in tiles
        assert "MSE" not in tiles["δ = 0"].detail


def test_an_exact_power_law_is_a_finding_and_a_poor_setting_is_not():
    seen = [rho.paths(view_of(parent="pareto", seed=seed)).warning for seed in range(6)]
    assert any("too little bias" in warning for warning in seen)
    assert "Lower θ" in rho.paths(view_of(theta=3.0)).warning


def test_no_advice_names_a_theta_that_has_no_slider():
    free = with_tuning(Settings(), view_of(theta=3.0).tuning, free=True)
    view = View(free, page_family="spacings")
    assert rho.paths(view).warning.count("Try a preset.") == 1
    assert "outside the range J" in rho.gaps(view).reading
    assert "θ" not in rho.paths(view).warning + rho.gaps(view).reading


@needs_shared
def test_the_danish_losses_have_too_little_bias_and_nidd_is_not_corrected():
    danish = view_of(definitions.shared_data("danish"))
    for family in OPENING:
        view = replace(danish, page_family=family)
        assert "too little bias" in rho.paths(view).warning
    nidd = replace(view_of(definitions.shared_data("nidd")), page_family="excesses")
    assert "not corrected" in explorer(nidd).warning


def test_the_opening_view_of_the_amse():
    scene = amse.against_delta(view_of())
    limit = curve(scene, "amse").y
    assert limit[[0, 100, 139, 150]] == pytest.approx([0.115, 0.094, 0.073, 0.098], abs=5e-4)
    firm, rough = curve(scene, "mse").y, curve(scene, "rough").y
    assert np.fmax(firm, rough) == pytest.approx(
        curve(scene, "bias").y + curve(scene, "variance").y
    )
    assert np.isnan([firm[-1], rough[0]]).all()
    assert "the pole of φ⁻¹" in scene.reading
    assert scene.readouts[0].label == "Best δ at k = 2,500"


def test_the_wide_view_shades_the_gap_and_never_joins_across_it():
    scene = amse.against_delta(view_of(wide=True, at_k=4500, at_rho=-0.5))
    assert [(g.start, g.end) for g in scene.chart.guides if g.end] == [(1.5, 1.8)]
    for key in ("amse", "bias"):
        assert np.isnan(curve(scene, key).y[150:180]).tolist() == [False] + [True] * 29
    assert "at the edge" in scene.readouts[0].detail


@pytest.mark.parametrize("name", sorted(WITH_RHO))
def test_the_parent_in_theory_has_the_sliders_rho_and_is_not_the_samples(name):
    view = view_of(at_parent=name, at_rho=-0.4, parent="frechet")
    assert (view.at_parent.name, view.at_parent.rho) == (name, pytest.approx(-0.4))
    error = evt.rho_error("deme_2", view.at_parent, n=5000, k=1250 if name == "student" else 2500)
    assert curve(amse.against_delta(view), "bias").y[0] == pytest.approx(error.bias**2)
    assert view_of(parent=name).at_parent == evt.parents.Burr()


def test_a_parent_without_rho_is_refused_in_theory():
    assert "no true ρ" in amse.against_delta(view_of(at_parent="pareto")).warning
    assert "power law" in amse.against_delta(view_of(at_parent="hall", at_beta=0)).warning


def test_plots_of_the_data_follow_their_definitions():
    view = view_of([8, 1, 4, 2, 0], k=2)
    qq, excess = curve(sample.pareto_qq(view), "data"), curve(sample.mean_excess(view), "data")
    np.testing.assert_allclose([qq.x, qq.y], np.log([[6, 3, 2, 1.5], [8, 4, 2, 1]]))
    np.testing.assert_allclose([excess.x, excess.y], [[4, 2, 1, 0], [4, 4, 11 / 3, 15 / 4]])
    fit = curve(first_order.fitted_tail(view), "hill")
    np.testing.assert_allclose(fit.y, 0.4 * (fit.x / 2) ** (-1 / (1.5 * math.log(2))))


def test_a_users_column_name_stays_text():
    chart = first_order.fitted_tail(view_of([1, 2, 5, 9], column="=A1<a href=x>b</a>")).chart
    assert figure(chart)["layout"]["xaxis"]["title"]["text"] == "=A1&lt;a href=x&gt;b&lt;/a&gt;"
    first = next(csv.DictReader(io.StringIO(to_csv(chart))))
    assert (first["x_name"], first["x"]) == ("'=A1<a href=x>b</a>", "9.0")


def test_no_two_estimators_look_alike():
    assert len({look(estimator) for estimator in ESTIMATORS.values()}) == len(ESTIMATORS)


@pytest.mark.parametrize("log", [False, True])
def test_markers_at_one_point_have_their_labels_on_rows_of_their_own(log):
    x, y = np.array([5.0, 5, 5, 20]), np.full(4, 8.0)
    marks = Curve("marks", "Marks", x, y, "#000000", style="marker", labels=list("abcd"))
    chart = Chart(Axis("x", (0, 10)), [Axis("y", (1, 10), log)], [marks])
    labels = go.Figure(figure(chart)).data[-1]
    assert [text.strip() for text in labels.text] == ["a", "b", "c"]
    rows = np.log10(labels.y) if log else (labels.y - 1) / 9
    assert rows.min() > 0
    assert (np.diff(rows) < -0.05).all()
    np.testing.assert_allclose(labels.y + labels.error_y.array, 8)
