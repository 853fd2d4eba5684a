"""A lecturer's own lesson: its declaration, what it may return, and its life on the page."""

import doctest
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest
from plotly.subplots import make_subplots

import evtcore as evt
from evtcore.plotting import render
from evtcore.plotting.csv_export import to_csv
from tailpath import lesson
from tailpath.server.wire import scene_json
from tailpath.state import own_lessons
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.course import of_lecturer

ROOT = Path(__file__).parents[2]
BURR = evt.parents.Burr(gamma=0.5)
SAMPLE = BURR.sample(300, seed=1)


def shown(result, **words):
    @lesson(**words)
    def mine():
        return result()

    return of_lecturer(mine).show(View(Settings()))


def test_the_example_of_the_docstring_runs():
    failed, attempted = doctest.testmod(own_lessons)
    assert (failed, attempted > 3) == (0, True)


def test_sliders_start_at_the_defaults_and_are_whole_if_their_numbers_are():
    @lesson(sliders={"k": (10, 1000), "rho": (-2, 0), "top_share": (0, 1, 0.25)})
    def Hill_plot(seed, k=50, rho=-0.5, top_share=1, other="kept"):
        return seed, k

    found = [
        (p.name, p.symbol, p.track, p.integer, default, step)
        for p, default, step in Hill_plot.controls.values()
    ]
    assert found == [
        ("hill_plot.k", "k", (10, 1000), True, 50, 1),
        ("hill_plot.rho", "ρ", (-2, 0), False, -0.5, 0.01),
        ("hill_plot.top_share", "top share", (0, 1), False, 1, 0.25),
    ]
    assert (Hill_plot(3), Hill_plot.seeded) == ((3, 50), True)
    assert of_lecturer(Hill_plot).name == of_lecturer(Hill_plot).finding == "Hill plot"


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({"sliders": ["k"]}, "give a dict"),
        ({"sliders": {"n": (1, 9)}}, "“n” is no keyword"),
        ({"sliders": {"k": (9, 1)}}, "low below high"),
        ({"sliders": {"k": (1, np.inf)}}, "low below high"),
        ({"sliders": {"k": (1, 9, 0)}}, "a step that fits"),
        ({"sliders": {"k": 9}}, "give .low, high."),
        ({"sliders": {"k": (6, 9)}}, "default of “k” is “5”; give a whole number from 6 to 9"),
        ({"sliders": {"seed": (1, 9)}}, "“seed” has no default"),
        ({"title": 3}, "title is “3”"),
        ({"answer": "No."}, "no question"),
        ({"formula": r"$\gamma$"}, "no dollar signs"),
    ],
)
def test_a_bad_declaration_is_refused_by_name(declared, cause):
    def mine(seed, k=5): ...

    with pytest.raises(evt.InputError, match=f"^In the lesson “mine”, .*{cause}"):
        lesson(**declared)(mine)


def test_a_name_must_be_free_and_fit_for_a_link():
    def trade(): ...

    with pytest.raises(evt.InputError, match="“trade” is taken"):
        own_lessons.add(lesson(trade))
    with pytest.raises(evt.InputError, match="“<lambda>” cannot go in a link"):
        lesson(lambda: None)
    with pytest.raises(evt.InputError, match="above a function"):
        lesson("A title")


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        (lambda: 1 / 0, r"“ZeroDivisionError: division by zero” in line \d+"),
        (lambda: sys.exit(2), "SystemExit"),
        (lambda: evt.Sample([1]), "There is only one value"),
        (lambda: None, "It returned nothing"),
        (lambda: SAMPLE.values, "type “ndarray”"),
        (lambda: [SAMPLE], "was given a Sample"),
        (lambda: (SAMPLE, {"mean": "high"}), "“high” as “mean”"),
        (lambda: (SAMPLE, {"mode": 1}), "formula needs “mean”"),
        (lambda: go.Figure(), "is empty"),
        (lambda: go.Figure(go.Bar(y=[1])), "type “bar”"),
        (lambda: go.Figure(go.Scatter(x=["a"], y=[1])), "as many numbers"),
    ],
)
def test_a_failure_names_the_lesson_and_the_cause(result, cause):
    with pytest.raises(evt.InputError, match=f"^The lesson “mine” could not be drawn. .*{cause}"):
        shown(result, formula="${mean}")


def test_several_paths_are_drawn_with_their_numbers():
    paths = [evt.gamma_path([1, 2, 4, 8, 16], name) for name in ("hill", "moment")]
    showing = shown(lambda: (paths, {"top_k": 12_000, "bias": -0.25}))
    assert showing.scene.chart.curves[0].y == pytest.approx(np.log(2) * np.array([1, 1.5, 2, 2.5]))
    assert [r[:2] for r in showing.scene.readouts] == [("top k", "12,000"), ("bias", "−0.2500")]


def drawing(figure):
    """What the eye takes from a figure, whatever the order of its traces."""
    points = set()
    for trace in figure.data:
        if trace.type == "scatter":
            place = trace.xaxis, trace.yaxis, trace.mode, trace.fill, trace.legendgroup
            pairs = np.column_stack([trace.x, trace.y]).astype(float)
            points |= {(*place, f"{x:.8g} {y:.8g}") for x, y in pairs[np.isfinite(pairs).all(1)]}
        else:
            points |= {(trace.type, *(f"{z:.6g}" for z in np.ravel(trace.z)), str(trace.text))}
    layout = figure.layout.to_plotly_json()
    axes = {
        name: (
            axis.get("title"),
            axis["type"],
            np.round([axis["range"], axis["domain"]], 8).tolist(),
        )
        for name, given in layout.items()
        if name[1:].startswith("axis") and (axis := {"domain": [0, 1]} | given)
    }
    return points, axes, layout.get("shapes"), layout.get("annotations")


@pytest.mark.parametrize(
    "figure",
    [
        lambda: evt.plot(evt.gamma_path(SAMPLE), evt.rho_path(SAMPLE), k=40, labels=["<b>", "ρ"]),
        lambda: evt.fit_tail(SAMPLE, 60).plot(),
        lambda: evt.fit_tail(SAMPLE, 60).plot("rules"),
        lambda: evt.fit_rho(SAMPLE).plot(),
        lambda: SAMPLE.plot("pot_region"),
        lambda: evt.RhoEstimator.spacings().plot("phi", sample=SAMPLE),
        lambda: evt.RhoEstimator.spacings().plot("delta_map", sample=SAMPLE),
        lambda: evt.gamma_asymptotics("ppwm", 0.2, rho=-1).plot(),
        lambda: evt.monte_carlo(BURR, 50, replications=10, seed=1).plot(),
    ],
)
def test_a_figure_of_the_library_is_redrawn_as_it_is(figure):
    figure = figure()
    scene = shown(lambda: figure).scene
    assert drawing(go.Figure(render.figure(scene.chart))) == drawing(figure)
    json.dumps(scene_json(scene), allow_nan=False)
    assert to_csv(scene.chart).count("\n") > 10


def test_a_table_is_drawn_with_its_values():
    table = evt.monte_carlo_table([BURR], 50, estimators=["hill"], k=9, replications=10, seed=1)
    heat = shown(lambda: table).scene.chart.heat
    assert heat.z.item() == pytest.approx(table.to_frame()["rmse"].item(), rel=0.02)
    assert heat.texts == [list(row) for row in table.plot().data[0].text]


def test_a_figure_made_by_hand_keeps_its_rows_and_lines():
    figure = make_subplots(2, 1, x_title="k")
    figure.add_scatter(x=[1, 2], y=[10, 1000], name="Above", row=1, col=1)
    figure.add_scatter(y=[5, 6, 7], mode="markers", row=2, col=1)
    figure.add_hline(6.5, row=2, col=1, label={"text": "truth"})
    chart = shown(lambda: figure.update_yaxes(type="log", row=1)).scene.chart
    found = [(c.name, c.panel, c.style, c.x.tolist()) for c in chart.curves]
    assert found == [("Above", 0, "line", [1, 2]), ("Curve 2", 1, "dots", [0, 1, 2])]
    assert [(g.axis, g.start, g.label, g.panel) for g in chart.guides] == [("y", 6.5, "truth", 1)]
    assert (chart.x.title, [panel.log for panel in chart.panels]) == ("k", [True, False])
    assert chart.panels[1].span == pytest.approx((4.9, 7.1))


COURSE = r"""
import evtcore as evt
from tailpath import lesson

SIZES = {}
SIZES["usual"] = 400
k = "not the slider"

def drawn(seed):
    return evt.parents.Pareto(gamma=0.5).sample(SIZES["usual"], seed=seed)

@lesson(sliders={"k": (10, 300)}, title="<b>*Mine*", formula="${k}:${hill}", question="Why?",
        answer="A secret.")
def mine(seed, k=50):
    path = evt.gamma_path(drawn(seed))
    return evt.plot(path, k=k), {"hill": path.estimate[k - 1]}

@lesson
def broken():
    return {}["key"]

if __name__ == "__main__":
    SIZES["usual"] = 2
"""
VISIT = """
import json, sys, tailpath
assert "numpy" not in sys.modules
import course, plotly.graph_objects as go
from tailpath.state.own_lessons import add
for found in (course.mine, course.mine, course.broken):
    add(found)
from streamlit.testing.v1 import AppTest
app = AppTest.from_file("start.py", default_timeout=60).run()
app.switch_page("pages/learn.py").query_params.update(
    {"lesson": "mine", "mine.k": "80", "lesson_seed": "7"}
)
live = app.run().session_state["session"].live
(frame,) = live.frames(live.run.revision, "mine.k", [200], ["mine"])
seen = {
    "faults": [each.value for each in (*app.exception, *app.warning)],
    "menu": app.selectbox("widget-lesson").options[-2:],
    "heading": app.header[0].value,
    "formula": app.latex[0].value,
    "dragged": frame["scenes"]["mine"]["readouts"][0]["value"],
    "code": live.code(live.run.revision, "mine"),
}
app.button("next").click().run()
print(json.dumps(seen | {"broken": [each.value for each in (*app.exception, *app.warning)]}))
"""


def test_a_lesson_joins_the_menu_links_drags_and_the_shown_code(tmp_path, monkeypatch):
    (tmp_path / "pages").symlink_to(ROOT / "pages")
    (tmp_path / "start.py").write_text("import app\napp.main()\n")
    (tmp_path / "course.py").write_text(COURSE)
    (tmp_path / "visit.py").write_text(VISIT)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    command = [sys.executable, "visit.py"]
    seen = json.loads(subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120))
    logs = np.log(np.sort(evt.parents.Pareto(gamma=0.5).sample(400, seed=7).values)[::-1])
    hill = {k: logs[:k].mean() - logs[k] for k in (80, 200)}

    assert seen["faults"] == []
    assert [title.partition(" ")[2] for title in seen["menu"]] == ["<b>*Mine*", "Broken"]
    assert seen["heading"] == r"\<b\>\*Mine\*"
    assert f"80:{hill[80]:.4g}" in seen["formula"]
    assert seen["dragged"] == f"{hill[200]:.4f}"
    (message,) = seen["broken"]
    assert all(part in message for part in ("broken", "KeyError: 'key'", "line 20 "))

    assert not any(word in seen["code"] for word in ("secret", "broken", "tailpath", "slider"))
    monkeypatch.setattr(go.Figure, "show", lambda figure: None)
    exec(seen["code"], scope := {})
    assert scope["numbers"] == {"hill": pytest.approx(hill[80])}
    assert scope["figure"].data
