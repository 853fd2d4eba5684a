"""A chart as a Plotly figure.

The figure is a plain dictionary, which `plotly.graph_objects.Figure` accepts. Building and
checking that object would cost more than the estimates in it.
"""

import html
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from evtcore.arrays import Floats
from evtcore.plotting.chart import Axis, Chart, Curve, Guide, Heat, Numbers
from evtcore.plotting.theme import AXIS, INK, LAYOUT, NEUTRAL

Spec = dict[str, Any]

_PANEL_GAP = 0.05
_FACET_GAP = 0.045
_ROOMY_COLUMNS = 10
_LABEL_ROW = 0.052  # of a panel's height


def figure(chart: Chart) -> Spec:
    named: set[str] = set()
    bands = [_band(curve, chart, named) for curve in chart.curves if curve.band is not None]
    lines = [trace for c in chart.curves if not c.region for trace in _traces(c, named)]
    labels = [_labels(curve, chart) for curve in chart.curves if curve.labels]
    layout = {
        **LAYOUT,
        "margin": {**LAYOUT["margin"], "t": 28 if named else 8},
        "showlegend": bool(named),
        "hovermode": "closest" if chart.heat or chart.facets else "x unified",
        "shapes": [
            _shape(guide, chart, facet)
            for guide in filter(is_drawn, chart.guides)
            for facet in range(len(chart.facets) or 1)
            if guide.facet in (None, facet)
        ],
        "meta": {"caveat": " ".join(chart.caveats)},
        **_across(chart),
    }
    if chart.facets:
        layout["margin"]["t"] += 22
        layout["legend"] = {**LAYOUT["legend"], "y": 1, "yref": "container", "yanchor": "top"}
    total = sum(panel.share for panel in chart.panels)
    steps = 2.6 if len(chart.panels) < 4 else 1.5  # a low panel has no room for 1, 2, 5
    room, top = 1 - _PANEL_GAP * (len(chart.panels) - 1), 1.0
    for index, panel in enumerate(chart.panels):
        bottom = max(top - room * panel.share / total, 0.0)
        layout[axis_names(0, index)[1]] = {**_axis(panel, steps), "domain": [bottom, top]}
        top = bottom - _PANEL_GAP
    if chart.heat and chart.heat.texts:
        layout["xaxis"] |= _headings(chart.x, ()) | {"side": "top"}
        layout["xaxis"]["tickfont"] = {"size": 12 if chart.heat.x.size <= _ROOMY_COLUMNS else 10}
        layout["yaxis"] |= _headings(chart.panels[0], chart.heat.stressed)
        layout["margin"]["b"] = 6
    traces = [*_map(chart), *bands, *lines, *labels]
    return {"data": [{**t, "uid": trace_id(t["uid"])} for t in traces], "layout": layout}


def trace_id(key: str) -> str:
    """A key is any text, but Plotly puts the id of a trace in CSS selectors."""
    return re.sub(r"[^\w-]", lambda found: f"_{ord(found[0]):x}_", key, flags=re.ASCII)


def _across(chart: Chart) -> Spec:
    """The x axis, or one for each facet with its title above and one name below them all."""
    axis = {**_axis(chart.x, 2.1), "showline": True, "anchor": _y(len(chart.panels) - 1)}
    if not chart.facets:
        return {"xaxis": axis}
    width = (1 + _FACET_GAP) / len(chart.facets) - _FACET_GAP
    words = {"xref": "paper", "yref": "paper", "xanchor": "center", "showarrow": False}
    name = {**words, "text": axis.pop("title")["text"], "x": 0.5, "y": 0, "yshift": -42}
    spec: Spec = {"annotations": [{**name, "yanchor": "bottom"}]}
    for facet, title in enumerate(chart.facets):
        left = facet * (width + _FACET_GAP)
        domain = [left, min(left + width, 1)]
        spec[axis_names(facet, 0)[0]] = {**axis, "domain": domain, "tickangle": 0}
        above = {"x": left + width / 2, "y": 1, "yanchor": "bottom"}
        spec["annotations"].append({**words, **above, "text": f"<b>{as_text(title)}</b>"})
    return spec


def as_text(text: str) -> str:
    """Plotly reads tags in titles and names, and a title can be the name of a user's column."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def _lines(text: str) -> str:
    return as_text(text).replace("\n", "<br>")


def _headings(axis: Axis, stressed: Sequence[float]) -> Spec:
    """The axis of a table, which has names in place of a scale."""
    names = [
        f"<b>{_lines(name)}</b>" if at in stressed else _lines(name)
        for at, name in (axis.ticks or {}).items()
    ]
    bare = {"showgrid": False, "showline": False, "fixedrange": True, "title": {"text": ""}}
    return {**bare, "ticktext": names, "ticks": "", "tickangle": 0}


def _x(facet: int) -> str:
    return f"x{facet + 1}" if facet else "x"


def _y(panel: int) -> str:
    return f"y{panel + 1}" if panel else "y"


def axis_names(facet: int, panel: int) -> tuple[str, str]:
    """The keys of a panel's two axes in the layout."""
    return _x(facet).replace("x", "xaxis"), _y(panel).replace("y", "yaxis")


def _axis(axis: Axis, decades_with_steps: float) -> Spec:
    spec = {
        **AXIS,
        "title": {"text": as_text(axis.title), "standoff": 8, "font": {"size": 13}},
        "type": "log" if axis.log else "linear",
        "range": [math.log10(end) if axis.log else float(end) for end in axis.span],
        "hoverformat": ",.6~r",
    }
    if axis.ticks is not None:
        spec |= {"tickvals": list(axis.ticks), "ticktext": list(axis.ticks.values())}
    elif axis.log:
        decades = abs(spec["range"][1] - spec["range"][0])
        spec["minorloglabels"] = "complete"
        if min(axis.span) > 1e-5 and max(axis.span) < 1e8:
            spec["tickformat"] = ",.10~g"
        if 0.8 < decades < 7:
            spec["dtick"] = "D2" if decades < decades_with_steps else 1
    elif 1e5 < max(axis.span) < 1e8:
        spec["tickformat"] = ",.10~g"
    return spec


def _listed(curve: Curve, named: set[str]) -> bool:
    """Whether this curve is the one that stands for its name in the legend."""
    listed = curve.legend and curve.name not in named
    if listed:
        named.add(curve.name)
    return listed


def _traces(curve: Curve, named: set[str]) -> Iterator[Spec]:
    trace = {
        "type": "scatter",
        "uid": curve.key,
        "name": as_text(curve.name),
        "legendgroup": as_text(curve.name),
        "showlegend": _listed(curve, named),
        "x": curve.x,
        "y": curve.y,
        "xaxis": _x(curve.facet),
        "yaxis": _y(curve.panel),
        "opacity": curve.opacity,
        **({"hovertemplate": "%{y:,.4~r}"} if curve.hover else {"hoverinfo": "skip"}),
    }
    if curve.style != "line":
        size = 9 if curve.style == "marker" else 2 * curve.width
        trace |= {"mode": "markers", "marker": {"color": curve.colour, "size": size}}
        if curve.labels:
            trace |= {"text": list(map(as_text, curve.labels)), "hoverinfo": "text"}
            trace["marker"] = {"color": curve.colour, "size": 8, "symbol": "diamond"}
        yield trace
        return
    if curve.quiet is not None:
        yield {
            **trace,
            "uid": f"{curve.key}-quiet",
            "showlegend": False,
            "y": np.where(curve.quiet, curve.y, np.nan),
            "mode": "markers",
            "marker": {"color": curve.colour, "size": 3},
            "opacity": 0.5 * curve.opacity,
        }
        trace["y"] = np.where(curve.quiet, np.nan, curve.y)
    line = {"color": curve.colour, "width": curve.width, "dash": curve.dash}
    yield {**trace, "mode": "lines", "line": line}


def _shares(axis: Axis, values: Numbers) -> Floats:
    """How far along the axis each value lies, from 0 to 1."""
    scale = np.log if axis.log else np.asarray
    with np.errstate(all="ignore"):
        low, high = scale(axis.span)
        return np.asarray((scale(values) - low) / (high - low), dtype=float)


def _labels(curve: Curve, chart: Chart) -> Spec:
    """Each marker's label on a row of its own, so that none overlap at any width.

    The rows lie along the edge further from the markers, and a thin line leads to each. They
    form stairs that descend away from the words, which the lines therefore miss.
    """
    axis = chart.panels[curve.panel]
    across, up = _shares(chart.x, curve.x), _shares(axis, curve.y)
    shown = np.flatnonzero((across >= 0) & (across <= 1) & np.isfinite(up))
    rightward = across < 0.25
    shown = shown[np.argsort(np.where(rightward, -across, across)[shown], kind="stable")]
    rows = _LABEL_ROW * (np.arange(shown.size, 0, -1) - 0.3)
    if shown.size and np.median(up[shown]) < 0.4:
        rows = 1 - _LABEL_ROW - rows  # the top row is for the labels of guides
    low, high = axis.span
    ends = low * (high / low) ** rows if axis.log else low + (high - low) * rows
    rise = curve.y[shown] - ends
    reach = {"array": rise.clip(min=0).tolist(), "arrayminus": (-rise).clip(min=0).tolist()}
    return {
        "type": "scatter",
        "uid": f"{curve.key}-labels",
        "name": as_text(curve.name),
        "legendgroup": as_text(curve.name),
        "showlegend": False,
        "x": curve.x[shown],
        "y": ends,
        "xaxis": _x(curve.facet),
        "yaxis": _y(curve.panel),
        "mode": "text",
        "error_y": {**reach, "symmetric": False, "color": NEUTRAL, "thickness": 0.7, "width": 0},
        "text": [f" {as_text(curve.labels[i])} " for i in shown.tolist()],
        "textposition": np.where(rightward[shown], "middle right", "middle left").tolist(),
        "textfont": {"size": 11},
        "hoverinfo": "skip",
    }


def _band(curve: Curve, chart: Chart, named: set[str]) -> Spec:
    """One closed outline for each unbroken stretch of the band."""
    assert curve.band is not None
    sharing = sum(
        other.band is not None and (other.panel, other.facet) == (curve.panel, curve.facet)
        for other in chart.curves
    )
    lower, upper = curve.band
    drawn = np.isfinite(lower) & np.isfinite(upper) & np.isfinite(curve.x)
    if chart.panels[curve.panel].log:
        drawn &= lower > 0
    edges = np.flatnonzero(np.diff(drawn, prepend=False, append=False))
    xs: list[Floats] = []
    ys: list[Floats] = []
    gap = np.array([np.nan])
    for run in map(slice, edges[::2], edges[1::2]):
        xs += [curve.x[run], curve.x[run][::-1], gap]
        ys += [lower[run], upper[run][::-1], gap]
    return {
        "type": "scatter",
        "uid": f"{curve.key}-band",
        "name": as_text(curve.name) + ", band" * (not curve.region),
        "legendgroup": as_text(curve.name),
        "showlegend": curve.region and _listed(curve, named),
        "xaxis": _x(curve.facet),
        "x": np.concatenate(xs or [gap]),
        "y": np.concatenate(ys or [gap]),
        "yaxis": _y(curve.panel),
        "mode": "none",
        "fill": "toself",
        "fillcolor": curve.colour,
        "opacity": 0.55 if curve.region else 0.14 / math.sqrt(sharing),
        "hoverinfo": "skip",
    }


def is_drawn(guide: Guide) -> bool:
    return math.isfinite(guide.start) and math.isfinite(guide.end or 0)


def _near_the_right(value: float, chart: Chart) -> bool:
    axis, edge = chart.x, 0.5 if chart.facets else 0.96
    scale = math.log if axis.log else float
    left, right = map(scale, axis.span)
    return value > 0 and scale(value) - left > edge * (right - left) > 0


def _crowded_above(guide: Guide, chart: Chart) -> bool:
    """Whether curves would cross a label above a horizontal line more than one below it."""
    scale = np.log if chart.panels[guide.panel].log else np.asarray
    balance = 0
    with np.errstate(all="ignore"):
        low, high = scale(chart.panels[guide.panel].span)
        if (scale(guide.start) - low) / (high - low) > 0.92:
            return True  # there is no room
        for curve in chart.curves:
            if curve.panel == guide.panel and curve.style == "line":
                ending = curve.y[-max(curve.y.size // 10, 1) :]
                height = (scale(ending) - scale(guide.start)) / (high - low)
                balance += np.sign(height[abs(height) < 0.08]).sum()
    return balance > 0


def _shape(guide: Guide, chart: Chart, facet: int) -> Spec:
    start, end = float(guide.start), float(guide.start if guide.end is None else guide.end)
    if guide.axis == "x":
        place = {"xref": _x(facet), "yref": "paper", "x0": start, "x1": end, "y0": 0, "y1": 1}
        side = "right" if _near_the_right(start, chart) else "left"
        label = {"textposition": "end", "xanchor": side, "yanchor": "top"}
    else:
        across = f"{_x(facet)} domain"
        place = {"xref": across, "yref": _y(guide.panel), "x0": 0, "x1": 1, "y0": start, "y1": end}
        side = "top" if guide.label and _crowded_above(guide, chart) else "bottom"
        label = {"textposition": "end", "xanchor": "right", "yanchor": side}
    if guide.end is None:
        kind = {"type": "line", "line": {"color": guide.colour, "width": 1.2, "dash": guide.dash}}
        if guide.axis == "y" and not guide.label:
            kind["layer"] = "below"  # a curve that lies on it must show
    else:
        fill = f"rgba({','.join(str(byte) for byte in bytes.fromhex(guide.colour[1:]))},0.14)"
        kind = {"type": "rect", "line": {"width": 0}, "fillcolor": fill, "layer": "below"}
        label = {"textposition": "middle center" if guide.axis == "x" else "top left"}
    angle = -90 if guide.axis == "x" and guide.end is not None else 0
    words = {"text": as_text(guide.label), "textangle": angle, "font": {"size": 12}, "padding": 4}
    return {"opacity": 1, **place, **kind, "label": {**label, **words}}


def _map(chart: Chart) -> Iterator[Spec]:
    if (heat := chart.heat) is None:
        return
    shading = _shading(chart, heat)
    if heat.texts:
        texts, hints = ([[*map(_lines, row)] for row in rows] for rows in (heat.texts, heat.hints))
        yield {
            **shading,
            **{"z": heat.shades, "showscale": False, "xgap": 2, "ygap": 2},
            **{"text": texts, "texttemplate": "%{text}", "textfont": {"size": 12, "color": INK}},
            **{"hovertext": hints, "hovertemplate": "%{hovertext}<extra></extra>"},
        }
        return
    if not heat.contours:
        yield shading
        return
    z = np.clip(heat.z, 1e-6, 1e6)
    low, high = np.log(heat.span)
    quiet = {"showscale": False, "hoverinfo": "skip", "hovertemplate": None}
    yield {**shading, **quiet, "z": np.log(z), "zmin": low, "zmax": high, "zsmooth": "best"}
    for index, contour in enumerate(heat.contours):
        labels = {"showlabels": True, "labelfont": {"size": 12, "color": INK}}
        yield {
            **{key: shading[key] for key in ("name", "x", "y", "hoverongaps", "hovertemplate")},
            **(quiet if index else {"showscale": False}),
            "type": "contour",
            "uid": f"contour{index}",
            "z": z,
            "showlegend": False,
            "contours": {"start": contour, "end": contour, "size": 1, "coloring": "none", **labels},
            "line": {"color": INK, "width": 1.6 if contour == 1 else 0.7},
        }


def _shading(chart: Chart, heat: Heat) -> Spec:
    stops = np.linspace(0, 1, len(heat.colours)).tolist()
    x, y, z = (
        as_text(title.split()[-1]) for title in (chart.x.title, chart.panels[0].title, heat.name)
    )
    return {
        "type": "heatmap",
        "uid": "heat",
        "name": as_text(heat.name),
        "x": heat.x,
        "y": heat.y,
        "z": heat.z,
        "zmin": heat.span[0],
        "zmax": heat.span[1],
        "colorscale": [list(stop) for stop in zip(stops, heat.colours, strict=True)],
        "colorbar": {
            "title": {"text": as_text(heat.name), "side": "right"},
            "thickness": 10,
            "outlinewidth": 0,
        },
        "hoverongaps": False,
        "hovertemplate": f"{x} = %{{x:,.6~r}}, {y} = %{{y:.2f}}<br>{z} = %{{z:.3f}}<extra></extra>",
    }
