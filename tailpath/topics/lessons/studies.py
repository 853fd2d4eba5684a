"""The samples of `monte_carlo`, drawn and sorted once, and then turned into those of any Burr law.

A Burr value is a falling function of its chance of being exceeded. So one set of sorted chances
serves every γ and ρ, and a frame pays for neither drawing nor sorting.
"""

import numpy as np

from evtcore.arrays import Floats, frozen
from evtcore.cache import Memo, lazy
from evtcore.parents import Burr, Pareto
from evtcore.simulation.stack import Stack
from evtcore.simulation.study import Simulation

_kept = Memo()


class Tops(Stack):
    """Samples whose rows hold only their largest values, and are in descending order already."""

    @lazy
    def descending(self) -> Floats:
        return self.values


def burr_tops(rho: float, n: int, replications: int, seed: int, last_k: int) -> Floats:
    """What an estimate at `last_k` reads of each sample, at γ = 1. Raise it to any other γ."""

    def chances() -> Floats:
        study = Simulation(Pareto(gamma=1), n, replications, seed, "gamma", None)
        rows = np.vstack([study.samples(block) for block in study.blocks()])
        return frozen(np.sort(1 / rows)[:, : last_k + 1].T.copy())

    # In columns, as a stack's running sums want them.
    tops: Floats = Burr(gamma=1, rho=rho).isf(_kept.get((n, replications, seed, last_k), chances)).T
    return tops
