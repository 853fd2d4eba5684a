"""A shift, a mixture and dependence on any parent, and a plugin's parent, in links and on pages."""

from urllib.parse import parse_qs

import plotly.graph_objects as go
import pytest
from apps import session

from evtcore.parents import PARENTS, Burr, Custom, Mixture, Pareto, Serial, Shifted, Student, named
from tailpath.scenes.code import as_code, script, with_imports
from tailpath.state import links
from tailpath.state.fields import PARENT
from tailpath.state.plugins import FETCHED_BY
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.sample.intervals import intervals


def follow(query):
    return links.follow(parse_qs(query), View(Settings()))


def test_a_link_mixes_then_shifts_then_orders():
    view, problems = follow("parent=student&mix=burr&mix_rho=-2&shift=3&serial=garch&n=99")
    mixed = Mixture(Student(), Burr(0.5, -2), share=0.1)
    expected = Serial(Shifted(mixed, by=3), model="garch", memory=0.8)
    assert (problems, view.sample.digest) == ([], expected.sample(99, seed=1).digest)
    again = {name: [text] for name, text in links.address(view).items()}
    assert links.follow(again, View(Settings()))[0].parent == expected
    names = {}
    exec(with_imports([f"parent = {as_code(expected)}"]), names)
    assert names["parent"] == expected


@pytest.mark.parametrize(
    ("query", "why"),
    [
        ("memory=0.5", "lacks serial"),
        ("mix_share=0.5", "lacks mix"),
        ("mix=pareto&mix_nu=3", "Pareto has no such parameter"),
        ("serial=arma", "one of armax, ar, garch"),
        ("shift=-1e6", "No value is positive"),
    ],
)
def test_a_part_of_a_link_that_has_no_effect_is_named(query, why):
    (problem,) = follow(query)[1]
    assert why in problem


@pytest.mark.parametrize(
    ("broken", "cure"),
    [("parent=pareto&serial=armax", "dependent=1"), ("parent=pareto&gamma=1&shift=10", "port=1")],
)
def test_the_intervals_fail_and_then_hold(broken, cure, monkeypatch, capsys):
    monkeypatch.setattr(go.Figure, "show", lambda figure: None)
    for query, (least, most) in {broken: (0, 42), f"{broken}&{cure}": (52, 60)}.items():
        scene = intervals(follow(query)[0])
        assert least <= int(scene.readouts[0].value.removesuffix(" of 60")) <= most
    exec(script(scene), {})
    assert capsys.readouterr().out.startswith(scene.readouts[0].value)


@pytest.mark.parametrize("page", ["simulate", "monte_carlo"])
def test_the_controls_vary_the_parent_and_take_it_back(page, open_page):
    app = open_page(page, n="200", replications="16", dependent="1")
    app.selectbox(key="widget-mix").set_value("pareto").run()
    app.toggle(key="widget-shifted").set_value(True).run()
    app.button_group(key="widget-serial").set_value("ar").run()
    mixed = Mixture(Burr(), Pareto(0.5), share=0.1)
    assert session(app).view.parent == Serial(Shifted(mixed), model="ar", memory=0.8)
    assert session(app).view.settings.dependent
    assert {"mix_share", "mix_gamma", "shift", "memory"} <= set(session(app).live.sliders)
    app.selectbox(key="widget-mix").set_value("-").run()
    app.toggle(key="widget-shifted").set_value(False).run()
    app.button_group(key="widget-serial").set_value("-").run()
    assert session(app).view.parent == Burr()
    assert not app.exception


def test_a_study_finds_that_bands_fail_and_then_hold(open_page):
    query = {"parent": "pareto", "serial": "armax", "intervals": "1", "estimators": "hill"}
    app = open_page("monte_carlo", n="2000", replications="100", **query)
    for allowed, (least, most) in {False: (35, 65), True: (85, 100)}.items():
        app.toggle(key="widget-dependent").set_value(allowed).run()
        session(app).runner.wait()
        app.run()
        run = session(app).live.run
        (tile,) = run.charts["coverage"].make(run.view).readouts
        assert least <= float(tile.value.removesuffix("%")) <= most


def test_a_plugins_parent_has_a_place_in_a_field_and_in_shown_code(monkeypatch):
    parent = named(Shifted(Custom(lambda p: 1 / p)), "burr_2")
    monkeypatch.setitem(PARENTS, "burr_2", parent)
    monkeypatch.setitem(FETCHED_BY, "burr_2", "mine")
    assert PARENT.parse(PARENT.write(parent)) == parent
    assert PARENT.parse("burr_1_-2") == Burr(1, -2)
    assert as_code(Shifted(parent, by=2)) == "evt.parents.Shifted(mine, by=2.0)"
