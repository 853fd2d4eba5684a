"""A user's file of estimators, parents and lessons, which only the command line can name.

`settings.py` reads the tables of these when it is imported, so plugins are loaded before that.
"""

import inspect
import re
import runpy
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from evtcore import InputError
from evtcore.errors import quoted
from evtcore.estimators.own import OwnGamma
from evtcore.estimators.registry import ESTIMATORS
from evtcore.own import OwnFunction, declaration, is_function
from evtcore.parents import PARENTS, named
from evtcore.parents.base import Parent
from evtcore.rho.functions import RHO_FUNCTIONS
from evtcore.rho.presets import PRESETS
from tailpath.state import own_lessons

# For the name of each estimator and parent from a plugin, an expression that fetches it.
FETCHED_BY: dict[str, str] = {}


def load(file: str) -> str:
    """Run the file, put what it defines into the tables, and say what that was."""
    path, added = Path(file).expanduser(), []
    try:
        seen = {id(own.function) for own in RHO_FUNCTIONS.values()}
        for variable, thing in _run(path).items():
            if not variable.startswith("_") and id(thing) not in seen:
                seen.add(id(thing))
                added += _add(thing, variable, path)
        if not added:
            raise InputError(
                "it has nothing to add; define a function f(descending, k), a parent or a lesson "
                "at its top level."
            )
    except InputError as error:
        raise InputError(f"The plugin {quoted(file, 200)} was not loaded: {error}") from None
    return f"{path.name} adds {', '.join(added)}."


def _run(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError("there is no such file; check its path.")
    sys.path.append(str(path.absolute().parent))  # so that it can import its neighbours
    try:
        return runpy.run_path(str(path.absolute()), run_name="tailpath_plugin")
    except (Exception, SystemExit) as error:
        steps = traceback.extract_tb(error.__traceback__)
        lines = [step.lineno for step in steps if step.filename == str(path.absolute())]
        where = f"line {lines[-1]}" if lines else "it"
        raise InputError(f"{where} raised {type(error).__name__}: {quoted(error, 300)}.") from None


def _is_estimator(thing: Any) -> bool:
    if declaration(thing).target:
        return True
    try:
        return is_function(thing) and [*inspect.signature(thing).parameters][:2] == _ARGUMENTS
    except (TypeError, ValueError):  # a function of NumPy's may have no signature
        return False


_ARGUMENTS = ["descending", "k"]


def _add(thing: Any, variable: str, path: Path) -> list[str]:
    if isinstance(thing, own_lessons.OwnLesson):
        own_lessons.add(thing)
        return [f"the lesson {thing.name}"]
    if not isinstance(thing, Parent) and not _is_estimator(thing):
        return []
    name = variable.lower()
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise InputError(f"{quoted(variable)} cannot go in a link; name it with a to z, 0 to 9, _.")
    taken = PARENTS if isinstance(thing, Parent) else (*ESTIMATORS, *RHO_FUNCTIONS, *PRESETS, "rho")
    if name in (*taken, *FETCHED_BY):
        raise InputError(f"the name {quoted(name)} is taken; rename it, or start it with _.")
    FETCHED_BY[name] = f"runpy.run_path({path.name!r})[{variable!r}]"
    if isinstance(thing, Parent):
        PARENTS[name] = named(thing, name)
        return [f"the parent {name}"]
    target = declaration(thing).target or "gamma"
    own = replace(OwnFunction.of(thing, target), name=name, forgiving=True)
    if target == "rho":
        RHO_FUNCTIONS[name] = own
    else:
        ESTIMATORS[name] = OwnGamma(own)
    return [f"the estimator {name} of {'ρ' if target == 'rho' else 'γ'}"]
