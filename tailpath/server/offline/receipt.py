"""Which data and settings a chart shows.

A tab holds much that has no bearing on a given chart, such as the name of an upload beside a chart
of theory, or the amounts typed on another page. So each thing is changed in turn, and is named only
if the chart then changes too.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from html import escape

from evtcore import InputError
from evtcore.parameters import signed
from tailpath.scenes.scene import Scene, SceneMaker, Slider
from tailpath.server.offline.recording import look
from tailpath.server.wire import scene_json
from tailpath.state.links import address, change
from tailpath.state.samples import TAIL_NAMES
from tailpath.state.settings import SAMPLE_NAMES, SIMULATION_NAMES, Edit, Settings
from tailpath.state.view import View

Row = tuple[str, str]


class Receipt:
    """`subject` is a sentence on the data, and `html` has the rest. `gather` finds both."""

    def __init__(self, make: SceneMaker, view: View, scene: Scene) -> None:
        self._make, self._view, self._look = make, view, look(scene_json(scene))
        self.subject = self.html = ""

    def _matters(self, edit: Edit) -> bool:
        """A change that is refused counts too, as nothing shows that it has no bearing."""
        changed, _ = change(edit, self._view)
        try:
            return changed is self._view or look(scene_json(self._make(changed))) != self._look
        except InputError:
            return True

    def gather(self, free: Slider, sliders: Sequence[Slider]) -> Iterator[None]:
        """Each step draws the chart once or twice. `free` is the slider that the file has."""
        view, source = self._view, self._view.source
        other = "frechet" if view.settings.parent == "burr" else "burr"
        simulates = self._matters(lambda settings: settings.but(parent=other))
        real = source.kind != "simulated"
        on_sample = self._matters(Settings.leaving_sample) if real else simulates
        rows: list[Row] = []
        if simulates and real:
            written = address(replace(view, page_simulates=True))
            given = (f"{name} = {written[name]}" for name in SIMULATION_NAMES if name in written)
            rows.append(("Simulation", ", ".join(given)))
        for row, edit in _candidates(view, free, sliders):
            yield
            rows += [row] * self._matters(edit)
        self.html = (_data(view) if on_sample else "") + _section("Settings", rows)
        kind = "The data:" if real else "The chart opens on a simulation from"
        self.subject = (
            f"{kind} {source.title}."
            if on_sample
            else "The chart shows theory or simulation, and no observed data."
        )


def _candidates(view: View, free: Slider, sliders: Sequence[Slider]) -> Iterator[tuple[Row, Edit]]:
    """The page's other sliders, and then the rest of its link, each with a way to change it."""
    said = {*SAMPLE_NAMES, *(slider.name for slider in sliders)}
    for slider in sliders:
        if slider.name not in (free.name, *SAMPLE_NAMES) and not slider.disabled:
            parameter = slider.parameter
            far = max(slider.track, key=lambda end: abs(end - slider.value))
            row = f"{parameter.symbol}, {parameter.meaning}", signed(slider.value, ",.12g")
            yield row, partial(slider.moved, value=far)
    for name, text in address(view).items():
        if name not in said:
            row = name.replace("_", " "), text.replace(",", ", ")
            yield row, partial(Settings.reset, names=[name])


def _section(title: str, rows: Iterable[Row]) -> str:
    items = "".join(
        f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in rows if text
    )
    return f"<h2>{title}</h2><dl>{items}</dl>" if items else ""


def _data(view: View) -> str:
    source = view.source
    rows = [
        ("Source", source.title + f", seed {source.seed}" * (source.kind == "simulated")),
        ("Analysed", f"n = {source.sample.n:,}, {TAIL_NAMES[source.tail]}"),
        ("Remedies", "; ".join(step.label for step in source.steps)),
        ("Dependence", "allowed for in the intervals" * view.dependent),
        ("Credit", source.about.get("credit", "").replace("*", "")),
    ]
    found = "".join(f"<li>{escape(finding.message)}</li>" for finding in view.findings)
    return _section("The data", rows) + f"<h2>Findings</h2><ul>{found}</ul>" * bool(found)
