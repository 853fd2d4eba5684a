"""One chart of a page as an HTML file, with a slider that works and a note of what it shows."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from html import escape

from evtcore import InputError, __version__
from tailpath.scenes.scene import SceneMaker, Slider
from tailpath.scenes.words import for_export
from tailpath.server.offline.document import beside_the_chart, document, prose
from tailpath.server.offline.receipt import Receipt
from tailpath.server.offline.recording import Recording, Still
from tailpath.server.wire import Json
from tailpath.state.view import View

_SECONDS = 40
# A chart that is the same at so many positions across the track does not follow the slider.
_TRIES = 20


def chart_file(
    page: str,
    figure: Json,
    make: SceneMaker,
    view: View,
    slider: Slider,
    sliders: Sequence[Slider],
) -> Iterator[Json]:
    """Steps of progress, each of about one frame's work. The last has the file."""
    started, view = time.monotonic(), replace(view, windows={})
    opening = for_export(make(view), view)
    # The frames of a drag share more of their arrays, and say when a study is only a preview. But
    # they hold a map still, which a file must not.
    at_rest = None if opening.chart.heat and not view.results else view

    def draw(at: Sequence[float]) -> Still:
        if at[0] == slider.value:
            return Still(opening)
        moved = replace(view, settings=slider.moved(view.settings, at[0]), before_drag=at_rest)
        return Still(for_export(make(moved), moved))

    recording = Recording(figure, [slider], draw)
    for tried, _ in enumerate(recording.refine()):
        spent = (time.monotonic() - started) / _SECONDS
        if (spent >= 1 and recording.may_stop) or (tried > _TRIES and not recording.moves):
            break
        yield {"done": min(max(recording.done, spent), 1)}
    if not recording.moves:
        symbol = slider.parameter.symbol
        raise InputError(f"This chart does not follow {symbol}; choose another slider.")

    receipt = Receipt(make, view, opening)
    for _ in receipt.gather(slider, sliders):
        yield {"done": 1}
    body = (
        f"<nav><span>Tailpath · {escape(page)}</span></nav>"
        f"<header><h1>{escape(figure['title'])}</h1><p>{prose(receipt.subject)}</p></header>"
        f"{beside_the_chart(receipt.html)}<footer>{escape(recording.summary())} "
        f"Made with Tailpath {__version__} on {date.today()}.</footer>"
    )
    yield {"done": 1, "html": document(figure["title"], body, recording.packed())}
