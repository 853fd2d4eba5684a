import os
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.browser import CHROMIUM, chromium, dashboard, settle

# The shell is Chromium without its own windows and menus, which cost a second for each tab.
PROGRAM = shutil.which("chromium-headless-shell") or CHROMIUM
THRIFTY = (
    "--disable-gpu",
    "--disable-software-rasterizer",
    # Tabs share a process, and with it the compiled scripts.
    "--process-per-site",
    # No tab lives long enough to repay the optimising compilers.
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev --no-flush-bytecode",
)
# Only a test that fails waits this long, so it is generous to a loaded machine.
PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    if PROGRAM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with chromium(PROGRAM, THRIFTY) as launched:
        yield launched


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with log.open("w") as file, dashboard(log=file) as running:
        yield running
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture(scope="session")
def first_tab(browser, address):
    """A tab that stays open, so that the others of its context find the scripts compiled."""
    # Streamlit's placeholders pulse while a page loads, unless motion is reduced.
    with browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        page.goto(address, timeout=PATIENCE_MS)
        settle(page)
        yield page


@pytest.fixture
def visit(browser, address, first_tab):
    """Open a link in a new tab. No tab may fail in a script or call another host.

    Any option of a device gives the tab a context of its own, which loads half as fast.
    """
    shared, contexts, faults = first_tab.context, [], []

    def guard(request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1"):
            faults.append(request.url)

    def visited(link, size=(1366, 768), wait=True, color_scheme="light", permissions=(), **device):
        if device:
            contexts.append(browser.new_context(**device))
        page = (contexts[-1] if device else shared).new_page()
        page.set_default_timeout(PATIENCE_MS)
        if permissions:
            page.context.grant_permissions(permissions)
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.emulate_media(color_scheme=color_scheme)
        page.on("pageerror", faults.append)
        page.on("request", guard)
        page.goto(link if link.startswith("http") else address + link)
        if wait:
            settle(page)
        return page

    yield visited
    for opened in (*contexts, *(page for page in shared.pages if page is not first_tab)):
        opened.close()
    first_tab.evaluate("localStorage.clear()")
    shared.clear_cookies()
    shared.clear_permissions()
    assert faults == []
