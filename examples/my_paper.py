"""An estimator, a parent, a lesson and the table of a paper, in one file.

`python my_paper.py` writes the table, and `tailpath --plugin my_paper.py` opens the dashboard.
"""

import numpy as np
from scipy import stats

import evtcore as evt
from tailpath import lesson


@evt.estimator(
    "gamma",
    "Hill without the top",
    variance=lambda gamma: gamma**2,
    first_k=lambda skip: skip + 1,
    sliders={"skip": (0, 30)},
)
def robust_hill(descending, k, skip=5):
    """The mean of the scaled log-spacings, less the first few, where outliers sit."""
    spacings = np.arange(1, descending.size) * -np.diff(np.log(descending))
    return spacings[skip:].cumsum()[k - 1 - skip] / (k - skip)


lomax = evt.parents.Custom(stats.lomax(2), gamma=0.5, rho=-0.5, scale=1, title="Lomax (γ = 0.5)")


@lesson(
    sliders={"digits": (0.0, 6.0)},
    finding="Three typing errors can ruin Hill's estimate",
    attempt="Give the three largest values more digits than they had.",
    question="Why does the other path stand still?",
    answer="It leaves out the spacings between the five largest values and those below them.",
)
def outliers(seed, digits=3.0):
    values = evt.parents.Pareto(gamma=0.5).sample(1000, seed=seed).descending.copy()
    values[:3] *= 10**digits
    return [evt.gamma_path(values, "hill"), evt.gamma_path(values, robust_hill)]


if __name__ == "__main__":
    parents = [lomax, evt.parents.Frechet(), evt.parents.Shifted(evt.parents.Pareto(), by=1)]
    table = evt.monte_carlo_table(
        parents, [500, 2000], estimators=["hill", robust_hill], k=0.05, replications=500, seed=1
    ).to_frame()
    table.to_csv("table.csv", index=False)
    print(table.pivot(index=["parent", "n"], columns="estimator", values="rmse").round(3))
