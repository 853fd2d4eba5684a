"""The order of the values in time, and whether their order can be one of time at all."""

from functools import partial

import numpy as np

from evtcore.arrays import Floats
from evtcore.coverage import Dates
from evtcore.sample import Sample


def in_time(sample: Sample) -> Sample:
    """The sample in the order of its dates, in which every value has one.

    A value with no date, or a stray one, takes that of the row before it and so keeps its place.
    """
    if sample.dates is None or (sample.dates[1:] >= sample.dates[:-1]).all():
        return sample
    return sample.memo.get("in time", partial(_sorted, sample, sample.dates))


def _sorted(sample: Sample, dates: Dates) -> Sample:
    strays = np.array(sample.observed.covered.strays, "M8[s]")
    known = ~(np.isnat(dates) | np.isin(dates.astype("M8[s]"), strays))
    places = np.arange(sample.n)
    dates = dates[np.maximum.accumulate(np.where(known, places, known.argmax()))]
    # In a file that runs backwards, so do the values of one day.
    backwards = (dates[1:] <= dates[:-1]).all() and dates[-1] < dates[0]
    order = places[::-1] if backwards else np.argsort(dates, kind="stable")
    return sample.derived(sample.values, sample.censored, dates).subset(order)


def against(values: Floats, lag: int = 1) -> float:
    """Of the moves over this many places, the share that goes in the rarer direction."""
    ups, downs = (
        int(np.count_nonzero(way(values[lag:], values[:-lag]))) for way in (np.greater, np.less)
    )
    return min(ups, downs) / max(ups + downs, 1)
