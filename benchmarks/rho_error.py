"""`rho_error` against simulation, and its speed: `python -m benchmarks.rho_error [SEED]`."""

import itertools
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import evtcore as evt
from benchmarks.report import Row, seconds, show
from evtcore.finite_sample import scan
from evtcore.parents.base import Parent
from evtcore.rho.tuning import Tuning

# The method was settled on the cases of seeds 0, 5 and 6.
SEED = 2014
SIZES = (30, 100, 300, 1_000, 3_000, 10_000)
SHARES = (0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 1)
REPLICATIONS = 3_000


class Case(NamedTuple):
    """Each figure is that of `rho_error` over that of the simulation, less 1."""

    name: str
    near_pole: bool
    mse: float
    variance: float
    undefined: float  # a difference of shares


def parents(rng: np.random.Generator) -> list[Parent]:
    def rho() -> float:
        return -round(float(np.exp(rng.uniform(-1.6, 1.1))), 2)

    gamma, family = round(rng.uniform(0.1, 1.5), 2), evt.parents
    return [
        family.Burr(gamma, rho()),
        family.Frechet(gamma),
        family.Student(round(rng.uniform(1, 8), 1)),
        family.GeneralizedPareto(gamma),
        family.Burr3(power=round(rng.uniform(0.5, 4), 1), decay=round(rng.uniform(0.5, 4), 1)),
        family.Hall(gamma, rho(), round(rng.uniform(0.5, 2), 2)),
        family.Hall(gamma, rho(), -round(rng.uniform(0.5, 1), 2)),
    ]


def free_estimator(rng: np.random.Generator, family: str) -> evt.RhoEstimator:
    while True:
        tau = np.sort(rng.uniform(1.1, 4, (2, 4))).ravel()
        alpha = np.sort(rng.uniform(0.5, 3.5, (2, 4))).ravel() if family == "excesses" else None
        zeta = rng.uniform(0, 0.3 if alpha is None else 1.5, 4)
        tuning = Tuning(
            family=family,
            tau=tuple(tau),
            alpha=None if alpha is None else tuple(alpha),
            zeta=tuple(zeta),
            delta=0,
        ).with_delta(rng.uniform(0, 2))
        if not tuning.fault:
            return evt.RhoEstimator.of(tuning)


def estimators(rng: np.random.Generator, n: int) -> list[evt.RhoEstimator]:
    make, uniform = evt.RhoEstimator, rng.uniform
    chosen = [
        *(make.preset(str(name)) for name in rng.choice(make.presets(), 3, replace=False)),
        make.spacings(tau=uniform(1, 4), theta=uniform(0, 0.2), delta=uniform(0, 1.5)),
        make.excesses(tau=uniform(1.1, 5), theta=uniform(0, 2), delta=uniform(0, 4)),
        free_estimator(rng, "spacings"),
    ]
    if n == 1_000:  # a power that is not whole is slow to simulate
        chosen.append(make.excesses(alpha=uniform(0.5, 2), theta=uniform(0, 2)))
        chosen.append(free_estimator(rng, "excesses"))
    return chosen


def cases(seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(seed)
    for n in SIZES:
        for parent in parents(rng):
            k = np.unique([round(share * (n * parent.sf(0) - 1)) for share in SHARES])
            named = {str(i): each for i, each in enumerate(estimators(rng, n))}
            table = evt.monte_carlo(
                parent, n, estimators=named, target="rho", k=k, replications=REPLICATIONS, seed=seed
            ).to_frame()
            for name, estimator in named.items():
                rows = table[table["estimator"] == name]
                mse, undefined = rows["rmse"].to_numpy() ** 2, rows["undefined"].to_numpy()
                variance = mse - (rows["mean"].to_numpy() - parent.rho) ** 2
                error = evt.rho_error(estimator, parent, n=n, k=k)
                for i in np.flatnonzero(np.isfinite(error.mse) & np.isfinite(mse)):
                    yield Case(
                        f"{estimator.label}, {parent.label}, n = {n:,}, k = {k[i]:,}",
                        error.near_pole[i],
                        error.mse[i] / mse[i] - 1,
                        error.variance[i] / variance[i] - 1,
                        error.undefined[i] - undefined[i],
                    )


def accuracy(seed: int) -> Iterator[Row]:
    found = list(cases(seed))
    clear = [case for case in found if not case.near_pole]
    yield Row("cases with an estimate", len(found))
    yield Row("of these, with the pole out of reach", len(clear))
    misses = 100 * np.abs([(case.mse, case.variance, case.undefined) for case in clear])
    mse, variance, undefined = misses.T
    yield Row("MSE: median miss, %", float(np.median(mse)), 2)
    yield Row("MSE: 99th percentile of the miss, %", float(np.quantile(mse, 0.99)), 15)
    yield Row("MSE: cases that miss by more than 15%", int((mse > 15).sum()), 0)
    yield Row("MSE: worst miss, %", mse.max(), detail=clear[mse.argmax()].name)
    yield Row("variance: median miss, %", float(np.median(variance)), 5)
    yield Row("variance: 99th percentile of the miss, %", float(np.quantile(variance, 0.99)))
    yield Row("chance of no estimate: worst miss, points", undefined.max(), 7)


def speeds() -> Iterator[Row]:
    """Each call has a new parent, so that nothing of the last one serves."""
    fresh = (evt.parents.Burr(rho=-1 - step / 1_000) for step in itertools.count())
    for estimator in (evt.RhoEstimator.spacings(), evt.RhoEstimator.excesses(alpha=1.37)):
        for n in (5_000, 10_000_000):
            where = f"{estimator.family}, n = {n:,}"

            def over_delta(estimator: evt.RhoEstimator = estimator, n: int = n) -> object:
                return scan.by_delta(estimator, 1.5, next(fresh), n, n // 2)

            yield Row(f"151 values of δ, {where}", 1e3 * seconds(over_delta), 8)


def main(seed: int = SEED) -> bool:
    met = [
        show(f"The real error of ρ̂, against {REPLICATIONS:,} samples", accuracy(seed)),
        show("A curve of the real error, in ms", speeds()),
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
