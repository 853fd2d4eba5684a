"""One chart of a page as an HTML file, with a slider that works and a note of what it shows."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from html import escape

from evtcore import InputError, __version__
from evtcore.parameters import signed
from tailpath.scenes.scene import Scene, SceneMaker, Slider
from tailpath.scenes.words import for_export
from tailpath.server.offline.document import beside_the_chart, document
from tailpath.server.offline.recording import Recording, Still, look
from tailpath.server.wire import Json, scene_json
from tailpath.state.links import address
from tailpath.state.samples import TAIL_NAMES
from tailpath.state.settings import OF_A_SAMPLE, SAMPLE_NAMES, SIMULATION_NAMES
from tailpath.state.view import View

_SECONDS = 40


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

    def draw(at: Sequence[float]) -> Still:
        moved = view
        if at[0] != slider.value:
            moved = replace(view, settings=slider.moved(view.settings, at[0]), before_drag=view)
        return Still(for_export(make(moved), moved))

    recording = Recording(figure, [slider], draw)
    for _ in recording.refine():
        spent = (time.monotonic() - started) / _SECONDS
        if spent >= 1 and recording.may_stop:
            break
        yield {"done": min(max(recording.done, spent), 1)}
    if not recording.moves:
        symbol = slider.parameter.symbol
        raise InputError(f"This chart does not follow {symbol}; choose another slider.")

    on_sample = _shows_the_sample(make, view, recording.opening.scene)
    fixed = [other for other in sliders if other.name != slider.name and not other.disabled]
    aside = _data(view) if on_sample else ""
    aside += _section("Settings", _settings(view, slider, fixed, on_sample))
    subject = view.source.title if on_sample else "This chart uses no observed data."
    body = (
        f"<nav><span>Tailpath · {escape(page)}</span></nav>"
        f"<header><h1>{escape(figure['title'])}</h1><p>{escape(subject)}</p></header>"
        f"{beside_the_chart(aside)}<footer>{escape(recording.summary())} "
        f"Made with Tailpath {__version__} on {date.today()}.</footer>"
    )
    yield {"done": 1, "html": document(figure["title"], body, recording)}


def _shows_the_sample(make: SceneMaker, view: View, scene: Scene) -> bool:
    """Whether another sample gives another chart. If not, the file must not name the tab's data."""
    if view.source.kind != "simulated":
        other = view.settings.leaving_sample()
    elif view.page_simulates:
        return True
    else:
        other = view.settings.but(seed=view.seed ^ 1)
    try:
        instead = make(replace(view, settings=other, upload=None))
    except InputError:
        return True
    return look(scene_json(instead)) != look(scene_json(scene))


def _section(title: str, rows: Iterable[tuple[str, str]]) -> str:
    items = "".join(
        f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in rows if text
    )
    return f"<h2>{title}</h2><dl>{items}</dl>" if items else ""


def _data(view: View) -> str:
    source = view.source
    rows = [
        ("Source", source.title + f", seed {source.seed}" * (source.kind == "simulated")),
        ("Analysed", f"n = {source.sample.n:,}, {TAIL_NAMES[source.tail]}"),
        ("Remedies", "; ".join(step.label for step in source.steps)),
        ("Dependence", "allowed for in the intervals" * view.dependent),
        ("Credit", source.about.get("credit", "")),
    ]
    found = "".join(f"<li>{escape(finding.message)}</li>" for finding in view.findings)
    return _section("The data, as the chart opens", rows) + (
        f"<h2>Findings</h2><ul>{found}</ul>" if found else ""
    )


def _settings(
    view: View, free: Slider, fixed: Sequence[Slider], on_sample: bool
) -> Iterator[tuple[str, str]]:
    """The page's other sliders, and then the rest of its link."""
    unsaid = {"present", "answers", free.name, *SAMPLE_NAMES}
    if not on_sample:
        unsaid |= {*OF_A_SAMPLE, "k", "k_rho"}
        unsaid -= {*SIMULATION_NAMES} if view.page_simulates else set()
    for slider in fixed:
        if slider.name not in unsaid or slider.name in SIMULATION_NAMES:
            parameter = slider.parameter
            yield f"{parameter.symbol}, {parameter.meaning}", signed(slider.value, ",.12g")
            unsaid.add(slider.name)
    for name, text in address(view).items():
        if name not in unsaid:
            yield name.replace("_", " "), text.replace(",", ", ")
