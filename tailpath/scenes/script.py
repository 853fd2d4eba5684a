"""A whole script, from a chart and the lines that compute its numbers.

Those lines fill the list `curves` with (name, x, y, …), where any further rows are drawn thin, as
the ends of a band are. On a chart of several panels each entry starts with its row, and with facets
with its row and column. The lines of a map set `heat` to (x, y, z).
"""

from collections.abc import Iterable, Iterator
from textwrap import dedent

from evtcore import __version__
from evtcore.plotting.chart import Axis, Chart, Curve
from evtcore.plotting.theme import SEQUENTIAL

_INTERNAL = f"# Internal to evtcore {__version__}; a later release may move these."


def script(chart: Chart, parts: Iterable[str]) -> str:
    lines = [line for part in parts for line in dedent(part).strip("\n").split("\n")]
    imports = sorted({line for line in lines if line.startswith("from ")})
    internal = [line for line in imports if line.startswith("from evtcore")]
    is_map = chart.heat is not None or any(curve.region for curve in chart.curves)
    blocks = [
        [line for line in imports if line.startswith("from contextlib")],
        [
            "import numpy as np",
            "from plotly.subplots import make_subplots",
            *(line for line in imports if line.startswith("from scipy")),
        ],
        ["import evtcore as evt"],
        [_INTERNAL, *internal] if internal else [],
        [line for line in lines if line not in imports],
        [*(_map(chart) if is_map else _curves(chart)), *_axes(chart), "figure.show()"],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _look(curve: Curve) -> dict[str, str]:
    # A line would join the two sides of a pole of ρ̂.
    if curve.style != "line" or (curve.path and curve.path.target == "rho"):
        return {"mode": "markers", "marker_color": curve.colour}
    return {"mode": "lines", "line_color": curve.colour, "line_dash": curve.dash}


def _curves(chart: Chart) -> Iterator[str]:
    rows, columns = len(chart.panels), len(chart.facets)
    place = ["row", "col"] if columns else ["row"] * (rows > 1)
    cell = {0: "", 1: ", row=row, col=1", 2: ", row=row, col=col"}[len(place)]
    grid = f"{rows}, {columns or 1}, shared_xaxes=True" * bool(place)
    titles = f", column_titles={list(chart.facets)!r}" * bool(columns)
    yield "looks = {"
    for name, look in {c.name: _look(c) for c in chart.curves if c.style != "marker"}.items():
        yield f"    {name!r}: {look},"
    yield "}"
    yield f"figure = make_subplots({grid}{titles})"
    yield f"for {', '.join([*place, 'name'])}, x, *ys in curves:"
    yield "    for i, y in enumerate(ys):"
    yield "        new = all(trace.name != name for trace in figure.data)"
    yield "        style = dict(looks[name], line_width=0.5 if i else 2, marker_size=4)"
    yield f"        figure.add_scatter(x=x, y=y, name=name, showlegend=new{cell}, **style)"
    for guide in chart.guides:
        if guide.axis == "y" and guide.label.startswith("true") and guide.start == guide.start:
            row = f", row={guide.panel + 1}" * (rows > 1)
            yield f"figure.add_hline({guide.start:.6g}, line_dash='dash', line_width=1{row})"


def _map(chart: Chart) -> Iterator[str]:
    heat, regions = chart.heat, dict.fromkeys(c.colour for c in chart.curves if c.region)
    colours = list(heat.colours if heat else regions or SEQUENTIAL)
    shades = f"zmin={heat.span[0]:.3g}, zmax={heat.span[1]:.3g}, " if heat else ""
    yield "x, y, z = heat"
    yield "figure = make_subplots()"
    yield f"figure.add_heatmap(x=x, y=y, z=z, {shades}colorscale={colours})"


def _arguments(axis: Axis) -> str:
    ends = [float(f"{end:.6g}") for end in axis.span]
    reach = f"type='log', range=np.log10({ends})" if axis.log else f"range={ends}"
    ticks = axis.ticks and f", tickvals={list(axis.ticks)}, ticktext={list(axis.ticks.values())}"
    return reach + (ticks or "")


def _axes(chart: Chart) -> Iterator[str]:
    rows = len(chart.panels)
    if rows == 1:
        yield f"figure.update_xaxes(title={chart.x.title!r}, {_arguments(chart.x)})"
    else:
        yield f"figure.update_xaxes({_arguments(chart.x)})"
        yield f"figure.update_xaxes(title={chart.x.title!r}, row={rows})"
    for row, panel in enumerate(chart.panels, 1):
        where = f", row={row}" * (rows > 1)
        yield f"figure.update_yaxes(title={panel.title!r}, {_arguments(panel)}{where})"
