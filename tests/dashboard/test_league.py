"""The league's page: its field, a click on its map, and the search."""

import csv
import io
import threading

import pytest
from apps import checked, click, session

import evtcore as evt
from evtcore.parents import Burr, GeneralizedPareto, Student
from evtcore.simulation import search
from tailpath.scenes.table_files import to_csv, to_latex
from tailpath.server import workers
from tailpath.state.settings import IN_LINKS
from tailpath.topics.league import controls, scenes
from tailpath.topics.league.studies import League, names

SMALL = {"n": "300", "replications": "20", "parents": "burr_0.25_-0.5~student_3"}


def finished(app):
    for _ in range(2):  # a search that has ended brings further studies
        session(app).runner.wait()
        checked(app.run())
    return app


def warnings_of(app):
    return " ".join(warning.value for warning in app.warning)


def test_a_field_goes_through_its_link():
    field = (GeneralizedPareto(gamma=0.5, sigma=2), Burr(gamma=1e-5, rho=-2))
    text = "generalized_pareto_0.5_2~burr_1e-05_-2"
    assert IN_LINKS["parents"].write(field) == text
    assert IN_LINKS["parents"].read([text], "{}") == field
    for bad in ("burr_1", "burr_1_2", "cauchy", "student_nan", ""):
        with pytest.raises(evt.InputError, match="each with its parameters"):
            IN_LINKS["parents"].read([bad], "{}")


def test_parents_that_differ_have_names_that_differ():
    field = [Burr(gamma=1), Burr(gamma=2), Burr(rho=-2), Burr(rho=-2.0001), Student(nu=4)]
    found = names(field)
    assert list(found.values()) == field
    assert "Student t, ρ = −0.5" in found


def test_the_map_and_its_csv_have_the_librarys_numbers(open_page):
    app = finished(open_page("league", **SMALL, pins="spacings_2_0.5_1_0", delta="0.7"))
    live = session(app).live
    rows = list(csv.DictReader(io.StringIO(live.table(live.run.revision, "league", [], {}))))
    assert len(rows) == (12 + 4) * 3
    pin = evt.RhoEstimator.spacings(tau=2, theta=0.5, delta=0)
    options = {"target": "rho", "k": "best_share", "replications": 20, "seed": 1}
    table = evt.monte_carlo_table([Burr(rho=-0.5), Student(nu=3)], 300, estimators=[pin], **options)
    mean, *cells = (float(row["value"]) for row in rows if row["row"].startswith("Pin"))
    assert cells == pytest.approx(table.to_frame().log_error.tolist())
    assert mean == pytest.approx(sum(cells) / 2)
    means = [float(row["value"]) for row in rows if row["column"] == "Mean"]
    assert means == sorted(means)


def test_a_click_opens_that_estimator_on_that_parent_at_its_k(open_page):
    view = session(finished(open_page("league", **SMALL, example="oil"))).view
    rows = League(view).ranking.rows
    settings = scenes.open_cell(None, view, view.settings, 1.3, list(rows).index("Deme 7") - 0.3)
    opened = type(view)(settings)
    assert (opened.source.parent, opened.sample.n) == (Student(nu=3), 300)
    assert opened.rho_estimator == evt.RhoEstimator.preset("deme_7")
    share = rows["Deme 7"][1].read("share")
    assert opened.k_rho == pytest.approx(share * opened.sample.n_positive - 0.5, abs=0.5001)


def test_a_parent_without_rho_is_refused_with_the_reason(open_page):
    app = open_page("league", **SMALL | {"parents": "pareto_0.25_1~student_3"})
    assert "exact power law" in warnings_of(app)
    assert list(League(session(app).view).field.values()) == [Student(nu=3)]
    app.selectbox(key="widget-new_parent").set_value("log_gamma").run()
    assert "ρ = 0" in session(click(app, "Add to the field")).refusal.text
    app.selectbox(key="widget-new_parent").set_value("frechet").run()
    assert "~frechet_0.25" in str(click(app, "Add to the field").query_params["parents"])
    assert "lighter than any" in warnings_of(open_page("league", parents="normal"))


@pytest.mark.parametrize(
    "query",
    [{"replications": "90000000"}, {"parents": "~".join(f"student_{i}" for i in range(1, 18))}],
)
def test_a_field_beyond_the_limit_gets_the_script(open_page, query):
    app = open_page("league", **SMALL | query)
    assert "past this page's limit" in warnings_of(app)
    assert "evt.monte_carlo_table(" in app.code[0].value
    assert session(app).runner.shown is None


def test_a_partial_league_says_so_in_its_files(open_page):
    app = open_page("league", **SMALL | {"replications": "5000"})
    session(app).runner.stop("League")
    table = scenes.league_table(League(session(finished(app)).view))
    assert "of 5,000 replications" in to_csv(table)
    assert "Partial" in to_latex(table)


def test_a_search_stops_continues_and_goes_to_the_sliders(open_page, monkeypatch):
    monkeypatch.setattr(workers, "team_for", lambda n: None)
    monkeypatch.setattr(search, "_SAMPLES", (40, 40))
    monkeypatch.setattr(search, "_GENERATIONS", {"spacings": 1})
    reached, gate, turn = threading.Event(), threading.Event(), search._turn
    monkeypatch.setattr(search, "_turn", lambda *a: (reached.set(), gate.wait(60), turn(*a))[-1])
    app = click(finished(open_page("league", **SMALL)), "Search all 12")
    assert reached.wait(60)
    click(app, "Stop the search")
    gate.set()
    live = session(finished(app)).live
    assert "Searched (partial)" in live.table(live.run.revision, "league", [], {})
    assert any(
        "the best after 3% of the search" in element.proto.body for element in app.get("html")
    )

    finished(click(app, "Continue the search"))
    (found,) = session(app).runner.results(controls.SEARCH).values()
    assert found == evt.search_rho([Burr(rho=-0.5), Student(nu=3)], 300, seed=1)
    labels = [readout.label for readout in live.run.charts["league"].make(live.run.view).readouts]
    assert labels[-2:] == ["Searched, on its parents", "Searched, on others"]
    view = session(click(app, "Send it to the sliders")).view
    assert (view.rho_estimator, view.k_rho) == (found.estimator, int(found.share * 300 + 1e-9))
