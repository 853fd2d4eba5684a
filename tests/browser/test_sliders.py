"""The live slider, under a mouse, a finger and the keyboard."""

import re

import numpy as np
from screen import FIRST_PLOT, drawn, query, ranges

import evtcore as evt
from benchmarks.browser import drag, settle, slider

DEFAULT = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)


def held_curve(page):
    """The vertices of the moving line of ρ, in data units."""
    line = page.locator('.tp-overlay svg path[stroke-linecap="butt"]').first
    size = np.array(
        line.evaluate("path => path.parentNode.getAttribute('viewBox')").split()[2:], float
    )
    shares = np.array(re.findall(r"(-?\d+),(-?\d+)", line.get_attribute("d")), float) / size
    (left, right), (bottom, top) = ranges(page)
    return left + shares[:, 0] * (right - left), top + shares[:, 1] * (bottom - top)


def test_the_curve_follows_a_held_thumb_and_release_draws_the_librarys_numbers(visit):
    page = visit("/rho")
    page.evaluate(f"{FIRST_PLOT}.isTheSameElement = true")
    seen = drag(page, "δ", start=1, end=0.3, seconds=1)
    assert seen.changed > 0
    assert (seen.blank, seen.moved) == (0, 0)

    delta = float(slider(page, "δ").input_value())
    expected = evt.rho_path(DEFAULT, evt.RhoEstimator.spacings(delta=delta)).estimate
    page.locator(".legendtext", has_text=f"δ = {delta:.2f}").wait_for()
    k, rho = held_curve(page)
    np.testing.assert_allclose(rho, expected[np.rint(k).astype(int) - 1], atol=1e-3)
    assert "delta" not in query(page)

    page.mouse.up()
    settle(page)
    k, rho = drawn(page, "rho")
    np.testing.assert_allclose(rho, expected[k.astype(int) - 1], rtol=1e-9)
    assert float(query(page)["delta"]) == delta
    assert page.evaluate(f"{FIRST_PLOT}.isTheSameElement")


def test_each_of_the_four_sliders_moves_the_explorer(visit):
    page = visit("/")
    for symbol in "θδατ":
        seen = drag(page, symbol, start=0.05, end=0.25, seconds=0.5)
        page.mouse.up()
        assert (seen.changed > 0, seen.blank, seen.moved) == (True, 0, 0), symbol
        settle(page)
    values = {name: float(query(page)[name]) for name in ("tau", "theta", "alpha", "delta")}
    corrected = evt.estimators.CorrectedHill(evt.RhoEstimator.excesses(**values))
    for target, path in (("gamma", evt.gamma_path), ("scale", evt.scale_path)):
        k, estimate = drawn(page, f"{target}-corrected_hill")
        np.testing.assert_allclose(estimate, path(DEFAULT, corrected, k=k).estimate, rtol=1e-8)


def test_keyboard_and_number_boxes_in_quick_succession(visit):
    page = visit("/?seed=1")
    for symbol, presses in (("τ", 3), ("θ", 5), ("δ", 2)):
        for _ in range(presses):
            slider(page, symbol).press("ArrowRight")
    box = page.get_by_label("α, exact value")
    box.fill("1.234")
    box.press("Enter")
    page.wait_for_url(re.compile("alpha=1.234"))
    settle(page)
    now = query(page)
    assert [now[name] for name in ("tau", "theta", "delta")] == ["1.12", "0.35", "0.02"]

    box = page.get_by_label("k, exact value")
    box.fill("5000")
    box.press("Enter")
    page.get_by_text("k is 5000; give a whole number from 1 to 4,999.").wait_for()
    settle(page)
    assert box.input_value() == "141"


def test_back_undoes_a_move(visit):
    page = visit("/amse")
    slider(page, "δ").press("Home")
    page.wait_for_url(re.compile("delta=0"))
    settle(page)
    page.go_back()
    page.get_by_text("Real MSE at δ = 1.5").wait_for()
    assert slider(page, "δ").input_value() == "1.5"


def test_on_a_phone_a_finger_moves_a_curve_that_it_can_see_and_a_scroll_moves_none(visit):
    page = visit("/rho", size=(390, 844), has_touch=True, is_mobile=True)
    devtools, delta = page.context.new_cdp_session(page), slider(page, "δ")
    delta.evaluate("range => range.scrollIntoView({block: 'center'})")
    box = delta.bounding_box()

    def touch(kind, share=None, down=0):
        y = box["y"] + box["height"] / 2 + down
        points = [] if share is None else [{"x": box["x"] + share * box["width"], "y": y}]
        devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", 0.97)
    for share in (0.9, 0.8, 0.7, 0.6, 0.5):
        touch("touchMove", share)
    page.locator(".legendtext", has_text="δ = 0.75").wait_for()
    plot = page.locator(".tp-plot").first.bounding_box()
    assert 0 < plot["y"] + plot["height"] / 4 < plot["y"] + plot["height"] < box["y"]
    touch("touchEnd")
    page.wait_for_url(re.compile("delta=0.75"))
    assert page.locator(".tp-brought").count() == 0

    touch("touchStart", 0.1)
    for down in (20, 40, 60):
        touch("touchMove", 0.1, down)
    touch("touchEnd")
    settle(page)
    assert delta.bounding_box()["y"] > box["y"]
    assert (delta.input_value(), query(page)["delta"]) == ("0.75", "0.75")


def test_dragging_rho_to_zero_makes_the_functional_bias_vanish(visit):
    page = visit("/pot")
    page.locator("[data-chart=bias]").evaluate("chart => chart.scrollIntoView({block: 'end'})")
    tile = page.locator(".tp-readout", has_text="Largest |B|").locator(".tp-value")
    assert float(tile.inner_text()) > 0.02
    drag(page, "ρ", start=0.66, seconds=0.5)
    page.get_by_text("B vanishes").wait_for()
    assert float(tile.inner_text()) == 0
    page.mouse.up()
    settle(page)
    assert query(page)["at_rho"] == "0"
