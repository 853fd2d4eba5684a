"""A search for absurd estimates with no reason or note: `python -m benchmarks.absurd [SEED]`.

Every sample has γ = ½ before it is mixed, rounded or capped. An estimate is absurd if

- it is 0 or less, from an estimator that assumes γ > 0; or
- it lies outside −1 … 2, and its band misses all of 0 … 1, so that noise does not excuse it; or
- it is a corrected Hill that is not within a factor of 4 of Hill's own estimate; or
- it is an estimate of ρ outside −10 … 0.

A mixture's slope really is steep between its sources. So the limits 2 and 1 rise to twice and once
Hill's estimate at that k, if that is above 1. An estimate of C is absurd if its γ is, or if it is
not positive and finite.
"""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

import evtcore as evt
from benchmarks.report import Row, show
from evtcore.arrays import Bools, Floats
from evtcore.estimators import (
    EPD,
    CorrectedHill,
    Excesses,
    Hill,
    Jackknife,
    MeanOfOrder,
    Spacings,
)
from evtcore.estimators.registry import ESTIMATORS
from evtcore.paths import EstimatorPath
from evtcore.rho.presets import PRESETS

TUNINGS = (
    *ESTIMATORS.values(),
    *(CorrectedHill(rho) for rho in (-0.05, -0.25, -1, -5, "fraga_alves_0", "deme_implicit")),
    *(kind(rho) for kind in (Jackknife, EPD) for rho in (-0.1, -3)),
    Spacings(8),
    Excesses(2, 0.5),
    Excesses(1, 5),
    MeanOfOrder(-2),
    MeanOfOrder(1.5),
)


def samples(n: int, seed: int) -> Iterator[evt.Sample]:
    x, random = (
        evt.parents.Pareto(gamma=0.5).sample(n, seed=seed).values,
        np.random.default_rng([seed, 1]),
    )
    burr, rare = evt.parents.Burr(gamma=0.5).sample(n, seed=seed).values, random.random(n) < 0.2
    mixtures = np.where(rare, 5 * x, random.lognormal(0, 0.5, n)), np.where(rare, 30 * x, x)
    rounded = np.floor(x), np.ceil(3 * x), np.round(x, 1), np.round(burr), np.round(burr, 1)
    capped = np.minimum(x, np.quantile(x, 0.97))
    yield from map(evt.Sample, (x, burr, *mixtures, *rounded, capped))
    yield evt.Sample(capped, censored=capped < x)


def absurd_gamma(path: EstimatorPath, hill: Floats) -> Bools:
    gamma, slope = path.estimate, np.fmax(hill, 1)
    absurd = ((gamma < -1) | (gamma > 2 * slope)) & ~((path.lower <= slope) & (path.upper >= 0))
    if isinstance(path.estimator, Hill):
        absurd |= gamma <= 0
    if isinstance(path.estimator, CorrectedHill):
        absurd |= (gamma < hill / 4) | (gamma > 4 * hill)
    return absurd


def _unflagged(path: EstimatorPath, absurd: Bools) -> int:
    """How many absurd estimates have no note of their own, and how many NaN have no reason."""
    alone = (path.only(k) for k in path.k[absurd])
    silent = sum(one is None or not one.note for one in alone)
    return silent + int((np.isnan(path.estimate) & (path.reason == "ok")).sum())


def _fit_is_absurd(sample: evt.Sample, k: int | None, method: str) -> bool:
    try:
        fit = evt.fit_tail(sample, k, method=method)
    except evt.InputError:
        return False
    gamma = fit.gamma
    excused = -1 <= gamma.value <= 2 or (gamma.lower <= 1 and gamma.upper >= 0)
    return not (excused or fit.findings)


def sweep(sizes: Iterable[int], seeds: range) -> tuple[Counter[str], Counter[str]]:
    """For each estimator, how many estimates were made and how many are absurd and unflagged."""
    made, silent = Counter[str](), Counter[str]()

    def count(name: str, size: int, found: int) -> None:
        made[name] += size
        silent[name] += found

    for sample in (each for n in sizes for seed in seeds for each in samples(n, seed)):
        k = np.unique(np.geomspace(1, sample.n_positive - 1, 30).astype(int))
        hill = evt.gamma_path(sample, "censored_hill", k=k).estimate
        plain = evt.gamma_path(sample, k=k).estimate
        for estimator in TUNINGS:
            path, scale = (of(sample, estimator, k=k) for of in (evt.gamma_path, evt.scale_path))
            absurd = absurd_gamma(path, hill if estimator.name == "censored_hill" else plain)
            count(estimator.title, k.size, _unflagged(path, absurd))
            absurd = (absurd & (scale.estimate > 0)) | (scale.estimate <= 0)
            count("C, by any of them", k.size, _unflagged(scale, absurd | np.isinf(scale.estimate)))
        for preset in PRESETS:
            path = evt.rho_path(sample, preset, k=k)
            absurd = (path.estimate < -10) | (path.estimate > 0)
            count("ρ, by any preset", k.size, _unflagged(path, absurd))
        choice = evt.choose_k(sample, "amse")
        count("The AMSE rule, at k = 1", 1, choice.k == 1 and not choice.note)
        for method, top in (("automatic", None), ("hill", sample.n // 5), ("gpd", sample.n // 5)):
            count("Fits", 1, _fit_is_absurd(sample, top, method))
    return made, silent


def main(first_seed: int = 0) -> bool:
    made, silent = sweep((30, 100, 500, 5_000), range(first_seed, first_seed + 10))
    rows = (Row(name, silent[name], at_most=0, detail=f"of {made[name]:,}") for name in made)
    return show("Absurd estimates with no reason or note", rows)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
