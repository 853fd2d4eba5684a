"""The library's speed, in units of one `np.sort`: `python -m benchmarks.paths`."""

import itertools
import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import evtcore as evt
from benchmarks.report import Row, ratio, seconds, show
from evtcore.arrays import Floats
from tailpath.server.wire import scene_json
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.explorer import OPENING, explorer, power_law

N = 1_000_000
K_COUNT = np.linspace(2, N - 1, 2_000).astype(int)


def values(n: int) -> Floats:
    return evt.parents.Burr().sample(n, seed=1).values.copy()


def with_band(name: str, x: Floats) -> object:
    return evt.gamma_path(x, name).upper


WHOLE_PATHS: list[tuple[str, Callable[[Floats], object], float]] = [
    ("Hill with its band", partial(with_band, "hill"), 10),
    ("GPPWM with its band", partial(with_band, "gppwm"), 16),
    ("ρ by deme_9", partial(evt.rho_path, estimator="deme_9"), 30),
    ("ρ by deme_implicit", partial(evt.rho_path, estimator="deme_implicit"), 40),
]
STEPS: list[tuple[str, Callable[[float], evt.RhoEstimator], float]] = [
    ("δ, log-spacings", lambda step: evt.RhoEstimator.spacings(delta=0.5 + step), 0.5),
    ("δ, log-excesses", lambda step: evt.RhoEstimator.excesses(delta=0.5 + step), 0.5),
    ("τ, log-spacings", lambda step: evt.RhoEstimator.spacings(tau=1.3 + step), 3),
    ("real α", lambda step: evt.RhoEstimator.excesses(alpha=0.6 + step), 5),
    ("τ, log-excesses", lambda step: evt.RhoEstimator.excesses(tau=1.1 + step, alpha=1.5), 5),
]


def in_sorts(work: Callable[[], object], x: Floats, repeats: int = 7) -> float:
    """The sort is timed afresh for each row, as the machine's speed drifts."""
    return seconds(work, repeats) / seconds(partial(np.sort, x))


def whole_paths(x: Floats) -> Iterator[Row]:
    for name, path, target in WHOLE_PATHS:
        yield Row(name, in_sorts(partial(path, x), x), target)
    implicit, closed = (partial(evt.rho_path, x, name) for name in ("deme_implicit", "deme_9"))
    yield Row("ρ by deme_implicit, in units of deme_9", ratio(implicit, closed), 1.3)


def stepper(sample: evt.Sample, make: Callable[[float], evt.RhoEstimator]) -> Callable[[], object]:
    """Each call moves to a value not seen before, so no result comes from the cache."""
    steps = itertools.count(0, 0.0107)
    return lambda: evt.rho_path(sample, make(next(steps)), k=K_COUNT)


def slider_steps(x: Floats) -> Iterator[Row]:
    sample = evt.Sample(x)
    evt.gamma_path(sample, k=1)
    for name, make, target in STEPS:
        step = stepper(sample, make)
        first = in_sorts(step, x, repeats=1)
        yield Row(name, in_sorts(step, x, repeats=15), target)
        yield Row("  its first use on the sample", first)


def explorer_frames(n: int) -> Callable[[], object]:
    """Each call makes the first page's two scenes for a new τ, as a frame of a drag does."""
    rest, steps = View(Settings({**OPENING, "n": n})), itertools.count(1.2, 0.0107)

    def frame(view: View) -> object:
        return [scene_json(make(view), frozenset()) for make in (explorer, power_law)]

    frame(rest)
    return lambda: frame(View(rest.settings.but(tau=next(steps)), before_drag=rest))


def frames() -> Iterator[Row]:
    large, usual = explorer_frames(N), explorer_frames(5_000)
    growth = ratio(large, usual, 31)
    yield Row("a frame of τ on /", growth, 2, detail=f"{1e3 * seconds(large):.0f} ms")


def growth() -> Iterator[Row]:
    samples = [values(n) for n in (N // 10, N, N * 10)]
    for name, path, _ in WHOLE_PATHS:
        times = [seconds(partial(path, x), 3 if x.size > N else 7) for x in samples]
        yield Row(f"{name}, from 100,000 to a million", times[1] / times[0], 20)
        yield Row(f"{name}, from a million to ten", times[2] / times[1], 20)


def hill_by_definition(x: Floats, ks: range) -> list[float]:
    logs = np.log(np.sort(x)[::-1])
    return [float(np.mean(logs[:k] - logs[k])) for k in ks]


def others(x: Floats) -> Iterator[Row]:
    yield Row("evtcore", in_sorts(partial(evt.gamma_path, x), x))
    thinned = partial(hill_by_definition, x, range(1, N, 500))
    yield Row("the definition's loop, at only 2,000 values of k", in_sorts(thinned, x, repeats=1))


def main() -> bool:
    x = values(N)
    print(f"One sort of {N:,} values takes {1e3 * seconds(partial(np.sort, x)):.1f} ms.")
    results = [
        show("Whole path from a raw array, in sorts", whole_paths(x)),
        show("One step of a slider at 2,000 values of k, in sorts", slider_steps(x)),
        show("A million values over 5,000", frames()),
        show("Time at ten times the n, as a multiple", growth()),
        show("Hill's path without a band, in sorts", others(x)),
    ]
    return all(results)


if __name__ == "__main__":
    sys.exit(not main())
