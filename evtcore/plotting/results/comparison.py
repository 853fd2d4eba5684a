"""`TailComparison.plot` and `TailTrend.plot`."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

from evtcore.comparison import UNEQUAL_RHO, TailComparison
from evtcore.dependence import allowance
from evtcore.errors import InputError
from evtcore.paths import EstimatorPath, gamma_path, rho_path, scale_path
from evtcore.plotting.comparison import difference_chart, drawn_ks, paths_chart
from evtcore.plotting.paths import SYMBOLS
from evtcore.plotting.results.figure import Captioned, Kinds
from evtcore.plotting.trend import trend_chart
from evtcore.rho_fit import RhoFit, fit_rho
from evtcore.trend import TailTrend


def bands(result: TailComparison | TailTrend) -> str:
    return f"Bands are {100 * result.level:g}%, for {allowance(result.dependent)}."


def group_paths(
    comparison: TailComparison, target: str, estimator: Any = None
) -> dict[Hashable, EstimatorPath]:
    path: Any = {"gamma": gamma_path, "scale": scale_path, "rho": rho_path}[target]
    options: dict[str, Any] = {} if estimator is None else {"estimator": estimator}
    if target != "rho":
        options |= {"level": comparison.level, "dependent": comparison.dependent}
    return {
        label: path(sample, k=drawn_ks(comparison, sample, target), **options)
        for label, sample in comparison.samples.items()
    }


def rho_fits(comparison: TailComparison) -> dict[Hashable, RhoFit]:
    fits = {}
    for label, sample in comparison.samples.items():
        with suppress(InputError):  # Its path is empty too.
            fits[label] = fit_rho(sample, comparison.level)
    return fits


def _paths(target: str, comparison: TailComparison, estimator: Any = None) -> Captioned:
    fits = rho_fits(comparison) if target == "rho" else {}
    note = "The bars are each group's one estimate of ρ." if target == "rho" else bands(comparison)
    chart = paths_chart(comparison, group_paths(comparison, target, estimator), fits)
    return Captioned(chart, f"Estimates of {SYMBOLS[target]} in each group", note)


def _test(comparison: TailComparison) -> Captioned:
    note = f"{comparison.note} {bands(comparison)} {UNEQUAL_RHO}".strip()
    return Captioned(difference_chart(comparison), "Do the groups have the same γ?", note)


def trend(result: TailTrend) -> Captioned:
    note = f"{result.note} {bands(result)}".strip()
    return Captioned(trend_chart(result), "The tail through time", note)


COMPARISON: Kinds = {**{target: partial(_paths, target) for target in SYMBOLS}, "test": _test}
