"""What is on screen in mid-drag is true, and no number is cut."""

import pytest
from screen import CUT, FIRST_PLOT, PHONE, open_formulas, press, ranges

from benchmarks.browser import drag
from evtcore.estimators.registry import ESTIMATORS
from tailpath.topics.lessons.course import LESSONS


def test_a_held_path_replaces_the_old_one_whatever_its_key(visit):
    page = visit("/learn?lesson=horror")
    seen = drag(page, "ρ", start=0.9, end=0, seconds=0.5)
    page.locator(".tp-overlay path").first.wait_for(state="attached")
    assert page.locator(".scatterlayer .js-line:visible").count() == 1
    assert seen.moved == 0


def test_an_axis_that_has_lost_its_curves_catches_up_while_the_thumb_is_held(visit):
    page = visit("/simulate?n=500")
    assert ranges(page)[0][1] < 1  # the axis is logarithmic
    drag(page, "γ", start=0.1, end=1, seconds=0.3)  # at γ = 2, one value in 30 exceeds 1,000
    page.wait_for_function(f"{FIRST_PLOT}.layout.xaxis.range[1] > 3")
    assert page.locator(".tp-overlay path").count() > 0


def test_readouts_wrap_and_do_not_move_the_chart_in_a_drag(visit):
    page = visit("/gamma", size=(1280, 720))
    plot = page.locator(".tp-plot").first
    before, words = plot.bounding_box(), page.locator(".tp-words").first.inner_text()
    drag(page, "k", start=0.03, end=1, seconds=0.5)
    page.locator(".tp-overlay text", has_text="k").first.wait_for(state="attached")
    page.locator(".tp-words[style*=min-height]").first.wait_for()
    assert page.locator(".tp-words").first.inner_text() != words
    assert plot.bounding_box() == pytest.approx(before, abs=1)
    assert page.evaluate(CUT) == []


def test_no_lesson_cuts_a_formula_and_next_scrolls_to_the_new_lesson(visit):
    page, sizes = visit("/learn?present=1", size=PHONE), [(1280, 720), (1024, 768), PHONE]
    for place, lesson in enumerate(LESSONS.values()):
        if place:
            press(page, "Next")
            heading = page.get_by_role("heading", name=lesson.finding)
            assert 0 < heading.bounding_box()["y"] < PHONE[1] / 2
        # Each change of size redraws the charts, so a lesson starts at the size of the last.
        sizes.reverse()
        for width, height in sizes:
            page.set_viewport_size({"width": width, "height": height})
            assert page.evaluate(CUT) == [], (lesson.name, width)


def test_a_phone_cuts_no_formula_and_no_readout_of_any_estimator(visit):
    page = visit(f"/gamma?n=200&estimators={','.join(ESTIMATORS)}", size=PHONE)
    open_formulas(page)
    assert page.evaluate(CUT) == []
