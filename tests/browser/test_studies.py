"""Studies that run while one watches, and the pages that start them."""

import re

import numpy as np
from screen import FIRST_PLOT, drawn, go_to, point, query

import evtcore as evt
from benchmarks.browser import settle


def finished(page):
    page.get_by_text("Finished, 100%").wait_for()
    settle(page)


def samples_shown(page):
    reading = page.locator(".tp-reading").first.inner_text()
    return int(re.match(r"Partial: ([\d,]+) of", reading)[1].replace(",", ""))


def test_a_study_on_the_workers_draws_the_librarys_numbers(visit):
    page = visit("/monte-carlo?parent=frechet&n=2000&replications=3000&seed=4")
    finished(page)
    k, rmse = drawn(page, "error-PPWM")
    result = evt.monte_carlo(
        evt.parents.Frechet(), 2000, estimators=["ppwm"], replications=3000, seed=4, k=k
    )
    np.testing.assert_allclose(rmse, result.to_frame()["rmse"] / 0.25, rtol=1e-12)  # in units of γ


def test_a_long_study_sharpens_stops_and_survives_a_change_of_page(visit):
    page = visit("/monte-carlo?n=1000&replications=2000000&estimators=hill", wait=False)
    page.get_by_text(re.compile(r"Partial: [\d,]{5,} of 2,000,000")).first.wait_for()
    assert visit("/learn").locator(".js-line").count() > 0  # another visitor is served

    page.get_by_role("button", name="Stop").last.click()
    page.get_by_text("It was stopped.").wait_for()
    settle(page)
    done, curve = samples_shown(page), drawn(page, "error-Hill")
    go_to(page, "Lessons")
    go_to(page, "Monte Carlo")
    assert samples_shown(page) == done
    np.testing.assert_array_equal(drawn(page, "error-Hill"), curve)

    page.get_by_role("button", name="Continue").click()
    page.get_by_text(f"Partial: {done:,} of").first.wait_for(state="detached")
    assert samples_shown(page) > done


def test_a_click_on_the_map_opens_that_point_in_monte_carlo(visit):
    page = visit("/efficiency?at_n=300")
    (left, right), (low, high) = page.evaluate(
        f"[{FIRST_PLOT}.layout.xaxis.range, {FIRST_PLOT}.layout.yaxis.range]"
    )
    page.mouse.click(*point(page, (0.1 - left) / (right - left), (high + 2) / (high - low)))
    page.get_by_role("heading", name="Monte Carlo", exact=True).wait_for()
    finished(page)
    found = query(page)
    assert (found["parent"], found["gamma"], found["n"]) == ("burr", "0.1", "300")
    assert abs(float(found["rho"]) + 2) < 0.025


def test_one_button_simulates_delta_and_names_no_winner(visit):
    page = visit("/amse?n=600")
    page.get_by_role("button", name="Simulate each δ at n = 600").click()
    finished(page)
    assert page.get_by_text("No winner is named for your data").count() == 1
    titles = page.locator("[data-chart=if-delta] .annotation-text").all_text_contents()
    assert titles == ["δ", "ρ = −0.25", "ρ = −0.5", "ρ = −1", "ρ = −2"]


def test_a_paper_links_to_its_set_up(visit):
    page = visit("/papers?figure=caeiro_9")
    finished(page)
    page.get_by_role("link", name="One sample of it").click()
    page.get_by_role("heading", name="Tail index γ", exact=True).wait_for()
    settle(page)
    assert "Burr (γ = 0.5, ρ = −0.5)" in page.locator(".tp-sample").inner_text()
    assert query(page)["n"] == "1000"


def test_a_cell_of_the_league_opens_its_estimator_on_its_parent(visit):
    page = visit("/league?parents=burr_1_-2~student_3&n=400&replications=16")
    finished(page)
    row = page.locator(".tp-plot").first.locator(".ytick", has_text="Deme 7").bounding_box()
    column = page.locator(".tp-plot").first.locator(".xtick", has_text="Student").bounding_box()
    page.mouse.click(column["x"] + column["width"] / 2, row["y"] + row["height"] / 2)
    page.wait_for_url("**/rho?**")
    link = query(page)
    assert (link["parent"], link["nu"], link["taus"]) == ("student", "3", "2,1,1,3,1,1,1,1")
    assert 0 < int(link["k_rho"]) < 250
