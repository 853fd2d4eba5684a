"""What the browser's two components are given: a scene for a chart, and sliders."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from evtcore.parameters import Parameter
from evtcore.plotting.chart import Chart, Span
from tailpath.state.settings import Settings
from tailpath.state.view import View


class Readout(NamedTuple):
    label: str
    value: str
    detail: str = ""
    colour: str = ""


@dataclass(frozen=True)
class Scene:
    """A chart with the numbers above it and the words below. All of it follows a dragged slider."""

    chart: Chart
    reading: str
    readouts: Sequence[Readout] = ()
    warning: str = ""
    headline: str = ""  # the answer in a sentence, above all else
    caveat: str = ""  # what stands beside that answer
    subject: object = None  # what else a zoom belongs to, besides the sample and the axes
    # The lines that draw the chart in a notebook and print its readouts, as `script` takes them.
    code: Callable[[], Iterable[str]] = field(kw_only=True)


SceneMaker = Callable[[View], Scene]
# Takes the view, the settings to change, and the x and y that were clicked.
Click = Callable[[View, Settings, float, float], Settings]


@dataclass(frozen=True)
class Slider:
    """A slider for `parameter`, whose domain bounds the number box and whose track the thumb.

    `disabled` is the reason why it has no effect. The thumb jumps over `skip`, and `gaps` are
    marked on the track. By default a move sets the setting of the parameter's name.
    """

    parameter: Parameter
    value: float
    step: float = 0.01
    disabled: str = ""
    skip: Span | None = None
    gaps: Sequence[Span] = ()
    edit: Callable[[Settings, float], Settings] | None = None

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def track(self) -> Span:
        """The parameter's track, stretched in whole steps to reach a value typed beyond it."""
        low, high = self.parameter.track
        if not self.parameter.integer and abs(self.value) < 1e12:
            steps = round(self.value / self.step, 6)
            reached = (round(end(steps) * self.step, 9) for end in (math.floor, math.ceil))
            ends = [end for end in reached if self.parameter.allows(end)]
            return min(low, high, *ends), max(low, high, *ends)
        return low, high

    def moved(self, settings: Settings, value: object) -> Settings:
        number = self.parameter.check(value)
        number = int(number) if self.parameter.integer else number
        return self.edit(settings, number) if self.edit else settings.but(**{self.name: number})
