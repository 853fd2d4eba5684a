"""A Plotly figure as a chart, so that a lesson's own figure can be dragged and downloaded."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any, get_args

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import InputError, quoted
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat
from evtcore.plotting.ranges import padded
from evtcore.plotting.theme import BLUE, NEUTRAL, PINS, Dash
from tailpath.state.setting import parse_number


def _text(markup: str | None, line_break: str = " ") -> str:
    bare = re.sub(r"</?(b|i|em|sub|sup)>", "", (markup or "").replace("<br>", line_break))
    return html.unescape(bare).strip()


def _dash(line: Any) -> Any:
    return line.dash if line.dash in get_args(Dash) else "dash" if line.dash else "solid"


def _colour(*choices: object) -> str:
    return next(choice for choice in choices if isinstance(choice, str))


class _Places:
    """The rows or the columns of a figure. Axes with one domain count as one."""

    def __init__(self, layout: Any, letter: str, traces: Sequence[Any]) -> None:
        self._letter = letter
        names = sorted({trace[f"{letter}axis"] or letter for trace in traces})
        self._axes = {name: layout[f"{letter}axis{name[1:]}"] for name in names}
        if any(axis.overlaying for axis in self._axes.values()):
            raise InputError("Its figure has a secondary axis; give each curve a row of its own.")
        domains = {axis.domain or (0, 1) for axis in self._axes.values()}
        self.domains = sorted(domains, reverse=letter == "y")

    def of(self, name: str | None) -> int:
        axis = self._axes.get((name or self._letter).removesuffix(" domain"))
        return self.domains.index(axis.domain or (0, 1)) if axis else 0

    def axis(self, place: int | None, values: Sequence[Floats], title: str) -> Axis:
        """The axis of one place, or the one that all places share."""
        axes = [axis for name, axis in self._axes.items() if place in (None, self.of(name))]
        first = axes[0]
        log = first.type == "log"
        if first.range and None not in first.range:
            low, high = (10.0**end if log else end for end in first.range)
        else:
            low, high = padded(np.concatenate(values), log=log)
        ticks = None
        if first.tickvals is not None and first.ticktext is not None:
            labels = (_text(label, "\n") for label in first.ticktext)
            ticks = dict(zip(first.tickvals, labels, strict=True))
        title = next((axis.title.text for axis in axes if axis.title.text), title)
        bottom, top = self.domains[place or 0]
        return Axis(_text(title), (low, high), log, ticks, top - bottom)


def _points(trace: Any) -> tuple[Floats, Floats]:
    try:
        y = np.asarray(trace.y, dtype=float)
        x = np.arange(float(y.size)) if trace.x is None else np.asarray(trace.x, dtype=float)
        if x.ndim == 1 and x.shape == y.shape:
            return x, y
    except (TypeError, ValueError):
        pass
    raise InputError("A trace of its figure cannot be read; give it as many numbers in x as in y.")


def _band(curve: Curve, opacity: float) -> Curve:
    """From outlines that go along one edge and return along the other."""
    rows = []
    for outline in np.ma.clump_unmasked(np.ma.masked_invalid(curve.x)):  # type: ignore[no-untyped-call]
        x, y = curve.x[outline], curve.y[outline]
        if x.size % 2 or not np.array_equal(x, x[::-1]):
            raise InputError("Its figure fills a shape that is no band; draw the outline only.")
        edges = np.sort([y, y[::-1]], axis=0)
        rows += [np.vstack([x, edges])[:, : x.size // 2], np.full((3, 1), np.nan)]
    x, lower, upper = np.hstack(rows or [np.full((3, 1), np.nan)])
    line = np.full(x.size, np.nan)
    return replace(curve, x=x, y=line, band=(lower, upper), hover=False, region=opacity > 0.5)


def _curves(traces: Sequence[Any], rows: _Places, columns: _Places) -> Iterator[Curve]:
    spare = cycle((BLUE, *PINS))
    for place, trace in enumerate(traces):
        mode, opacity = trace.mode or "lines", trace.opacity or 1
        if mode == "text":  # the labels of markers, which the chart sets out for itself
            continue
        curve = Curve(
            f"trace{place}",
            _text(trace.legendgroup or trace.name) or f"Curve {place + 1}",
            *_points(trace),
            _colour(trace.fillcolor, trace.line.color, trace.marker.color, next(spare)),
            rows.of(trace.yaxis),
            width=trace.line.width or 1.8,
            dash=_dash(trace.line),
            legend=trace.showlegend is not False,
            hover=trace.hoverinfo != "skip",
            facet=columns.of(trace.xaxis),
        )
        if trace.fill == "toself":
            yield _band(curve, opacity)
        elif "lines" in mode:
            yield replace(curve, opacity=opacity)
        elif isinstance(trace.text, tuple):
            yield replace(curve, style="marker", labels=[_text(str(t)) for t in trace.text])
        else:
            size = trace.marker.size if isinstance(trace.marker.size, int | float) else 6
            yield replace(curve, style="dots", width=size / 2, opacity=opacity)


def _guides(shapes: Sequence[Any], rows: _Places, columns: _Places) -> Iterator[Guide]:
    for shape in shapes:
        free = [ref == "paper" or "domain" in (ref or "") for ref in (shape.xref, shape.yref)]
        if shape.type not in ("line", "rect") or sum(free) != 1:
            raise InputError("Its figure has a shape that does not cross it; use a trace for that.")
        start, end = (shape.y0, shape.y1) if free[0] else (shape.x0, shape.x1)
        fill = re.match(r"rgba?\((\d+), ?(\d+), ?(\d+)", shape.fillcolor or "")
        shade = "#" + bytes(map(int, fill.groups())).hex() if fill else NEUTRAL
        yield Guide(
            "y" if free[0] else "x",
            float(start),
            _text(shape.label.text),
            None if shape.type == "line" else float(end),
            rows.of(shape.yref),
            _colour(shape.line.color, NEUTRAL) if shape.type == "line" else shade,
            _dash(shape.line),
            columns.of(shape.xref),
        )


def _heat(shading: Any, contours: Sequence[Any]) -> Heat:
    x, y, z = (np.asarray(shading[part], dtype=float) for part in "xyz")
    colours = [colour for _, colour in shading.colorscale]
    heat = Heat(_text(shading.name), x, y, z, (shading.zmin, shading.zmax), colours)
    if contours:  # the shading is then of the logarithm
        levels = [trace.contours.start for trace in contours]
        span = np.exp(shading.zmin), np.exp(shading.zmax)
        return replace(heat, z=np.exp(z), span=span, contours=levels)
    if shading.text is None:
        return heat
    texts, hints = (
        [[_text(cell, "\n") for cell in row] for row in shading[part]]
        for part in ("text", "hovertext")
    )
    # A table's figure has the shades of its cells, and their values only as they are written.
    values = np.array([[_written(cell) for cell in row] for row in texts])
    return replace(heat, z=values, texts=texts, hints=hints, shades=z)


def _written(cell: str) -> float:
    try:
        return parse_number(cell.removesuffix("%")) / (100 if cell.endswith("%") else 1)
    except ValueError:
        return np.nan


def chart_of(figure: Any) -> tuple[Chart, str]:
    """The chart, and the figure's subtitle. Only the library's own heat maps are taken."""
    layout, traces = figure.layout, figure.data
    maps = [t for t in traces if re.fullmatch(r"heat|contour\d+", t.uid or "")]
    lines = [t for t in traces if t.type in ("scatter", "scattergl")]
    if not traces:
        raise InputError("Its figure is empty; add a line or dots to it.")
    if others := [t.type for t in traces if not any(t is known for known in (*maps, *lines))]:
        raise InputError(f"Its figure has a trace of type {quoted(others[0])}; draw lines or dots.")
    rows, columns = _Places(layout, "y", traces), _Places(layout, "x", traces)
    curves = list(_curves(lines, rows, columns))
    notes = {y: [_text(a.text) for a in layout.annotations if a.y == y] for y in (0, 1)}
    count = len(columns.domains)
    # The figure of a table leaves out the names of its axes, which its chart needs.
    across, down = ("Column", "Row") if maps else (" ".join(notes[0]), "")
    heights = [(c.panel, y) for c in curves for y in (c.y, *(c.band or ()))]
    chart = Chart(
        columns.axis(None, [curve.x for curve in curves], across),
        [
            rows.axis(row, [y for panel, y in heights if panel == row], down)
            for row in range(len(rows.domains))
        ],
        curves,
        list(_guides(layout.shapes, rows, columns)),
        _heat(maps[0], maps[1:]) if maps else None,
        [*notes[1], *[""] * count][:count] if count > 1 else (),
    )
    return chart, _text(layout.title.subtitle.text)
