"""Fit the shapes of the automatic answer's prior: `python -m benchmarks.any_prior`.

The parents of each kind are grouped by how their slopes look in a sample of moderate size, and each
group becomes one normal law. The shares and the tilt were tuned for the scores of
`benchmarks.automatic`, on its parents and on real data sets. No shape comes from a real set.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks import any_population as kinds
from benchmarks import learner
from evtcore.arrays import Floats
from evtcore.automatic.any_prior import KNOTS, between_knots

RANK = 8
_PARENTS_IN_A_GROUP = 70


class Part(NamedTuple):
    """A kind of parent in the prior, with the slack that `evtcore.automatic.any_prior` adds."""

    kind: kinds.Kind
    share: float
    groups: int
    bumps: float = 0.02
    drift: float = 0.02
    body: float = 1.0


PARTS = [
    Part(kinds.heavy, 32, 30),
    Part(kinds.joined, 1.4, 24),
    Part(kinds.light, 9.5, 12),
    Part(kinds.bounded, 4.7, 12),
    Part(kinds.stretched, 2, 16),
    Part(kinds.tapered, 2.4, 30),
    Part(kinds.wandering, 5, 24, 0.05),
    Part(kinds.contaminated, 0.74, 24, 0.05, 0.05),
    Part(kinds.wandering, 4.2, 10, 0.2, 0.08),
    Part(kinds.wandering, 1.7, 6, 0.6, 0.15),
    Part(kinds.wandering, 15, 8, 0.07, 0.05, 0.45),
    Part(kinds.wandering, 9, 8, 0.07, 0.05, 0.2),
    Part(kinds.wandering, 2.1, 6, 0.1, 0.05, 0.07),
    Part(kinds.wandering, 1.3, 6, 0.1, 0.05, 0.015),
    Part(kinds.heavy, 0.66, 5, 0.05, 0.03, 0.3),
    Part(kinds.heavy, 0.33, 5, 0.05, 0.03, 0.07),
    Part(kinds.plain, 1.8, 12, 0.03, 0.03, 0.3),
    Part(kinds.plain, 1.8, 8, 0.05, 0.03, 0.12),
    Part(kinds.stretched, 2.2, 10, 0.05, 0.04, 0.45),
    Part(kinds.tapered, 2.3, 14, 0.05, 0.04, 0.45),
]


def vector(quantiles: Floats) -> Floats:
    """The log-slopes at the knots, less their level around t = 0.1."""
    slopes = np.interp(KNOTS, -kinds.DEPTH, kinds.log_slopes(quantiles))
    # A gap or a heap in the table would otherwise own its group's covariance.
    steps = np.diff(slopes).clip(-3.5 * np.diff(KNOTS) - 1, 2 * np.diff(KNOTS) + 1)
    slopes = np.append(0, np.cumsum(steps))
    return slopes - np.average(slopes, weights=np.exp(-((KNOTS + 2.3) ** 2) / 2))


def tilt(mean: Floats) -> Floats:
    """The log of a factor on each group's share, since very heavy tails are rare in real data."""

    def index(far: float, near: float, most: float) -> Floats:
        ends = between_knots(np.log([far, near]))
        return np.clip(mean @ (ends[0] - ends[1]) / np.log(near / far), -0.6, most)

    top, shoulder = index(3e-4, 1e-2, 1), index(0.02, 0.2, 1.5)
    return -0.8 * top + 0.2 * top**2 + 0.6 * shoulder - 2.2 * shoulder**2


def shapes() -> dict[str, NDArray[Any]]:
    rows = []
    for number, part in enumerate(PARTS):
        random = np.random.default_rng([2013, number])
        with np.errstate(all="ignore"):
            count = _PARENTS_IN_A_GROUP * part.groups
            vectors = np.array([vector(part.kind(random)) for _ in range(count)])
        t = np.exp(KNOTS)
        seen = np.sqrt(np.gradient(t) + 0.004 * (t > 1e-5)) * np.where(t < part.body, 1, 0.1)
        found = learner.components(
            vectors, vectors * seen, part.groups, seen=seen + 0.01, rank=RANK
        )
        rows += [(w * part.share, m, f, part[3:]) for w, m, f in found]
    weight, mean, factors, slack = map(np.array, zip(*rows, strict=True))
    weight *= np.exp(tilt(mean))
    return {
        "weight": weight / weight.sum(),
        "mean": mean.astype("f4"),
        "factors": factors.astype("f2"),
        "slack": slack,
    }


if __name__ == "__main__":
    learner.save("any_shapes.npz", **shapes())
