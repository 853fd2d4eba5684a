"""Diebolt, Guillou and Worms (2003), Figure 1: the bias of the fitted survival of the excesses."""

from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats
from evtcore.k_grid import KGrid
from evtcore.parents import Burr3
from evtcore.pot.fit import Fits, fit_along_k
from evtcore.pot.gpd import survival
from evtcore.simulation.stack import Stack

PARENTS = (Burr3(1, 1 / 2, 8), Burr3(1, 2 / 5, 10), Burr3(1, 1 / 3, 12))
N, SAMPLES = 500, 100
# The paper fixes only k = n/10. Here the threshold is the true quantile, and the count is random.
SHARE = 0.1


class Bias(NamedTuple):
    """The true survival of each excess, and by how much the mean fitted one falls short of it."""

    excess: Floats
    survival: Floats
    error: Floats


def fits(parent: Burr3, samples: int, seed: int) -> Fits:
    """The fit with Hosking's weights on each sample."""
    values = parent.draw(np.random.PCG64(seed), samples * N).reshape(samples, N)
    stack = Stack(np.maximum(values - parent.isf(SHARE), 0))
    paths = fit_along_k(stack, KGrid(np.arange(1, stack.n_positive + 1), whole=True), "hosking")
    return Fits(*(path[np.arange(samples), stack.positive_counts - 1] for path in paths))


def bias_at_excess(parent: Burr3, found: Fits, excess: Floats) -> Bias:
    truth = parent.sf(parent.isf(SHARE) + excess) / SHARE
    fitted = survival(excess / found.sigma[:, None], found.gamma[:, None]).mean(axis=0)
    return Bias(excess, truth, truth - fitted)


def bias_at_survival(parent: Burr3, found: Fits, chance: Floats) -> Bias:
    """The fair comparison: equally deep in each parent's tail."""
    return bias_at_excess(parent, found, parent.isf(SHARE * chance) - parent.isf(SHARE))
