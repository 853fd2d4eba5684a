"""Large values that come in runs: the extremal index, and the peaks of the clusters.

Values are taken in the order of their dates if they have any, and else in the order given.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, Ints
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.k_grid import single_k
from evtcore.paths import LEVEL
from evtcore.sample import Sample, as_sample
from evtcore.time_order import in_time

_RESAMPLES = 400
FEWEST_PEAKS = 30


def _exceedances(sample: Sample, k: int) -> Ints:
    """The positions in time of the values strictly above the threshold at k."""
    places = np.flatnonzero(in_time(sample).values > sample.descending[single_k(k, sample.n)])
    if places.size < 2:
        raise InputError(
            f"Fewer than two values lie above the threshold at k = {k:,}; raise k past any ties."
        )
    return places


def _gap_terms(gaps: Ints) -> Floats:
    """For each gap t: 1, t, t² and whether t > 2. The estimator needs only their sums."""
    return np.array([np.ones(gaps.size), gaps, gaps.astype(float) ** 2, gaps > 2])


def _intervals_estimate(sums: Floats) -> Floats:
    count, first, second, long = sums
    with np.errstate(all="ignore"):
        shifted = (first - count) ** 2 / (second - 3 * first + 2 * count)
        return np.minimum(2 * np.where(long > 0, shifted, first**2 / second) / count, 1)


def _run_length(gaps: Ints) -> int:
    """The C-th largest gap, with C = ⌊θ̂·N⌋ + 1; or 0, which parts every value from the next."""
    clusters = math.floor(_intervals_estimate(_gap_terms(gaps).sum(axis=1)) * (gaps.size + 1)) + 1
    return int(np.sort(gaps)[-clusters]) if clusters <= gaps.size else 0


def extremal_index(sample: Sample | ArrayLike, k: int, *, level: float = 0.95) -> Estimate:
    """Estimate the extremal index θ, which says how strongly large values come in clusters.

    θ is 1 for independent values, and 1/θ is the mean size of a cluster.

    Parameters
    ----------
    sample : Sample or array_like
        The series. It is put in the order of its dates, if it has any.
    k : int
        How many of the largest values count as large. Those tied with the threshold do not.
    level : float, default 0.95
        The confidence of the interval.

    Returns
    -------
    Estimate
        θ̂ with its interval. If all the large values form one cluster, there is no interval.

    Notes
    -----
    This is the intervals estimator. With T₁ … T_m the gaps between the large values, in places::

        θ̂ = min(1, 2·(Σ(T − 1))²/(m·Σ(T − 1)(T − 2))).

    If no gap passes 2, the ratio is 2·(ΣT)²/(m·ΣT²) instead. The interval comes from 400 resamples
    of whole clusters and of the gaps between them, with a fixed seed.

    References
    ----------
    Ferro and Segers (2003).

    Examples
    --------
    >>> import evtcore as evt
    >>> series = ([5, 6, 7] + [0] * 27) * 20
    >>> round(evt.extremal_index(series, 60).value, 2)
    0.67
    """
    tail = (1 - LEVEL.check(level)) / 2
    gaps = np.diff(_exceedances(as_sample(sample), k))
    terms, between = _gap_terms(gaps), gaps > _run_length(gaps)
    value = float(_intervals_estimate(terms.sum(axis=1)))
    if not between.any():
        return Estimate(value, math.nan, math.nan, "All exceedances form one cluster.")
    cluster, count = np.cumsum(between)[~between], int(between.sum()) + 1
    within = np.array([np.bincount(cluster, row, count) for row in terms[:, ~between]])
    apart, random = terms[:, between], np.random.RandomState(0)
    sums = [
        within[:, random.randint(count, size=count)].sum(axis=1)
        + apart[:, random.randint(count - 1, size=count - 1)].sum(axis=1)
        for _ in range(_RESAMPLES)
    ]
    lower, upper = np.quantile(_intervals_estimate(np.array(sums).T), [tail, 1 - tail])
    return Estimate(value, min(float(lower), value), max(float(upper), value))


class Peaks(NamedTuple):
    """The largest value of each cluster, out of so many exceedances."""

    sample: Sample
    exceedances: int
    run_length: int


def cluster_starts(sample: Sample, k: int, run_length: int, *, days: bool = False) -> Ints:
    """Which of the exceedances begin a cluster: those after a gap of more than `run_length`."""
    places, dates = _exceedances(sample, k), in_time(sample).dates
    if days and dates is None:
        raise InputError("The sample has no dates, so gaps cannot be counted in days.")
    clock = places if dates is None or not days else dates[places].astype("M8[D]").astype(np.int64)
    return np.flatnonzero(np.diff(clock, prepend=clock[0] - run_length - 1) > run_length)


def cluster_peaks(sample: Sample, k: int, run_length: int | None = None) -> Peaks:
    """Runs declustering above the threshold at k. By default θ̂ sets the run length."""
    places, ordered = _exceedances(sample, k), in_time(sample)
    run_length = run_length or max(_run_length(np.diff(places)), 1)
    starts = cluster_starts(sample, k, run_length)
    if starts.size < 2:
        raise InputError(
            f"The top {places.size:,} values form a single cluster, as in a sorted list or a "
            "trend; give the values in their order in time."
        )
    cluster = np.searchsorted(starts, np.arange(places.size), side="right")
    by_size = np.lexsort((-ordered.values[places], cluster))
    peaks = ordered.subset(places[by_size[starts]])
    return Peaks(peaks._noting(count=sample.observed.count or sample.n), places.size, run_length)


def usual_peaks(sample: Sample) -> tuple[int, int]:
    """The k of the top fifth of the positive values, and how many peaks that leaves."""
    k = sample.n_positive // 5
    try:
        return k, cluster_peaks(sample, k).sample.n
    except InputError:
        return k, 1
