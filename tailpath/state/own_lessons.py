"""A lecturer's own lessons: how one is declared, and how it joins the course.

`settings.py` reads the sliders of the course when it is imported, so lessons are added before that.
"""

import inspect
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from string import Template
from typing import Any

from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter
from tailpath.state.lesson_sliders import CONTROLS, Control


@dataclass(frozen=True, eq=False)
class OwnLesson:
    """A function that `lesson` has marked, which can still be called as before.

    `controls` has its sliders by the names of its arguments, and `seeded` says whether it is
    given the seed of the lessons.
    """

    function: Callable[..., Any]
    name: str
    controls: Mapping[str, Control]
    seeded: bool
    words: Mapping[str, str]
    formula: tuple[str, ...]

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function(*arguments, **keywords)


OWN: dict[str, OwnLesson] = {}


def add(found: OwnLesson) -> None:
    """Put a lesson at the end of the course. Adding the very same one again changes nothing."""
    if OWN.get(found.name) is found:
        return
    if found.name in (*CONTROLS, "index"):  # an exported course opens on index.html
        raise InputError(f"The lesson name {quoted(found.name)} is taken; rename the function.")
    OWN[found.name] = found
    CONTROLS[found.name] = tuple(found.controls.values())


def lesson(
    function: Callable[..., Any] | None = None,
    /,
    *,
    sliders: Mapping[str, Sequence[float]] | None = None,
    title: str = "",
    finding: str = "",
    setup: str = "",
    attempt: str = "",
    notice: str = "",
    formula: str | Sequence[str] = (),
    question: str = "",
    answer: str = "",
) -> Any:
    r"""Make a function a lesson, which ``tailpath --plugin FILE.py`` adds to the course.

    The function is called with the value of each slider as a keyword, and with `seed` if it has an
    argument of that name. It returns what is to be drawn: a path, a list of paths, any other result
    of `evtcore` that has a ``plot``, or a Plotly figure such as ``evt.plot(path, k=k)``. A figure's
    lines, dots, bands, reference lines and axes are redrawn in the dashboard's style. To show
    numbers above the chart, return a pair of that and a dict of the numbers by name.

    Parameters
    ----------
    function : callable
        The function below the decorator. Its name, in lower case, is the lesson's name in links.
    sliders : dict, optional
        For each argument that gets a slider, ``(low, high)`` or ``(low, high, step)``. The slider
        starts at the argument's default. It takes whole numbers if all of these are ints.
    title : str, optional
        The lesson's entry in the menu. By default it is made from the function's name.
    finding : str, optional
        The heading, which should state what the lesson shows. By default it is the title.
    setup : str, optional
        What is drawn, in a sentence or two above the chart.
    attempt, notice : str, optional
        What to try with the sliders, and what to notice then.
    formula : str or list of str, optional
        Lines of LaTeX. ``${name}`` stands for the current value of that slider or returned number.
    question, answer : str, optional
        A question below the chart, and the answer that a click reveals.

    Returns
    -------
    callable
        The lesson. Calling it calls the function, so it can be tried in a notebook.

    Raises
    ------
    InputError
        If a slider does not suit the function's arguments, or if the words are not text.

    Notes
    -----
    All words are shown as plain text. The function runs for every frame of a drag, so keep it
    quick, and draw its samples from `seed`. **Show the code** shows readers the function and
    whatever it uses from its file, without the lesson's words.

    Examples
    --------
    >>> import evtcore as evt
    >>> from tailpath import lesson
    >>> @lesson(
    ...     sliders={"k": (10, 1000), "rho": (-2, -0.25, 0.05)},
    ...     finding="Hill's estimate drifts upwards with k",
    ...     attempt="Move ρ towards 0.",
    ...     formula=r"\hat\gamma(${k})=${estimate}",
    ... )
    ... def drift(seed, k=200, rho=-1.0):
    ...     path = evt.gamma_path(evt.parents.Burr(gamma=0.5, rho=rho).sample(2000, seed=seed))
    ...     return evt.plot(path, k=k), {"estimate": path.estimate[k - 1]}
    >>> figure, numbers = drift(seed=1, k=1000)
    >>> bool(numbers["estimate"] > 0.6)
    True
    """
    words = {"title": title, "finding": finding, "setup": setup, "attempt": attempt}
    words |= {"notice": notice, "question": question, "answer": answer}

    def declare(function: Callable[..., Any]) -> OwnLesson:
        name = _name(function)
        try:
            controls, seeded = _controls(function, name, {} if sliders is None else sliders)
            return OwnLesson(function, name, controls, seeded, _words(name, words), _lines(formula))
        except InputError as error:
            raise InputError(f"In the lesson {quoted(name)}, {error}") from None

    return declare if function is None else declare(function)


def _name(function: object) -> str:
    if not inspect.isfunction(inspect.unwrap(function) if callable(function) else None):
        raise InputError(
            f"lesson was given {quoted(function)}; put it above a function, and give its options "
            "as keywords."
        )
    name = getattr(function, "__name__", "").lower()
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", name):
        raise InputError(
            f"The lesson name {quoted(name)} cannot go in a link; name the function with the "
            "letters a to z, digits, and single underscores between them."
        )
    return name


def _controls(
    function: Callable[..., Any], name: str, sliders: object
) -> tuple[dict[str, Control], bool]:
    """The sliders by argument, and whether the function is to be given the lessons' seed."""
    if not isinstance(sliders, Mapping):
        raise InputError(f"sliders is {quoted(sliders)}; give a dict, as in {{'k': (10, 1000)}}.")
    every = inspect.signature(function).parameters.values()
    named = {a.name: a for a in every if a.kind in (a.POSITIONAL_OR_KEYWORD, a.KEYWORD_ONLY)}
    if unknown := [key for key in sliders if key not in named]:
        raise InputError(
            f"the slider {quoted(unknown[0])} is no keyword of the function; add it there with a "
            "default, or correct the name."
        )
    seeded = "seed" in named and "seed" not in sliders
    for each in every:
        optional = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        if each.default is each.empty and not optional and not (seeded and each.name == "seed"):
            raise InputError(f"the argument {quoted(each.name)} has no default; give it one.")
    controls = {key: _control(name, key, span, named[key].default) for key, span in sliders.items()}
    return controls, seeded


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e15  # type: ignore[operator]


def _control(name: str, argument: str, span: Any, default: Any) -> Control:
    listed = isinstance(span, tuple | list) and len(span) in (2, 3) and all(map(_is_number, span))
    if not listed or span[0] >= span[1] or not all(0 < s <= span[1] - span[0] for s in span[2:]):
        raise InputError(
            f"the slider {quoted(argument)} is {quoted(span)}; give (low, high) or "
            "(low, high, step), with low below high and a step that fits between them."
        )
    whole = all(isinstance(value, Integral) for value in (*span, default))
    plain = int if whole else float
    low, high = plain(span[0]), plain(span[1])
    # No other setting has a dot in its name, so this one cannot collide.
    parameter = Parameter(
        f"{name}.{argument}", _symbol(argument), "", low, high, integer=whole, track=(low, high)
    )
    if not _is_number(default) or not parameter.allows(default):
        raise InputError(
            f"the default of {quoted(argument)} is {quoted(default)}; give {parameter.domain}, or "
            "widen its slider."
        )
    usual = 1 if whole else 10.0 ** math.floor(math.log10((high - low) / 30))
    return Control(parameter, plain(default), plain(span[2]) if span[2:] else usual)


def _symbol(argument: str) -> str:
    """The Greek letter that an argument spells out, or else its name in words."""
    try:
        return unicodedata.lookup(f"GREEK SMALL LETTER {argument.upper()}")
    except KeyError:
        return argument.replace("_", " ")


def _words(name: str, given: Mapping[str, object]) -> dict[str, str]:
    words = {}
    for key, text in given.items():
        if not isinstance(text, str):
            raise InputError(f"{key} is {quoted(text)}; give a string.")
        words[key] = " ".join(text.split())
    if words["answer"] and not words["question"]:
        raise InputError("there is an answer but no question; give the question too.")
    title = words["title"] or name.replace("_", " ").capitalize()
    return words | {"title": title, "finding": words["finding"] or title}


def _lines(formula: object) -> tuple[str, ...]:
    lines = tuple(formula) if isinstance(formula, list | tuple) else (formula,)
    for line in lines:
        if not isinstance(line, str) or not Template(line).is_valid():
            raise InputError(
                f"the formula {quoted(line)} cannot be filled in; give LaTeX with no dollar signs "
                "around it, and write ${name} for a number."
            )
    return tuple(filter(None, lines))
