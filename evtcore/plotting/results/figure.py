"""From a result and a kind of chart to a Plotly figure that stands by itself."""

import inspect
import textwrap
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import plotly.graph_objects as go

from evtcore.errors import InputError, quoted
from evtcore.plotting import render
from evtcore.plotting.chart import Chart
from evtcore.plotting.theme import INK

# A figure cannot see the colours of the notebook around it, so it brings its own paper.
_TEMPLATE = {
    "layout": {
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "font": {"color": INK, "family": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"},
        "hoverlabel": {"namelength": -1},
    }
}
_NOTE_WIDTH, _NOTE_LINE = 100, 16  # in characters, and in pixels
_LEGEND_WIDTH, _LEGEND_LINE = 90, 20


class Captioned(NamedTuple):
    """A chart with the words that the page around it would give."""

    chart: Chart
    title: str
    note: str = ""


Kinds = Mapping[str, Callable[..., Captioned]]


def one_of(name: str, given: object, allowed: Collection[str]) -> str:
    if not isinstance(given, str) or given not in allowed:
        raise InputError(f"{name} is {quoted(given)}; give one of {', '.join(allowed)}.")
    return given


def draw(kinds: Kinds, kind: str, result: object, **options: object) -> go.Figure:
    """An option that is None takes the default of the kind. One that it lacks is refused."""
    make = kinds[one_of("kind", kind, kinds)]
    _, *known = inspect.signature(make).parameters
    given = {name: value for name, value in options.items() if value is not None}
    if idle := [name for name in given if name not in known]:
        takes = f"it takes {', '.join(known)}" if known else "it takes no options"
        raise InputError(f"The chart {quoted(kind)} has no use for {idle[0]}; {takes}.")
    return as_figure(make(result, **given))


def as_figure(captioned: Captioned) -> go.Figure:
    chart, title, note = captioned
    spec = render.figure(chart)
    lines = textwrap.wrap(note, _NOTE_WIDTH)
    legend = sum(len(trace["name"]) + 10 for trace in spec["data"] if trace.get("showlegend"))
    top = 54 + _NOTE_LINE * len(lines) + _LEGEND_LINE * -(-legend // _LEGEND_WIDTH)
    # Plotly sets a subtitle of one line lower than one of several, so each gets a blank last line.
    subtitle = "<br>".join([*map(render.as_text, lines), " "])
    layout = {name: value for name, value in spec["layout"].items() if "bgcolor" not in name}
    layout |= {
        "template": _TEMPLATE,
        "height": top + 200 + round(170 * sum(panel.share for panel in chart.panels)),
        "margin": {"l": 70, "r": 24, "b": 56, "t": top},
        "title": {
            "text": render.as_text(title),
            "subtitle": {"text": subtitle, "font": {"size": 12}},
            "font": {"size": 15},
            **{"x": 0, "xref": "paper", "y": 1, "yanchor": "top", "pad": {"t": 16}},
        },
        "meta": {name: float(value) for name, value in chart.numbers.items()},
    }
    data: list[dict[str, Any]] = spec["data"]
    return go.Figure(data, layout)
