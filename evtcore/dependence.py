"""How much wider an interval must be when the large values of a series come in clusters.

The series is cut into m blocks in time, which are long enough to be nearly independent. Block b
holds the share π_b of the rows, and c_b of the K values above the threshold. The design factor

    D = max(1, Σ(c_b − K·π_b)² / ((1 − Σπ_b²)·K·(1 − K/n)))

is the variance of those counts over what independent rows would give, so k values are worth k/D
independent ones. D is itself estimated from m blocks, so Student's quantile with m − 1 degrees of
freedom takes the place of the normal one.
"""

import math
from statistics import NormalDist
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Floats, Ints, frozen
from evtcore.errors import InputError, quoted
from evtcore.sample import Sample
from evtcore.time_order import against, in_time

Factor = TypeVar("Factor", float, Floats)

_USUAL_BLOCKS, _FEWEST_BLOCKS = 10, 5
# A block of one row would show no cluster.
_FEWEST_ROWS = 2 * _USUAL_BLOCKS
# A fit without a k leans most on these shares of the values, from the top.
_SHARES = np.array([0.0125, 0.025, 0.05, 0.1, 0.2])


class Blocks(NamedTuple):
    """The block of each row, in the order of time, and the number of rows in each block."""

    of_row: NDArray[np.uint16]
    sizes: NDArray[np.int64]


def _cannot(why: str) -> InputError:
    return InputError(f"Dependence cannot be measured, because {why}")


def _cut(series: Sample) -> Blocks:
    n, dates = series.n, series.dates
    if n < _FEWEST_ROWS:
        raise _cannot(f"there are only {n} values; give at least {_FEWEST_ROWS}, in time order.")
    count = max(_USUAL_BLOCKS, math.isqrt(n) // 2)
    starts = -(-np.arange(count) * n // count)
    if dates is not None:
        # Rows of one date stay together, because files are often sorted by size within a year.
        starts[1:] = np.searchsorted(dates, dates[starts[1:] - 1], side="right")
    sizes = np.diff(starts, append=n)
    sizes = sizes[sizes > 0]
    if sizes.size < _FEWEST_BLOCKS:
        raise _cannot(
            f"rows of one date stay together, and these dates make only {sizes.size} of the "
            f"{_FEWEST_BLOCKS} blocks of time that it needs; give finer dates, or a longer record."
        )
    # A flood ebbs for weeks, so single steps show a sort only if hardly any goes the other way.
    stepwise = dates is None and against(series.values) < 0.01
    if stepwise or against(series.values, n // 8) <= 0.03:
        raise _cannot(
            "the values are sorted, or nearly always move one way, so their order shows no "
            "clusters; give them in the order in which they occurred, or with their dates."
        )
    return Blocks(np.repeat(np.arange(sizes.size, dtype=np.uint16), sizes), sizes)


def blocks(sample: Sample) -> Blocks:
    """The blocks in time. Raises `InputError` if the values are sorted or too few."""
    return sample.memo.get("blocks", lambda: _cut(in_time(sample)))


def refusal(sample: Sample) -> str:
    """Why dependence cannot be measured in this sample, or ""."""

    def find() -> str:
        try:
            blocks(sample)
        except InputError as error:
            return str(error)
        return ""

    return sample.memo.get("no blocks", find)


def checked_dependent(dependent: object, sample: Sample) -> bool:
    """Whether dependence is asked for, of a sample in which it can then be measured."""
    if not isinstance(dependent, bool | np.bool_):
        raise InputError(f"dependent is {quoted(dependent)}; give True or False.")
    if dependent and (why := refusal(sample)):
        raise InputError(why)
    return bool(dependent)


def _factors(sample: Sample) -> Floats:
    (of_row, sizes), n = blocks(sample), sample.n
    by_rank = of_row[np.argsort(in_time(sample).values)[::-1]]
    # Going down the ranks, Σc_b² grows by 2c + 1, where c counts the higher values of the block.
    squares = np.empty(n)
    higher = np.arange(n) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    squares[np.argsort(by_rank, kind="stable")] = 2 * higher + 1
    squares, crossed = np.cumsum(squares)[:-1], np.cumsum(sizes[by_rank[:-1]]) / n
    count, evenness = np.arange(1.0, n), float(sizes @ sizes) / n**2
    scatter = squares / count - 2 * crossed + count * evenness
    factors = np.append(1, np.maximum(scatter / ((1 - evenness) * (1 - count / n)), 1))
    # Values tied with the threshold are not above it, so a run of ties reads D at its start.
    tied = sample.descending[1:] == sample.descending[:-1]
    if tied.any():
        factors[1:] = factors[np.maximum.accumulate(np.where(tied, 0, np.arange(1, n)))]
    return frozen(factors[1:])


def design_factors(sample: Sample) -> Floats:
    """D at k = 1 … n − 1."""
    return sample.memo.get("design factors", lambda: _factors(sample))


def tail_factor(sample: Sample) -> float:
    """One D for the whole tail. On returns it falls towards the median, so no one k would do."""
    return float(design_factors(sample)[(_SHARES * sample.n).astype(int)].mean())


def student_quantile(sample: Sample, level: float) -> float:
    """t of a two-sided interval of this confidence, for a variance read from the blocks."""
    from scipy.special import stdtrit

    return -float(stdtrit(blocks(sample).sizes.size - 1, (1 - level) / 2))


def inflation(sample: Sample, factor: Factor, level: float) -> Factor:
    """By what D multiplies a variance, in an interval that keeps the normal quantile.

    Only the variance that clusters add is read from the blocks, so only that part gets t for z.
    """
    z = -NormalDist().inv_cdf((1 - level) / 2)
    return 1 + (factor - 1) * (student_quantile(sample, level) / z) ** 2


def cluster_noise(factor: float, k: int) -> float:
    """The relative error √(D/k) that clusters give a count of k. It fades out as D falls to 1."""
    return min(factor - 1, math.sqrt(factor)) / math.sqrt(k)


def widening(sample: Sample, k: Ints | int, level: float, dependent: bool) -> Floats:
    """By what a symmetric band at each k is stretched. It is 1 without `dependent`."""
    if not checked_dependent(dependent, sample):
        return np.ones(np.shape(k))
    return np.sqrt(inflation(sample, np.asarray(design_factors(sample)[k - 1]), level))


def allowance(dependent: bool) -> str:
    """What a band that ignores bias allows for, in a caption's words."""
    return "noise and dependence" if dependent else "noise only"
