"""Checks of the values as a series: prices, and large values in runs."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.checks.finding import Finding, counted
from evtcore.clusters import FEWEST_PEAKS, usual_peaks
from evtcore.sample import Sample
from evtcore.time_order import against, in_time

# About one independent sample in a thousand passes this in any of the four tests of runs.
_SURPRISE = 7.0
_REACHES = (1, 5)
_MOSTLY_SORTED = 0.75
_TOO_NARROW = "Intervals are too narrow unless they allow for dependence."
_ALLOWED_FOR = "The intervals of γ, C and the measures of risk allow for this."


def _stride(values: Floats) -> int:
    """A distance that is long beside one step, and short beside the sample."""
    return min(16, values.size // 8)


def _is_ranked(values: Floats) -> bool:
    """Sorted, if only roughly or within groups, so that the order says nothing about time."""
    return min(against(values), against(values, _stride(values))) <= 0.03


def _spreads_like_a_walk(logs: Floats) -> bool:
    """A walk's moves grow as the root of the distance, and those within a group do not grow."""
    stride = _stride(logs)
    near, far = (abs(logs[lag:] - logs[:-lag]) for lag in (1, stride))
    # The few jumps from one group to the next would pass for growth.
    most = np.quantile(far, 0.8)
    return bool(np.minimum(far, most).mean() > stride**0.2 * np.minimum(near, most).mean())


def mostly_positive(sample: Sample) -> bool:
    """Whether values of 0 or less are as rare as a holiday written as 0, or a market's freak."""
    return sample.n - sample.n_positive <= max(2, sample.n // 20)


def looks_like_prices(sample: Sample) -> Finding | None:
    """The logarithms wander like a random walk: small steps, each unrelated to the last."""
    values = in_time(sample).values
    if sample.n_positive < 30 or not mostly_positive(sample):
        return None
    if _is_ranked(values := values[values > 0]):
        return None
    logs = np.log(values)
    steps = np.diff(logs)
    # For a walk this ratio is near 4/√n, and for independent values it is 1.4.
    ratio = abs(steps).mean() / max(abs(logs - logs.mean()).mean(), 1e-300)
    if ratio > min(max(9 / math.sqrt(sample.n), 0.12), 0.7):
        return None
    if against(values) < 0.2 or not _spreads_like_a_walk(logs):
        return None
    moves = np.sign(steps[steps != 0])
    if moves.size < sample.n / 2 and _trend(values) > _MOSTLY_SORTED:
        return None  # among ties, the few rows that are out of place make most of the moves
    if np.mean(moves[1:] != moves[:-1]) > 0.58 + 1.2 / math.sqrt(moves.size):
        return None  # each step is taken back, as by a row that is out of place in a sorted list
    signs = np.sign(steps - np.median(steps))
    most = (0.1 + 2.5 / math.sqrt(sample.n)) * np.count_nonzero(signs)  # ties are no steps
    if abs(signs[1:] @ signs[:-1]) > most:
        return None
    cure = "Turn the prices into losses, −ln(new/old)."
    if others := sample.n - sample.n_positive:
        cure += (
            f" First leave out the {counted(others, 'price')} of 0 or less, where that is "
            "undefined; a true fall so far is then missing from the losses."
        )
    return Finding(
        "looks_like_prices",
        f"Each value is close to the one before it (a typical step is {np.median(abs(steps)):.2%}),"
        " as prices are. The tail of the prices says nothing about risk, and gives far too small "
        f"a γ. {cure}",
        "looks like prices",
    )


def _is_in_time(sample: Sample) -> bool:
    """Whether the order is known to be one of time: by dates, or by two tails, as of returns."""
    if sample.dates is not None and np.unique(sample.dates).size > sample.n / 2:
        return True
    high, low = sample.descending[[sample.n // 10, -1 - sample.n // 10]]
    return bool(high / 2 < -low < 2 * high) or sample.observed.signs in ("losses", "absolute")


def _trend(values: Floats) -> float:
    """How far the larger half of the values has moved to one end, from 0 to 1."""
    large = np.flatnonzero(values > np.median(values))
    if not large.size:
        return 0
    return float(abs(2 * large.mean() + 1 - values.size) / (values.size - large.size))


def _unsorted(values: Floats) -> Floats:
    """Shuffled within each stretch that only falls, or only rises if that is the commoner way.

    This undoes a sort within small groups, whereas a flood that ebbs stays one large event.
    """
    steps = np.sign(np.diff(values, prepend=values[0]))
    stretch = np.cumsum(steps == (-1 if steps.sum() > 0 else 1))
    return values[np.argsort(stretch + np.random.RandomState(0).random_sample(values.size))]


def _followed(places: Ints, skip: int, reach: int) -> float:
    """The share of the places with another within `reach`, once `skip` places are passed over."""
    start, end = (np.searchsorted(places, places + d, "right") for d in (skip, skip + reach))
    return np.count_nonzero(end > start) / (places.size - 1)


def _surprise(places: Ints, reach: int, chance: float) -> float:
    """The log-likelihood ratio for more close followers than this, or 0 if barely more."""
    if (share := _followed(places, 0, reach)) <= chance + 0.1 * (1 - chance):
        return 0
    rest = (1 - share) * math.log((1 - share) / (1 - chance)) if share < 1 else 0
    return (places.size - 1) * (share * math.log(share / chance) + rest)


def _in_runs(places: Ints, n: int, reach: int) -> bool:
    chance = 1 - (1 - places.size / n) ** reach
    return places.size >= 5 and _surprise(places, reach, chance) > _SURPRISE


def _fades(places: Ints, reach: int, skip: int) -> bool:
    """Whether a large value draws another close by more than it draws one further off.

    In a group of rows with large values, or late in a trend, it draws both alike.
    """
    further = sum(_followed(places, skip + more, reach) for more in range(6)) / 6
    return _surprise(places, reach, max(further, 1e-9)) > _SURPRISE / 2


def _clusters_found(sample: Sample, places: Ints, reach: int) -> Finding:
    gaps, chance = np.diff(places), 1 - (1 - places.size / sample.n) ** reach
    what = "unbroken runs" if reach == 1 else f"clusters more than {reach} places apart"
    k, days, peaks = usual_peaks(sample)
    run = f" at a run length of {counted(days, 'day')}" if days else ""
    cure = (
        f"Keeping only the peak of each cluster{run} leaves {peaks:,} values."
        if peaks >= FEWEST_PEAKS
        else f"The peaks of the clusters would be only {counted(peaks, 'value')}, too few to fit."
    )
    return Finding(
        "clustered",
        f"The top {places.size:,} values form only {1 + np.count_nonzero(gaps > reach):,} {what}, "
        f"where independent values would form about {1 + gaps.size * (1 - chance):,.0f}. If the "
        f"order is one of time, one event counts several times. {_TOO_NARROW} {cure}",
        "values in clusters",
        k if peaks >= FEWEST_PEAKS else None,
    )


def allowed_for(findings: list[Finding]) -> list[Finding]:
    """The findings as they read beside intervals that allow for dependence."""
    return [replace(f, message=f.message.replace(_TOO_NARROW, _ALLOWED_FOR)) for f in findings]


def clustered(sample: Sample) -> Finding | None:
    """Find large values that come in runs. The finding's value is a k for the peaks, if any is."""
    values, n = in_time(sample).values, sample.n
    if n < 50 or _is_ranked(values) or (trend := _trend(values)) > _MOSTLY_SORTED:
        return None
    # A turbulent month looks like a group of rows, so only a series in time is searched for one.
    skips = (5, max(n // 30, 5)) if trend < 0.3 and _is_in_time(sample) else (5,)
    thresholds = sample.descending[[min(n // 10, sample.n_positive // 2), n // 40]]
    if against(values) < 0.4:
        unsorted = _unsorted(values)
        tests = product((*thresholds, sample.descending[n // 3]), _REACHES)
        if not any(_in_runs(np.flatnonzero(unsorted > u), n, reach) for u, reach in tests):
            return None
    for threshold, reach in product(thresholds, _REACHES):
        places = np.flatnonzero(values > threshold)
        if _in_runs(places, n, reach) and any(_fades(places, reach, skip) for skip in skips):
            return _clusters_found(sample, places, reach)
    return None
