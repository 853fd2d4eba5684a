"""Checks of the values as a series: prices, and large values in runs."""

import math

import numpy as np

from evtcore.arrays import Floats
from evtcore.checks.finding import Finding
from evtcore.clusters import in_time
from evtcore.sample import Sample

# About one independent sample in a thousand passes this in any of the four tests of runs.
_SURPRISE = 7.0


def _is_ranked(values: Floats) -> bool:
    """Sorted, as a whole or within groups, so that the order says nothing about time."""
    ups, downs = (np.count_nonzero(way(values[1:], values[:-1])) for way in (np.greater, np.less))
    return bool(min(ups, downs) <= 0.03 * (ups + downs))


def looks_like_prices(sample: Sample) -> Finding | None:
    """The logarithms wander like a random walk: small steps, each unrelated to the last."""
    values = in_time(sample).values
    if sample.n < 30 or sample.n_positive < sample.n or _is_ranked(values):
        return None
    logs = np.log(values)
    steps = np.diff(logs)
    # For a walk this ratio is near 4/√n, and for independent values it is 1.4.
    ratio = abs(steps).mean() / max(abs(logs - logs.mean()).mean(), 1e-300)
    if ratio > min(max(9 / math.sqrt(sample.n), 0.12), 0.7):
        return None
    signs = np.sign(steps - np.median(steps))
    if abs(np.mean(signs[1:] * signs[:-1])) > 0.1 + 2.5 / math.sqrt(sample.n):
        return None
    return Finding(
        "looks_like_prices",
        f"Each value is close to the one before it (a typical step is {np.median(abs(steps)):.2%}),"
        " as prices are. The tail of the prices says nothing about risk, and gives far too small "
        "a γ. Turn the prices into losses, −ln(new/old).",
        "looks like prices",
    )


def clustered(sample: Sample) -> Finding | None:
    """Find large values that come in runs.

    More of the top values stand next to, or within five places of, the last than by chance.
    """
    values, n = in_time(sample).values, sample.n
    if n < 50 or _is_ranked(values):
        return None
    for k in (min(n // 10, sample.n_positive // 2), n // 40):
        places = np.flatnonzero(values > sample.descending[k])
        gaps = np.diff(places)
        for reach in (1, 5):
            seen = int(np.count_nonzero(gaps <= reach))
            chance = 1 - (1 - places.size / n) ** reach
            if gaps.size < 4 or (share := seen / gaps.size) < chance + 0.1 * (1 - chance):
                continue
            rest = (1 - share) * math.log((1 - share) / (1 - chance)) if share < 1 else 0
            if gaps.size * (share * math.log(share / chance) + rest) > _SURPRISE:
                what = "unbroken runs" if reach == 1 else f"clusters more than {reach} places apart"
                return Finding(
                    "clustered",
                    f"The top {places.size:,} values form only {places.size - seen:,} {what}, "
                    f"where independent values would form about "
                    f"{1 + gaps.size * (1 - chance):,.0f}. If the order is one of time, one event "
                    "counts several times and intervals are too narrow. Keep only the peak of "
                    "each cluster.",
                    "values in clusters",
                )
    return None
