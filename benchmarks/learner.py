"""Fit a mixture of normal laws to a population of parents, as a prior for `evtcore.automatic`.

A parent is a vector: its targets, such as ln γ, and then what the bins would read in each cell
without noise. Parents that look alike are grouped, and each group becomes one normal law.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.vq import kmeans2

import evtcore.automatic
from evtcore.arrays import Floats


class Component(NamedTuple):
    share: float
    mean: Floats
    factors: Floats  # the covariance is the sum of the outer products of these rows


def cell_slopes(height: Callable[[Floats], Floats], cells: Floats) -> Floats:
    """The mean of −d height/d ln t over each cell. For log-spacings, the height is ln Q(t)."""
    steps = np.linspace(0, 1, 5)
    t = cells[:-1, None] ** (1 - steps) * cells[1:, None] ** steps
    slopes = -np.diff(height(t)) / np.diff(np.log(t))
    return (slopes * np.diff(t)).sum(axis=1) / np.diff(cells)


def components(
    vectors: Floats, features: Floats, groups: int, *, seen: Floats, rank: int
) -> list[Component]:
    """Group the vectors by k-means on their features, and give each group's normal law.

    The covariance keeps the `rank` directions that matter most when each entry is scaled by `seen`.
    """
    labels = np.zeros(len(vectors), dtype=int)
    if groups > 1:
        labels = kmeans2(features, groups, iter=25, minit="++", seed=0)[1]
    found = []
    for label in np.flatnonzero(np.bincount(labels) >= 3):
        members = vectors[labels == label]
        mean = members.mean(axis=0)
        centred = (members - mean) / np.sqrt(len(members) - 1)
        left = np.linalg.svd(centred * seen, full_matrices=False)[0]
        factors = np.zeros((rank, mean.size))
        factors[: min(rank, left.shape[1])] = left[:, :rank].T @ centred
        found.append(Component(len(members) / len(vectors), mean, factors))
    return found


def save(name: str, **arrays: NDArray[Any]) -> None:
    """Write the file that `evtcore.automatic.mixture.stored` reads."""
    path = Path(evtcore.automatic.__file__).with_name(name)
    np.savez_compressed(path, allow_pickle=False, **arrays)
    print(f"{name}: {path.stat().st_size:,} bytes")
