"""What a chart or a table gives away: pictures, figures for print, numbers and code."""

import csv
import io
import re
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

import evtcore as evt
from benchmarks.browser import drag, offline_file, settle, slider
from evtcore.estimators.registry import ESTIMATORS
from tailpath.topics.lessons import export, recorded

DEFAULT = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)


def saved(page, press):
    with page.expect_download() as download:
        press()
    return download.value.path().read_text(encoding="utf-8-sig")


def test_a_chart_downloads_in_three_formats_that_follow_the_zoom_and_the_legend(visit):
    page = visit("/gamma", color_scheme="dark")
    paths, files = page.locator('[data-chart="paths"]'), {}
    for name in ("PNG", "SVG", "CSV"):
        with page.expect_download() as download:
            paths.get_by_role("button", name=name).click()
        files[name] = download.value.path().read_bytes()
    assert files["PNG"].startswith(b"\x89PNG")
    assert "Corrected Hill" in files["SVG"].decode()
    table = csv.DictReader(io.StringIO(files["CSV"].decode("utf-8-sig")))
    k, *columns = np.array(
        [
            [row[c] for c in ("k", "y", "lower", "upper")]
            for row in table
            if row["series"] == "Hill"
        ],
        dtype=float,
    ).T
    path = evt.gamma_path(DEFAULT, k=k)
    np.testing.assert_allclose(columns, [path.estimate, path.lower, path.upper], rtol=1e-12)

    page.locator(".legend .traces", has_text="PPWM").locator(".legendtoggle").click()
    page.wait_for_function("document.querySelector('.tp-plot').data.some((t) => t.visible)")
    box = page.locator(".nsewdrag").first.bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.3 * box["width"], middle)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], middle, steps=4)
    page.mouse.up()
    settle(page)
    low, high = 10 ** np.array(
        page.evaluate("document.querySelector('.tp-plot').layout.xaxis.range")
    )
    text = saved(page, paths.get_by_role("button", name="CSV").click)
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {"Hill", "k", "true γ = 0.25"} <= {row["series"] for row in rows}
    assert not any(row["series"].startswith("PPWM") for row in rows)
    x = [float(row["x"]) for row in rows if row["x"]]
    assert 20 < low <= min(x) < max(x) <= high < 1000
    assert "PPWM" not in saved(page, paths.get_by_role("button", name="SVG").click)


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ('{"token": "guess", "revision": "r", "chart": "paths"}', 404),
        ('{"token": ["guess"], "revision": "r", "chart": "paths"}', 400),
        ("not JSON", 400),
        ("1" * 20_000, 413),
    ],
    ids=["unknown token", "wrong type", "not JSON", "too long"],
)
def test_tables_go_only_to_the_tab_that_has_the_token(browser, address, body, status):
    with browser.new_context() as context:
        assert context.request.post(f"{address}/_tailpath/table", data=body).status == status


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
    amse.get_by_text("'hill', 0.25,").wait_for()
    slider(page, "γ").press("ArrowRight")
    amse.get_by_text("'hill', 0.26,").wait_for()

    with page.expect_download() as download:
        page.get_by_role("button", name="LaTeX").first.click()
    assert r"\toprule" in download.value.path().read_text(encoding="utf-8")


# Each text of a picture that is cut off or covers another, and all that it says.
_PROOFREAD = """(source) => {
    document.body.innerHTML = source;
    const svg = document.querySelector("svg");
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text:not(.halo)")].filter((t) => t.textContent.trim());
    const boxes = texts.map((text) => text.getBoundingClientRect());
    const key = svg.querySelector(".legend .bg").getBoundingClientRect();
    const bad = texts.filter((text, i) => {
        const a = boxes[i], limit = text.closest(".legend") ? key : frame;
        const cut = a.left < frame.left || a.right > frame.right || a.bottom > limit.bottom;
        const covers = (b) => a.left < b.right && b.left < a.right
            && a.top < b.bottom - 3 && b.top < a.bottom - 3;
        return cut || boxes.slice(0, i).some(covers);
    });
    return [bad, texts].map((found) => found.map((text) => text.textContent));
}"""


def test_a_crowded_figure_prints_whole_with_its_caveat(visit):
    page = visit(f"/gamma?upload=1&n=500&estimators={','.join(ESTIMATORS)}")
    paths = page.locator('[data-chart="paths"]')
    listed = paths.locator(".legendtext").all_text_contents()
    assert len(listed) >= len(ESTIMATORS)
    proof = page.context.new_page()
    for width in ("85", "175"):
        source = saved(page, partial(paths.get_by_label("for print").select_option, width))
        bad, texts = proof.evaluate(_PROOFREAD, source)
        assert bad == []
        assert set(listed) <= set(texts)
        assert texts[-1].startswith("Bands are 95%, for noise only. A simulated sample stands in")


def test_a_chart_downloads_as_a_file_whose_slider_works_offline(visit, browser, tmp_path):
    file = offline_file(visit("/gamma?n=120"), "k", tmp_path / "chart.html")
    assert file.stat().st_size < 6e6
    hill = evt.gamma_path(evt.parents.Burr().sample(120, seed=1), k=[118, 119]).estimate
    with browser.new_context(offline=True) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
        page.goto(file.as_uri())
        page.wait_for_selector(".tp-chart[aria-busy=false]")
        seen = drag(page, "k", seconds=0.3)
        assert (seen.changed > 0, seen.blank) == (True, 0)
        page.mouse.up()
        expect(page.locator(".tp-value").first).to_have_text(f"{hill[1]:#.4g}")
        page.keyboard.press("ArrowLeft")
        expect(page.locator(".tp-value").first).to_have_text(f"{hill[0]:#.4g}")
        page.wait_for_function(
            "() => document.querySelector('.tp-plot').layout.shapes.some((s) => s.x0 === 118)"
        )
    assert faults == []


def test_a_lesson_works_from_disk_with_its_formula(browser, tmp_path):
    found = recorded.record_here(["trade"], deadline=0)["trade"]
    for name, text in export.course_files(dict.fromkeys(export.LESSONS, found), answers=True):
        (tmp_path / name).write_text(text, encoding="utf-8")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((tmp_path / "index.html").as_uri())
        page.get_by_role("link", name="Choosing k").click()
        page.wait_for_selector(".tp-chart[aria-busy=false]")
        curves, formula = page.locator(".scatterlayer .js-line"), page.locator("#formula math").last
        before = curves.count(), formula.text_content()
        slider(page, "Samples").press("End")
        expect(curves).to_have_count(before[0] + 69)
        slider(page, "k").press("ArrowRight")
        expect(slider(page, "k")).to_have_attribute("aria-valuetext", "600")
        expect(formula).not_to_have_text(before[1])
