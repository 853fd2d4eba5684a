"""What a better ρ does for γ and a high quantile: `python -m benchmarks.rho_correction`.

Each figure is a root mean squared error at the estimator's own best fixed k: of γ̂ over γ, and of
the logarithm of the quantile that one value in 5·n exceeds.
"""

import math
import sys
from collections.abc import Iterator

import numpy as np

import evtcore as evt
from benchmarks.report import Row, show
from evtcore.arrays import Floats
from evtcore.estimators import CorrectedHill, Hill
from evtcore.parents.base import Parent

PARENTS = (
    *(evt.parents.Burr(0.5, rho) for rho in (-0.25, -0.5, -1, -2)),
    evt.parents.Frechet(0.5),
    evt.parents.Student(4),
    evt.parents.GeneralizedPareto(0.5),
    evt.parents.Hall(0.5, -0.5, 1),
    evt.parents.Hall(0.5, -1, -0.5),
    evt.parents.LogGamma(0.5),
    evt.parents.Pareto(0.5),
)
SIZES, SAMPLES = (500, 5_000), 200
COLUMNS = ("Hill", "recipe", "automatic", "true ρ")


def misses(sample: evt.Sample, parent: Parent, estimator: Hill, ks: list[int]) -> Floats:
    p = 0.2 / sample.n
    gamma = evt.gamma_path(sample, estimator, k=ks).estimate
    if isinstance(estimator, CorrectedHill):
        quantile = np.array([estimator.quantile(sample, k, p, 0).value for k in ks])
    else:
        quantile = sample.descending[ks] * (np.array(ks) / sample.n / p) ** gamma
    return np.array([gamma / parent.gamma - 1, np.log(quantile / parent.isf(p))])


def least_errors(parent: Parent, n: int) -> Floats:
    """By measure and estimator, with NaN for the true ρ of a parent that has none below 0."""
    estimators = [Hill(), CorrectedHill(), CorrectedHill("automatic")]
    estimators += [CorrectedHill(parent.rho)] if -math.inf < parent.rho < 0 else []
    samples = [parent.sample(n, seed=seed) for seed in range(9_000, 9_000 + SAMPLES)]
    last = 0.95 * min(sample.n_positive for sample in samples)
    ks = np.unique(np.geomspace(5, last, 24).astype(int)).tolist()
    found = np.array([[misses(s, parent, each, ks) for each in estimators] for s in samples])
    least = np.nanmin(np.sqrt((found**2).mean(axis=0)), axis=-1).T
    return np.pad(least, ((0, 0), (0, len(COLUMNS) - len(estimators))), constant_values=np.nan)


def gains() -> Iterator[Row]:
    for n in SIZES:
        print(f"\n{f'n = {n:,}: γ, then the quantile':<42}", *(f"{c:>9}" for c in COLUMNS * 2))
        errors = np.array([least_errors(parent, n) for parent in PARENTS])
        for parent, row in zip(PARENTS, errors, strict=True):
            print(f"  {parent.label:<40}", *(f"{error:9.3f}" for error in row.flat), flush=True)
        logs = np.log(errors[~np.isnan(errors).any(axis=(1, 2))])
        for measure, mean in zip(("γ", "the quantile"), logs.mean(axis=0), strict=True):
            for column, log_ratio in zip(COLUMNS[1:], mean[1:] - mean[0], strict=True):
                yield Row(f"n = {n:,}, {measure}: {column}", math.exp(log_ratio))


def main() -> bool:
    return show("Errors over Hill's, as geometric means over the parents with a ρ", list(gains()))


if __name__ == "__main__":
    sys.exit(not main())
