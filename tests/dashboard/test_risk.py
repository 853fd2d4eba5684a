"""The page of risk and the report."""

import html
import json
import re

import definitions
import numpy as np
import plotly.graph_objects as go
import pytest
from apps import checked, click, components, paste, session, upload_of

from evtcore.plotting.render import figure
from tailpath import cli
from tailpath.server.wire import scene_json
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.risk import scenes as risk
from tailpath.topics.risk.code import report_script
from tailpath.topics.risk.report_html import as_html
from tailpath.topics.risk.report_json import as_json, numbers

B = ((1001 / np.arange(1, 1001)) ** 0.5)[np.random.RandomState(1).permutation(1000)]


def view_of(values=None, column="x", **settings):
    if values is None:
        return View(Settings(settings))
    return View(Settings(settings).but(upload=True), upload_of(values, column))


def test_u1_the_sentence_names_its_unit():
    each = risk.headline(view_of(B, method="hill", k=100))
    yearly = risk.headline(view_of(B, method="hill", k=100, years=10.0))
    assert each.startswith("Once in 200 observations, on average, “x” exceeds 13.6 (")
    assert yearly.startswith("Once in 200 years, on average, “x” exceeds 129 (")
    assert risk.headline(view_of(B, method="hill", k=100, years=10.0, per="observation")) == each


def test_years_come_from_the_dates_and_can_be_overridden():
    assert numbers(view_of(example="oil"))["settings"]["years"] == pytest.approx(33, abs=0.01)
    assert numbers(view_of(example="oil", peaks=300))["settings"]["years"] == pytest.approx(
        33, abs=0.01
    )
    assert "5.000 years, as given" in risk.basis(view_of(example="oil", years=5.0))


def test_a_level_below_the_fitted_range_gets_a_message_and_no_number():
    view = view_of(B, method="hill", k=100, period=5.0, exceed=1.5)
    assert "below the fitted range" in risk.headline(view)
    assert numbers(view)["probability"]["value"] is None


def test_an_infinite_mean_is_shown_as_infinite():
    view = view_of(B**3)
    assert risk.return_levels(view).readouts[1].value == "infinite"
    assert json.loads(as_json(view))["shortfall"]["value"] == "Infinity"


def test_a_light_tail_leads_the_page_and_points_to_the_gpd(open_page):
    app = paste(open_page("data"), "\n".join(map(str, np.log(B).tolist())))
    checked(app.switch_page("pages/risk.py").run())
    assert not app.warning  # the automatic answer allows for it
    session(app).edit(lambda settings: settings.but(method="heavy"))
    assert "does not look heavy" in checked(app.run()).warning[0].value
    chart = next(data for data in components(click(app, "Use the GPD fit")) if "readouts" in data)
    assert (chart["readouts"][-1]["value"], chart["caveat"]) == ("GPD at k = 63", "")


@pytest.mark.parametrize("method", ["automatic", "heavy", "hill", "gpd"])
@pytest.mark.parametrize(
    ("values", "settings"),
    [
        ([1, 2], {}),
        ([0, -1, 5, 5, 5, 9], {"period": 0.5, "years": 1e6}),
        (np.minimum(B, 2), {"k": 5}),
        (np.floor(B), {"period": 1e12, "retention": 1e300, "width": 1e300}),
        (B**60, {"level": 0.999}),
        (None, {"parent": "normal", "n": 300, "k": 290}),
    ],
    ids=range(6),
)
def test_awkward_samples_are_drawn(method, values, settings):
    view = view_of(values, method=method, **settings)
    for make in (risk.return_levels, risk.against_rules, risk.fitted_tail, risk.against_k):
        scene = make(view)
        json.dumps(scene_json(scene), allow_nan=False)
        go.Figure(figure(scene.chart))
        assert "nan" not in f"{scene.headline} {scene.reading}".split()
    assert json.loads(as_json(view))["n"] == view.sample.n


def reproduces(code, found):
    scope = {}
    exec(code, scope)
    assert {"gamma", "level", "shortfall"} <= set(scope["numbers"])
    for name, estimate in scope["numbers"].items():
        expected = [float(found[name][end]) for end in ("value", "lower", "upper")]
        assert [estimate.value, estimate.lower, estimate.upper] == pytest.approx(
            expected, rel=1e-12
        )


@pytest.mark.parametrize(
    "settings", [{"n": 900, "method": "gpd"}, {"example": "oil", "tail": "left", "peaks": 700}]
)
def test_the_script_reproduces_a_page(settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    view = view_of(**settings)
    reproduces(report_script(view), numbers(view))


@pytest.fixture
def claims(tmp_path):
    values = np.minimum(1000 * definitions.burr(700, 2), 9000).round(2)
    rows = [f"{i};{value:.2f}".replace(".", ",") for i, value in enumerate(values)]
    path = tmp_path / "it's <b>.csv"
    path.write_text("\n".join(["id;<script>alert(1)</script> paid", *rows, "x;<img src=x>"]))
    return path


def test_the_command_writes_a_report_that_reproduces_itself(claims, capsys):
    out = claims.with_name("report.html")
    cli.main(["report", str(claims), "--years", "7", "--limit", "9000", "-o", str(out), "--json"])
    found, page = json.loads(capsys.readouterr().out), out.read_text(encoding="utf-8")
    body = page[page.index("<body>") :]
    reproduces(html.unescape(re.search('<code id="script">(.*?)</code>', body, re.S)[1]), found)
    assert found["data"]["file_sha256"] in body
    assert html.escape(found["answer"]) in body
    assert not any(tag in body for tag in ("<script>alert", "<img", "<b>.csv"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "-o OUT.html"),
        (["--json", "--years", "-1"], "--years is"),
        (["--json", "--k", "700"], "from 1 to n − 1"),
        (["--json", "--per", "year"], "give --years"),
        (["--json", "--k", "50", "--period", "2"], "below the fitted range"),
        (["-o", "no/such/folder.html"], "cannot be written"),
    ],
)
def test_the_command_refuses_in_one_line(claims, capsys, flags, words):
    with pytest.raises(SystemExit) as stopped:
        cli.main(["report", str(claims), *flags])
    (line,) = capsys.readouterr().err.splitlines()
    assert (stopped.value.code, words in line) == (2, True)


def test_the_report_of_a_simulation_names_no_file():
    assert "SHA-256 of the file" not in as_html(view_of(n=300))
