"""Whether the tail has changed in time: how often large values come, and how large they are."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import NormalDist
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evtcore.arrays import Floats, Ints, frozen
from evtcore.console import printable
from evtcore.dependence import blocks, checked_dependent, student_quantile
from evtcore.k_grid import single_k
from evtcore.notebook import as_html
from evtcore.paths import LEVEL
from evtcore.sample import Sample, as_sample
from evtcore.time_order import in_time, times

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

FEWEST, _DRAWS = 20, 1_999


class Large(NamedTuple):
    """The values above a threshold: their places in time and log-excesses, and both by block."""

    threshold: float
    places: Ints
    excesses: Floats
    counts: Ints
    sums: Floats


def large_values(sample: Sample, k: int) -> Large:
    (of_row, sizes), threshold = blocks(sample), float(sample.descending[k])
    values = in_time(sample).values
    places = np.flatnonzero(values > threshold)
    excesses = np.full(places.size, np.nan)
    if threshold > 0:
        excesses = np.log(values[places]) - math.log(threshold)
    counts, sums = (np.bincount(of_row[places], w, sizes.size) for w in (None, excesses))
    return Large(threshold, places, excesses, counts.astype(np.int64), sums.astype(float))


def departure(x: ArrayLike, y: ArrayLike) -> Floats:
    """W: how far the running share of y strays from that of x, over the last axis."""
    x, y = (np.divide(a, np.sum(a, axis=-1, keepdims=True)) for a in (x, y))
    return ((x[..., :-1] + x[..., 1:]) / 2 * np.cumsum(y - x, axis=-1)[..., :-1] ** 2).sum(axis=-1)


def _share_beyond(drawn: Floats, seen: float) -> float:
    return (1 + int(np.count_nonzero(drawn >= seen * (1 - 1e-9)))) / (_DRAWS + 1)


@lru_cache(maxsize=4)
def _orders(count: int) -> NDArray[np.int16]:
    places = np.tile(np.arange(count, dtype=np.int16), (_DRAWS, 1))
    return frozen(np.random.default_rng(0).permuted(places, axis=1))


def serial_p(x: Ints | Floats, y: Ints | Floats) -> float:
    """The p-value of W when whole blocks are shuffled."""
    orders = _orders(x.size)
    return _share_beyond(departure(x.take(orders), y.take(orders)), float(departure(x, y)))


def independent_gamma_p(large: Large, factor: float = 1) -> float:
    """The p-value of W for the log-excesses, after `factor` is taken out of it."""
    sums = np.random.default_rng(0).standard_gamma(large.counts, (_DRAWS, large.counts.size))
    seen = float(departure(large.counts, large.sums))
    return _share_beyond(departure(large.counts, sums), seen / factor)


def _independent_frequency_p(sizes: Ints, counts: Ints) -> float:
    drawn = np.random.default_rng(0).multivariate_hypergeometric(sizes, int(counts.sum()), _DRAWS)
    return _share_beyond(departure(sizes, drawn), float(departure(sizes, counts)))


def design_factor(sizes: Ints, counts: Ints) -> float:
    """D of `evtcore.dependence` at one threshold, which needs no sort."""
    shares, count = sizes / sizes.sum(), counts.sum()
    independent = (1 - shares @ shares) * count * (1 - count / sizes.sum())
    return max(1, float(((counts - count * shares) ** 2).sum() / independent)) if count else 1


@printable
@dataclass(frozen=True, eq=False)
class TailTrend:
    """Hold two tests of whether a tail has changed in time, and γ through time.

    `tail_trend` returns one.

    Attributes
    ----------
    frequency_p, gamma_p : float
        The p-values for a constant share of large values, and for a constant γ. A small one says
        that it has changed. Both are NaN if there is no test.
    frequency_statistic, gamma_statistic : float
        The statistics behind them.
    k : int
        The number of top values asked for.
    threshold : float
        The value above which one counts as large.
    note : str
        Why there is no test, or a caveat on it. It may be empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.tail_trend(evt.parents.Burr().sample(2000, seed=1), 200).gamma_p > 0.05
    True
    """

    frequency_p: float
    gamma_p: float
    frequency_statistic: float
    gamma_statistic: float
    k: int
    threshold: float
    note: str
    sample: Sample = field(repr=False)
    dependent: bool = field(repr=False)
    level: float = field(repr=False)
    _large: Large = field(repr=False)

    def _local(self) -> dict[str, Floats]:
        large, sample, t = self._large, self.sample, np.linspace(0, 1, 101)
        dates, clock = in_time(sample).dates, times(sample)
        if dates is not None and (clock % 1).any():  # days are all as long, and years nearly
            clock = dates.view(np.int64).astype(float)
        when = (clock[large.places] - clock[0]) / (clock[-1] - clock[0])
        width, sums = max(when.size, 1) ** -0.2 / 2, np.zeros((3, t.size))
        for i, (start, stop) in enumerate(np.searchsorted(when, t[:, None] + [-width, width])):
            weights = (1 - ((when[start:stop] - t[i]) / width) ** 2) ** 2
            sums[:, i] = weights.sum(), weights @ weights, weights @ large.excesses[start:stop]
        quantile = -NormalDist().inv_cdf((1 - self.level) / 2)
        if self.dependent:
            factor = design_factor(blocks(sample).sizes, large.counts)
            quantile = student_quantile(sample, self.level) * math.sqrt(factor)
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            worth = np.nan_to_num(sums[0] ** 2 / sums[1])
            gamma, w = np.where(worth >= 10, sums[2] / sums[0], np.nan), quantile / np.sqrt(worth)
            band = {"gamma": gamma, "lower": gamma * np.exp(-w), "upper": gamma * np.exp(w)}
        first, last = times(sample)[[0, -1]]
        return {"t": t, "time": first + t * (last - first), **band, "k": worth}

    def to_frame(self) -> pd.DataFrame:
        """Tabulate γ through time.

        Returns
        -------
        pandas.DataFrame
            101 rows, with t from 0 to 1, the time as a decimal year or a row number, gamma with
            the lower and upper end of its band, and k, the number of values that the estimate is
            worth. Where that is below 10, gamma is NaN.

        Examples
        --------
        >>> import evtcore as evt
        >>> round(evt.tail_trend(evt.Sample.example("oil"), 400).to_frame().time[50])
        2003
        """
        import pandas as pd

        return pd.DataFrame(self._local())

    def plot(self) -> go.Figure:
        """Draw the values with the threshold, the large ones per year, and γ through time.

        Returns
        -------
        plotly.graph_objects.Figure
            Three panels on one axis of time.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.tail_trend(evt.Sample.example("oil"), 400).plot().layout.title.text
        'The tail through time'
        """
        from evtcore.plotting.results.comparison import trend
        from evtcore.plotting.results.figure import as_figure

        return as_figure(trend(self))

    def _repr_html_(self) -> str:
        rows = [
            {"constant": "share of large values", "p": self.frequency_p},
            {"constant": "γ", "p": self.gamma_p},
        ]
        return as_html(f"Tests of change above {self.threshold:,.6g}", rows, self.note)


def tail_trend(
    sample: Sample | ArrayLike, k: int, *, dependent: bool = True, level: float = 0.95
) -> TailTrend:
    """Test whether large values have become more or less common, and whether γ has changed.

    Parameters
    ----------
    sample : Sample or array_like
        The observations. They are taken in the order of their dates, or else as they stand.
    k : int
        How many of the largest values, over the whole record, count as large.
    dependent : bool, default True
        Whether the tests and the band allow for serial dependence. Without that they have more
        power, but take clusters for change.
    level : float, default 0.95
        The confidence of the band of γ through time.

    Returns
    -------
    TailTrend
        `frequency_p` and `gamma_p`, and γ through time in `to_frame`. The tests are NaN, with a
        `note`, unless 20 values lie above a positive threshold.

    Raises
    ------
    InputError
        If the values are sorted, fewer than 20, or of fewer than five dates.

    Notes
    -----
    The record is cut into the blocks of `gamma_path`. Each statistic is a Cramér–von Mises distance
    between two running shares: of the large values against the rows, and of their log-excesses
    against their number. The p-values come from 1,999 draws with a fixed seed, which shuffle whole
    blocks if `dependent`. Frequency means the share of the rows, not the number in a year.

    γ(t) is the mean log-excess under a biweight kernel that reaches ½·k^(−1/5) of the record to
    either side.

    References
    ----------
    Einmahl, de Haan and Zhou (2016).

    Examples
    --------
    >>> import numpy as np
    >>> import evtcore as evt
    >>> values = evt.parents.Pareto().sample(4000, seed=1).values * np.linspace(1, 2, 4000)
    >>> evt.tail_trend(values, 400).frequency_p < 0.01
    True
    """
    sample = as_sample(sample)
    k, level = single_k(k, sample.n), LEVEL.check(level)
    dependent, sizes = checked_dependent(dependent, sample), blocks(sample).sizes
    large = large_values(sample, k)
    count, outcome = large.places.size, [math.nan] * 4
    if large.threshold <= 0:
        note = "There is no test, because the threshold is not above 0; lower k."
    elif count < FEWEST:
        note = f"There is no test, because it needs {FEWEST} values above the threshold; raise k."
    else:
        pairs = (sizes, large.counts), (large.counts, large.sums)
        if dependent:
            p_values = [serial_p(*pair) for pair in pairs]
        else:
            p_values = [_independent_frequency_p(*pairs[0]), independent_gamma_p(large)]
        outcome = [*p_values, *(count * float(departure(*pair)) for pair in pairs)]
        note = "There are no dates, so the order of the rows stands for time." * (
            sample.dates is None
        )
    frequency_p, gamma_p, frequency, gamma = outcome
    about = k, large.threshold, note, sample, dependent, level, large
    return TailTrend(frequency_p, gamma_p, frequency, gamma, *about)
