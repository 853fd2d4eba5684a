"""The evolution strategy with covariance matrix adaptation, after Hansen (2016).

It needs only the order of its candidates' scores. That suits a score with gaps, kinks and whole
regions in which there is no estimator.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from evtcore.arrays import Floats

POPULATION = 16

_WEIGHTS = math.log(POPULATION / 2 + 0.5) - np.log(np.arange(1, POPULATION // 2 + 1))
_WEIGHTS /= _WEIGHTS.sum()
_EFFECTIVE = float(1 / (_WEIGHTS**2).sum())


@dataclass(frozen=True)
class Lineage:
    """A normal law of candidates, and the best candidate that it has given."""

    mean: Floats
    step: float
    covariance: Floats
    step_path: Floats
    shape_path: Floats
    best: Floats
    score: float

    @classmethod
    def around(cls, start: Floats, score: float, step: float) -> Self:
        still = np.zeros(start.size)
        return cls(start, step, np.eye(start.size), still, still, start, score)

    def next(self, score: Callable[[Floats], float], random: np.random.Generator) -> "Lineage":
        """The next generation, which leans towards the better half of this one."""
        size, mu = self.mean.size, _EFFECTIVE
        variances, axes = np.linalg.eigh(self.covariance)
        noise = random.standard_normal((POPULATION, size))
        moves = noise * np.sqrt(variances.clip(min=1e-12)) @ axes.T
        candidates = self.mean + self.step * moves
        scores = np.array([score(candidate) for candidate in candidates])
        kept = np.argsort(scores, kind="stable")[: _WEIGHTS.size]
        move = _WEIGHTS @ moves[kept]

        def faded(path: Floats, rate: float, push: Floats) -> Floats:
            return (1 - rate) * path + math.sqrt(rate * (2 - rate) * mu) * push

        step_rate = (mu + 2) / (size + mu + 5)
        step_path = faded(self.step_path, step_rate, axes @ (_WEIGHTS @ noise[kept]))
        shape_path = faded(self.shape_path, (4 + mu / size) / (size + 4 + 2 * mu / size), move)
        by_path = 2 / ((size + 1.3) ** 2 + mu)
        by_moves = 2 * (mu - 2 + 1 / mu) / ((size + 2) ** 2 + mu)
        covariance = (1 - by_path - by_moves) * self.covariance
        covariance += by_path * np.outer(shape_path, shape_path)
        covariance += by_moves * (_WEIGHTS * moves[kept].T) @ moves[kept]
        stride = float(np.linalg.norm(step_path)) / (math.sqrt(size) * (1 - 1 / (4 * size)))
        improved = scores[kept[0]] < self.score
        return Lineage(
            self.mean + self.step * move,
            self.step * math.exp(step_rate / (1 + step_rate) * (stride - 1)),
            covariance,
            step_path,
            shape_path,
            candidates[kept[0]] if improved else self.best,
            float(scores[kept[0]]) if improved else self.score,
        )
