"""A link opened cold: every route, its layout, its numbers, and nonsense in it."""

import numpy as np
import pytest
from screen import CUT, PHONE, drawn, open_formulas, query

import evtcore as evt
from benchmarks.browser import ROOT, settle

ROUTES = {
    "/rho": "Second order ρ",
    "/": "Explorer",
    "/gamma": "Tail index γ",
    "/scale": "Scale C",
    "/amse": "AMSE and δ",
    "/simulate": "Simulate",
    "/data": "Data",
    "/monte-carlo": "Monte Carlo",
    "/efficiency": "Efficiency",
    "/risk": "Risk",
    "/pot": "Peaks over threshold",
    "/league": "League",
    "/compare": "Compare tails",
    "/papers": "The papers",
    "/learn": "Lessons",
}
# A study of the default size would keep both cores busy, and is laid out the same.
SMALL = {"/monte-carlo": "?replications=100", "/league": "?n=200&replications=16"}


@pytest.mark.parametrize("route", ROUTES)
def test_a_cold_link_shows_a_chart_beside_its_sliders_and_fits_a_phone(visit, route):
    page = visit(route + SMALL.get(route, ""))
    assert page.locator("h1").inner_text() == ROUTES[route]
    assert page.locator(".js-plotly-plot :is(.scatterlayer path, .hm image)").count() > 0
    sliders = page.locator(".st-key-controls").get_by_role("slider")
    for element in [page.locator(".tp-plot").first, *sliders.all()]:
        box = element.bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] <= 768
    assert all(page.locator(".tp-reading").all_inner_texts())

    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    settle(page)
    if route in ("/", "/pot", "/amse", "/efficiency"):
        open_formulas(page)
        assert page.evaluate(CUT) == []
    main = page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth <= main.clientWidth")


def test_every_page_has_a_route_here():
    assert len(list((ROOT / "pages").glob("*.py"))) == len(ROUTES)


def test_a_link_draws_the_librarys_numbers_and_its_nonsense_is_named_as_text(visit):
    good = "parent=burr&gamma=0.5&rho=-0.75&n=100000&seed=7&delta=0.5"
    page = visit(f"/rho?tau=![x](/x.png) www.example.invalid&{good}")
    k, rho = drawn(page, "rho")
    sample = evt.parents.Burr(gamma=0.5, rho=-0.75).sample(100_000, seed=7)
    expected = evt.rho_path(sample, evt.RhoEstimator.spacings(delta=0.5)).estimate
    np.testing.assert_allclose(rho, expected[k.astype(int) - 1], rtol=1e-7)
    alert = page.get_by_test_id("stAlert")
    assert "tau as “![x](/x.png) www.example.invalid”" in alert.inner_text()
    assert alert.locator("img, a").count() == 0
    assert query(page)["delta"] == "0.5"
