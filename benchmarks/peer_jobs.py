"""The jobs that other packages share with `evtcore`, each done as that package offers it.

Every call starts from the same unsorted array, and gives estimates without bands.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import powerlaw
from heavytails import tail_index, threshold
from pyextremes.tuning.threshold_selection import _calculate_modified_parameters
from tailestim.estimators import tail_methods

import evtcore as evt
from evtcore.arrays import Floats, Ints

Call = Callable[[Floats], Any]


class Job(NamedTuple):
    """`same` takes our result and theirs, and gives the two arrays that must agree."""

    name: str
    peer: str
    ours: Call
    theirs: Call
    same: Callable[[Any, Any], tuple[Any, Any]] | None = None


def _descending(x: Floats) -> Floats:
    return np.sort(x)[::-1]


def _path(name: str, x: Floats) -> Floats:
    return evt.gamma_path(x, name).estimate


def _at_every_k(estimate: Callable[[Any, int], Any], x: Floats) -> list[Any]:
    """heavytails has no path for these. It sorts for each k, which is quickest on sorted data."""
    ordered = _descending(x)
    return [estimate(ordered, k) for k in range(2, x.size)]


def _forty_thresholds(x: Floats) -> Ints:
    return np.linspace(50, x.size // 5, 40).astype(np.int64)


def _thresholds(x: Floats) -> list[float]:
    return _descending(x)[_forty_thresholds(x)].tolist()


def _gpd(x: Floats) -> Floats:
    return evt.gamma_path(x, "gpd_likelihood", k=_forty_thresholds(x)).estimate


def _pyextremes_gpd(x: Floats) -> list[float]:
    """What its plot of parameter stability computes, without the plot or any declustering."""
    series = pd.Series(x, pd.date_range("2000-01-01", periods=x.size, freq="h"))
    asked = ((series, "high", threshold, "1min", None, 0, 0) for threshold in _thresholds(x))
    return [_calculate_modified_parameters(arguments)["shape"] for arguments in asked]


_hill, _moment = partial(_path, "hill"), partial(_path, "moment")

JOBS = [
    Job(
        "Hill path",
        "tailestim",
        _hill,
        lambda x: tail_methods.get_moments_estimates_1(_descending(x)),
        lambda ours, theirs: (ours, theirs),
    ),
    Job(
        "Hill path",
        "heavytails",
        _hill,
        lambda x: tail_index.hill_plot(x, range(2, x.size)),
        lambda ours, theirs: (ours[1:], [gamma for _, gamma in theirs]),
    ),
    Job(
        "moment path",
        "tailestim",
        _moment,
        lambda x: tail_methods.moments_estimator(_descending(x), bootstrap=False)[1],
        lambda ours, theirs: (ours[9:], theirs[9:]),
    ),
    Job(
        "moment path",
        "heavytails",
        _moment,
        partial(_at_every_k, tail_index.moment_estimator),
        lambda ours, theirs: (ours[1:], [gamma for gamma, _ in theirs]),
    ),
    Job(
        "ρ path",
        "heavytails",
        lambda x: evt.rho_path(x, "fraga_alves_0").estimate,
        partial(_at_every_k, tail_index.second_order_rho),
        lambda ours, theirs: (ours[-1_000:], theirs[-1_000:]),
    ),
    Job(
        "k by double bootstrap",
        "tailestim",
        lambda x: evt.choose_k(x, "double_bootstrap"),
        lambda x: tail_methods.hill_estimator(_descending(x), base_seed=1),
    ),
    Job(
        "k by Kolmogorov–Smirnov",
        "powerlaw",
        lambda x: evt.choose_k(x, "ks"),
        lambda x: powerlaw.Fit(x, parameter_ranges={"alpha": [1, 20]}, verbose=0).xmin,
    ),
    Job(
        "k by each one's own rule",
        "heavytails",
        lambda x: evt.fit_tail(x).gamma,
        threshold.select_threshold,
    ),
    Job(
        "GPD at 40 thresholds",
        "heavytails",
        _gpd,
        lambda x: threshold.parameter_stability(x, _thresholds(x)),
        lambda ours, theirs: (ours, [fit["xi"] for fit in theirs]),
    ),
    Job("GPD at 40 thresholds", "pyextremes", _gpd, _pyextremes_gpd, lambda *both: both),
]
