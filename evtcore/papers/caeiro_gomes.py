"""Caeiro and Gomes, Semi-parametric tail inference through probability-weighted moments."""

import csv
import math
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from numpy.typing import ArrayLike

from evtcore.parents import Burr, Frechet, Student
from evtcore.parents.base import Parent
from evtcore.simulation.result import Summary
from evtcore.simulation.study import Study

ESTIMATORS = ("hill", "ppwm", "gppwm")
# By the number of the figure that shows each.
PARENTS: dict[int, Parent] = {
    4: Student(nu=4),
    5: Frechet(gamma=0.25),
    6: Burr(gamma=0.25, rho=-0.2),
    7: Burr(gamma=0.25, rho=-0.75),
    8: Burr(gamma=0.25, rho=-1.5),
    9: Burr(gamma=0.5, rho=-0.5),
    10: Burr(gamma=0.75, rho=-1.5),
}
SIZES = (50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000)
FIGURE_SIZE = 1_000
# The paper averages ten runs of 5,000; the tolerances are for one such run.
RUN, REPLICATIONS = 5_000, 50_000

_NOISE = "Monte Carlo noise, which also moves the optimal k; more replications should settle it."
_FIRST_K = "The printed 1.000 is GPPWM at k = 1, where it is 0/0 and does not exist (erratum C2)."
_OTHER_PARENT = (
    "The printed efficiencies of this parent do not follow from the paper's design, although its "
    "printed means do. The cause is unknown (erratum C3)."
)


class Cell(NamedTuple):
    """A printed value beside ours. `printed` is NaN where the paper has none."""

    n: int
    estimator: str
    k: float
    ours: float
    printed: float
    tolerance: float
    erratum: str

    @property
    def disagrees(self) -> bool:
        return not math.isnan(self.printed) and not abs(self.ours - self.printed) <= self.tolerance

    @property
    def explanation(self) -> str:
        return (self.erratum or _NOISE) if self.disagrees else ""


def study(figure: int, n: int, replications: int, seed: int, k: ArrayLike | None = None) -> Study:
    return Study.checked(PARENTS[figure], n, ESTIMATORS, replications, seed, k=k)


@cache
def _printed() -> dict[tuple[int, int, str], tuple[float, float]]:
    text = files(__package__).joinpath("caeiro_gomes_printed.csv").read_text(encoding="utf-8")
    return {
        (int(row["figure"]), int(row["n"]), row["estimator"]): (
            float(row["mean"]),
            float(row["efficiency"] or "nan"),
        )
        for row in csv.DictReader(text.splitlines())
    }


def cells(figure: int, summary: Summary) -> tuple[list[Cell], list[Cell]]:
    """One column of Table 1 (the mean at the optimal k) and of Table 2 (efficiency over Hill).

    At 5,000 replications a mean agrees within 0.0005 + 0.14·RMSE and an efficiency within 7.5%.
    That is wider than the sampling error, because the optimal k is itself noisy.
    """
    n, widen = summary.study.n, max(math.sqrt(RUN / summary.replications), 1)
    means, efficiencies = [], []
    for name, k, mean, rmse, efficiency, _ in summary.optima:
        printed_mean, printed_efficiency = _printed()[figure, n, name]
        erratum = _FIRST_K if (figure, name) == (10, "gppwm") and n <= 100 else ""
        means.append(Cell(n, name, k, mean, printed_mean, (0.0005 + 0.14 * rmse) * widen, erratum))
        if name != "hill":
            room, erratum = 0.075 * widen * printed_efficiency, _OTHER_PARENT * (figure == 6)
            efficiencies.append(Cell(n, name, k, efficiency, printed_efficiency, room, erratum))
    return means, efficiencies
