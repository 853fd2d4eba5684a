"""The script under a chart, and Python for what many need: a call, a sample, a grid."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import fields
from textwrap import dedent, indent

from evtcore import RhoEstimator
from evtcore.estimators import PORT
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.own import OwnGamma
from evtcore.own import OwnFunction
from evtcore.parents.base import Parent
from evtcore.parents.derived import Named
from evtcore.plotting.paths import Line
from evtcore.rho.functions import RHO_FUNCTIONS
from tailpath.scenes.scene import Scene
from tailpath.state.plugins import FETCHED_BY
from tailpath.state.samples import Upload, run_length
from tailpath.state.view import View

Lines = Iterator[str]

_EVERY_K = 10_000  # up to this n, a script asks for whole paths
_IMPORTS = {
    "runpy.": "import runpy",
    "partial(": "from functools import partial",
    "np.": "import numpy as np",
    "make_subplots(": "from plotly.subplots import make_subplots",
    "stats.": "from scipy import stats",
}
_REMEDIES = {"limit": "with_limit", "peaks": "cluster_peaks"}
_REMEDIES |= {"left": "left_tail", "absolute": "both_tails"}


class Code(str):
    """Text that is Python already, and so is not put in quotes."""


SAMPLE, K = Code("sample"), Code("k")


def with_imports(parts: Iterable[str]) -> str:
    body = "\n".join(dedent(part).strip("\n").rstrip() for part in parts if part)
    needed = "".join(f"{line}\n" for use, line in _IMPORTS.items() if use in body)
    return f"{needed}\nimport evtcore as evt\n\n{body}\n".lstrip()


def script(scene: Scene) -> str:
    """Lines that draw with plain Plotly, and set no `figure`, get one with the chart's axes."""
    parts, chart = list(scene.code()), scene.chart
    if not any("figure = " in part for part in parts):
        grid = len(chart.panels), len(chart.facets) or 1
        axes = {"x": chart.x, "y": chart.panels[0]}
        titles = {"x_title": chart.x.title, "row_titles": [y.title for y in chart.panels]}
        logs = [f"figure.update_{n}axes(type='log')" * a.log for n, a in axes.items()]
        start = call("figure = make_subplots", *grid, **titles, column_titles=chart.facets or None)
        parts = [start, *logs, *parts]
    elif chart.numbers:
        parts.append("print(figure.layout.meta)  # the numbers that the chart marks")
    return with_imports([*parts, "figure.show()" * ("figure.show()" not in parts[-1])])


def _bracketed(opening: str, items: list[str], closing: str) -> Code:
    inside = ", ".join(items)
    if len(opening + inside) > 80 or "\n" in inside:
        each = len(inside) > 90 or "\n" in inside
        inside = "\n" + indent(",\n".join(items) + "," if each else inside, "    ") + "\n"
    return Code(opening + inside + closing)


def call(name: str, /, *values: object, **options: object) -> Code:
    """A call of `name`, without the options that are None."""
    named = [f"{key}={as_code(value)}" for key, value in options.items() if value is not None]
    return _bracketed(f"{name}(", [*map(as_code, values), *named], ")")


def as_code(thing: object) -> str:
    match thing:
        case dict():
            return _bracketed("{", [f"{key!r}: {as_code(v)}" for key, v in thing.items()], "}")
        case list():
            return _bracketed("[", list(map(as_code, thing)), "]")
        case int() if type(thing) is int:
            return f"{thing:_}"
        case math.inf:
            return "np.inf"
        case Parent():
            return _parent_code(thing)
        case RhoEstimator(sliders=sliders) if sliders:
            linked = sliders._asdict() | ({} if thing.alpha else {"alpha": None})
            return call(f"evt.RhoEstimator.{thing.family}", **linked)
        case RhoEstimator():
            return f"evt.{thing!r}"
        case OwnGamma():
            return as_code(thing.own)
        case OwnFunction(name=name):
            if name not in FETCHED_BY and thing == RHO_FUNCTIONS[name]:
                return repr(name)
            function = Code(FETCHED_BY.get(name, f"evt.{name}"))
            return call("partial", function, **thing.values) if thing.values else function
        case GammaEstimator():
            given = {field.name: getattr(thing, field.name) for field in fields(thing)}
            return call(f"evt.estimators.{type(thing).__name__}", **given)
    return thing if isinstance(thing, Code) else repr(thing)


def _parent_code(parent: Parent) -> str:
    if isinstance(parent, Named):
        return FETCHED_BY[parent.name]
    given = {field.name: getattr(parent, field.name) for field in fields(parent)}
    parts = [given.pop(name) for name in [*given] if isinstance(given[name], Parent)]
    return call(f"evt.parents.{type(parent).__name__}", *parts, **given)


def ks(first: int, last: int, points: int, log_share: float = 0.5) -> Code:
    """An expression for the values of `evtcore.k_grid.spread`."""
    if last - first < points:
        return Code(f"np.arange({first}, {last + 1})")
    in_log = round(points * log_share)
    counts = {"geomspace": in_log, "linspace": points - in_log}
    parts = [f"np.{how}({first}, {last}, {size})" for how, size in counts.items() if size]
    return Code(f"np.unique(np.r_[{', '.join(parts)}].round())")


def reading_call(upload: Upload, **changes: object) -> Code:
    return call("evt.read_sample", upload.path or upload.name, **upload.arguments_with(**changes))


def sample_lines(view: View) -> Lines:
    source, settings = view.source, view.settings
    if source.parent:
        yield f"sample = {as_code(source.parent)}.sample({view.n:_}, seed={source.seed})"
    elif upload := source.upload:
        yield "# Give the path of your file. Save pasted text to a file first." * (not upload.path)
        yield f"sample = {reading_call(upload)}.sample"
    else:
        yield f"sample = evt.Sample.example({settings.example!r})"
    yield from remedy_lines(view)


def remedy_lines(view: View) -> Lines:
    source, settings = view.source, view.settings
    for step in source.steps:
        value = settings[step.setting]
        name = _REMEDIES.get(value if step.setting == "tail" else step.setting, step.setting)
        amount = [] if step.setting in ("tail", "losses") else [value]
        run = run_length(source, settings) if step.setting == "peaks" else None
        yield call(f"sample = evt.remedies.{name}", SAMPLE, *amount, run_length=run)


def sample_plot(view: View, kind: str, **options: object) -> Lines:
    yield from sample_lines(view)
    yield call("figure = sample.plot", kind, **options)


def parent_plot(parent: Parent, kind: str, **options: object) -> Lines:
    yield f"parent = {as_code(parent)}"
    yield call("figure = parent.plot", kind, **options)


def paths(view: View, lines: Sequence[Line], rules: Collection[str] = ()) -> Lines:
    of_rho, thinned = any(line.path.target == "rho" for line in lines), view.sample.n > _EVERY_K
    yield from sample_lines(view)
    yield f"marked = {[view.k, view.k_rho][: 1 + of_rho]}  # k{' and k₁' * of_rho}"
    if thinned:
        yield f"k = np.union1d({ks(1, max(int(x.path.k.max()) for x in lines), 5_000)}, marked)"
    calls = []
    for path in (line.path for line in lines):
        options = {"k": K if thinned else None, "level": None if path.level == 0.95 else path.level}
        options["dependent"] = path.dependent or None
        calls.append(call(f"evt.{path.target}_path", SAMPLE, path.estimator, **options))
    yield f"paths = {as_code(calls)}\nlabels = {as_code([line.name for line in lines])}"
    yield """
        for label, path in zip(labels, paths):
            at = np.isin(path.k, marked)
            print(path.target, label, path.k[at], path.estimate[at], path.lower[at], path.upper[at])
        print('threshold', np.sort(sample.values)[-marked[0] - 1])
        """
    if isinstance(lines[0].path.estimator, PORT):
        yield "print('origin', paths[0].estimator.origin(sample))"
    if rules:
        yield f"for rule in {as_code([*rules])}:\n    print(rule, evt.choose_k(sample, rule).k)"
    if fits := [Code("fit")] * (of_rho and view.rho_fit is not None):
        yield f"fit = evt.fit_rho(sample, {view.level})\nprint(fit.rho)"
    marks = {"k": view.k, "k_rho": view.k_rho if of_rho else None, "axis": view.axis_kind}
    yield call("figure = evt.plot", Code("*paths"), *fits, labels=Code("labels"), **marks)
