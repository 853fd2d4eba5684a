"""Samples made from a sample, each the cure for a finding."""

import numpy as np
from numpy.typing import ArrayLike

from evtcore import clusters
from evtcore.clusters import in_time
from evtcore.errors import InputError
from evtcore.parameters import Parameter, as_numbers
from evtcore.sample import Sample, as_sample

__all__ = ["both_tails", "cluster_peaks", "left_tail", "losses", "with_limit", "without"]


def left_tail(sample: Sample | ArrayLike) -> Sample:
    """A flag for a lower bound says nothing about this tail, so flags are not carried over."""
    sample = as_sample(sample)
    return sample.derived(0 - sample.values, None, sample.dates)


def both_tails(sample: Sample | ArrayLike) -> Sample:
    sample = as_sample(sample)
    flags = None if sample.censored is None else sample.censored & (sample.values >= 0)
    return sample.derived(abs(sample.values), flags, sample.dates)


def losses(sample: Sample | ArrayLike) -> Sample:
    """−ln(P_t/P_{t−1}) of prices P, in the order of their dates."""
    sample = as_sample(sample)
    if sample.n_positive < sample.n or sample.n < 3:
        raise InputError("Losses need at least three prices, all above 0; choose the price column.")
    prices = in_time(sample)
    dates = None if prices.dates is None else prices.dates[1:]
    return sample.derived(0 - np.diff(np.log(prices.values)), None, dates)


def with_limit(sample: Sample | ArrayLike, limit: float) -> Sample:
    """Flag the values at the limit as lower bounds."""
    sample = as_sample(sample)
    at_limit = sample.values == Parameter("limit", "The limit").check(limit)
    if not at_limit.any():
        raise InputError(f"No value equals the limit {limit:,.15g}; give the value that repeats.")
    flags = at_limit if sample.censored is None else at_limit | sample.censored
    return sample.derived(sample.values, flags, sample.dates)


def without(sample: Sample | ArrayLike, codes: ArrayLike) -> Sample:
    sample = as_sample(sample)
    kept = ~np.isin(sample.values, as_numbers(codes, "codes"))
    if kept.all():
        raise InputError("No value equals the code to leave out; check the code.")
    return sample.subset(np.flatnonzero(kept))


def cluster_peaks(sample: Sample | ArrayLike, k: int, *, run_length: int | None = None) -> Sample:
    """The largest value of each cluster among the top k.

    A gap of more than `run_length` places ends a cluster. By default the extremal index sets it.
    """
    if run_length is not None:
        run_length = int(
            Parameter("run_length", "run_length", low=1, integer=True).check(run_length)
        )
    return clusters.cluster_peaks(as_sample(sample), k, run_length).sample
