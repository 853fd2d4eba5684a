"""Buttons and menus, and what they show after a change of page."""

import numpy as np
from screen import drawn, go_to, press

import evtcore as evt
from benchmarks.browser import settle
from tailpath.state.rho_settings import curve_key

DEFAULT = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)


def test_one_click_from_cold_compares_three_deltas(visit):
    page = visit("/")
    press(page, "Compare δ = 0, 1, 1.5")
    page.get_by_text("Best at k₁").wait_for()
    settle(page)
    pins = {curve_key(evt.RhoEstimator.preset(name)): name for name in ("deme_2", "goegebeur")}
    for curve, preset in (pins | {"rho": "deme_implicit"}).items():
        k, rho = drawn(page, curve)
        np.testing.assert_allclose(rho, evt.rho_path(DEFAULT, preset, k=k).estimate, rtol=1e-9)
    assert "δ = 1.5" in page.locator(".tp-readout", has_text="Best at k₁").inner_text()
    np.testing.assert_array_equal(drawn(visit(page.url), min(pins)), drawn(page, min(pins)))


def test_controls_show_their_values_after_a_change_of_page(visit):
    page = visit("/gamma?level=0.9")
    go_to(page, "Scale C")
    for name in ("90%", "log k"):
        assert page.get_by_role("radio", name=name).is_checked()
