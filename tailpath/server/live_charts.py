"""The charts and sliders that one tab has on show, from which frames of a drag are made.

A rerun for each frame would be far too slow to feel live. The browser asks for frames over HTTP
instead, ahead of the thumb, and each is computed exactly as the page itself would be.
"""

import secrets
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from evtcore import InputError
from evtcore.plotting.csv_export import Zoom, to_csv
from tailpath.scenes.code import script
from tailpath.scenes.scene import Click, SceneMaker, Slider
from tailpath.scenes.words import for_export
from tailpath.server.offline.chart_file import chart_file
from tailpath.server.scheduling import in_turn
from tailpath.server.shared_scenes import shared
from tailpath.server.wire import Json, scene_json, short_hash
from tailpath.state.typed import NumberBox, TextBox
from tailpath.state.view import View


class OutOfDate(Exception):
    """The browser asks about a view that the tab no longer shows, or does not show yet."""


class Shown(NamedTuple):
    make: SceneMaker
    title: str
    size: str
    clickable: bool


@dataclass(frozen=True)
class Run:
    """One run of a page. `arrays` names those that each chart has been sent."""

    page: str
    view: View
    revision: str
    serial: int
    acknowledged: int  # the last of the browser's events that `view` reflects
    charts: dict[str, Shown] = field(default_factory=dict)
    sliders: dict[str, Slider] = field(default_factory=dict)
    arrays: dict[str, frozenset[str]] = field(default_factory=dict)

    def drawn(self, chart: str) -> Json:
        """All that the browser needs to draw one of the charts."""
        (make, title, size, clickable), view = self.charts[chart], self.view

        def compute() -> Json:
            scene, source = for_export(make(view), view), view.source
            # A zoom is kept for as long as the axes mean the same.
            axes = [(axis.title, axis.log) for axis in (scene.chart.x, *scene.chart.panels)]
            sample = (source.parent and source.parent.name) or source.sample.digest, source.sample.n
            return scene_json(scene) | {"subject": short_hash((sample, axes, scene.subject))}

        data = shared(make, view, self.revision, compute)
        self.arrays[chart] = frozenset(data["arrays"])
        return data | {"name": chart, "title": title, "size": size, "clickable": clickable}


class LiveCharts:
    """Found by a secret token, which only its own tab is told and which no link holds."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        self.run: Run | None = None
        # These outlast a run, since the next event can arrive before the next run is complete.
        self.sliders: dict[str, Slider] = {}
        self.clicks: dict[str, tuple[Click, str]] = {}
        self.boxes: dict[str, NumberBox | TextBox] = {}
        self.callbacks: dict[str, Callable[[], object]] = {}
        self.acknowledged = 0
        self._computing = threading.Lock()  # a tab gets one frame at a time
        self._request: object = None
        self._under_way: object = None
        self._download: object = None
        BY_TOKEN[self.token] = self

    def open(self, page: str, view: View) -> None:
        if self.run and self.run.view.upload is not view.upload:
            # They hold views of the upload that was replaced.
            self.sliders, self.clicks, self.boxes, self.callbacks = {}, {}, {}, {}
        serial = self.run.serial + 1 if self.run else 0
        now = revision(page, view)
        # The browser does not ask again for a chart of the revision that it has.
        arrays = self.run.arrays if self.run and self.run.revision == now else {}
        self.run = Run(page, view, now, serial, self.acknowledged, arrays=arrays)

    def _showing(self, wanted: str, charts: Sequence[str]) -> Run:
        run = self.run
        if run is None or run.revision != wanted or not set(charts) <= set(run.charts):
            raise OutOfDate
        return run

    def frames(
        self, wanted: str, name: str, values: Sequence[float], charts: Sequence[str]
    ) -> Iterator[Json]:
        """A frame for each value in turn, until a newer request takes over."""
        run = self._showing(wanted, charts)
        if (slider := self.sliders.get(name)) is None:
            raise OutOfDate
        request = self._request = object()
        under_way = self._under_way  # the older request still delivers this one

        def each() -> Iterator[Json]:
            for value in values:
                with self._computing:
                    if self._request is not request:
                        return
                    if (wanted, name, value, charts) == under_way:
                        continue
                    self._under_way = (wanted, name, value, charts)
                    try:
                        with in_turn():
                            frame = _frame(run, slider, value, charts)
                    finally:
                        self._under_way = None
                yield frame

        return each()

    def scene(self, wanted: str, chart: str) -> Json:
        """A chart below the first screen, which the browser asks for once it has a use for it."""
        run = self._showing(wanted, [chart])
        try:
            with self._computing, in_turn():
                return run.drawn(chart)
        except InputError as error:
            return {"refusal": str(error)}

    def table(self, wanted: str, chart: str, hidden: Sequence[str], zoom: Zoom) -> str:
        run = self._showing(wanted, [chart])
        return to_csv(for_export(run.charts[chart].make(run.view), run.view).chart, hidden, zoom)

    def code(self, wanted: str, chart: str) -> str:
        run = self._showing(wanted, [chart])
        return script(run.charts[chart].make(run.view))

    def offline(self, wanted: str, chart: str, name: str) -> Iterator[Json]:
        """The progress of a chart's offline file, and then the file. A tab makes one at a time."""
        run = self._showing(wanted, [chart])
        if (slider := run.sliders.get(name)) is None:
            raise OutOfDate
        make, title, size, _ = run.charts[chart]
        figure = {"name": chart, "title": title, "size": size}
        steps = chart_file(run.page, figure, make, run.view, slider, [*run.sliders.values()])
        download = self._download = object()

        def each() -> Iterator[Json]:
            try:
                while self._download is download:
                    with self._computing, in_turn():
                        step = next(steps, None)
                    if step is None:
                        return
                    yield step
                raise InputError("This file was given up for the one that you asked for later.")
            except InputError as error:
                yield {"done": 1, "refusal": str(error)}

        return each()


def _frame(run: Run, slider: Slider, value: float, charts: Sequence[str]) -> Json:
    started = time.perf_counter()
    try:
        settings = slider.moved(run.view.settings, value)
        view = replace(run.view, settings=settings, before_drag=run.view)

        def scene(chart: str) -> Json:
            make, known = run.charts[chart].make, run.arrays.get(chart, frozenset())
            key = run.revision, slider.name, value, known
            return shared(make, run.view, key, lambda: scene_json(make(view), known))

        scenes = {chart: scene(chart) for chart in charts}
    except InputError:
        scenes = None  # on release, the page says what is wrong with this value
    return {"value": value, "scenes": scenes, "milliseconds": 1e3 * (time.perf_counter() - started)}


def revision(page: str, view: View) -> str:
    """Changes whenever anything that a page draws may change."""
    progress = [result.replications for result in view.results.values()]
    upload = view.upload and view.upload.key
    return short_hash((page, view.settings, view.windows, upload, progress))


BY_TOKEN: weakref.WeakValueDictionary[str, LiveCharts] = weakref.WeakValueDictionary()
