"""Reading a page in the browser."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np

from benchmarks.browser import settle

FIRST_PLOT = "document.querySelector('.js-plotly-plot')"
PHONE = (360, 740)
# The formulas and readouts that are wider than their room.
CUT = """() => [...document.querySelectorAll(".katex-display, .katex-html, .tp-readout > *")]
    .filter((node) => node.clientWidth && node.scrollWidth > node.clientWidth + 1)
    .map((node) => node.innerText)"""


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def drawn(page, uid):
    """The x and y of a trace of the first chart, without its gaps."""
    x, y = np.array(
        page.evaluate(
            f"uid => {FIRST_PLOT}.data.filter(t => t.uid == uid).flatMap(t => [t.x, t.y])", uid
        ),
        dtype=float,
    )
    assert np.isfinite(y).sum() > 10
    return x[np.isfinite(y)], y[np.isfinite(y)]


def ranges(page):
    return page.evaluate(f"[{FIRST_PLOT}.layout.xaxis.range, {FIRST_PLOT}.layout.yaxis.range]")


def point(page, across, down):
    """A point in the first panel, by shares of its width and height."""
    box = page.locator(".nsewdrag").first.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def go_to(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    page.get_by_role("heading", name=title, exact=True).wait_for()
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).click()
    settle(page)


def open_formulas(page):
    for summary in page.locator("summary", has_text="Formula").all():
        summary.click()
    page.locator(".katex-display:visible").first.wait_for()
    settle(page)


def upload(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)
    page.locator(".st-key-sample-bar, .st-key-main").get_by_text(name).first.wait_for()
    settle(page)
