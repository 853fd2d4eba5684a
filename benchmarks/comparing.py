"""Size, power and speed of the tests that compare tails: `python -m benchmarks.comparing`."""

import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import stats

import evtcore as evt
from benchmarks.dependence import MODELS
from benchmarks.paths import N, in_sorts, values
from benchmarks.report import Row, show
from evtcore.arrays import Floats
from evtcore.checks.change import changes_in_time

SEED, SAMPLES, SIZE = 11, 400, 2_000
# A test of 5% stays below this in all but one run in a hundred.
_NEAR_FIVE = 7.5
_TIME = np.linspace(0, 1, SIZE)


def series(model: str, count: int = SAMPLES, n: int = SIZE) -> Floats:
    return MODELS[model][0](np.random.default_rng(SEED), count, n) ** -0.5


def percent(holds: Callable[[Floats], object], samples: Floats) -> float:
    return 100 * float(np.mean([bool(holds(x)) for x in samples]))


def _groups(name: str, pairs: Floats, most: float | None, **options: bool) -> Iterator[Row]:
    def compared(x: Floats, ratio: float) -> evt.comparison.TailComparison:
        return evt.compare_tails({1: x[0], 2: x[1] ** ratio}, 400, **options)

    def covers(x: Floats) -> bool:
        return (gap := compared(x, 1.25).difference).lower < -0.125 < gap.upper

    power = percent(lambda x: compared(x, 1.25).p_value < 0.05, pairs)
    detail = f"power {power:.0f} at a ratio of 1.25, coverage {percent(covers, pairs):.0f}"
    size = percent(lambda x: compared(x, 1).p_value < 0.05, pairs)
    yield Row(f"equal γ, {name}", size, most, detail=detail)


def groups() -> Iterator[Row]:
    for model in MODELS:
        pairs, most = series(model, 2 * SAMPLES).reshape(-1, 2, SIZE), _NEAR_FIVE
        yield from _groups(
            model, pairs, 12 if model == "GARCH" else most, dependent=model != "independent"
        )
    law = stats.multivariate_t(shape=[[1, 0.8], [0.8, 1]], df=2, seed=SEED)
    pairs = stats.t(2).sf(law.rvs((SAMPLES, SIZE)).swapaxes(1, 2)) ** -0.5
    yield from _groups("paired columns", pairs, _NEAR_FIVE, paired=True)


def _trend(name: str, samples: Floats, most: float | None) -> Iterator[Row]:
    found = [evt.tail_trend(x, 200) for x in samples]
    for what in ("frequency", "gamma"):
        rejected = np.mean([getattr(x, f"{what}_p") <= 0.05 for x in found])
        yield Row(f"constant {what}, {name}", 100 * float(rejected), most)


def _raised(samples: Floats, days: Callable[[int], Floats]) -> float:
    def is_raised(x: Floats) -> object:
        dates = np.datetime64("1990-01-01") + days(x.size).astype(int)
        return changes_in_time(evt.Sample(x, dates=dates))

    return percent(is_raised, samples)


def changes() -> Iterator[Row]:
    random, steady = np.random.default_rng(SEED), series("independent")
    heavier = np.where((_TIME > 0.5) & (steady > 3), 3 * (steady / 3) ** 1.5, steady)
    changed = {"frequency tripled": steady * np.sqrt(0.5 + _TIME), "γ up by half": heavier}

    def daily(n: int) -> Floats:
        return np.arange(float(n))

    def by_chance(n: int) -> Floats:
        return np.sort(random.uniform(0, 7_300, n))

    for model in MODELS:
        yield from _trend(model, series(model), None if model == "GARCH" else _NEAR_FIVE + 1)
        for n in (500, SIZE, 8_000):
            raised = _raised(series(model, n=n), daily)
            # The manual names this exception.
            most = None if (model, n) == ("GARCH", 500) else 5
            yield Row(f"  changes_in_time, steady at n = {n:,}", raised, most)
    yield Row("changes_in_time, steady claims", _raised(steady, by_chance), at_most=5)
    for name, samples in changed.items():
        yield from _trend(name, samples, None)
        yield Row("  changes_in_time", _raised(samples, daily))
    growing = _raised(steady, lambda n: 7_300 * (np.sqrt(1 + 3 * by_chance(n) / 7_300) - 1))
    yield Row("changes_in_time, claims twice as many at the end", growing)


def laws() -> Iterator[Row]:
    def bends(x: Floats, k: int, dependent: bool = False) -> object:
        return evt.lognormal_test(x, k, dependent=dependent).p_value < 0.05

    for model in MODELS:
        rejected = percent(partial(bends, k=200, dependent=model != "independent"), series(model))
        yield Row(f"power law against lognormal, {model}", rejected, _NEAR_FIVE)
    random = np.random.default_rng(SEED)
    for k in (100, 300, 1_000):
        rejected = percent(partial(bends, k=k), random.lognormal(size=(SAMPLES, 5_000)))
        yield Row(f"  on a lognormal, k = {k:,} of 5,000", rejected)
    for exponent in (1.8, 2.5):
        fits = [evt.discrete_fit(x) for x in random.zipf(exponent, (SAMPLES, SIZE))]
        covered = np.mean([x.gamma.lower < 1 / (exponent - 1) < x.gamma.upper for x in fits])
        rejected = 100 * float(np.mean([x.p_value < 0.05 for x in fits]))
        detail = f"coverage {100 * covered:.0f}"
        yield Row(f"discrete power law, a = {exponent}", rejected, _NEAR_FIVE, detail=detail)
    counts = np.ceil(random.lognormal(0, 1.5, (SAMPLES, 5_000)))
    for minimum in (5, None):
        fits = [evt.discrete_fit(x, minimum) for x in counts]
        rejected = 100 * float(np.mean([x.p_value < 0.05 for x in fits]))
        yield Row(f"  on lognormal counts, minimum = {minimum}", rejected)


def speed() -> Iterator[Row]:
    x = values(N)
    for paired in (False, True):
        for dependent in (False, True):
            options = {"paired": paired, "dependent": dependent}
            halves = dict(enumerate(np.split(x, 4)))
            cost = in_sorts(lambda: evt.compare_tails(halves, N // 10, **options), x)  # noqa: B023
            yield Row(f"compare_tails, {options}", cost, at_most=100)
    for dependent in (False, True):
        cost = in_sorts(lambda: evt.tail_trend(x, N // 10, dependent=dependent).to_frame(), x)  # noqa: B023
        yield Row(f"tail_trend, dependent={dependent}", cost, at_most=100)
    counts = np.floor(x**2 / x.min() ** 2)
    calls: dict[str, Callable[[], object]] = {
        "lognormal_test at every k": lambda: evt.lognormal_test(x),
        "lognormal_test at every k, dependent": lambda: evt.lognormal_test(x, dependent=True),
        "discrete_fit": lambda: evt.discrete_fit(counts),
        "discrete_fit, few ties": lambda: evt.discrete_fit(np.ceil(1e6 * x)),
        "Hill's path with PORT": lambda: evt.gamma_path(x, evt.estimators.PORT()),
    }
    for name, call in calls.items():
        yield Row(name, in_sorts(call, x), at_most=100)


def main() -> bool:
    rates = show("Rejections at 5%, and findings raised, %", (*groups(), *changes(), *laws()))
    return show("At a million values, in sorts", speed()) and rates


if __name__ == "__main__":
    sys.exit(not main())
