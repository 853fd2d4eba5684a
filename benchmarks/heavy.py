"""Scores and speed of the heavy method, beside the classical rules.

`python -m benchmarks.heavy`. No parent here was used to fit or tune the prior.
"""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

import evtcore as evt
from benchmarks import populations
from benchmarks.populations import TabulatedParent
from benchmarks.report import Row, seconds, show
from evtcore.arrays import Floats
from evtcore.rules.choose import RULES

SIZES = (500, 5_000)


class Score(NamedTuple):
    """One method on one parent. `ratio` is its RMSE of γ over that of Hill at the best fixed k."""

    family: str
    ratio: float
    covers_gamma: float
    covers_quantile: float
    failed: float


def trial(sample: evt.Sample, method: str, gamma: float, p: float, true_quantile: float) -> Floats:
    """The squared error of γ, and whether each interval covers; NaN if the method fails."""
    try:
        k = None if method == "heavy" else evt.choose_k(sample, method).k or 0
        fit = evt.fit_tail(sample, k, method="heavy" if k is None else "hill")
        found, quantile = fit.gamma, fit.quantile(p)
    except evt.InputError:
        return np.full(3, np.nan)
    covers = found.lower <= gamma <= found.upper, quantile.lower <= true_quantile <= quantile.upper
    return np.array([(found.value - gamma) ** 2, *covers])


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
        Score(parent.family, np.sqrt(square / np.nanmin(hill)), gamma, quantile, share)
        for (square, gamma, quantile), share in zip(means, failed, strict=True)
    ]


def line(name: str, found: Sequence[Score]) -> str:
    ratio, gamma, quantile, failed = np.array([score[1:] for score in found]).T
    return (
        f"  {name:<22}{np.exp(np.nanmean(np.log(ratio))):>7.2f}{np.nanmax(ratio):>8.1f}"
        f"{np.nanmean(gamma):>9.2f}{np.nanmin(gamma):>8.2f}{np.mean(gamma < 0.6):>11.0%}"
        f"{np.nanmean(quantile):>10.2f}{failed.mean():>8.0%}"
    )


def heading(title: str) -> None:
    columns = "  ratio   worst  γ cover   worst  below 0.6   Q cover  failed"
    print(f"\n{title}\n{'':<24}{columns}", flush=True)


def accuracy() -> Iterator[Row]:
    fresh = populations.population(populations.TUNING, 500, seed=7)
    groups = {
        "textbook": (populations.textbook(), 200),
        "fresh": (fresh, 40),
        "other families": (populations.population(populations.HELD_OUT, 32, seed=8), 50),
    }
    rows = []
    for n in SIZES:
        heading(f"The heavy method at n = {n:,}")
        for name, (parents, samples) in groups.items():
            found = [scores(parent, n, samples, ["heavy"])[0] for parent in parents]
            print(line(f"{name} ({len(found)})", found), flush=True)
            if name != "fresh":
                continue
            for family in dict.fromkeys(score.family for score in found):
                print(line(f"  {family}", [score for score in found if score.family == family]))
            _, ratio, gamma, quantile, _ = zip(*found, strict=True)
            rows += [
                Row(f"n = {n:,}: RMSE over Hill's best", np.exp(np.mean(np.log(ratio))), 1.1),
                Row("  mean coverage of γ", float(np.mean(gamma)), at_least=0.9),
                Row("  worst coverage of γ", min(gamma), at_least=0.6),
                Row("  mean coverage of the quantile", float(np.mean(quantile)), at_least=0.9),
            ]
        methods = ["heavy", *RULES]
        heading(f"Every method on every 16th fresh parent, 25 samples each, at n = {n:,}")
        by_parent = [scores(parent, n, 25, methods) for parent in fresh[::16]]
        for method, found in zip(methods, map(list, zip(*by_parent, strict=True)), strict=True):
            print(line(method, found), flush=True)
    yield from rows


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
    return show("Its targets, on the fresh parents", list(accuracy())) and fast


if __name__ == "__main__":
    sys.exit(not main())
