"""Large values that come in runs: the extremal index, and the peaks of the clusters.

Values are taken in the order of their dates if they have any, and else in the order given.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, Ints
from evtcore.errors import InputError, quoted
from evtcore.estimate import Estimate
from evtcore.k_grid import single_k
from evtcore.parameters import Parameter
from evtcore.paths import LEVEL
from evtcore.sample import Sample, as_sample
from evtcore.time_order import in_time

RunLength = int | np.timedelta64

_PLACES = Parameter("run_length", "run_length", low=1, integer=True)
_RESAMPLES = 400
_FEW_COLUMNS = 2_000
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


def _resampler(terms: Floats, random: np.random.RandomState) -> Callable[[], Floats]:
    """Draws of the sum of as many columns as there are, taken with replacement.

    Many gaps in one series must mostly be short, and so alike. It is then enough to draw how
    often each distinct column is taken.
    """
    count = terms.shape[1]
    if count > _FEW_COLUMNS:
        ordered = terms[:, np.lexsort(terms)]
        starts = np.flatnonzero(np.diff(ordered, prepend=-1).any(axis=0))
        if starts.size * 5 < count:  # a count costs about as much as five columns
            kinds, chances = ordered[:, starts], np.diff(starts, append=count) / count
            return lambda: np.einsum("ij,j", kinds, random.multinomial(count, chances))
    return lambda: terms.take(random.randint(count, size=count), axis=1).sum(axis=1)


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
    within = np.array([np.bincount(cluster, row, count) for row in terms[:, ~between]], float)
    apart, random = terms[:, between], np.random.RandomState(0)
    draws = _resampler(within, random), _resampler(apart, random)
    sums = [sum(draw() for draw in draws) for _ in range(_RESAMPLES)]
    lower, upper = np.quantile(_intervals_estimate(np.array(sums).T), [tail, 1 - tail])
    return Estimate(value, min(float(lower), value), max(float(upper), value))


def as_run_length(given: object) -> RunLength:
    """A checked number of places, or a duration."""
    if not isinstance(given, str | timedelta | np.timedelta64):
        return int(_PLACES.check(given))
    import pandas as pd

    refusal = InputError(
        f"run_length is {quoted(given)}; give a whole number of places, or a positive duration "
        'with its unit, such as "3D" or "12h".'
    )
    try:
        duration = pd.Timedelta(given).asm8.astype("m8[us]")
    except (ValueError, OverflowError):
        raise refusal from None
    # pandas takes a bare number for nanoseconds.
    if not duration > np.timedelta64(0, "us") or str(given).strip().isdigit():
        raise refusal
    return duration


class Peaks(NamedTuple):
    """The largest value of each cluster, out of so many exceedances."""

    sample: Sample
    exceedances: int
    run_length: RunLength


def cluster_starts(sample: Sample, k: int, run_length: RunLength) -> Ints:
    """Which of the exceedances begin a cluster: those after a gap of more than `run_length`."""
    places, dates = _exceedances(sample, k), in_time(sample).dates
    if not isinstance(run_length, np.timedelta64):
        ends = np.diff(places) > run_length
    elif dates is None:
        raise InputError(
            "The sample has no dates, so a run length cannot be a duration; give it dates, or "
            "give a whole number of places."
        )
    else:
        ends = np.diff(dates[places].astype("M8[us]")) > run_length
    return np.flatnonzero(np.append(True, ends))


def cluster_peaks(sample: Sample, k: int, run_length: RunLength | None = None) -> Peaks:
    """Runs declustering above the threshold at k. By default θ̂ sets the run length, in places."""
    places, ordered = _exceedances(sample, k), in_time(sample)
    cure = "give a shorter run length, or " * (run_length is not None)
    if run_length is None:
        run_length = max(_run_length(np.diff(places)), 1)
    starts = cluster_starts(sample, k, run_length)
    if starts.size < 2:
        raise InputError(
            f"The top {places.size:,} values form a single cluster, as in a sorted list or a "
            f"trend; {cure}give the values in their order in time."
        )
    cluster = np.searchsorted(starts, np.arange(places.size), side="right")
    by_size = np.lexsort((-ordered.values[places], cluster))
    peaks = ordered.subset(places[by_size[starts]])
    return Peaks(peaks._noting(count=sample.observed.count or sample.n), places.size, run_length)


def _usual_days(sample: Sample, k: int) -> int | None:
    """The run length that θ̂ gives in days, if the dates tell most of the rows apart."""
    dates = in_time(sample).dates
    if dates is None or np.count_nonzero(dates[1:] > dates[:-1]) < sample.n / 2:
        return None
    gaps = np.diff(np.unique(dates[_exceedances(sample, k)].astype("M8[D]"))).astype(np.int64)
    return max(_run_length(gaps), 1) if gaps.size >= FEWEST_PEAKS else None


def usual_peaks(sample: Sample) -> tuple[int, int | None, int]:
    """The k of the top fifth of the positive values, a run length in days, and the peaks left."""
    k = sample.n_positive // 5
    try:
        days = _usual_days(sample, k)
        run_length = None if days is None else np.timedelta64(days, "D")
        return k, days, cluster_peaks(sample, k, run_length).sample.n
    except InputError:
        return k, None, 1
