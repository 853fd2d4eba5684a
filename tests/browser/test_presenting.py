"""The play button and presentation mode."""

from screen import FIRST_PLOT, press, query

from benchmarks.browser import settle, slider


def test_a_lesson_plays_to_the_end_and_is_presented(visit):
    page = visit("/learn?lesson=cancel&present=1")
    assert not page.get_by_test_id("stSidebar").is_visible()
    assert page.evaluate(f"{FIRST_PLOT}.layout.font.size") > 16
    page.get_by_role("button", name="Sweep ρ").click()
    page.locator(".tp-overlay path").first.wait_for(state="attached")
    page.wait_for_url("**cancel_rho=0*")
    settle(page)
    assert page.locator(".tp-value").last.inner_text() == "0.00"

    page.get_by_role("button", name="Sweep ρ").click()
    page.locator(".tp-play[aria-pressed=true]").wait_for()
    page.keyboard.press("Escape")
    page.wait_for_url("**cancel_rho=-*")
    settle(page)
    assert query(page)["cancel_rho"] == slider(page, "ρ").input_value()

    press(page, "Stop presenting")
    assert page.get_by_test_id("stSidebar").is_visible()
    assert "present" not in query(page)
