"""The scenes of the page of the AMSE. None of them looks at the sample."""

import math
from functools import lru_cache, partial

import numpy as np

from evtcore import RhoEstimator, rho_amse
from evtcore.plotting import amse as figures
from evtcore.plotting.theme import ACCENT, BEST, PINS
from evtcore.rho import scan
from evtcore.rho.asymptotics import burr_epsilon
from evtcore.rho.tuning import Tuning
from tailpath.scenes.code import Code, call
from tailpath.scenes.scene import Readout, Scene
from tailpath.scenes.words import no_estimator, number, out_of_reach, sentences
from tailpath.state.domains import NEGATIVE_RHO
from tailpath.state.rho_settings import compared, curve_key, names
from tailpath.state.view import NARROW_DELTA, View
from tailpath.topics.rho.code import estimator_line

_errors_by_delta = lru_cache(maxsize=64)(scan.errors_by_delta)
_best_delta = lru_cache(maxsize=16)(scan.best_delta)


def _statistics(view: View) -> Tuning:
    """The setting apart from δ, so that a drag of δ finds its curves cached."""
    usable = view.tuning.usable(scan.delta_grid(view.last_delta)).any() if view.repair else True
    return Tuning.of(view.tuning if usable else view.rho_estimator).with_delta(0)


def _errors(view: View) -> scan.ErrorsByDelta:
    last = view.at_rest.last_delta
    return _errors_by_delta(_statistics(view), last, view.at_rho, view.at_n, view.at_k)


def _on_log_axis(view: View) -> bool:
    return view.tuning.family == "spacings" and view.at_rest.last_delta > NARROW_DELTA


def _pinned(view: View) -> tuple[Tuning, ...]:
    return view.pins or compared(view.rho_estimator)


def _names(view: View) -> dict[Tuning, str]:
    return names((*_pinned(view), view.rho_estimator))


def _named(view: View) -> dict[str, RhoEstimator]:
    return {name: RhoEstimator.of(t) for t, name in _names(view).items() if t in _pinned(view)}


def _point(view: View) -> dict[str, int]:
    return {"n": view.at_n, "k": view.at_k}


def _code(view: View, kind: str, **options: object) -> list[str]:
    limit = call("limit = evt.rho_asymptotics", Code("estimator"), view.at_rho)
    return [estimator_line(view), limit, call("figure = limit.plot", kind, **options)]


def _amse(view: View, tuning: Tuning) -> float:
    return rho_amse(RhoEstimator.of(tuning), view.at_rho, n=view.at_n, k=view.at_k)


def best_delta_now(view: View) -> float | None:
    errors = _errors(view)
    best = errors.least(errors.amse)
    return None if best is None else float(errors.delta[best])


def against_delta(view: View) -> Scene:
    errors, delta = _errors(view), view.tuning.delta
    amse = math.nan if view.repair else _amse(view, view.tuning)
    here = f"at k = {view.at_k:,}"
    readouts = [Readout(f"AMSE at δ = {delta:g}", number(amse, 3), here, ACCENT)]
    if (best := errors.least(errors.amse)) is not None:
        edge = ", at the edge" if errors.at_edge(best) else ""
        detail = f"AMSE {number(errors.amse[best], 3)}{edge}"
        if np.nanmax(errors.amse) <= errors.amse[best] * (1 + 1e-6):
            readouts.append(Readout("Best δ at this k", "any", "δ has no effect here", BEST))
        else:
            readouts.append(Readout("Best δ at this k", f"{errors.delta[best]:.2f}", detail, BEST))
    pins = _pinned(view)
    values = [_amse(view, pin) for pin in pins]
    for pin, value, colour in zip(pins, values, PINS, strict=False):
        wins = value == min(values) and max(values) > value * (1 + 1e-6)
        least = scan.least_error(RhoEstimator.of(pin), view.at_rho, view.at_n).amse
        detail = f"{'best at this k' * wins}\nits least: {number(least, 3)}".strip()
        colour = ACCENT if RhoEstimator.of(pin) == view.rho_estimator else colour
        readouts.append(Readout(f"At {_names(view)[pin]}", number(value, 3), detail, colour))

    size = float(burr_epsilon(view.at_rho, view.at_n, view.at_k))
    reading = "δ trades bias against variance on a Burr tail; click to set it."
    if view.tuning.family == "excesses" and view.tuning.sliders:
        reading = "In this family the variance is free of δ, so only the bias moves."
    return Scene(
        figures.amse_chart(errors, delta, amse, log=_on_log_axis(view)),
        sentences(
            reading,
            f"At so large a k the theory is a guide only (its small term ε is {number(size, 2)})."
            if size > 0.5
            else "",
        ),
        readouts,
        sentences(no_estimator(view, "The button offers"), out_of_reach(view, NEGATIVE_RHO)),
        code=partial(
            _code, view, "delta", **_point(view), last_delta=view.last_delta, others=_named(view)
        ),
    )


def criterion(view: View) -> Scene:
    return Scene(
        figures.pi_chart(_errors(view), view.tuning.delta, log=_on_log_axis(view)),
        "π needs neither n nor k. It is a rule of thumb, and is 0 wherever one bias term is.",
        code=partial(_code, view, "pi", last_delta=view.last_delta),
    )


def against_k(view: View) -> Scene:
    n, pins = view.at_n, _pinned(view)
    estimator = view.rho_estimator
    paths = [figures.Setting("current", f"Current, δ = {estimator.delta:.2f}", ACCENT, estimator)]
    for i, pin in enumerate(pins):
        colour = ACCENT if RhoEstimator.of(pin) == estimator else PINS[i]
        paths.append(
            figures.Setting(curve_key(pin), _names(view)[pin], colour, RhoEstimator.of(pin))
        )
    least = scan.least_error(estimator, view.at_rho, n)
    return Scene(
        figures.amse_by_k_chart(paths, view.at_rho, n, view.at_k),
        f"Each δ has its own best k: for the current one it is {least.k:,}, with an AMSE of "
        f"{number(least.amse, 3)}. Click to set k.",
        code=partial(_code, view, "k", **_point(view), others=_named(view)),
    )


def best_delta_map(view: View) -> Scene:
    """The map itself is redrawn on release; only the point follows the thumb."""
    rest = view.at_rest
    lowest = figures.lowest_rho(rest.at_rho)
    statistics = _statistics(rest)
    best = _best_delta(statistics, rest.last_delta, rest.at_n, lowest)
    return Scene(
        figures.best_delta_chart(best, rest.last_delta, view.at_rho, view.at_k),
        "The δ of least AMSE for each true ρ and k. Click to move there.",
        code=partial(_code, view, "best_delta", **_point(view), last_delta=view.last_delta),
    )
