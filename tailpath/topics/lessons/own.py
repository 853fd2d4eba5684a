"""What a lecturer's own function returns, as the scene of a lesson."""

import traceback
from collections.abc import Mapping
from functools import partial
from numbers import Integral, Real
from string import Template
from typing import Any

import plotly.graph_objects as go

from evtcore.errors import InputError, quoted
from evtcore.parameters import signed
from evtcore.paths import EstimatorPath
from evtcore.plotting import render
from evtcore.plotting.chart import Chart
from evtcore.plotting.results.paths import paths_chart
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import number
from tailpath.state.own_lessons import OwnLesson
from tailpath.state.view import View
from tailpath.topics.lessons import own_code
from tailpath.topics.lessons.from_figure import chart_of
from tailpath.topics.lessons.showing import Showing, value


def show(own: OwnLesson, view: View) -> Showing:
    """Whatever goes wrong in the lesson is an InputError that names it and the cause."""
    given = {argument: value(view, control) for argument, control in own.controls.items()}
    given |= {"seed": view.settings.lesson_seed} if own.seeded else {}
    try:
        return _showing(own, given)
    except (Exception, SystemExit) as error:
        at = ", ".join(f"{argument} = {signed(x, '.12g')}" for argument, x in given.items())
        raise InputError(
            f"The lesson {quoted(own.name)} could not be drawn{at and ' at '}{at}. "
            f"{_cause(own, error)}"
        ) from error


def _cause(own: OwnLesson, error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    steps = traceback.walk_tb(error.__traceback__)
    module = own.function.__module__
    lines = [line for frame, line in steps if frame.f_globals.get("__name__") == module]
    what = traceback.format_exception_only(error)[0].strip()
    where = f" in line {lines[-1]} of its file" if lines else ""
    return f"It raised {quoted(what, 200)}{where}; correct the function, or narrow its sliders."


def _showing(own: OwnLesson, given: Mapping[str, float]) -> Showing:
    match own(**given):
        case (result, Mapping() as numbers):
            paired = True
        case result:
            paired, numbers = False, {}
    chart, reading, figure = _drawn(result)
    render.figure(chart)  # so that a chart that cannot be drawn fails here, under the lesson's name
    readouts = [_readout(name, found) for name, found in numbers.items()]
    known = {**given, **numbers}
    for line in own.formula:
        if absent := [name for name in Template(line).get_identifiers() if name not in known]:
            raise InputError(
                f"Its formula needs {quoted(absent[0])}; return that number in a dict, after what "
                "is drawn."
            )
    code = partial(own_code.script, own, given, paired, figure)
    return Showing(Scene(chart, reading, readouts, code=code), known, {})


def _drawn(result: Any) -> tuple[Chart, str, str]:
    """The chart, the note below it, and the expression that draws `result` in a notebook."""
    if isinstance(result, go.Figure):
        return *chart_of(result), "result"
    if isinstance(result, EstimatorPath | list | tuple):
        chart, _, note = paths_chart([result], None, None, None, None)
        return chart, note, "evt.plot(result)"
    if type(result).__module__.startswith("evtcore.") and hasattr(result, "plot"):
        return *chart_of(result.plot()), "result.plot()"
    what = "nothing" if result is None else f"a value of type {quoted(type(result).__name__)}"
    raise InputError(
        f"It returned {what}; return a path, a list of paths, another result that has a plot, or "
        "a Plotly figure."
    )


def _readout(name: object, found: object) -> Readout:
    if not isinstance(name, str) or not isinstance(found, Real):
        raise InputError(
            f"It returned {quoted(found)} as {quoted(name)}; give one number for each name."
        )
    shown = signed(int(found), ",") if isinstance(found, Integral) else number(float(found))
    return Readout(name.replace("_", " "), shown)
