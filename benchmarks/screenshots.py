"""Records the manual's screenshots into `docs/images/`: `python -m benchmarks.screenshots`.

Names after the command, such as `risk gamma`, record only those.
"""

import io
import sys

from PIL import Image
from playwright.sync_api import Page

from benchmarks.browser import ROOT, chromium, dashboard, settle

_FOLDER = ROOT / "docs" / "images"
_LINKS = {
    "explorer": "/",
    "data": "/data?example=oil",
    "simulate": "/simulate",
    "risk": "/risk?example=oil&period=200",
    "gamma": "/gamma",
    "scale": "/scale",
    "rho": "/rho?fan=1",
    "pot": "/pot",
    "compare": "/compare",
    "amse": "/amse?at_rho=-0.5&at_n=5000",
    "efficiency": "/efficiency",
    "monte-carlo": "/monte-carlo?n=1000",
    "league": "/league?n=2000&replications=16",
    "papers": "/papers",
    "learn": "/learn?lesson=trade",
}


def photograph(page: Page, address: str) -> Image.Image:
    page.goto(address)
    settle(page)
    # A study draws its first replications long before its last.
    page.get_by_role("button", name="Stop").wait_for(state="hidden", timeout=120_000)
    settle(page)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    # A palette makes the file a third of the size.
    return picture.quantize(256)


def main(names: list[str]) -> None:
    if unknown := sorted(set(names) - set(_LINKS)):
        sys.exit(f"There is no screenshot {', '.join(unknown)}. Choose from {', '.join(_LINKS)}.")
    _FOLDER.mkdir(exist_ok=True)
    with dashboard() as address, chromium() as browser:
        for name in names or _LINKS:
            page = browser.new_page(viewport={"width": 1366, "height": 768}, color_scheme="light")
            photograph(page, address + _LINKS[name]).save(_FOLDER / f"{name}.png", optimize=True)
            page.close()


if __name__ == "__main__":
    main(sys.argv[1:])
