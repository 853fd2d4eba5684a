"""A download holds what is on screen, with its caveats."""

import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from apps import components, paste, session

import evtcore as evt
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat
from evtcore.plotting.csv_export import to_csv
from evtcore.plotting.paths import marker
from evtcore.plotting.render import figure
from evtcore.simulation.run import Tally
from tailpath.scenes import table_files
from tailpath.state.lesson_sliders import TRADE_SAMPLES
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.lessons.tail_index import trade
from tailpath.topics.lessons.tails import settle
from tailpath.topics.monte_carlo import scenes, studies
from tailpath.topics.papers.catalogue import EXHIBITS, exhibit_studies
from tailpath.topics.sample.scenes import sheaf

X, BLACK = np.array([1.0, 2, 3, 4]), "#000000"
CHART = Chart(
    Axis("k", (0, 5)),
    [Axis("γ", (0, 50)), Axis("C", (0, 9))],
    [
        Curve("a", "a < b", X, np.array([10, np.nan, 30, 40]), BLACK),
        marker("dot", "a < b", 3, 30, BLACK),
        Curve("c", "c", X, 2 * X, BLACK, panel=1, band=(X, 3 * X)),
        Curve("rules", "Rules", X[:2], X[:2], BLACK, style="marker", labels=["=A1", "B"]),
    ],
    [
        Guide("x", 3, "k₁"),
        Guide("y", 5, "true C", panel=1),
        Guide("x", 0.5, "no estimator", end=1.5),
        Guide("y", np.nan, "true γ"),
    ],
)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def points(text):
    return [(row["series"], row["x"], row["y"]) for row in rows(text)]


def test_marks_follow_the_curves_in_series_of_their_own():
    text = to_csv(CHART)
    assert text.startswith("series,x_name,x,y_name,y,lower,upper,mark,label\n")
    marks = [[r[c] for c in ("series", "x", "y_name", "y", "mark", "label")] for r in rows(text)]
    assert marks[8:] == [
        ["a < b, marked point", "3.0", "γ", "30.0", "point", ""],
        ["Rules", "1.0", "γ", "1.0", "point", "'=A1"],
        ["Rules", "2.0", "γ", "2.0", "point", "B"],
        ["k₁", "3.0", "", "", "line", ""],
        ["true C", "", "C", "5.0", "line", ""],
        ["no estimator", "0.5", "", "", "from", ""],
        ["no estimator", "1.5", "", "", "to", ""],
    ]


def test_a_hidden_curve_goes_with_its_marker_and_leaves_the_columns():
    hidden = [trace["legendgroup"] for trace in figure(CHART)["data"] if trace["uid"] in "ac"]
    text = to_csv(CHART, hidden)
    assert {row["series"] for row in rows(text)} == {"Rules", "k₁", "true C", "no estimator"}
    assert text.splitlines()[0] == to_csv(CHART).splitlines()[0]


def test_a_zoom_cuts_its_own_panel_and_keeps_gaps_and_bands_in_view():
    assert points(to_csv(CHART, zoom={"xaxis": [3.5, 1.8], "yaxis2": [7, 20]})) == [
        ("a < b", "2.0", ""),
        ("a < b", "3.0", "30.0"),
        ("c", "3.0", "6.0"),
        ("a < b, marked point", "3.0", "30.0"),
        ("Rules", "2.0", "2.0"),
        ("k₁", "3.0", ""),
    ]


def test_a_zoom_cuts_one_facet_or_a_map():
    curves = [Curve(name, name, X, X, BLACK, facet=i) for i, name in enumerate("ab")]
    chart = Chart(CHART.x, CHART.panels, curves, facets=["left", "right"])
    found = rows(to_csv(chart, zoom={"xaxis2": [0, 1]}))
    assert [row["facet"] for row in found] == ["left"] * 4 + ["right"]
    chart = Chart(CHART.x, CHART.panels, heat=Heat("z", X, X, np.outer(X, X), (0, 1), [BLACK]))
    found = rows(to_csv(chart, zoom={"xaxis": [1.5, 2.5], "yaxis": [2.5, 9]}))
    assert [row["value"] for row in found] == ["6.0", "8.0"]


@pytest.mark.parametrize("choice", ["hill", "rho"])
def test_each_sample_of_a_sheaf_is_a_series(choice):
    found = rows(to_csv(sheaf(View(Settings({"n": 300, "sheaf": choice}))).chart))
    own = [float(row["x"]) for row in found if row["series"] == "This sample"]
    for number in range(1, 21):
        assert [float(r["x"]) for r in found if r["series"] == f"Further sample {number}"] == own


@pytest.mark.parametrize(
    ("lesson", "name"), [(trade, "Further sample 3"), (settle, "Heavy, sample 5")]
)
def test_each_sample_of_a_lesson_is_a_series(lesson, name):
    view = View(Settings({TRADE_SAMPLES.parameter.name: 4}))
    found = [row for row in rows(to_csv(lesson(view).scene.chart)) if not row.get("mark")]
    assert len({(row["series"], row["y_name"], row["x"]) for row in found}) == len(found)
    assert name in {row["series"] for row in found}


def stopped(plan, **settings):
    """A view whose studies were stopped after one block, of 16 samples."""
    view = View(Settings({"n": 200, **settings}), None, "spacings", page_simulates=True)
    tallies = {study: Tally(study) for study in plan(view)}
    for tally in tallies.values():
        list(tally.advance(None, blocks=1))
    return replace(view, results={study: tally.result() for study, tally in tallies.items()})


def assert_says(words, charts, tables=()):
    for chart in charts:
        assert words in figure(chart)["layout"]["meta"]["caveat"]
        assert {words in row["caveat"] for row in rows(to_csv(chart))} == {True}
    for table in tables:
        assert words in table.to_html()
        assert words in table_files.to_latex(table)
        assert {words in row["Caveat"] for row in rows(table_files.to_csv(table))} == {True}


@pytest.mark.parametrize("page", ["explorer", "gamma", "scale", "pot"])
def test_a_picture_with_bands_says_what_they_are(open_page, page):
    app = open_page(page, n="300", level="0.8")
    assert re.search(r'"caveat": "[^"]*Bands are 80%, for noise only', json.dumps(components(app)))


def test_every_export_of_a_stopped_study_has_its_count():
    view = stopped(studies.monte_carlo_studies, target="rho", replications=40)
    charts = [make(view).chart for make in (scenes.against_k, scenes.noise, scenes.against_delta)]
    assert_says("Partial: 16 of 40 samples.", charts, [scenes.optimum_table(view)])
    for chart in charts:
        first = rows(to_csv(chart))[0]
        assert (first["replications"], first["partial"]) == ("16", "True")
    result = view.results[studies.main_study(view)]
    for kind in ("mean", "median", "noise", "delta", "share"):
        assert "Partial: 16 of 40" in result.plot(kind).layout.title.subtitle.text.replace(
            "<br>", " "
        )


def test_a_finished_study_has_no_caveat():
    view = stopped(studies.monte_carlo_studies, replications=16)
    assert not scenes.against_k(view).chart.caveats
    assert not scenes.optimum_table(view).caveats
    assert "Hill, optimal k" in {
        row["series"] for row in rows(to_csv(scenes.against_k(view).chart))
    }


def test_what_if_says_how_far_its_studies_are():
    view = stopped(studies.what_if_studies, what_if="burr")
    makers = scenes.what_if_delta, scenes.what_if_k
    assert_says("Partial: 16 of 400 samples.", [make(view).chart for make in makers])
    view = replace(view, results=dict([next(iter(view.results.items()))]))
    assert_says("1 of 4 studies have begun", [make(view).chart for make in makers])


@pytest.mark.parametrize(
    ("name", "asked"), [("deme_1", "100"), ("caeiro_4", "2,000"), ("caeiro_tables_4", "2,000")]
)
def test_the_figures_and_tables_of_a_stopped_paper_have_its_count(name, asked):
    view, exhibit = stopped(exhibit_studies, figure=name), EXHIBITS[name]
    charts = [make(view).chart for make in exhibit.scenes()]
    assert_says(f"Partial: 16 of {asked} samples", charts, exhibit.tables(view))


def test_a_caveat_names_the_studies_that_are_behind():
    view = stopped(exhibit_studies, figure="deme_1")
    first = Tally(study := next(iter(view.results)))
    for blocks, ahead in ((2, "32 of 100 samples at ρ = −0.25; "), (99, "")):
        list(first.advance(None, blocks=blocks))
        view = replace(view, results=view.results | {study: first.result()})
        (caveat,) = EXHIBITS["deme_1"].tables(view)[0].caveats
        assert caveat == f"Partial: {ahead}16 of 100 samples at ρ = −1."


def caveats(app, name):
    """Of a chart's picture, and of its CSV."""
    chart = next(data for data in components(app) if "traces" in data and data["name"] == name)
    table = session(app).live.table(chart["revision"], name, [], {})
    return chart["layout"]["meta"]["caveat"], rows(table)[0]["caveat"]


def test_a_stand_in_is_named_in_charts_and_tables(open_page):
    app = open_page("risk", upload="1")
    assert all("stands in" in text for text in caveats(app, "levels"))
    tables = [e.proto.body for e in app.get("html") if 'class="tp-results"' in e.proto.body]
    assert {"stands in" in table for table in tables} == {True}


def test_a_repaired_setting_is_named(open_page):
    app = open_page("rho", n="400", delta="1.65")
    for name in ("paths", "gaps"):
        assert all("nearest valid setting" in text for text in caveats(app, name))


def test_each_chart_of_risk_keeps_the_beware(open_page):
    values = np.minimum(evt.parents.Pareto(gamma=0.5).sample(2000, seed=1).descending, 6)
    app = open_page("data")
    paste(app, "\n".join(map(str, np.random.default_rng(1).permutation(values))))
    app.switch_page("pages/risk.py").run()
    for name in ("levels", "rules", "tail", "k"):
        assert all("Beware" in text for text in caveats(app, name))
