"""Pins and free parameters keep their identity, their names and their values."""

import pytest
from apps import checked, click, session

from tailpath.state import links
from tailpath.state.rho_settings import OPENING, compared, is_free, with_freedom, with_tuning
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.explorer import explorer
from tailpath.topics.paths.scenes import gamma_paths
from tailpath.topics.rho.scenes import paths

FREE = "spacings_1.25_1.75_1.75_{}_1.5_1.75_1.75_2_0.01_0.01_0.02_0.04_0"
TWINS = f"{FREE.format(2.1)}~{FREE.format(2.3)}"


def view_of(**settings):
    return View(Settings({"n": 500} | settings), page_family="spacings")


def slide(app, name, value):
    slider = session(app).live.sliders[name]
    session(app).edit(lambda settings: slider.moved(settings, value))
    return checked(app.run())


def test_free_pins_with_one_delta_have_names_of_their_own_and_go_one_by_one(open_page):
    app = open_page("rho", pins=TWINS, n="500")
    view, pills = session(app).view, app.button_group(key="widget-pins")
    assert [view.pin_names[pin] for pin in view.pins] == ["τ₄ = 2.1, δ = 0", "τ₄ = 2.3, δ = 0"]
    checked(pills.set_value(pills.value[1:]).run())
    assert [pin.tau[3] for pin in session(app).view.pins] == [2.3]


def test_pins_are_named_by_delta_alone_only_while_nothing_else_differs():
    pins = compared(OPENING["spacings"])
    labels = [
        [tile.label for tile in paths(view_of(pins=pins, tau=tau)).readouts] for tau in (1.25, 2)
    ]
    assert "δ = 1.5" in labels[0]
    assert "τ = 1.25, δ = 1.5" in labels[1]


def test_a_pin_keeps_its_key_when_another_is_removed():
    pins = compared(OPENING["spacings"])
    before, after = (
        {curve.name: curve.key for curve in paths(view_of(pins=some)).chart.curves if curve.path}
        for some in (pins, pins[1:])
    )
    assert after["δ = 1"] == before["δ = 1"] != before["δ = 0"]


def test_compare_adds_to_the_pins_or_says_that_there_is_no_room(open_page):
    app = click(open_page("rho", pins=TWINS, n="500"), "Compare")
    assert [pin.delta for pin in session(app).view.pins] == [0, 0, 0, 1, 1.5]
    click(slide(app, "tau", 2), "Compare")
    assert len(session(app).view.pins) == 5
    assert "remove 2 of yours" in session(app).refusal.text


def test_all_parameters_off_and_on_keeps_the_values():
    (own, _) = links.follow({"pins": [TWINS]}, view_of())[0].pins
    linked = with_freedom(with_tuning(Settings(), own), False, "spacings")
    assert not is_free(linked)
    assert View(with_freedom(linked, True, "spacings")).tuning == own


def test_free_values_can_be_restored_after_a_preset(open_page):
    app = slide(open_page("rho", preset="deme_3", n="500"), "tau1", 1.1)
    own = session(app).view.tuning
    checked(app.selectbox(key="widget-preset").set_value("goegebeur").run())
    assert session(click(app, "Restore my free")).view.tuning == own


def test_a_reload_draws_the_same_repair(open_page):
    app = open_page("rho", n="500")
    slide(checked(app.toggle(key="widget-free").set_value(True).run()), "zeta3", 1.2)
    repair = session(app).view.repair
    assert repair.change.startswith("ζ₃")
    assert session(open_page("rho", **dict(app.query_params))).view.repair == repair


@pytest.mark.parametrize(("tau", "curves"), [(1, 2), (1.5, 3)])
def test_the_explorer_does_not_draw_hill_twice(tau, curves):
    chart = explorer(view_of(family="excesses", tau=tau)).chart
    assert sum(curve.panel == 0 and curve.style == "line" for curve in chart.curves) == curves


@pytest.mark.parametrize(("estimator", "marked"), [("hill", True), ("ppwm", False)])
def test_rules_are_marked_only_on_the_path_of_hill(estimator, marked):
    chart = gamma_paths(view_of(estimators=(estimator,))).chart
    assert any(curve.labels for curve in chart.curves) == marked
