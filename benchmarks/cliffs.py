"""Whether any call grows faster than its job: `python -m benchmarks.cliffs [WORD]`.

Each public call is timed on a fresh sample of several sizes, with and without ties. With a word,
only the calls whose name has it are run. The dashboard's pages have names such as `page /risk`.
"""

import itertools
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import evtcore as evt
from benchmarks.browser import dashboard
from benchmarks.paths import values
from benchmarks.report import Row, show
from benchmarks.visitor import Visitor
from evtcore.arrays import Floats
from evtcore.estimators.registry import ESTIMATORS
from evtcore.risk.fit import METHODS, WITHOUT_K
from evtcore.rules.choose import RULES

# The usual size, and ten and a hundred times it. The code changes its route just past 10,000,
# 20,000 and 50,000.
SIZES = (5_000, 10_000, 20_000, 50_000, 100_000, 500_000)
# A call this short is felt by nobody, and its time is mostly noise.
FLOOR_SECONDS = 0.02
# Past 50,000 values a costly path has a tenth as many k, so some fall in time is by design.
MOST_GROWTH, MOST_FALL = 2.5, 4

Call = Callable[[Floats], Any]

DATA: dict[str, Callable[[int], Floats]] = {
    "distinct": values,
    "tied": lambda n: np.ceil(20 * values(n)),
}
_BURR = evt.parents.Burr()
_PARENTS = {
    "Burr": _BURR,
    "Student": evt.parents.Student(),
    "Hall": evt.parents.Hall(),
    "LogGamma": evt.parents.LogGamma(),
    "Custom": evt.parents.Custom(stats.lomax(4)),
    "Shifted": evt.parents.Shifted(_BURR),
    "Mixture": evt.parents.Mixture(_BURR, evt.parents.Student()),
    **{f"Serial {m}": evt.parents.Serial(_BURR, model=m) for m in ("armax", "ar", "garch")},
}
_GAMMA: dict[str, Any] = {
    **ESTIMATORS,
    "real α": evt.estimators.Excesses(1.1, 1.5),
    "automatic correction": evt.estimators.CorrectedHill("automatic"),
    "PORT": evt.estimators.PORT(),
    "a function": lambda top, k: np.log(top).cumsum()[k - 1] / k - np.log(top[k]),
}
_RHO: dict[str, Any] = {
    **{name: name for name in ("fraga_alves_0", "deme_implicit", "deme_8")},
    **{name: name for name in ("drees_kaufmann", "goegebeur_2008")},
    "real α": evt.RhoEstimator.excesses(tau=1.1, alpha=1.5, delta=0.5),
}


def _whole(path: Callable[..., evt.EstimatorPath], estimator: Any, x: Floats) -> object:
    found = path(x, estimator)
    return found.upper, found.codes, found.note


def _answers(x: Floats, k: int | None = None, **options: Any) -> object:
    fit = evt.fit_tail(x, k, **options)
    p = fit.share / 100
    return fit.findings, fit.quantile(p), fit.expected_shortfall(p), fit.plot()


def _halves(x: Floats) -> dict[str, Floats]:
    return {"first": x[::2], "second": x[1::2]}


def _dated(x: Floats) -> evt.Sample:
    return evt.Sample(x, dates=np.datetime64("1950-01-01T00") + np.arange(x.size))


def _sample_plot(kind: str, x: Floats) -> object:
    return evt.Sample(x).plot(kind, k=x.size // 10)


def _estimator_plot(kind: str, x: Floats) -> object:
    return evt.RhoEstimator.preset("deme_implicit").plot(kind, sample=x)


_WITH_K: dict[str, Callable[[Floats, int], Any]] = {
    **{f"fit_tail {m}": partial(_answers, method=m) for m in METHODS if m not in WITHOUT_K},
    "extremal_index": evt.extremal_index,
    "cluster_peaks": evt.remedies.cluster_peaks,
    "tail_tests": evt.tail_tests,
    "check": lambda x, k: evt.check(x, k=k),
    "tail_trend": lambda x, k: evt.tail_trend(x, k).plot(),
    "lognormal_test": lambda x, k: evt.lognormal_test(x, k).plot(),
    "compare_tails": lambda x, k: evt.compare_tails(_halves(x), k).plot(),
    "compare_tails, paired": lambda x, k: evt.compare_tails(_halves(x), k, paired=True),
    "compare_tails, dependent": lambda x, k: evt.compare_tails(_halves(x), k, dependent=True),
}
_KS: dict[str, Callable[[int], int]] = {
    "2√n": lambda n: int(2 * n**0.5),
    "0.9n": lambda n: 9 * n // 10,
}

ON_DATA: dict[str, Call] = {
    **{f"γ and C by {name}": partial(_whole, evt.scale_path, e) for name, e in _GAMMA.items()},
    **{f"ρ by {name}": partial(_whole, evt.rho_path, e) for name, e in _RHO.items()},
    **{f"choose_k {rule}": partial(evt.choose_k, rule=rule) for rule in RULES},
    **{
        f"{name}, k = {size}": partial(lambda call, k, x: call(x, k(x.size)), call, k)
        for (name, call), (size, k) in itertools.product(_WITH_K.items(), _KS.items())
    },
    **{
        f"fit_tail {method}{', dependent' * dependent}": partial(
            _answers, method=method, dependent=dependent
        )
        for method, dependent in itertools.product(WITHOUT_K, (False, True))
    },
    "dependent band": lambda x: evt.gamma_path(x, dependent=True).upper,
    "check": evt.check,
    "check, with dates": lambda x: evt.check(_dated(x)),
    "fit_rho": lambda x: evt.fit_rho(x).plot(),
    "lognormal_test": evt.lognormal_test,
    "discrete_fit": lambda x: evt.discrete_fit(np.ceil(x**4)).plot(),
    "pot_fit": evt.pot_fit,
    "whole_sample_pwm": evt.whole_sample_pwm,
    "plot of paths": lambda x: evt.plot(evt.gamma_path(x), evt.scale_path(x), evt.rho_path(x)),
    "to_frame": lambda x: evt.gamma_path(x).to_frame(),
    **{
        f"plot {kind}": partial(_sample_plot, kind)
        for kind in ("survival", "pareto_qq", "mean_excess", "pot", "pot_region", "pot_qq")
    },
    **{f"plot {kind}": partial(_estimator_plot, kind) for kind in ("z", "delta", "delta_map")},
}
# These take only the size of the sample.
ON_SIZE: dict[str, Call] = {
    **{
        f"draw from {name}": partial(lambda parent, x: parent.sample(x.size, seed=1), parent)
        for name, parent in _PARENTS.items()
    },
    **{
        f"rho_error on {name}": partial(
            lambda parent, x: evt.rho_error("deme_9", parent, n=x.size, k=[50, x.size // 3]),
            _PARENTS[name],
        )
        for name in ("Burr", "Mixture")
    },
    "monte_carlo": lambda x: evt.monte_carlo(_BURR, x.size, replications=10, seed=1).plot(),
    "monte_carlo_table": lambda x: evt.monte_carlo_table([_BURR], x.size, replications=10, seed=1),
}
ROUTES = (
    *("/", "/data", "/simulate", "/risk", "/risk?method=gpd", "/gamma", "/scale", "/pot"),
    *(f"/gamma?estimators={','.join(ESTIMATORS)}", "/rho?fan=1", "/amse", "/efficiency"),
    *("/compare?split=seeds", "/compare?split=period"),
)
Timed = Iterator[tuple[str, list[float]]]


def _processor_seconds(call: Call, x: Floats) -> float:
    """The least of up to three times. A refusal counts as an answer."""
    times: list[float] = []
    while len(times) < 3 and min(times, default=1) > FLOOR_SECONDS and sum(times) < 0.2:
        started = time.process_time()
        with suppress(evt.InputError):
            call(x)
        times.append(time.process_time() - started)
    return min(times)


def _calls(calls: dict[str, Call], make: Callable[[int], Floats], word: str) -> Timed:
    samples = [make(n) for n in SIZES]
    for name in (name for name in calls if word in name):
        calls[name](samples[0])  # for imports and tables, and to show that the call is a valid one
        yield name, [_processor_seconds(calls[name], x) for x in samples]


def _pages(word: str) -> Timed:
    """Each page on a new sample, with the charts below its first screen."""

    def seconds(route: str, n: int, seed: int) -> float:
        started = time.perf_counter()
        with Visitor(address, f"{route}{'&' if '?' in route else '?'}n={n}&seed={seed}") as visitor:
            visitor.scroll()
            return time.perf_counter() - started

    with dashboard() as address:
        for place, route in enumerate(route for route in ROUTES if word in f"page {route}"):
            seeds = (2 * place, 2 * place + 1)
            yield f"page {route}", [min(seconds(route, n, seed) for seed in seeds) for n in SIZES]


def rows(timed: Timed) -> Iterator[Row]:
    """The steepest rise of each call's time for each value, and then the steepest fall of any."""
    falls = []
    for name, times in timed:
        felt = zip(SIZES, np.maximum(times, FLOOR_SECONDS).tolist(), strict=True)
        pairs = list(itertools.combinations(felt, 2))
        growth = max(late / early * small / large for (small, early), (large, late) in pairs)
        falls.append((max(early / late for (_, early), (_, late) in pairs), name))
        detail = ", ".join(f"{1e3 * each:,.0f}" for each in times)
        yield Row(name, growth, MOST_GROWTH, detail=f"{detail} ms")
    for fall, name in sorted(falls, reverse=True)[:3]:
        yield Row(f"a smaller sample over a larger: {name}", fall, MOST_FALL)


def main(word: str = "") -> bool:
    print(f"Times at n = {', '.join(f'{n:,}' for n in SIZES)}.")
    title = "Growth of the time over that of n"
    parts = {f"{kind} values": _calls(ON_DATA, DATA[kind], word) for kind in DATA}
    parts |= {"parents": _calls(ON_SIZE, np.empty, word), "pages": _pages(word)}
    met = [show(f"{title}, {name}", rows(timed)) for name, timed in parts.items()]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:2]))
