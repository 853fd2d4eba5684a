"""Numbers and findings, in the words that readouts and readings share."""

import math
from dataclasses import replace

import numpy as np

from evtcore import EstimatorPath
from evtcore.estimators.own import OwnGamma
from evtcore.own import OwnFunction
from evtcore.parameters import Parameter, signed
from evtcore.reasons import Reason
from tailpath.scenes.scene import Readout, Scene
from tailpath.state.view import View


def number(value: float, digits: int = 4) -> str:
    """A value to so many significant digits, keeping zeros so that a moving number holds still.

    >>> number(-0.25), number(12345.6), number(math.nan)
    ('−0.2500', '12,346', 'none')
    """
    if math.isnan(value):
        return "none"
    if math.isinf(value):
        return signed(value).replace("inf", "∞")
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return signed(value, ",.0f")
    return signed(value, f"#.{digits}g").removesuffix(".")


def p_value(p: float) -> str:
    return "below 0.001" if p < 0.001 else number(p, 2)


def is_answer(path: EstimatorPath) -> bool:
    """Whether a path at one k gives a number to show. The 0 that ties give for γ is none."""
    return path.codes[0] == Reason.OK and not (path.target == "gamma" and path.estimate[0] == 0)


def readout(
    label: str, path: EstimatorPath, colour: str, detail: str | None = None, digits: int = 4
) -> Readout:
    """The estimate of a path at one k, with its band or the reason why there is none."""
    if not is_answer(path):
        why = Reason(path.codes[0] or Reason.DEGENERATE).brief
        return Readout(label, "none", why, colour)
    if detail is None:
        band = f"{number(path.lower[0], 3)} to {number(path.upper[0], 3)}"
        detail = band if np.isfinite(path.lower[0]) else "no band here"
    # A note opens with its kind, such as "Doubtful", and the warning below has the rest.
    if (kind := path.note.partition(":")[0].lower()) not in label.lower():
        detail = f"{detail}\n{kind}"
    return Readout(label, number(path.estimate[0], digits), detail, colour)


def missing(name: str, path: EstimatorPath, n_positive: int = 0) -> str:
    """A sentence on why a path at one k has no answer, or ""."""
    if is_answer(path):
        return ""
    reason, k = Reason(path.codes[0] or Reason.DEGENERATE), int(path.k[0])
    why = reason.explain_rho(k, n_positive) if path.target == "rho" else reason.explain(path.target)
    return f"There is no estimate by {name} at k = {path.k[0]:,}: {why}."


def failure(path: EstimatorPath) -> str:
    """What went wrong in a plugin's function on this path, or ""."""
    own = isinstance(getattr(path.estimator, "plain", path.estimator), OwnGamma | OwnFunction)
    return path.note if own and path.note.startswith("Failed") else ""


def no_estimator(view: View, instead: str = "Drawn instead:") -> str:
    if view.repair is None:
        return ""
    return (
        f"This setting gives no estimator: {view.tuning.fault}. "
        f"{instead} the nearest valid setting, {view.repair.change}."
    )


def stand_in(view: View) -> str:
    return "A simulated sample stands in for a file that is not loaded." * view.awaits_upload


def for_export(scene: Scene, view: View) -> Scene:
    """With all that the page warns of among the chart's own caveats, which downloads carry."""
    return replace(scene, chart=scene.chart.noting(stand_in(view), scene.caveat, scene.warning))


def out_of_reach(view: View, parameter: Parameter) -> str:
    """A sentence if the point of theory is one that another page can take, but not this one."""
    asked, used = view.settings[parameter.name], view.point(parameter)
    if asked == used:
        return ""
    return (
        f"This theory needs {parameter.symbol} to be {parameter.domain}, so it is drawn at "
        f"{signed(used)} and not at {signed(asked)}."
    )


def sentences(*parts: str) -> str:
    return " ".join(dict.fromkeys(part for part in parts if part))
