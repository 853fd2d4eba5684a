"""Scores and speed of `fit_rho`, beside the best preset and beside always answering −1.

`python -m benchmarks.rho_fit`. Every sample is from a new parent, with ρ from −3 to −0.2. The score
is the log error |ln(ρ̂/ρ)|, at most ln 10, which is also the price of no estimate.
"""

import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

import evtcore as evt
from benchmarks.report import Row, ratio, seconds, show
from benchmarks.rho_families import TEXTBOOK
from benchmarks.rho_held_out import HELD_OUT
from benchmarks.rho_population import Family, Law, draw
from benchmarks.rho_prior import PARTS
from evtcore.arrays import Floats
from evtcore.automatic.rho_prior import Kind

OTHERS = [f for f, part in PARTS.items() if part.kind is Kind.REGULAR and f not in TEXTBOOK]
SETS = {"textbook": TEXTBOOK, "other fitted": OTHERS, "held out": HELD_OUT}
SAMPLES_A_SET = {500: 800, 5_000: 800, 50_000: 480, 1_000_000: 120}
SHARES = np.array([0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.995])
PRESETS = evt.RhoEstimator.presets()
# The most that the error may be over the best preset's, and the most that the log width may be.
TARGETS = {
    ("textbook", 500): (0.6, None),
    ("held out", 500): (0.6, None),
    ("textbook", 5_000): (0.5, 1.0),
    ("held out", 5_000): (0.6, 1.5),
}


class Trial(NamedTuple):
    error: float
    covers: bool
    width: float
    constant: float
    presets: Floats  # the log error by preset and share


def log_error(found: Floats | float, rho: float) -> Floats:
    with np.errstate(all="ignore"):
        return np.fmin(abs(np.log(np.divide(found, rho))), np.log(10))


def trial(law: Law, values: Floats) -> Trial:
    sample, rho = evt.Sample(values), -law.r
    found, k = evt.fit_rho(sample).rho, (SHARES * sample.n_positive).astype(int)
    paths = np.array([evt.rho_path(sample, name, k=k).estimate for name in PRESETS])
    return Trial(
        float(log_error(found.value, rho)),
        found.lower <= rho <= found.upper,
        np.log(found.lower / found.upper),
        float(log_error(-1, rho)),
        log_error(paths, rho),
    )


def trials(family: Family, n: int, count: int) -> list[Trial]:
    random = np.random.default_rng([2028, n, *family.__name__.encode()])
    laws = (draw(family, random, 0.2, 3) for _ in range(count))
    return [trial(law, law.sample(random, n)) for law in laws]


def summary(found: Sequence[Trial], best: int) -> tuple[float, ...]:
    error, covers, width, constant, presets = map(np.array, zip(*found, strict=True))
    preset = presets.mean(axis=0).flat[best]
    return error.mean(), preset, constant.mean(), covers.mean(), float(np.median(width))


def accuracy() -> Iterator[Row]:
    for n, count in SAMPLES_A_SET.items():
        print(f"\n{f'n = {n:,}':<26} fit_rho   preset       −1   covers    width")
        for name, families in SETS.items():
            if families is OTHERS and n > 5_000:  # slow, and the held-out ones are the harder test
                continue
            by_family = {f"  {f.__name__}": trials(f, n, count // len(families)) for f in families}
            pooled = [each for found in by_family.values() for each in found]
            best = int(np.mean([each.presets for each in pooled], axis=0).argmin())
            for label, found in {name: pooled, **by_family}.items():
                print(f"  {label:<23}", *(f"{x:8.2f}" for x in summary(found, best)), flush=True)
            error, preset, _, covers, width = summary(pooled, best)
            which, share = divmod(best, SHARES.size)
            most, widest = TARGETS.get((name, n), (None, None))
            detail = f"{PRESETS[which]} at {SHARES[share]}"
            yield Row(
                f"n = {n:,}, {name}: over the best preset", error / preset, most, None, detail
            )
            yield Row("  coverage", covers, at_least=0.88)
            yield Row("  median log width", width, widest)


def findings() -> Iterator[Row]:
    parents = evt.parents
    codes = {
        parents.Pareto(): "no_second_order",
        parents.LogNormal(): "slow_second_order",
        parents.LogGamma(): "slow_second_order",
        parents.Weibull(): "not_heavy",
        parents.Normal(): "not_heavy",
    }
    for n in (500, 5_000):
        for parent in (*codes, parents.Burr()):
            wanted = {codes[parent]} if parent in codes else set(codes.values())
            fits = (evt.fit_rho(parent.sample(n, seed=seed)) for seed in range(7_000, 7_400))
            share = np.mean([any(f.code in wanted for f in fit.findings) for fit in fits])
            most, least = (None, 0.8) if parent in codes else (0.1, None)
            work = f"n = {n:,}, {type(parent).__name__}: {codes.get(parent, 'any of the three')}"
            yield Row(work, float(share), *((most, least) if n == 5_000 else (None, None)))


def speed() -> Iterator[Row]:
    small, large = (evt.parents.Burr().sample(n, seed=1).values for n in (5_000, 1_000_000))
    for values in (small, large):
        evt.fit_rho(values)
    yield Row("n = 5,000, ms", 1e3 * seconds(partial(evt.fit_rho, small), 15), 10)
    rounded = (evt.parents.Burr().sample(5_000, seed=seed).values.round(2) for seed in range(15))
    yield Row("  with many ties, ms", 1e3 * seconds(lambda: evt.fit_rho(next(rounded)), 15))
    yield Row(
        "a million, in sorts", ratio(partial(evt.fit_rho, large), partial(np.sort, large)), 25
    )


def main() -> bool:
    met = [show("Speed of fit_rho", speed()), show("How often a finding is raised", findings())]
    return show("The targets of fit_rho", list(accuracy())) and all(met)


if __name__ == "__main__":
    sys.exit(not main())
