"""A plugin's file, in a process of its own because the tables are read only once."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tailpath import cli
from tailpath.state import links
from tailpath.state.settings import Settings
from tailpath.state.view import View

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "my_paper.py"

SECOND = """
import numpy as np, evtcore as evt

@evt.estimator("rho", "<b>*Mine*</b>", sliders={"c": (0.5, 3)})
def constant(descending, k, c=2.0):
    return np.full(k.size, -c)

def broken(descending, k):
    return descending[4 * k]

def helper(x):
    return x
"""

VISIT = """
import json, sys, time
import plotly.graph_objects as go
from streamlit.testing.v1 import AppTest
from tailpath.state import plugins
said = [plugins.load(file) for file in ("my_paper.py", "second.py")]
go.Figure.show = lambda figure: None
home = AppTest.from_file("start.py", default_timeout=60).run()

def visit(page, chart, slider=None, **query):
    app = AppTest.from_file(home._script_path, default_timeout=60)
    app._registered_pages = home._registered_pages
    app.switch_page(f"pages/{page}.py").query_params.update(query)
    session = app.run().session_state["session"]
    while (status := session.runner.status(session.page)) and status.running:
        time.sleep(0.05)
    live = (app.run() if status else app).session_state["session"].live
    assert not (app.exception or app.error or app.warning), (page, [*app.warning])
    scene = live.run.charts[chart].make(live.run.view)
    moved = slider and next(iter(live.frames(live.run.revision, *slider, [chart])))["scenes"][chart]
    if not scene.warning.count("Failed"):
        exec(live.code(live.run.revision, chart), {})
    seen[page + query.get("estimators", "")] = {
        "readouts": {r.label: r.value for r in scene.readouts},
        "curves": [curve.name for curve in scene.chart.curves],
        "warning": scene.warning,
        "moved": moved and {r["label"]: r["value"] for r in moved["readouts"]},
    }

seen, small = {"said": said}, {"n": "300", "replications": "20"}
visit("gamma", "paths", ("robust_hill_skip", [0]), estimators="hill,robust_hill", parent="lomax")
visit("gamma", "paths", estimators="hill,broken")
visit("rho", "paths", ("constant_c", [0.75]), rho_estimators="constant,drees_kaufmann")
visit("monte_carlo", "study", estimators="hill,robust_hill,broken", parent="lomax", **small)
visit("league", "league", rho_estimators="constant", parents="lomax", **small)
visit("simulate", "sheaf", sheaf="constant", parent="lomax", shift="1", n="300")
visit("learn", "outliers", lesson="outliers")
open("seen.json", "w").write(json.dumps(seen))
"""


def python(folder, code):
    return subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path.append({str(ROOT)!r})\n{code}"],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=200,
    )


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    (folder / "pages").symlink_to(ROOT / "pages")
    (folder / EXAMPLE.name).symlink_to(EXAMPLE)
    (folder / "second.py").write_text(SECOND)
    (folder / "start.py").write_text("import app\napp.main()\n")
    table = "\nimport runpy; runpy.run_path('my_paper.py', run_name='__main__')"
    done = python(folder, VISIT + table)
    assert not done.returncode, done.stderr[-3000:]
    found = json.loads((folder / "seen.json").read_text())
    return found | {"table": pd.read_csv(folder / "table.csv")}


def test_the_example_writes_its_table(seen):
    table = seen["table"].set_index(["parent", "n", "estimator"]).sort_index().rmse
    assert len(table) == 12
    # On a Fréchet law the top 100 of 2,000 have little bias, so the RMSE is near γ/√k.
    assert table["Fréchet (γ = 0.25)", 2000].tolist() == pytest.approx([0.025] * 2, rel=0.15)


def test_the_start_says_what_was_added(seen):
    assert seen["said"] == [
        "my_paper.py adds the estimator robust_hill of γ, the parent lomax, the lesson outliers.",
        "second.py adds the estimator constant of ρ, the estimator broken of γ.",
    ]


def test_its_estimators_are_drawn_and_follow_their_sliders(seen):
    gamma, own = seen["gammahill,robust_hill"], "γ, Hill without the top"
    assert gamma["readouts"][own] != gamma["readouts"]["γ, Hill"] == gamma["moved"][own]
    rho, title = seen["rho"], "<b>*Mine*</b>"
    assert (rho["readouts"][title], rho["moved"][title]) == ("−2.000", "−0.7500")
    assert "Drees–Kaufmann" in rho["curves"]
    assert seen["simulate"]["readouts"]["Estimator"] == f"{title} (c = 2)"
    assert "Hill without the top (skip = 5)" in seen["learn"]["curves"]


def test_a_function_that_fails_is_named_and_the_other_curves_stay(seen):
    path, study = seen["gammahill,broken"], seen["monte_carlohill,robust_hill,broken"]
    assert "“broken” raised IndexError" in path["warning"]
    assert "“broken” raised IndexError" in study["warning"]
    assert path["readouts"]["γ, Hill"] == "0.2451"
    assert [*study["readouts"]][:2] == ["RMSE, Hill", "RMSE, Hill without the top"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "there is no such file"),
        ("x = 1\ny = x / 0", "line 2 raised ZeroDivisionError"),
        ("def f(:", "raised SyntaxError"),
        ("raise SystemExit('one\\ntwo')", "line 1 raised SystemExit: “one two”"),
        ("x = 1", "nothing to add"),
        ("def hill(descending, k): ...", "the name “hill” is taken"),
        ("import evtcore; p = evtcore.parents.Custom(lambda p: p)", "line 1 raised InputError"),
    ],
)
def test_a_plugin_that_does_not_load_stops_the_start(source, words, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    if source:
        (tmp_path / "mine.py").write_text(source)
    with pytest.raises(SystemExit) as stopped:
        cli.main(["--plugin", str(tmp_path / "mine.py")])
    (line,) = capsys.readouterr().err.splitlines()
    assert (stopped.value.code, "mine.py" in line, words in line) == (2, True, True)


def test_a_link_to_a_missing_plugin_says_so_and_keeps_the_rest():
    query = {"estimators": ["moment,robust_hill"], "parent": ["lomax"], "k": ["77"]}
    view, problems = links.follow(query, View(Settings()))
    assert ([e.name for e in view.estimators], view.k) == (["moment"], 77)
    for problem, name in zip(problems, ("robust_hill", "lomax"), strict=True):
        assert f"“{name}”" in problem
        assert "--plugin" in problem
