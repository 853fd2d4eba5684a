"""The background studies of a tab, and the scenes that draw them."""

import json
import threading
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from apps import upload_of

import evtcore as evt
from evtcore.plotting.csv_export import to_csv
from evtcore.plotting.render import figure
from evtcore.simulation import run
from evtcore.simulation.study import Study
from tailpath.scenes.tables import Marked, Table
from tailpath.server.study_runner import StudyRunner
from tailpath.server.wire import scene_json
from tailpath.state import links
from tailpath.state.domains import FIGURES
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.efficiency import scenes as efficiency
from tailpath.topics.monte_carlo import scenes as simulation
from tailpath.topics.monte_carlo import studies
from tailpath.topics.monte_carlo.code import to_file
from tailpath.topics.papers.catalogue import EXHIBITS
from tailpath.topics.pot import scenes as pot


def view_of(values=None, plan=None, **settings):
    upload = values is not None and upload_of(values, "x")
    chosen = Settings({"n": 200, "replications": 40, "upload": bool(upload) or None} | settings)
    view = View(chosen, upload or None, "spacings", page_simulates=True)
    if plan is None:
        return view
    runner = StudyRunner()
    runner.take_up("page", plan(view))
    runner.wait()
    return replace(view, results=runner.take_up("page", plan(view)))


def drawable(scene):
    json.dumps(scene_json(scene), allow_nan=False)
    go.Figure(figure(scene.chart))
    words = " ".join([scene.reading, scene.warning, *(" ".join(r[:3]) for r in scene.readouts)])
    assert scene.reading
    assert "nan" not in words.split()
    assert to_csv(scene.chart).startswith("series,")
    return scene


def study(replications=200, seed=1):
    return Study.checked(evt.parents.Burr(), 100, ["hill"], replications, seed)


@pytest.fixture
def gate(monkeypatch):
    """Holds back every block but the first until it is set."""
    event, real = threading.Event(), run.run_block

    def held(study, block, *rest):
        assert block.start == 0 or event.wait(30)
        return real(study, block, *rest)

    monkeypatch.setattr(run, "run_block", held)
    yield event
    event.set()


def test_a_stopped_study_keeps_its_blocks_and_continues_to_the_same_result(gate):
    runner = StudyRunner()
    assert runner.take_up("page", [study()])[study()].replications == 16
    runner.stop("page")
    gate.set()
    runner.wait()
    runner.take_up("page", [study(seed=2)])
    assert runner.take_up("page", [study()])[study()].partial
    assert runner.shown == (0.08, False, "It was stopped.")
    runner.resume("page")
    runner.wait()
    whole = evt.monte_carlo(evt.parents.Burr(), 100, estimators=["hill"], replications=200, seed=1)
    assert runner.take_up("page", [study()])[study()].to_frame().equals(whole.to_frame())


def test_a_failed_study_is_partial_and_says_why(monkeypatch):
    real = run.run_block

    def failing(study, block, *rest):
        if block.start >= 32:
            raise MemoryError
        return real(study, block, *rest)

    monkeypatch.setattr(run, "run_block", failing)
    view = view_of(plan=studies.monte_carlo_studies)
    assert simulation.against_k(view).reading.startswith("Partial: 32 of 40 samples")
    runner = StudyRunner()
    runner.take_up("page", [study()])
    runner.wait()
    assert "A worker failed" in runner.status("page").halt


def test_a_study_ends_with_its_tab():
    runner = StudyRunner(connected=lambda: False)
    runner.take_up("page", [study(10**6)])
    runner.wait()
    assert runner.take_up("page", [study(10**6)])[study(10**6)].replications == 16
    assert "lost its connection" in runner.shown.halt


@pytest.mark.parametrize(
    "settings",
    [
        {"estimators": ("hill", "spacings", "corrected_hill"), "correction": "sliders"},
        {"target": "rho", "parent": "student", "preset": "deme_7"},
        {"target": "rho", "family": "excesses", "alpha": 1.3},
    ],
)
def test_the_script_runs_the_same_study(settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    view, scope = view_of(plan=studies.monte_carlo_studies, **settings), {}
    asked = studies.main_study(view)
    exec(to_file(asked), scope)
    columns = ["mean", "rmse", "undefined"]
    np.testing.assert_allclose(
        scope["result"].to_frame()[columns], view.results[asked].to_frame()[columns], rtol=1e-12
    )


def test_the_limit_is_two_billion_values():
    assert studies.monte_carlo_studies(view_of(n=1000, replications=2_000_000))
    assert not studies.monte_carlo_studies(view_of(n=1000, replications=2_000_001))
    assert studies.monte_carlo_studies(view_of(n=10**7, replications=None))


@pytest.mark.parametrize("target", ["gamma", "scale", "rho"])
@pytest.mark.parametrize(
    "settings",
    [
        *({"parent": name} for name in ("student", "pareto", "log_gamma", "normal", "burr3")),
        {"n": 2, "replications": 1},
        {"gamma": 30.0, "summary": "median", "axis": "log_k", "as_zero": True},
        {"delta": 1.65, "wide": True, "estimators": tuple(evt.estimators.registry.ESTIMATORS)},
    ],
    ids=str,
)
def test_any_study_can_be_drawn(target, settings):
    view = view_of(plan=studies.monte_carlo_studies, target=target, **settings)
    for scene in (simulation.against_k, simulation.noise):
        drawable(scene(view))
    if target == "rho":
        drawable(simulation.against_delta(view))
    assert "nan" not in simulation.optimum_table(view).to_html()


def test_a_missing_variance_is_explained_on_the_chart():
    view = view_of(plan=studies.monte_carlo_studies, gamma=0.6, at_gamma=0.6)
    assert "PPWM has no variance for γ ≥ ½" in simulation.against_k(view).warning
    assert "not consistent" in pot.fit_path(view_of(gamma=1.5)).warning
    scene = efficiency.amse(view)
    assert "no variance" in scene.warning
    assert [r.value == "none" for r in scene.readouts] == [False, True, True]
    assert "its theorem needs" in pot.functional(view).warning
    assert "outside the theorem" in efficiency.constants_table(view).to_html()


@pytest.mark.parametrize("parent", ["burr", "student", "frechet", "simulated"])
def test_what_if_simulates_at_the_samples_size(parent):
    values = evt.parents.Student().sample(120, seed=1).values
    view = view_of(values, studies.what_if_studies, what_if=parent, parent="pareto")
    assert {scan.size for scan in studies.what_if_scans(view)} == {(values > 0).sum()}
    for scene in (simulation.what_if_delta, simulation.what_if_k, simulation.own_spread):
        assert "default" in [guide.label for guide in drawable(scene(view)).chart.guides]


THEORY = [
    *(efficiency.best_map, efficiency.amse, efficiency.areff_map, efficiency.variances),
    *(efficiency.biases, pot.fit_path, pot.ellipse, pot.qq, pot.functional, pot.exact),
]


@pytest.mark.parametrize(
    "view",
    [
        *(view_of(parent=name, axis="threshold") for name in evt.parents.PARENTS),
        view_of([1, 2], at_rho=0.0, at_gamma=-10.0, at_p=1e-30, at_beta=0.0, at_n=10),
        view_of([1] * 50 + [9], at_gamma=1000.0, at_rho=-20.0, gamma=30.0, at_p=1e-30),
        view_of([-1e300, 1, 2, 1e300] * 9, at_gamma=0.25, at_rho=-0.25, pair="ppwm_gppwm"),
        view_of(gamma=0.99, at_gamma=0.0, at_p=0.999, k=199, weights="unbiased"),
    ],
)
def test_any_point_of_theory_can_be_drawn(view):
    for scene in THEORY:
        drawable(scene(view))
    for table in (efficiency.constants_table, efficiency.whole_sample_table):
        assert "nan" not in table(view).to_html()


def test_the_fit_on_the_page_is_the_librarys():
    view = view_of(n=500, k=60, weights="plugin")
    top = np.sort(view.sample.values)[::-1]
    curve = pot.fit_path(view).chart.curves[0]
    expected = evt.pot_fit(top[:60] - top[60], "plugin").gamma
    assert curve.y[curve.columns["k"] == 60] == pytest.approx([expected], rel=1e-12)


def test_the_map_has_the_regions_of_the_paper():
    regions = {curve.key: curve for curve in efficiency.best_map(view_of()).chart.curves}
    for key, end, gamma, rho in [("gppwm0", 0, 0.25, -0.349), ("hill0", 1, 0.1, -2.398)]:
        curve = regions[key]
        assert np.interp(gamma, curve.x, curve.band[end]) == pytest.approx(rho, abs=0.004)


def test_a_point_that_a_page_cannot_take_is_named():
    assert "drawn at 0.001 and not at −0.5" in efficiency.amse(view_of(at_gamma=-0.5)).warning


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_of_the_papers_is_drawn_and_its_links_work(name):
    exhibit, view = EXHIBITS[name], view_of(figure=name)
    view = replace(view, results={s: studies.result_of(view, s) for s in exhibit.studies(view)})
    for scene in exhibit.scenes():
        drawable(scene(view))
    assert all("nan" not in table.to_html() for table in exhibit.tables(view))
    for link in exhibit.links(view):
        assert links.follow({k: [text] for k, text in link.query.items()}, view)[1] == []


def test_the_disagreements_with_the_papers_are_marked():
    def notes(name):
        view = view_of(figure=name, plan=EXHIBITS[name].studies)
        rows = (row for table in EXHIBITS[name].tables(view) for row in table.rows)
        return " ".join(cell.note for row in rows for cell in row if isinstance(cell, Marked))

    assert "erratum D10" in notes("deme_1")
    assert "erratum C3" in notes("caeiro_6")
    assert "erratum W6" in notes("diebolt_1")
    assert notes("caeiro_5") == ""


def test_cells_stay_text():
    html = Table("<i>", ["<b>"], [["<img>"], [Marked("<a>", "<u>")]], "<s>").to_html()
    assert not any(tag in html for tag in ("<i>", "<b>", "<img>", "<a>", "<u>", "<s>"))
