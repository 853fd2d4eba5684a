"""Runs of equal values, and where they are too long for a test of a continuous law."""

from typing import NamedTuple

import numpy as np

from evtcore.arrays import Bools, Ints, frozen
from evtcore.sample import Sample

# A run of m values at the threshold moves a test's normal score by up to 0.9·m/√k.
_LONG, _FEWEST = 0.5, 4


class Runs(NamedTuple):
    """From the largest value down: each run's first rank and length, and the run of each rank."""

    starts: Ints
    sizes: Ints
    of_rank: Ints


def runs(sample: Sample) -> Runs:
    def find() -> Runs:
        first = np.append(True, sample.descending[1:] != sample.descending[:-1])
        starts = np.flatnonzero(first)
        return Runs(*map(frozen, (starts, np.diff(starts, append=sample.n), first.cumsum() - 1)))

    return sample.memo.get("runs", find)


def too_tied(sample: Sample, k: Ints) -> Bools:
    """Whether the run at the threshold, or the one that ends just above it, spoils a test at k."""
    _, sizes, of_rank = runs(sample)
    longer = np.maximum(sizes[of_rank[k]], sizes[of_rank[k - 1]])
    return (longer >= _FEWEST) & (longer >= _LONG * np.sqrt(k))


def are_counts(sample: Sample) -> bool:
    """Whether the values are whole numbers, with ties that spoil the tests at most values of k."""

    def find() -> bool:
        if sample.n_positive < 2 or (sample.values != np.floor(sample.values)).any():
            return False
        return bool(too_tied(sample, np.arange(1, sample.n_positive)).mean() > 0.5)

    return sample.memo.get("are counts", find)


def tied_note(sample: Sample) -> str:
    """Why a test is not given where `too_tied` holds."""
    cure = "use unrounded values, or a k at which ties are few"
    if are_counts(sample):
        cure = "for whole numbers, use the discrete fit and its test"
    return f"So many values are tied at the threshold that this test is not valid; {cure}."
