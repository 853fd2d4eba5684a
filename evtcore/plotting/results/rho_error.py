"""`RhoError.plot`."""

from typing import Any

import numpy as np

from evtcore.errors import InputError
from evtcore.finite_sample.error import RhoError
from evtcore.plotting import rho_error as charts
from evtcore.plotting.results.figure import Captioned, Kinds
from evtcore.plotting.results.rho import delta_axis_end, named_settings

_TWO_CURVES = "The real MSE is what a simulation finds. The AMSE is its limit for k far below n."


def _by_k(error: RhoError, *, others: Any = None) -> Captioned:
    parent, n, k = error._parent, error._n, np.unique(error.k)
    drawn = charts.drawn_ks(parent, n) if k.size == 1 else k
    chart = charts.k_chart(error._estimator, parent, n, drawn, named_settings(others))
    return Captioned(
        charts.with_k(chart, k.item()) if k.size == 1 else chart,
        f"The error of {error._estimator.label}, against k",
        f"On {parent.label}, with n = {n:,}. {_TWO_CURVES}",
    )


def _by_delta(error: RhoError, *, last_delta: object = None, others: Any = None) -> Captioned:
    estimator, parent, n, k = error._estimator, error._parent, error._n, np.unique(error.k)
    if k.size > 1:
        raise InputError(
            f"The chart against δ is drawn at one k, and this error has {k.size:,}; "
            "call rho_error with a single k."
        )
    last = delta_axis_end(estimator, last_delta)
    return Captioned(
        charts.delta_chart(estimator, last, parent, n, k.item(), named_settings(others)),
        "The error of the estimate of ρ, against δ",
        f"On {parent.label}, at k = {k.item():,} of n = {n:,}. {_TWO_CURVES}",
    )


ERROR: Kinds = {"k": _by_k, "delta": _by_delta}
