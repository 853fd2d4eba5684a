"""Quantiles of a stream of estimates, in memory that does not grow with the stream.

The first few replications are kept whole, and give each cell (one estimator at one k) a centre
c and a spread s. From then on only counts are kept, in 63 bins of equal width in t/(1 + |t|), with
t = (x − c)/s. The bins cover the whole line and are narrowest around the median. Counts are whole
numbers, so they add up to the same in any order.

Estimates of C and ρ have one sign and span orders of magnitude, so for them t = ln(x/c)/s.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Codes, Floats, Ints, quiet_underflow
from evtcore.cache import lazy

PILOT = 32
BINS = 63  # and one more for NaN

_ENOUGH_FOR_A_SPREAD = 8
_GUESSED_LOG_SPREAD = 1.5

Counts = NDArray[np.uint32]


class Spread(ABC):
    """The defined estimates of each cell. Arrays are indexed by estimator and k."""

    @property
    @abstractmethod
    def defined(self) -> Ints: ...

    @abstractmethod
    def _value(self, rank: Ints) -> Floats:
        """The estimate that has `rank` others below it."""

    def at_rank(self, rank: Floats) -> Floats:
        """As `_value`, interpolated between ranks; NaN for a cell with nothing in it."""
        rank = np.clip(rank, 0, np.maximum(self.defined - 1, 0))
        low, high = (self._value(end(rank).astype(np.int64)) for end in (np.floor, np.ceil))
        with np.errstate(over="ignore", invalid="ignore"):
            return np.where(self.defined > 0, low + (rank % 1) * (high - low), np.nan)

    def quantile(self, share: Floats | float) -> Floats:
        return self.at_rank(share * (self.defined - 1.0))

    def median_distance(self, truth: float, total: int) -> Floats:
        """The median of |x − truth| over `total` replications, the undefined counting as ∞."""
        # Past the pilot, the two middle values are closer than the bins can tell.
        middle = {total // 2, (total - 1) // 2} if isinstance(self, Pilot) else {total // 2}
        return np.mean([self._distance(truth, rank) for rank in middle], axis=0)

    def _distance(self, truth: float, rank: int) -> Floats:
        # The rank + 1 estimates nearest to the truth are neighbours; find where they start.
        last = np.maximum(self.defined - 1, 0)

        def reach(start: Ints) -> tuple[Floats, Floats]:
            ends = (self._value(np.clip(at, 0, last)) for at in (start, start + rank))
            return truth - next(ends), next(ends) - truth

        low, high = np.zeros_like(last), np.maximum(last - rank, 0)
        while (low < high).any():
            middle = (low + high) // 2
            left, right = reach(middle)
            onward = (left > right) & (low < high)
            low, high = np.where(onward, middle + 1, low), np.where(onward, high, middle)
        nearest = np.minimum(*(np.maximum(*reach(np.maximum(at, 0))) for at in (low - 1, low)))
        return np.where(self.defined > rank, nearest, np.inf)


@dataclass(frozen=True, eq=False)
class Pilot(Spread):
    """Every estimate, indexed by estimator, replication and k."""

    values: Floats

    @lazy
    def _ordered(self) -> Floats:
        return np.sort(self.values, axis=1)  # NaN goes last

    @lazy
    def defined(self) -> Ints:
        return np.count_nonzero(~np.isnan(self.values), axis=1)

    def _value(self, rank: Ints) -> Floats:
        return np.take_along_axis(self._ordered, rank[:, None], axis=1)[:, 0]


@dataclass(frozen=True, eq=False)
class Bins:
    """The bins of each cell's histogram.

    Logarithmic bins of negative estimates have a negative spread, so that t rises with x.
    """

    centre: Floats
    spread: Floats
    logarithmic: bool

    @classmethod
    def around(cls, pilot: Pilot, fallback: float, sign: int) -> Self:
        """`sign` is that of all the estimates, or 0 if they may have either."""
        low, centre, high = (pilot.quantile(share) for share in (0.25, 0.5, 0.75))
        enough = pilot.defined >= _ENOUGH_FOR_A_SPREAD
        if sign:
            with np.errstate(all="ignore"):
                spread = np.log(high / low)
            known = enough & np.isfinite(spread) & (spread != 0)
            centre = np.where(abs(centre) > 1e-300, centre, fallback or sign)
            return cls(centre, np.where(known, spread, sign * _GUESSED_LOG_SPREAD), True)
        centre = np.where(pilot.defined > 0, centre, fallback)
        guess = np.maximum(abs(centre), abs(fallback)) / 2
        spread = np.where(enough & (high > low), high - low, np.where(guess > 0, guess, 1))
        return cls(centre, spread, False)

    def place(self, estimator: int, values: Floats) -> Codes:
        """The bin of each of one estimator's estimates."""
        centre, spread = self.centre[estimator], self.spread[estimator]
        with np.errstate(all="ignore"):
            # Single precision is ample, and twice as fast.
            if self.logarithmic:
                t = np.log((values / centre).astype(np.float32))
                t *= (1 / spread).astype(np.float32)
            else:
                scaled = values - centre
                scaled *= 1 / spread
                t = scaled.astype(np.float32)
            np.clip(t, -1e4, 1e4, out=t)
            size = abs(t)
            size += 1
            t /= size
            t += 1
            t *= BINS / 2
        np.copyto(t, BINS, where=np.isnan(t))
        return t.astype(np.uint8)

    @quiet_underflow
    def value(self, position: Floats) -> Floats:
        """Undo `place`. The two open bins count as ending 125 spreads from the centre."""
        u = np.clip(position, 0.25, BINS - 0.25) * (2 / BINS) - 1
        with np.errstate(over="ignore"):
            offset = self.spread * u / (1 - abs(u))
            if self.logarithmic:
                return np.nan_to_num(self.centre * np.exp(offset))
            return self.centre + offset


def add_counts(counts: Counts, record: Codes) -> None:
    """Count a block's bins into `counts`, which is indexed by estimator, k and bin."""
    first = np.arange(0, counts[0].size, BINS + 1)
    for totals, codes in zip(counts, record, strict=True):
        np.add.at(totals.ravel(), (codes + first).ravel("K"), np.uint32(1))


@dataclass(frozen=True, eq=False)
class Histogram(Spread):
    bins: Bins
    counts: Counts

    @classmethod
    def of(cls, pilot: Pilot, bins: Bins) -> Self:
        counts = np.zeros((*pilot.defined.shape, BINS + 1), np.uint32)
        add_counts(counts, np.array([bins.place(*row) for row in enumerate(pilot.values)]))
        return cls(bins, counts)

    @lazy
    def _running(self) -> Counts:
        return np.cumsum(self.counts[..., :BINS], axis=-1, dtype=np.uint32)

    @lazy
    def defined(self) -> Ints:
        return self._running[..., -1].astype(np.int64)

    def _value(self, rank: Ints) -> Floats:
        # The estimates in a bin are taken to lie evenly across it.
        running, place = self._running.ravel(), np.zeros_like(rank)
        first = np.arange(0, rank.size * BINS, BINS).reshape(rank.shape)
        for step in (32, 16, 8, 4, 2, 1):
            place += step * (running[first + place + (step - 1)] <= rank)
        place = np.minimum(place, BINS - 1)
        inside = np.take_along_axis(self.counts, place[..., None], axis=-1)[..., 0]
        below = running[first + place] - inside
        return self.bins.value(place + (rank - below + 0.5) / np.maximum(inside, 1))
