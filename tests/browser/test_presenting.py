"""The play button, presentation mode and files for a paper."""

import re
from xml.etree import ElementTree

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
    page.wait_for_timeout(300)
    page.keyboard.press("Escape")
    page.wait_for_url("**cancel_rho=-*")
    settle(page)
    assert query(page)["cancel_rho"] == slider(page, "ρ").input_value()

    press(page, "Stop presenting")
    assert page.get_by_test_id("stSidebar").is_visible()
    assert "present" not in query(page)


def test_figures_code_and_tables_go_into_a_paper(visit):
    page = visit("/efficiency", color_scheme="dark")
    with page.expect_download() as download:
        page.locator('[data-chart="amse"]').get_by_label("for print").select_option("85")
    svg = ElementTree.fromstring(download.value.path().read_bytes())
    assert svg.get("width") == "85mm"
    layer = svg.find(".//{*}g[@class='scatterlayer mlayer']")
    styles = {path.get("style") for path in layer.iterfind(".//{*}path[@class='js-line']")}
    assert len(styles) >= 3
    assert all("stroke: rgb(0, 0, 0)" in style for style in styles)

    with page.expect_download() as download:
        page.locator('[data-chart="best"]').get_by_label("for print").select_option("175")
    text = download.value.path().read_text(encoding="utf-8")
    colours = re.findall(r"(?:fill|stroke)[:=] ?\"?rgb\((\d+), ?(\d+), ?(\d+)", text)
    assert max(max(map(int, rgb)) - min(map(int, rgb)) for rgb in colours) < 50
    assert text.count("<pattern") >= 2

    amse = page.locator('[data-chart="amse"]')
    amse.get_by_role("button", name="Show the code").click()
    amse.get_by_text("gamma, rho, beta, n = 0.25,").wait_for()
    slider(page, "γ").press("ArrowRight")
    amse.get_by_text("gamma, rho, beta, n = 0.26,").wait_for()

    with page.expect_download() as download:
        page.get_by_role("button", name="LaTeX").first.click()
    assert r"\toprule" in download.value.path().read_text(encoding="utf-8")
