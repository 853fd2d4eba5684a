"""Deme, Gardes and Girard (2013), Figures 1 and 2: three values of δ on Burr samples."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from evtcore.parents import Burr
from evtcore.rho.estimator import RhoEstimator
from evtcore.simulation.study import Study

N, REPLICATIONS = 5_000, 500
RHOS = (-0.25, -1.0)


@dataclass(frozen=True)
class Figure:
    """One of the paper's figures.

    `best_in_theory` and `best_in_practice` are the δ that the text names, for each of RHOS.
    """

    preset: str
    deltas: tuple[float, ...]
    first_k: int
    best_in_theory: tuple[float, float] | None
    best_in_practice: tuple[float, float]

    @property
    def estimators(self) -> dict[str, RhoEstimator]:
        base = RhoEstimator.preset(self.preset)
        return {f"δ = {delta:g}": base.with_delta(delta) for delta in self.deltas}

    def study(self, rho: float, replications: int, seed: int, k: ArrayLike) -> Study:
        return Study.checked(parent(rho), N, self.estimators, replications, seed, "rho", k)


def parent(rho: float) -> Burr:
    return Burr(gamma=1, rho=rho)


FIGURES = {
    1: Figure("goegebeur", (0, 1, 1.5), 1_500, (0, 1.5), (1.5, 1.5)),
    2: Figure("deme_9", (0, 1, 2), 500, None, (0, 0)),
}
