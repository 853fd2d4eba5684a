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


def times(sample: Sample) -> Floats:
    """The time of each value of `in_time`: a year with its decimals, or else a row number."""

    def find() -> Floats:
        if (dates := in_time(sample).dates) is None:
            return np.arange(1.0, sample.n + 1)
        first, last = dates[[0, -1]].astype("M8[Y]")
        years = np.arange(first, last + 2)
        seconds, new_years = (x.astype("M8[s]").view(np.int64) for x in (dates, years))
        return np.interp(seconds, new_years, years.view(np.int64) + 1970.0)

    return sample.memo.get("times", find)


def time_span(sample: Sample) -> tuple[float, float]:
    """From the first time to one mean step after the last."""
    clock = times(sample)
    step = (clock[-1] - clock[0]) / max(np.count_nonzero(clock[1:] != clock[:-1]), 1)
    return float(clock[0]), float(clock[-1] + step)


def periods(sample: Sample, cut: int) -> list[Sample]:
    """The first `cut` values in time and the rest, each with its own part of the time observed.

    Stated years, and the observations behind cluster peaks, are shared out as the rows are.
    """
    record, whole, parts = in_time(sample), sample.observed, []
    for rows, side in ((np.arange(cut), np.less), (np.arange(cut, sample.n), np.greater_equal)):
        dates, blanks = (
            None if x is None or record.dates is None else x[side(x, record.dates[cut])]
            for x in (whole.dates, whole.blanks)
        )
        share = rows.size / sample.n
        if dates is not None and whole.dates is not None:
            share = dates.size / whole.dates.size
        stated, count = (
            whole.stated and whole.stated * share,
            whole.count and round(whole.count * share),
        )
        own = {"dates": dates, "blanks": blanks, "stated": stated, "count": count}
        parts.append(record.subset(rows)._noting(**own))
    return parts


def against(values: Floats, lag: int = 1) -> float:
    """Of the moves over this many places, the share that goes in the rarer direction."""
    ups, downs = (
        int(np.count_nonzero(way(values[lag:], values[:-lag]))) for way in (np.greater, np.less)
    )
    return min(ups, downs) / max(ups + downs, 1)
