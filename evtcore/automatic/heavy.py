"""The posterior of γ and the slopes: one average for the estimate, and one for the intervals."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from evtcore.arrays import Floats
from evtcore.automatic.cells import CELLS, overlaps
from evtcore.automatic.heavy_prior import Prior
from evtcore.automatic.update import Update
from evtcore.cache import lazy

# No component is exactly right, so the likelihood is tempered, and for the intervals each
# component is widened.
TEMPER, _WIDER = 0.8, 1.15
# The learned laws may mistake one family for another, so the generic ones get far more of the
# estimate than their chance: about 0.4 as a rule, and nothing only if the data refute them.
_GENERIC_SHARE, _GENERIC_POWER = 0.7, 0.2
_DRAWS = 2_000


@cache
def _normals() -> Floats:
    """Half the draws, which are also used mirrored: a column for each entry, and one more."""
    half = np.random.RandomState(0).standard_normal((_DRAWS // 2, CELLS + 2))
    return half / np.sqrt((half**2).mean(axis=0))


@dataclass(frozen=True, eq=False)
class Posterior(Update):
    model: Prior

    @lazy
    def _for_estimates(self) -> Floats:
        of_all, of_generic = (self.weights(TEMPER, lean) for lean in self.model.leans)
        chance = self.for_intervals[np.isfinite(self.model.leans[1])].sum()
        share = _GENERIC_SHARE * float(chance) ** _GENERIC_POWER
        return (1 - share) * of_all + share * of_generic

    @lazy
    def for_intervals(self) -> Floats:
        return self.weights(TEMPER)

    @property
    def gamma(self) -> float:
        return math.exp(self._for_estimates @ self.means[:, 0])

    def gamma_interval(self, level: float) -> tuple[float, float]:
        chances = np.array([1 - level, 1 + level]) / 2
        low, high = self.quantiles(0, chances, self.for_intervals, _WIDER)
        return math.exp(low), math.exp(high)

    @lazy
    def estimate(self) -> Floats:
        leading = np.flatnonzero(self._for_estimates > 1e-3)
        means = np.array([self.mean(component) for component in leading.tolist()])
        estimate = np.average(means, axis=0, weights=self._for_estimates[leading])
        estimate[0] = math.log(self.gamma)
        return estimate

    def top_departure(self) -> tuple[int, float]:
        """How many top values stray most from the estimate, and by what factor they are spaced."""
        from scipy.special import digamma

        _, t, events, log_slope, *_ = self.bins
        seen = np.cumsum(np.exp(log_slope + digamma(events) - overlaps(t) @ self.estimate[1:]))
        counts = np.cumsum(events)
        scores = abs(np.log(seen / counts)) * np.sqrt(counts) * (counts >= 15) * (t[1:] < 0.05)
        worst = int(scores.argmax())
        return int(counts[worst]), float(seen[worst] / counts[worst]) if scores[worst] else 1.0

    def vectors(self) -> tuple[Floats, Floats]:
        """ln γ and the log-slopes, and a standard normal beside each row.

        The first row is the estimate, and the others are fixed draws for the intervals.
        """
        pairs = (np.arange(_DRAWS // 2) + 0.5) / (_DRAWS // 2)
        chosen = np.searchsorted(np.cumsum(self.for_intervals), pairs)
        normals, rows = _normals(), np.empty((2, pairs.size, CELLS + 1))
        for component, first, count in np.array(np.unique(chosen, True, False, True)).T.tolist():
            mean, root = self.mean(component), _WIDER * self.design.spread(component)[1]
            # In pieces too small for BLAS to wake its threads, which costs more than it saves.
            for start in range(first, first + count, 64):
                some = slice(start, min(start + 64, first + count))
                noise = normals[some, :-1] @ root
                rows[0, some], rows[1, some] = mean + noise, mean - noise
        last = normals[:, -1]
        return np.vstack([self.estimate, *rows]), np.concatenate([[0], last, -last])
