"""Scores and speed of the heavy method, beside the classical rules.

`python -m benchmarks.heavy`. No parent here was used to fit the prior.
"""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

import evtcore as evt
from benchmarks import populations, rho_held_out
from benchmarks.heavy_held_out import HELD_OUT
from benchmarks.populations import TabulatedParent
from benchmarks.report import Row, seconds, show
from evtcore.arrays import Floats
from evtcore.rules.choose import RULES

# For each n, the most that the ratio and the interval score of γ may be on unseen families.
TARGETS = {500: (1.15, 1.0), 5_000: (1.05, 0.45), 20_000: (None, None), 100_000: (None, None)}


class Score(NamedTuple):
    """One method on one parent. `ratio` is its RMSE of γ over that of Hill at the best fixed k."""

    family: str
    ratio: float
    interval_score: float
    covers_gamma: float
    covers_quantile: float
    failed: float


def trial(sample: evt.Sample, method: str, gamma: float, p: float, true_quantile: float) -> Floats:
    """γ's squared error and interval score, and whether each interval covers; NaN on failure."""
    try:
        k = None if method == "heavy" else evt.choose_k(sample, method).k or 0
        fit = evt.fit_tail(sample, k, method="heavy" if k is None else "hill")
        found, quantile = fit.gamma, fit.quantile(p)
    except evt.InputError:
        return np.full(4, np.nan)
    # Hill's interval may reach below 0, and then has no score on the log scale.
    low, high = np.log(np.array([found.lower if found.lower > 0 else np.nan, found.upper]) / gamma)
    score = high - low + 40 * (max(low, 0) + max(-high, 0))
    covers = found.lower <= gamma <= found.upper, quantile.lower <= true_quantile <= quantile.upper
    return np.array([(found.value - gamma) ** 2, score, *covers])


def scores(parent: TabulatedParent, n: int, samples: int, methods: Sequence[str]) -> list[Score]:
    random, p = np.random.default_rng([n, int(1e9 * parent.gamma)]), 0.2 / n
    hill, found = np.zeros(n - 1), []
    for _ in range(samples):
        sample = evt.Sample(parent.sample(random, n))
        hill += (evt.gamma_path(sample).estimate - parent.gamma) ** 2 / samples
        found.append([trial(sample, m, parent.gamma, p, float(parent.isf(p))) for m in methods])
    trials = np.ma.masked_invalid(found)
    means, failed = trials.mean(axis=0).filled(np.nan), np.isnan(found)[..., 0].mean(axis=0)
    return [
        Score(parent.family, np.sqrt(square / np.nanmin(hill)), score, gamma, quantile, share)
        for (square, score, gamma, quantile), share in zip(means, failed, strict=True)
    ]


def typical(values: Floats) -> float:
    return float(np.exp(np.nanmean(np.log(values))))


def line(name: str, found: Sequence[Score]) -> str:
    ratio, score, gamma, quantile, failed = np.array([one[1:] for one in found]).T
    return (
        f"  {name:<22}{typical(ratio):>7.2f}{np.nanmax(ratio):>8.1f}{typical(score):>10.2f}"
        f"{np.nanmean(gamma):>9.2f}{np.nanmin(gamma):>8.2f}{np.mean(gamma < 0.6):>11.0%}"
        f"{np.nanmean(quantile):>10.2f}{failed.mean():>8.0%}"
    )


def heading(title: str) -> None:
    columns = "  ratio   worst  interval  γ cover   worst  below 0.6   Q cover  failed"
    print(f"\n{title}\n{'':<24}{columns}", flush=True)


def scored(name: str, parents: list[TabulatedParent], n: int, samples: int) -> list[Score]:
    """The heavy method's scores, which are printed for the whole and for each family."""
    found = [scores(parent, n, samples, ["heavy"])[0] for parent in parents]
    print(line(f"{name} ({len(found)})", found), flush=True)
    for family in dict.fromkeys(score.family for score in found):
        print(line(f"  {family}", [score for score in found if score.family == family]))
    return found


def accuracy() -> Iterator[Row]:
    fresh = populations.population(populations.TUNING, 200, seed=7)
    unseen, random = populations.population(HELD_OUT, 32, seed=8), np.random.default_rng(8)
    unseen += [populations.borrowed(family, random) for family in 4 * rho_held_out.HELD_OUT]
    for n, (most_ratio, most_score) in TARGETS.items():
        heading(f"The heavy method at n = {n:,}")
        if most_ratio:
            scored("textbook", populations.textbook(), n, 100)
            scored("fresh", fresh, n, 30)
        found = scored("unseen", unseen, n, 60 if most_ratio else 20)
        ratio, score, gamma, quantile, _ = np.array([one[1:] for one in found]).T
        yield Row(f"n = {n:,}: RMSE over Hill's best", typical(ratio), most_ratio)
        yield Row("  interval score of γ", typical(score), most_score)
        yield Row("  mean coverage of γ", gamma.mean(), at_least=0.9)
        yield Row("  mean coverage of the quantile", quantile.mean(), at_least=0.9)
        if most_ratio:
            methods = ["heavy", *RULES]
            heading(f"Every method on every 8th fresh parent, 20 samples each, at n = {n:,}")
            by_parent = [scores(parent, n, 20, methods) for parent in fresh[::8]]
            for method, own in zip(methods, zip(*by_parent, strict=True), strict=True):
                print(line(method, own), flush=True)


def answer(values: Floats) -> object:
    fit = evt.fit_tail(values, method="heavy")
    return fit.gamma, fit.quantile(0.2 / values.size)


def speed() -> Iterator[Row]:
    small, large = (evt.parents.Burr().sample(n, seed=1).values for n in (5_000, 1_000_000))
    for values in (small, large):
        answer(values)
    yield Row("γ and a quantile at n = 5,000, ms", 1e3 * seconds(partial(answer, small), 15), 10)
    in_sorts = seconds(partial(answer, large)) / seconds(partial(np.sort, large))
    yield Row("the same at a million, in sorts", in_sorts, 25)


def main() -> bool:
    fast = show("Speed of the heavy method", speed())
    return show("Its targets, on families that it never saw", list(accuracy())) and fast


if __name__ == "__main__":
    sys.exit(not main())
