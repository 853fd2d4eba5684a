"""Remedies for the findings of `check`. Each makes a new sample, with the same years observed."""

from __future__ import annotations

from datetime import timedelta

import numpy as np
from numpy.typing import ArrayLike

from evtcore import clusters
from evtcore.checks.finding import amount, counted
from evtcore.checks.order import mostly_positive
from evtcore.errors import InputError
from evtcore.parameters import Parameter, as_numbers
from evtcore.sample import Sample, as_sample
from evtcore.time_order import in_time

__all__ = ["both_tails", "cluster_peaks", "left_tail", "losses", "with_limit", "without"]


def __dir__() -> list[str]:
    return __all__


def left_tail(sample: Sample | ArrayLike) -> Sample:
    """Reverse the signs, so that the estimators study the smallest values.

    Parameters
    ----------
    sample : Sample or array_like
        The observations, such as returns whose losses are negative.

    Returns
    -------
    Sample
        The values −X, with their dates. Censoring flags are dropped, because a lower bound says
        nothing about this tail.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.remedies.left_tail([2, -5, 1]).values.tolist()
    [-2.0, 5.0, -1.0]
    """
    sample = as_sample(sample)
    signs = "given" if sample.observed.signs == "reversed" else "reversed"
    return sample.derived(0 - sample.values, None, sample.dates)._noting(signs=signs)


def both_tails(sample: Sample | ArrayLike) -> Sample:
    """Take absolute values, so that the estimators study both tails as one.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.

    Returns
    -------
    Sample
        The values |X|, with their dates. A negative value loses its censoring flag, because it is
        then no longer a lower bound.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.remedies.both_tails([2, -5, 1]).values.tolist()
    [2.0, 5.0, 1.0]
    """
    sample = as_sample(sample)
    flags = None if sample.censored is None else sample.censored & (sample.values >= 0)
    return sample.derived(abs(sample.values), flags, sample.dates)._noting(signs="absolute")


def losses(sample: Sample | ArrayLike) -> Sample:
    """Turn a series of prices into losses, whose right tail is the risk of a fall.

    Parameters
    ----------
    sample : Sample or array_like
        At least three positive prices. They are put in the order of their dates, if they have any.
        A price of 0 or less is refused, since it has no logarithm; `without` leaves it out.

    Returns
    -------
    Sample
        The n − 1 losses −ln(P_t/P_{t−1}), each with the date of its later price.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.remedies.losses([100, 90, 99]).values.round(4).tolist()
    [0.1054, -0.0953]
    """
    sample = as_sample(sample)
    if sample.n_positive < 3 or not mostly_positive(sample):
        raise InputError("Losses need at least three prices, all above 0; choose the price column.")
    if others := sample.n - sample.n_positive:
        raise InputError(
            f"A fall to a price of {amount(sample.descending[-1])} has no log loss; first leave "
            f"out the {counted(others, 'price')} of 0 or less, or study the differences of the "
            "prices."
        )
    prices = in_time(sample)
    dates = None if prices.dates is None else prices.dates[1:]
    return sample.derived(0 - np.diff(np.log(prices.values)), None, dates)._noting(signs="losses")


def with_limit(sample: Sample | ArrayLike, limit: ArrayLike) -> Sample:
    """Flag the values at a limit as lower bounds, as for claims that a policy has capped.

    `fit_tail` and `estimators.CensoredHill` then describe the data as they were before the limit.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    limit : float or array_like
        One limit or several, whether or not `check` found them. At least one observation must
        equal each.

    Returns
    -------
    Sample
        The same values, with those equal to a limit flagged besides any flagged before. A value
        above a limit was not subject to it, and stays exact.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.remedies.with_limit([20, 100, 35, 100], 100).censored.tolist()
    [False, True, False, True]
    >>> evt.remedies.with_limit([50, 100, 70, 120], [50, 100]).censored.tolist()
    [True, True, False, False]
    """
    sample = as_sample(sample)
    limits = [Parameter("limit", "The limit").check(x) for x in np.ravel(np.array(limit, object))]
    if not limits:
        raise InputError("No limit was given; give the value at which the data were cut short.")
    for value in limits:
        if value not in sample.values:
            nearest = sample.values[abs(sample.values / 2 - value / 2).argmin()]
            raise InputError(
                f"No value equals the limit {value:,.15g}, and the nearest is {nearest:,.15g}; "
                "give the limit as it stands in the data, after any deductible."
            )
    at_limit = np.isin(sample.values, limits)
    flags = at_limit if sample.censored is None else at_limit | sample.censored
    return sample.derived(sample.values, flags, sample.dates)


def without(sample: Sample | ArrayLike, codes: ArrayLike) -> Sample:
    """Leave out the values that are not observations, such as a code for a missing value.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    codes : float or array_like
        The values to leave out. At least one observation must equal one of them.

    Returns
    -------
    Sample
        The other values, with their flags and dates.

    Examples
    --------
    >>> import evtcore as evt
    >>> evt.remedies.without([3, -9999, 8, 5], -9999).values.tolist()
    [3.0, 8.0, 5.0]
    """
    sample = as_sample(sample)
    kept = ~np.isin(sample.values, as_numbers(codes, "codes"))
    if kept.all():
        raise InputError("No value equals the code to leave out; check the code.")
    return sample.subset(np.flatnonzero(kept))


def cluster_peaks(
    sample: Sample | ArrayLike,
    k: int,
    *,
    run_length: int | str | timedelta | np.timedelta64 | None = None,
) -> Sample:
    """Keep the largest value of each cluster among the top k, so that one event counts once.

    Parameters
    ----------
    sample : Sample or array_like
        The series. It is put in the order of its dates, if it has any.
    k : int
        How many of the largest values to group. Those tied with the threshold are left out.
    run_length : int, str or timedelta, optional
        A longer gap ends a cluster. A whole number counts places in the series. A duration, such
        as "3D" or "12h", is measured on the dates, and suits a record that has rows for some days
        only. By default the extremal index sets a number of places.

    Returns
    -------
    Sample
        The peaks, with their flags and dates. Its n counts clusters, so the p of a fit's
        `quantile` is a chance per cluster. Its `years` are those of the whole series, so return
        levels stay right.

    Notes
    -----
    This is runs declustering. With N values above the threshold and the θ̂ of `extremal_index`,
    the default run length is the (⌊θ̂·N⌋ + 1)-th largest gap between them, and at least 1.

    References
    ----------
    Ferro and Segers (2003).

    Examples
    --------
    >>> import evtcore as evt
    >>> flows = [1, 7, 9, 1, 1, 1, 8, 6, 1, 1]
    >>> evt.remedies.cluster_peaks(flows, 4, run_length=2).values.tolist()
    [9.0, 8.0]
    >>> days = ["2024-01-01", "2024-01-02", "2024-03-01", "2024-03-02"]
    >>> rain = evt.Sample([30, 42, 55, 1], dates=days)
    >>> evt.remedies.cluster_peaks(rain, 3, run_length="2D").values.tolist()
    [42.0, 55.0]
    """
    gap = None if run_length is None else clusters.as_run_length(run_length)
    return clusters.cluster_peaks(as_sample(sample), k, gap).sample
