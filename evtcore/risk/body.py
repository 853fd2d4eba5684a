"""The common values of a sample, which need no model: the data answer for themselves."""

from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats

# A run of equal values takes up this share of the gap below it, so that every chance has one value.
_RAMP = 1e-4


class Body(NamedTuple):
    """The values in ascending order with their chances, joined by straight lines.

    Each answer comes once for each of `normals`, moved by so many standard errors; the first is 0.
    `worth` is the number of independent values that the sample is worth.
    """

    values: Floats
    chances: Floats
    worth: float
    normals: Floats

    def _moved(self, p: float, sign: int) -> Floats:
        """Wilson's (1927) ends for a share, which stay between 0 and 1."""
        z, n = sign * self.normals, self.worth
        return (n * p + z**2 / 2 + z * np.sqrt(n * p * (1 - p) + z**2 / 4)) / (n + z**2)

    def _step(self, above: int) -> tuple[Floats, Floats, Floats]:
        """The ends of the gap below this value, and the way and the chance at its three corners."""
        value = self.values[min(max(above, 1), self.values.size - 1)]
        first = max(int(np.searchsorted(self.values, value)), 1)
        last = int(np.searchsorted(self.values, value, "right")) - 1
        way = np.array([0, 1 - _RAMP * (last > first), 1])
        return self.values[[first - 1, last]], way, self.chances[[first - 1, first, last]]

    def quantiles(self, p: float) -> Floats:
        chances = self._moved(p, -1)
        # Reversed views are searched in place, while np.interp would copy a million values.
        above = self.chances.size - np.searchsorted(self.chances[::-1], chances)
        found = self.values[np.clip(above - (self.normals < 0), 0, self.values.size - 1)]
        (low, high), corners, falling = self._step(int(above[0]))
        way = np.interp(-p, -falling, corners)
        found[0] = np.clip((1 - way) * low + way * high, low, high)
        return found

    def chance(self, x: float) -> float:
        (low, high), corners, falling = self._step(int(np.searchsorted(self.values, x, "right")))
        return float(np.interp(np.nan_to_num((x - low) / (high - low)), corners, falling))

    def probabilities(self, x: float) -> Floats:
        return self._moved(self.chance(x), 1)

    def payments(self, retention: float, width: float) -> Floats:
        """∫ P(X > x) dx from the retention over this width, which must end among the values."""
        top = retention + width
        inside = slice(*np.searchsorted(self.values, [retention, top], "right"))
        share = np.concatenate([[0], (self.values[inside] - retention) / width, [1]])
        chances = np.concatenate(
            [[self.chance(retention)], self.chances[inside], [self.chance(top)]]
        )
        areas = np.diff(share) * (chances[1:] + chances[:-1]) / 2
        mean, square = areas.sum(), (areas * (share[1:] + share[:-1])).sum()
        error = np.sqrt(max(square - mean**2, 0) / self.worth) / mean
        return width * np.minimum(mean * np.exp(error * self.normals), 1)
