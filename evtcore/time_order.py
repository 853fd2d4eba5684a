"""The order of the values in time, and whether their order can be one of time at all."""

import numpy as np

from evtcore.arrays import Floats
from evtcore.sample import Sample


def in_time(sample: Sample) -> Sample:
    """The sample in the order of its dates."""
    if sample.dates is None or (sample.dates[1:] >= sample.dates[:-1]).all():
        return sample
    backwards = (sample.dates[1:] <= sample.dates[:-1]).all()  # so are the values of one day
    order = np.arange(sample.n)[::-1] if backwards else np.argsort(sample.dates, kind="stable")
    return sample.memo.get("in time", lambda: sample.subset(order))


def against(values: Floats, lag: int = 1) -> float:
    """Of the moves over this many places, the share that goes in the rarer direction."""
    ups, downs = (
        int(np.count_nonzero(way(values[lag:], values[:-lag]))) for way in (np.greater, np.less)
    )
    return min(ups, downs) / max(ups + downs, 1)
