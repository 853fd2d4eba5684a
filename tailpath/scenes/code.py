"""Python for what many scripts need: a sample, an estimator, a grid."""

from collections.abc import Iterator, Mapping

import numpy as np

from evtcore import RhoEstimator
from evtcore.parents.base import Parent
from evtcore.plotting.chart import Chart, Curve, Numbers
from evtcore.simulation.stack import Estimator
from tailpath.state.view import View

TOP = "top = np.sort(sample.values)[::-1]"

_TAILS = {"left": "left_tail", "absolute": "both_tails"}


def sample_lines(view: View) -> Iterator[str]:
    source, settings = view.source, view.settings
    if source.parent:
        yield f"parent = {as_code(source.parent)}"
        yield f"sample = parent.sample({view.n:_}, seed={source.seed})"
        return
    if source.upload:
        name = source.upload.path or source.upload.name
        if not source.upload.path:
            yield "# Give the path of your file. Save pasted text to a file first."
        given = {
            key: v
            for key, v in source.upload.reading.arguments.items()
            if v is not None and v not in ((), [])
        }
    else:
        name = f"assets/examples/{settings.example}.csv"
        yield "# The path is from the top of a clone of Tailpath."
        given = {"column": "value", "counts": False, "keep": ["total_row", "missing_code"]}
    arguments = "".join(f"    {key}={value!r},\n" for key, value in given.items())
    yield f"sample = evt.read_sample(\n    {name!r},\n{arguments}).sample"
    for step in source.steps:
        value = settings[step.setting]
        call = {
            "without": f"without(sample, {value!r})",
            "losses": "losses(sample)",
            "tail": f"{_TAILS.get(value)}(sample)",
            "limit": f"with_limit(sample, {value!r})",
            "peaks": f"cluster_peaks(sample, {value!r})",
        }[step.setting]
        yield f"sample = evt.remedies.{call}"


def as_code(thing: Parent | Estimator) -> str:
    if isinstance(thing, Parent):
        return f"evt.parents.{thing!r}"
    if not isinstance(thing, RhoEstimator):
        code, inner = f"evt.estimators.{thing!r}", getattr(thing, "rho", None)
        return (
            code.replace(repr(inner), as_code(inner)) if isinstance(inner, RhoEstimator) else code
        )
    if thing.sliders is None:
        return f"evt.{thing!r}"
    sliders = {
        name: v for name, v in thing.sliders._asdict().items() if name != "alpha" or thing.alpha
    }
    return f"evt.RhoEstimator.{thing.family}({', '.join(f'{n}={v!r}' for n, v in sliders.items())})"


def ks(first: int, last: int, points: int = 5_000, log_share: float = 0.5) -> str:
    """An expression for the levels of `evtcore.k_grid.spread`."""
    if last - first < points:
        return f"np.arange({first:_}, {last + 1:_})"
    in_log = round(points * log_share)
    counts = {"geomspace": in_log, "linspace": points - in_log}
    parts = [f"np.{how}({first:_}, {last:_}, {size:_})" for how, size in counts.items() if size]
    both = f"np.r_[{', '.join(parts)}]" if len(parts) > 1 else parts[0]
    return f"np.unique({both}.round().astype(int))"


def span(how: str, x: Numbers) -> str:
    """The call of "linspace" or "geomspace" that gives x."""
    return f"np.{how}({float(x[0])!r}, {float(x[-1])!r}, {np.size(x)})"


def along_k(view: View, last: int, points: int = 5_000) -> list[str]:
    """Sets the levels `k`, and their places `x` on the view's axis."""
    k = f"k = {ks(1, last, points)}"
    return [k, TOP, "x = top[k]"] if view.axis_kind == "threshold" else [f"x = {k}"]


def by_key(chart: Chart) -> dict[str, Curve]:
    return {curve.key: curve for curve in chart.curves}


def named(name: str, things: Mapping[str, Parent | Estimator]) -> str:
    rows = "".join(f"    {label!r}: {as_code(thing)},\n" for label, thing in things.items())
    return f"{name} = {{\n{rows}}}"


def paths(view: View, chart: Chart) -> Iterator[str]:
    drawn = [(curve, curve.path) for curve in chart.curves if curve.path]
    yield from sample_lines(view)
    yield from along_k(view, max(int(path.k.max()) for _, path in drawn))
    yield "curves = []"
    for curve, path in drawn:
        level = f", level={view.level!r}" * (curve.band is not None)
        yield f"path = evt.{path.target}_path(sample, {as_code(path.estimator)}, k=k{level})"
        row = f"{curve.panel + 1}, " * (len(chart.panels) > 1)
        band = ", path.lower, path.upper" * (curve.band is not None)
        yield f"curves.append(({row}{curve.name!r}, x, path.estimate{band}))"
