"""What a chart shows, as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from evtcore.plotting.chart import Chart


def as_cell(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula. A missing number is an empty cell."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return "" if cell != cell else cell


def _rows(chart: Chart) -> Iterator[dict[str, object]]:
    if heat := chart.heat:
        for (row, column), value in np.ndenumerate(heat.z):
            yield {
                "series": heat.name,
                "x_name": chart.x.title,
                "x": heat.x[column].item(),
                "y_name": chart.panels[0].title,
                "y": heat.y[row].item(),
                "value": float(value),
            }
    for curve in chart.curves:
        if curve.style == "marker":
            continue
        band = dict(zip(("lower", "upper"), curve.band or (), strict=False))
        columns = {"x": curve.x, "y": curve.y, **band, **curve.columns}
        names = {"x_name": chart.x.title, "y_name": chart.panels[curve.panel].title}
        if chart.facets:
            names["facet"] = chart.facets[curve.facet]
        for cells in zip(*(column.tolist() for column in columns.values()), strict=True):
            row = dict(zip(columns, cells, strict=True))
            if row["x"] == row["x"] or curve.columns:  # a NaN in x only parts two lines
                yield {"series": curve.name, **names, **row}


def to_csv(chart: Chart) -> str:
    """One row for each point drawn, at full precision."""
    rows = list(_rows(chart))
    first = ["series", "x_name", "x", "y_name", "y"]
    return rows_to_csv(list(dict.fromkeys([*first, *(name for row in rows for name in row)])), rows)


def rows_to_csv(header: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    cells = ([as_cell(row.get(name, "")) for name in header] for row in rows)
    return lines_to_csv([header, *cells])


def lines_to_csv(lines: Iterable[Iterable[object]]) -> str:
    """Cells are written as they are, so pass any text through `as_cell` first."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(lines)
    return out.getvalue()
