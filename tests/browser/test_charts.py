"""The lasting chart: clicks, zoom, and runs that reach it out of order."""

import re

import pytest
from playwright.sync_api import expect
from screen import FIRST_PLOT, drawn, go_to, point, query, ranges

import evtcore as evt
from benchmarks.browser import drag, settle, slider


def test_a_click_sets_k_rho_and_everything_survives_a_change_of_page(visit):
    page = visit("/rho?example=cities&delta=0.5&family=spacings")
    page.mouse.click(*point(page, 0.25, 0.5))
    page.wait_for_url(re.compile("[?&]k_rho="))
    before = query(page)
    assert int(before["k_rho"]) == pytest.approx(33_961 / 4, abs=100)
    go_to(page, "Tail index γ")
    go_to(page, "Explorer")
    assert slider(page, "k₁").input_value() == before["k_rho"]
    assert (query(page), slider(page, "δ").input_value()) == (before, "0.5")


def test_a_zoom_is_refined_survives_a_drag_and_is_undone_by_a_double_click(visit):
    page = visit("/rho")
    whole = ranges(page)
    page.mouse.move(*point(page, 0.7, 0.1))
    page.mouse.down()
    page.mouse.move(*point(page, 0.8, 0.7), steps=4)
    page.mouse.up()
    settle(page)
    zoomed = ranges(page)
    assert zoomed[0] == pytest.approx([3500, 4000], abs=15)
    assert set(range(3520, 3980)) <= set(drawn(page, "rho")[0])

    drag(page, "δ", start=1, end=0.8, seconds=0.3)
    page.mouse.up()
    settle(page)
    assert ranges(page) == zoomed

    page.mouse.dblclick(*point(page, 0.5, 0.5))
    page.wait_for_function(f"{FIRST_PLOT}.layout.xaxis.range[0] == 0")
    settle(page)
    assert (ranges(page), "k" in query(page)) == (whole, False)


def test_a_run_that_reaches_a_chart_after_a_later_one_is_ignored(visit):
    readings = visit("/learn?lesson=cancel").evaluate("""async () => {
        const plotly = document.querySelector("script[src$='plotly.min.js']").src;
        const { mount } = await import(new URL("chart.js", plotly));
        const { chart } = document.querySelector(".tp-chart").parentElement;
        const { component, data } = chart;
        return [2, 1].map((later) => {
            const serial = data.serial + later;
            mount({ ...component, data: { ...data, serial, reading: `${later}` } });
            return chart.reading.textContent;
        });
    }""")
    assert readings == ["2", "2"]


def test_a_chart_out_of_sight_waits_and_then_catches_up(visit):
    page, asked = visit("/rho", size=(1366, 640)), []
    phi = page.locator("[data-chart=phi] .tp-reading")
    expect(phi).to_contain_text("ρ = −0.9055")
    page.on(
        "request", lambda r: r.url.endswith("/scene") and asked.append(r.post_data_json["chart"])
    )
    drag(page, "δ", start=1, end=0, seconds=0.2)
    page.mouse.up()
    settle(page)
    assert asked == []
    rho = evt.rho_path(evt.parents.Burr().sample(5000, seed=1), "deme_2", k=4500).estimate[0]
    phi.scroll_into_view_if_needed()
    expect(phi).to_contain_text(f"ρ = −{-rho:#.4g}")
    assert asked.count("phi") == 1


def test_what_is_folded_or_below_the_screen_is_up_to_date_once_it_is_seen(visit):
    page = visit("/rho?family=spacings&tau=1.25&delta=0.5")
    heights = """() => JSON.stringify([...document.querySelectorAll(".js-plotly-plot")]
        .flatMap((plot) => plot.data).find((trace) => trace.z).z)"""
    before, folded = page.evaluate(heights), page.get_by_test_id("stExpander")
    assert folded.locator(".katex").count() == 0
    folded.get_by_text("Formulas for ρ").click()
    expect(folded).to_contain_text("Now τ = (1.25,")

    slider(page, "τ").press("End")
    page.wait_for_url(re.compile("[?&]tau=4"))
    expect(folded).to_contain_text("Now τ = (4,")
    page.locator(".st-key-more .tp-chart").first.scroll_into_view_if_needed()
    page.wait_for_function(f"(before) => ({heights})() !== before", arg=before)
    settle(page)
    assert page.evaluate(heights) == visit(page.url).evaluate(heights)
