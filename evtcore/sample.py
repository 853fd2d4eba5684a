"""The sample that every estimator works on."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from evtcore.arrays import Bools, Floats, Ints, chunks, frozen
from evtcore.cache import Memo, Scratch, lazy
from evtcore.errors import InputError, quoted
from evtcore.examples import read_example
from evtcore.observed import YEARS, Observed
from evtcore.stamps import to_dates

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Sample:
    """Hold a set of observations, which is sorted once and then shared by all estimators.

    Every function that takes a sample also takes a list, an array or a Series. Make a `Sample` to
    attach censoring flags, dates or the years observed, or to save the sorting when you ask
    several questions of the same data. It copies what it is given and cannot be changed.
    ``len(sample)`` is n, and ``np.asarray(sample)`` gives the values.

    Parameters
    ----------
    values : array_like
        At least two finite numbers. Zeros, negative values and ties are kept and count in `n`.
        Another `Sample` brings its flags, dates and years along, unless you give new ones.
    censored : array_like of bool, optional
        One flag for each value, true where the value is only a lower bound. Only
        `estimators.CensoredHill` and `fit_tail` use the flags.
    dates : array_like, optional
        One date for each value: a date, a period, ISO text, or digits such as 2024 or 20241231.
        None or NaT leaves a value undated. By default a Series with a `DatetimeIndex` or a
        `PeriodIndex` supplies them, as the clock of its own time zone shows them.
    years : float, optional
        The time observed, in years. By default it comes from the dates.

    Attributes
    ----------
    values : ndarray
        The values in the order given, as read-only float64.
    n : int
        The number of values.
    censored, dates : ndarray or None
        The flags and the dates, if there are any.
    years : float or None
        The time observed: as given, else from the dates, else None. It survives every remedy.

    Raises
    ------
    InputError
        If a value is not a finite number, or the flags or dates do not match the values.

    Notes
    -----
    With m distinct days, of which the first and the last are d days apart, the years observed are
    d·m/(m − 1)/365.25. That is the span of the record plus one mean gap. Gaps in a regular series
    and stray dates are taken off, with the finding "date_gap"; docs/risk.md has the rules.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.Sample([3, -1, 0, 8])
    Sample(n=4, min=-1, max=8)
    >>> import pandas as pd
    >>> daily = pd.Series(range(1461), index=pd.date_range("2020-01-01", "2023-12-31"))
    >>> evt.Sample(daily).years
    4.0
    """

    values: Floats
    censored: Bools | None
    dates: NDArray[np.datetime64] | None
    observed = Observed()
    memo: Memo
    _parent: Any = None  # the Parent that it was drawn from, so that a chart can show the truth

    def __init__(
        self,
        values: ArrayLike,
        censored: ArrayLike | None = None,
        *,
        dates: ArrayLike | None = None,
        years: float | None = None,
    ) -> None:
        numbers = frozen(_finite_numbers(values))
        stated = None if years is None else YEARS.check(years)
        if isinstance(values, Sample) and censored is None:
            censored = values.censored
        if isinstance(values, Sample) and dates is None:
            stamps = values.dates
            observed = values.observed
            if stated is not None:
                observed = replace(observed, dates=stamps, stated=stated)
        else:
            dates = _index_dates(values) if dates is None else dates
            stamps = None if dates is None else frozen(_dates(dates, numbers.size))
            observed = Observed(stamps, stated)
            stamps = None if stamps is None or np.isnat(stamps).all() else stamps
        self.__dict__.update(
            values=numbers,
            censored=None if censored is None else frozen(_flags(censored, numbers.size)),
            dates=stamps,
            observed=observed,
            memo=Memo(),
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Sample cannot be changed; make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A Sample cannot be changed; make a new one.")

    def __reduce__(self) -> tuple[Any, ...]:
        return (
            partial(Sample, dates=self.dates),
            (self.values, self.censored),
            {"observed": self.observed, "_parent": self._parent},
        )

    def __len__(self) -> int:
        return self.n

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"Sample(n={self.n}, min={self.values.min():g}, max={self.values.max():g})"

    @property
    def n(self) -> int:
        """The number of values, zeros and negative ones included."""
        return self.values.shape[-1]

    @property
    def years(self) -> float | None:
        """The time observed, in years: as given, else from the dates, else None."""
        return self.observed.years

    @classmethod
    def example(cls, name: str) -> Sample:
        """Load one of the three real data sets that come with the package.

        Parameters
        ----------
        name : {"medical", "cities", "oil"}
            Yearly medical expenses in US$, from the RAND Health Insurance Experiment; the
            populations of places with at least 15,000 inhabitants, from GeoNames (CC BY 4.0); or
            daily log losses on West Texas crude, from the U.S. Energy Information Administration.

        Returns
        -------
        Sample
            The values. Those of "oil" have dates.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.Sample.example("cities").n, round(evt.Sample.example("oil").years)
        (33961, 33)
        """
        values, dates = read_example(name)
        sample = cls(values, dates=dates)
        return sample._noting(signs="losses") if name == "oil" else sample

    def plot(
        self,
        kind: str = "survival",
        *,
        k: int | None = None,
        estimators: Sequence[object] | None = None,
        weights: str | None = None,
        level: float | None = None,
        axis: str | None = None,
        label: str | None = None,
        dependent: bool | None = None,
    ) -> go.Figure:
        """Draw the values themselves, or the generalized Pareto fit to their excesses.

        Parameters
        ----------
        kind : str, default "survival"
            Which chart to draw. An option that the chart has no use for is refused.

            - "survival" is the share of values above x, on log scales. It takes `k`, `estimators`
              and `label`.
            - "pareto_qq" is the Pareto quantile plot, with Hill's line at `k`.
            - "mean_excess" is the mean excess over each threshold. It takes `k` and `label`.
            - "pot" is the shape and scale of `pot_fit` at each threshold. It takes `k`, `weights`,
              `level` and `axis`.
            - "pot_region" is their joint confidence region at `k`, with the fit less its bias. It
              takes `weights` and `level`.
            - "pot_qq" is the quantile plot of that fit. It takes `k` and `weights`.
        k : int, optional
            The number of top values to mark or to fit. The default is about 2√n.
        estimators : list of estimators or str, optional
            Estimators of γ whose fitted power laws are drawn over the data.
        weights : str, default "hosking"
            The weights of the moments, as in `pot_fit`.
        level : float, default 0.95
            The confidence of the bands or of the region.
        axis : {"k", "log_k", "threshold"}, optional
            What runs across. The default is the threshold.
        label : str, default "Value"
            What the values measure, for the title of their axis.
        dependent : bool, default False
            For "mean_excess", "pot" and "pot_region", whether to allow for serial dependence.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.Sample.example("cities").plot("pareto_qq", k=300)
        >>> [trace.name for trace in figure.data]
        ['Data', 'Hill at k']
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.samples import SAMPLE

        return draw(
            SAMPLE,
            kind,
            self,
            k=k,
            estimators=estimators,
            weights=weights,
            level=level,
            axis=axis,
            label=label,
            dependent=dependent,
        )

    def derived(
        self, values: Floats, censored: ArrayLike | None, dates: ArrayLike | None
    ) -> Sample:
        """Other values from the same time of observation."""
        sample = Sample(values, censored, dates=dates)
        sample.__dict__["observed"] = self.observed
        return sample

    def _noting(self, **known: Any) -> Sample:
        """The same values, with more known about their record."""
        sample = self.derived(self.values, self.censored, self.dates)
        sample.__dict__["observed"] = replace(self.observed, **known)
        return sample

    def subset(self, places: Ints) -> Sample:
        """Take the values at these positions, with their flags and dates.

        The result keeps the `years` of the whole sample, as suits a choice of some events from one
        record. For a period of that record, give `return_level` the period's own years.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.Sample([5, 7, 9]).subset([0, 2]).values.tolist()
        [5.0, 9.0]
        """
        flags, dates = (
            None if more is None else more[places] for more in (self.censored, self.dates)
        )
        return self.derived(self.values[places], flags, dates)

    def blank(self, size: int) -> Floats:
        """An unfilled array for results at so many values of k."""
        return np.empty((*self.values.shape[:-1], size), order="F")

    @lazy
    def descending(self) -> Floats:
        """The values from the largest down. The threshold at k is ``descending[k]``."""
        return _descending(self.values)

    @lazy
    def n_positive(self) -> int:
        """The number of values above 0, which the formulas call n₊."""
        return int(np.count_nonzero(self.values > 0))

    def _positive(self) -> Floats:
        return self.descending[: self.n_positive]

    @lazy
    def log_spacings(self) -> Floats:
        """d_j = ln(Y_j / Y_{j+1}) for the positive values Y in descending order."""
        positive = self._positive()
        upper, lower = positive[..., :-1], positive[..., 1:]
        spacings = self.blank(lower.shape[-1])
        vast = positive.ndim > 1 or (upper.size and float(upper[0]) / float(lower[-1]) > 1e300)
        # A difference of logarithms would lose half the digits on data far from zero.
        with np.errstate(over="ignore") if vast else nullcontext():
            for part in chunks(lower.shape[-1]):
                step, below = spacings[..., part], lower[..., part]
                np.subtract(upper[..., part], below, out=step)
                step /= below
                np.log1p(step, out=step)
        if vast:
            overflowed = np.isinf(spacings)
            spacings[overflowed] = np.log(upper[overflowed]) - np.log(lower[overflowed])
        return frozen(spacings)

    @lazy
    def digest(self) -> str:
        """SHA-256 of all the values, in the given order, as little-endian float64."""
        return hashlib.sha256(self.values.astype("<f8", copy=False).data).hexdigest()

    @property
    def nbytes(self) -> int:
        """Memory held once the sample is in use: the values, their order and their spacings."""
        return 3 * self.values.nbytes


class Ranked(Sample):
    """Values whose given order is not kept, for one call that has no use for it."""

    censored = dates = None
    _negated: Floats

    @classmethod
    def of_negated(cls, negated: Floats) -> Ranked:
        """From the values negated and then sorted. All other work is put off until it is needed."""
        sample = object.__new__(cls)
        sample.__dict__.update(_negated=negated, memo=Scratch())
        return sample

    def __init__(self, ordered: Floats) -> None:
        self.__dict__.update(descending=ordered, memo=Scratch())

    @lazy
    def descending(self) -> Floats:
        return frozen(-self._negated)

    @lazy
    def values(self) -> Floats:
        return self.descending

    @lazy
    def n_positive(self) -> int:
        return self.n - int(self.descending[::-1].searchsorted(0, "right"))


def _descending(values: Floats) -> Floats:
    # Negating twice leaves a forward array, which later passes read faster than a reversed one.
    ordered = np.negative(values)
    ordered.sort()
    return frozen(np.negative(ordered, out=ordered))


def ranked(sample: Sample | ArrayLike) -> Sample:
    """As `as_sample`, but a plain array is only sorted, which spares a copy and two passes."""
    if (
        type(sample) is np.ndarray
        and sample.dtype == float
        and sample.ndim == 1
        and sample.size > 1
    ):
        ordered = _descending(sample)
        if math.isfinite(ordered[0]) and math.isfinite(ordered[-1]):  # NaN sorts to an end
            return Ranked(ordered)
    return as_sample(np.asarray(sample) if _has_date_index(sample) else sample)


def as_sample(sample: Sample | ArrayLike) -> Sample:
    return sample if isinstance(sample, Sample) else Sample(sample)


def _has_date_index(values: object) -> bool:
    # Asking for the method spares the import of pandas. Only its dates and periods have it.
    return hasattr(getattr(values, "index", None), "strftime")


def _index_dates(values: Any) -> ArrayLike | None:
    return values.index if _has_date_index(values) else None


def _finite_numbers(values: ArrayLike) -> Floats:
    if np.ma.is_masked(values):
        raise InputError("Some values are masked; pass values.compressed() to leave them out.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("The values are nested unevenly; pass one flat list of numbers.") from None
    if array.ndim != 1:
        found = f"have shape {array.shape}" if array.ndim else f"are one {type(values).__name__}"
        raise InputError(f"The values {found}; pass one list, array or column of numbers.")
    if array.dtype.kind in "bcmMV":
        raise InputError(f"The values are of type {array.dtype}; pass real numbers.")
    if array.dtype.kind not in "iuf":
        _refuse_text(np.asarray(values, dtype=object))
    try:
        with np.errstate(over="ignore"):
            numbers = np.array(array, dtype=np.float64)
    except (OverflowError, ValueError):
        raise InputError("A value does not fit a float64; use a larger unit.") from None
    if numbers.size < 2:
        found = "is only one value" if numbers.size else "are no values"
        raise InputError(f"There {found}; give at least two, and hundreds for a useful estimate.")
    finite = np.isfinite(numbers)
    if not finite.all():
        bad = np.flatnonzero(~finite)
        raise InputError(
            f"{bad.size:,} of {numbers.size:,} values {'is' if bad.size == 1 else 'are'} NaN or "
            f"infinite, the first at position {bad[0]}; remove or correct them."
        )
    return numbers


def _refuse_text(cells: NDArray[np.object_]) -> None:
    for position, cell in enumerate(cells):
        if not isinstance(cell, Real | Decimal) or isinstance(cell, bool):
            raise InputError(
                f"The value at position {position} is {quoted(cell)}, which is "
                f"{'text, ' if isinstance(cell, str) else ''}not a number; convert or remove it."
            )


def _one_per_value(array: NDArray[Any], n: int, what: str) -> None:
    if array.shape != (n,):
        raise InputError(f"There are {n:,} values but {array.size:,} {what}; give one per value.")


def _flags(censored: ArrayLike, n: int) -> Bools:
    flags = np.asarray(censored)
    _one_per_value(flags, n, "censoring flags")
    if flags.dtype.kind != "b" and not all(
        isinstance(flag, Real | np.bool_) and flag in (0, 1) for flag in flags.tolist()
    ):
        raise InputError("A censoring flag is neither true nor false; use booleans, or 0 and 1.")
    return flags.astype(bool)


def _dates(dates: ArrayLike, n: int) -> NDArray[np.datetime64]:
    stamps = to_dates(dates)
    _one_per_value(stamps, n, "dates")
    return stamps
