"""Typing a number and going on at once, as people do, over a line that is not instant."""

import json
import re

import pytest
from screen import point, query

from benchmarks.browser import settle, slider

RISK = "/risk?parent=frechet&n=500"
YEARS = "Years that the data cover"

# On loopback the page catches up faster than a test can click.
SLOW_LINE = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 250); };
}"""


@pytest.fixture
def visit(visit):
    def visited(link, **options):
        page = visit(link, **options)
        page.evaluate(SLOW_LINE)
        return page

    return visited


def type_in(page, label, text):
    box = page.get_by_label(label, exact=True)
    box.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(text)
    return box


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_text(encoding="utf-8-sig")


def refusal_beside(page, control):
    note = page.locator(".tp-refusal")
    note.wait_for()
    said, at = note.bounding_box(), control.bounding_box()
    assert 0 <= said["y"] <= page.viewport_size["height"] - said["height"]
    assert 0 <= said["x"] <= page.viewport_size["width"] - said["width"]
    assert at["y"] - said["height"] - 40 < said["y"] < at["y"] + at["height"] + 40
    return note


def test_downloads_have_the_number_that_was_typed_without_enter(visit):
    page = visit(RISK)
    type_in(page, YEARS, "8")
    report = downloaded(page, page.get_by_role("button", name="Download the report"))
    sentence = page.locator(".tp-headline").first.inner_text()
    assert "200 years" in sentence
    assert sentence in report

    type_in(page, "T, exact value", "73")
    assert "73 years" in json.dumps(
        json.loads(downloaded(page, page.get_by_role("button", name="JSON")))
    )

    for button in (
        page.locator(".st-key-table-measures").get_by_role("button", name="CSV"),
        page.locator('[data-chart="levels"]').get_by_role("button", name="CSV"),
    ):
        before = downloaded(page, button)
        slider(page, "T").press("PageUp")
        type_in(page, YEARS, page.get_by_label(YEARS).input_value() + "1")
        at_once = downloaded(page, button)
        settle(page)
        assert before != at_once == downloaded(page, button)


def test_pictures_a_pin_and_another_page_have_the_number_typed_without_enter(visit):
    page = visit("/rho")
    chart = page.locator(".tp-chart").first
    type_in(page, "δ, exact value", "0,77")
    assert "δ = 0.77" in downloaded(page, chart.get_by_role("button", name="SVG"))
    type_in(page, "δ, exact value", "0,66")
    with page.expect_download() as download:
        chart.get_by_label("for print").select_option("175")
    assert "δ = 0.66" in download.value.path().read_text(encoding="utf-8")

    slider(page, "δ").press("Home")
    page.get_by_role("button", name="Pin curve").click()
    page.wait_for_url(re.compile("pins="))
    assert query(page)["pins"].endswith("_0")
    type_in(page, "δ, exact value", "0.4")
    page.get_by_test_id("stSidebarNav").get_by_role("link", name="AMSE and δ").click()
    page.get_by_text("Real MSE at δ = 0.4").wait_for()


def test_boxes_read_other_notations_and_step_by_arrow_keys(visit):
    page = visit("/simulate")
    box = type_in(page, "n, sample size", "2.000")
    for _ in range(2):
        box.press("ArrowUp")
    page.wait_for_url(re.compile("n=4000"))
    settle(page)
    box.press("ArrowDown")
    page.wait_for_url(re.compile("n=3000"))
    box = type_in(page, "ρ, exact value", "−0,5")
    box.press("Enter")
    page.wait_for_url(re.compile("rho=-0.5"))
    settle(page)
    box.press("ArrowUp")
    page.wait_for_url(re.compile("rho=-0.49"))


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_a_refusal_stands_beside_its_box_stops_the_click_and_goes_when_mended(visit, size):
    page = visit(f"{RISK}&retention=5&width=20", size=size)
    downloads = []
    page.on("download", lambda download: downloads.append(download))
    box = type_in(page, "Layer: width", "0")
    box.press("Enter")
    assert "give a number above 0" in refusal_beside(page, box).inner_text()

    type_in(page, "Layer: width", "1,500")
    page.get_by_role("button", name="Download the report").click()
    page.get_by_text("1500 or 1.5").wait_for()
    note = refusal_beside(page, box)
    settle(page)
    assert (box.input_value(), downloads) == ("20", [])

    type_in(page, "Layer: width", "1.500.000").press("Enter")
    page.wait_for_url(re.compile("width=1500000"))
    assert not note.is_visible()


def test_a_refused_choice_is_explained_beside_it_and_one_straight_after_typing_keeps_both(visit):
    page = visit(RISK)
    unit = page.get_by_role("radio", name="year")
    unit.click()
    assert "needs the years" in refusal_beside(page, unit).inner_text()
    page.mouse.click(*point(page, 0.5, 0.5))
    page.locator(".tp-refusal").wait_for(state="hidden")

    type_in(page, YEARS, "7,5")
    page.get_by_role("radio", name="90%").click()
    page.wait_for_url(re.compile("level=0.9"))
    assert query(page)["years"] == "7.5"
    assert page.get_by_label(YEARS).input_value() == "7.5"


def test_a_failed_download_and_a_refused_button_are_explained_beside_them(visit):
    page = visit("/amse?theta=0.6")
    button = page.locator(".tp-chart").first.get_by_role("button", name="CSV")
    page.route("**/_tailpath/table", lambda route: route.abort(), times=1)
    button.click()
    assert "did not send" in refusal_beside(page, button).inner_text()
    downloaded(page, button)
    assert not page.get_by_text("did not send").is_visible()

    button = page.get_by_role("button", name="Take n and ρ")
    button.click()
    assert "no estimate of ρ" in refusal_beside(page, button).inner_text()


def test_quick_keys_on_one_slider_after_another_all_count(visit):
    page = visit("/?k=200")
    for pause in (0, 20, 60, 170, 260, 330):
        for symbol in "τθ":
            slider(page, symbol).press("ArrowRight")
            page.wait_for_timeout(pause)
    page.wait_for_url(re.compile("theta=0.36"))
    settle(page)
    assert query(page)["tau"] == slider(page, "τ").input_value() == "1.15"
