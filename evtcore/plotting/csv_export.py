"""What a chart shows, as CSV."""

import csv
import io
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from evtcore.plotting.chart import Chart, Curve, Guide, Heat
from evtcore.plotting.render import as_text, axis_names, is_drawn

Row = dict[str, Any]
Zoom = Mapping[str, Sequence[float]]

_FIRST = ("series", "x_name", "x", "y_name", "y")
_LAST = ("mark", "label", "caveat")


def as_cell(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula. A missing number is an empty cell."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return "" if cell != cell else cell


class _Window(NamedTuple):
    """The zoomed stretches of one panel of one facet. An axis without a zoom cuts nothing."""

    x: Sequence[float]
    y: Sequence[float]

    @classmethod
    def of(cls, zoom: Zoom, facet: int, panel: int) -> "_Window":
        return cls(*(zoom.get(name, ()) for name in axis_names(facet, panel)))

    def shows(self, row: Row) -> bool:
        heights = (row.get(name, math.nan) for name in ("y", "lower", "upper"))
        return _meets(self.x, [row["x"]]) and _meets(self.y, heights)


def _meets(ends: Sequence[float], values: Iterable[float]) -> bool:
    """Whether the stretch of the values reaches into the zoom. A gap is in any, for its reason."""
    if not ends or not (known := [value for value in values if value == value]):
        return True
    return min(known) <= max(ends) and max(known) >= min(ends)


def _names(chart: Chart, facet: int, panel: int) -> Row:
    names = {"x_name": chart.x.title, "y_name": chart.panels[panel].title}
    return names | ({"facet": chart.facets[facet]} if chart.facets else {})


def _map_rows(chart: Chart, heat: Heat) -> Iterator[Row]:
    names = {"series": heat.name, **_names(chart, 0, 0)}
    for (row, column), value in np.ndenumerate(heat.z):
        x, y = heat.x[column].item(), heat.y[row].item()
        cell = {**names, "x": x, "y": y, "value": float(value)}
        if heat.texts:
            heading = (chart.x.ticks or {})[x].replace("\n", ", ")
            cell |= {"column": heading, "row": (chart.panels[0].ticks or {})[y]}
        yield cell


def _curve_rows(chart: Chart, curve: Curve) -> Iterator[Row]:
    band = dict(zip(("lower", "upper"), curve.band or (), strict=False))
    columns = {"x": curve.x, "y": curve.y, **band, **curve.columns}
    names: Row = {"series": curve.name, **_names(chart, curve.facet, curve.panel)}
    if curve.style == "marker":
        names["mark"] = "point"
        # Picking the rows of a curve's series must give that curve alone.
        if any(other.name == curve.name and other.style != "marker" for other in chart.curves):
            names["series"] = f"{curve.name}, {curve.marks}"
    if curve.labels:
        columns["label"] = np.array(curve.labels)
    alike = (c.key for c in chart.curves if (c.each, c.panel) == (curve.each, curve.panel))
    line = 1 + list(alike).index(curve.key)
    for cells in zip(*(column.tolist() for column in columns.values()), strict=True):
        row = names | dict(zip(columns, cells, strict=True))
        if curve.each:
            row["series"] = f"{curve.each} {line}"
        if curve.style == "marker":
            if math.isfinite(row["x"] + row["y"]):
                yield row
        elif row["x"] == row["x"] or curve.columns:
            yield row
        else:  # a NaN in x only parts two lines
            line += 1


def _guide_rows(chart: Chart, guide: Guide, zoom: Zoom) -> Iterator[Row]:
    ends = {"line": guide.start} if guide.end is None else {"from": guide.start, "to": guide.end}
    series = guide.label or ("Marked line" if guide.end is None else "Marked range")
    other = "y_name" if guide.axis == "x" else "x_name"
    for facet in range(len(chart.facets) or 1):
        zoomed = getattr(_Window.of(zoom, facet, guide.panel), guide.axis)
        if guide.facet in (None, facet) and is_drawn(guide) and _meets(zoomed, ends.values()):
            names = {"series": series, **_names(chart, facet, guide.panel), other: ""}
            yield from ({**names, guide.axis: float(at), "mark": end} for end, at in ends.items())


def _rows(chart: Chart, hidden: Collection[str], zoom: Zoom) -> Iterator[Row]:
    if chart.heat:
        yield from filter(_Window.of(zoom, 0, 0).shows, _map_rows(chart, chart.heat))
    for curve in sorted(chart.curves, key=lambda curve: curve.style == "marker"):
        if as_text(curve.name) not in hidden:
            window = _Window.of(zoom, curve.facet, curve.panel)
            yield from filter(window.shows, _curve_rows(chart, curve))
    if chart.heat and chart.heat.texts:
        return  # the lines of a table only part its columns
    for guide in chart.guides:
        yield from _guide_rows(chart, guide, zoom)


def to_csv(chart: Chart, hidden: Collection[str] = (), zoom: Zoom | None = None) -> str:
    """One row for each point and mark on show, at full precision, each with the caveats.

    `hidden` has the figure's legend groups that are switched off, and `zoom` the ends of its
    zoomed axes, in data units.
    """
    caveat = {"caveat": " ".join(chart.caveats)} if chart.caveats else {}
    # The columns are the whole chart's, so that a zoom or a hidden curve moves none of them.
    whole = list(_rows(chart, (), {}))
    found = dict.fromkeys([*_FIRST, *(name for row in whole for name in row), *caveat])
    header = sorted(found, key=lambda name: _LAST.index(name) if name in _LAST else -1)
    rows = _rows(chart, hidden, zoom or {}) if hidden or zoom else whole
    return rows_to_csv(header, (row | caveat for row in rows))


def rows_to_csv(header: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    cells = ([as_cell(row.get(name, "")) for name in header] for row in rows)
    return lines_to_csv([header, *cells])


def lines_to_csv(lines: Iterable[Iterable[object]]) -> str:
    """Cells are written as they are, so pass any text through `as_cell` first."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(lines)
    return out.getvalue()
