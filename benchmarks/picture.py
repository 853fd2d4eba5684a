"""Records the README's picture of a drag: `python -m benchmarks.picture`."""

import io

import numpy as np
from PIL import Image

from benchmarks.browser import ROOT, chromium, dashboard, settle, slider

_STOPS = np.linspace(0, 1, 13)  # shares of the slider's track


def main() -> None:
    frames: list[Image.Image] = []
    with dashboard() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 800})
        page.goto(address)
        settle(page)
        box = slider(page, "δ").bounding_box()
        assert box is not None
        for share in _STOPS:
            page.mouse.move(
                box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2
            )
            if not frames:
                page.mouse.down()
            page.wait_for_timeout(900)
            frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    # One palette for all, so that only what moves is stored again.
    width, height = frames[0].size
    sheet = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames])).quantize(255)
    frames = [sheet.crop((0, top, width, top + height)) for top in range(0, sheet.height, height)]
    first, *rest = (*frames, *frames[-2:0:-1])
    times = [700 if place in (0, len(frames) - 1) else 110 for place in range(len(rest) + 1)]
    first.save(
        ROOT / "docs/dragging.gif", save_all=True, append_images=rest, duration=times, loop=0
    )


if __name__ == "__main__":
    main()
