"""A prior that is a mixture of normal laws, which `benchmarks/learner.py` fits to a population."""

from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Floats, Ints
from evtcore.automatic.cells import overlaps


@dataclass(frozen=True, eq=False)
class Mixture:
    """Normal laws for a vector of some targets, such as ln γ, followed by one entry for each cell.

    `cells` holds the edges of the cells in t. `mean` and `covariance` are indexed by component and
    then by entry.
    """

    cells: Floats
    log_weight: Floats
    mean: Floats
    covariance: Floats

    @property
    def targets(self) -> int:
        return int(self.mean.shape[1]) - (self.cells.size - 1)

    def reads(self, t: Floats) -> Floats:
        """What each bin between these edges reads, as weights on the cells."""
        return overlaps(t, self.cells)

    def noise(self, t: Floats, events: Ints) -> Floats:
        """The covariance of the readings about that: one for all the components, or one each."""
        from scipy.special import polygamma

        return np.diag(polygamma(1, events))


def stored(name: str) -> dict[str, NDArray[Any]]:
    """The arrays in one of this package's files."""
    with files(__package__).joinpath(name).open("rb") as file, np.load(file) as arrays:
        return dict(arrays)


def covariances(factors: NDArray[Any]) -> Floats:
    """Each component's covariance, from the rows that a file keeps of it."""
    return np.einsum("cri,crj->cij", factors, factors, dtype=float)
