"""Coverage and width of intervals that allow for dependence: `python -m benchmarks.dependence`.

Every series is given Pareto margins with γ = ¼ and C = 1 by its own distribution function, so no
estimator is biased, and what an interval misses is due to the dependence alone.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import evtcore as evt
from benchmarks.paths import N, in_sorts, values
from benchmarks.report import Row, show
from evtcore.arrays import Floats
from evtcore.risk.fit import WITHOUT_K, answered, fitted

GAMMA, SEED = 0.25, 2
SIZES = ((2_000, 100), (2_000, 300), (8_000, 300))

# Each model gives P(X > x) at every value, with a row for each series.
Model = Callable[[np.random.Generator, int, int], Floats]


def independent(random: np.random.Generator, count: int, n: int) -> Floats:
    return 1 - random.random((count, n))


def serial(model: str, memory: float, random: np.random.Generator, count: int, n: int) -> Floats:
    parent = evt.parents.Serial(evt.parents.Pareto(gamma=1), model=model, memory=memory)
    return 1 / parent.draw_rows(random.bit_generator, count, n)


MODELS: dict[str, tuple[Model, float | None]] = {
    "independent": (independent, None),
    "ARMAX 0.5": (partial(serial, "armax", 0.5), 0.90),
    "ARMAX 0.8": (partial(serial, "armax", 0.8), 0.90),
    "Gaussian AR 0.8": (partial(serial, "ar", 0.8), 0.90),
    "GARCH": (partial(serial, "garch", 0.98), 0.83),
}

_X = 0.002**-GAMMA
_LAYER = _X ** (1 - 1 / GAMMA) * (1 - 2 ** (1 - 1 / GAMMA)) / (1 / GAMMA - 1)
QUESTIONS: dict[str, tuple[Callable[[evt.TailFit], evt.Estimate], float]] = {
    "γ": (lambda fit: fit.gamma, GAMMA),
    "p = 0.01": (lambda fit: fit.quantile(0.01), 0.01**-GAMMA),
    "p = 0.001": (lambda fit: fit.quantile(0.001), 0.001**-GAMMA),
    "probability": (lambda fit: fit.probability(_X), 0.002),
    "shortfall": (lambda fit: fit.expected_shortfall(0.002), _X / (1 - GAMMA)),
    "layer": (lambda fit: fit.layer(_X, _X), _LAYER),
}
# The number of series for each method. The cheap ones get more, as GARCH lies close to its target.
SERIES = {"paths": 2_000, "hill": 2_000, "gpd": 400, "heavy": 200, "automatic": 200}
_FOR_COMPARISON = 200

Scores = dict[str, list[Floats]]


def _intervals(
    sample: evt.Sample, method: str, k: int, dependent: bool
) -> Iterator[tuple[str, Floats]]:
    """Each question, with the lower end, the upper end and the truth."""
    if method == "paths":
        for name in ("hill", "moment", "ppwm"):
            for target, path, truth in (("γ", evt.gamma_path, GAMMA), ("C", evt.scale_path, 1)):
                found = path(sample, name, k=k, dependent=dependent)
                yield f"{name} {target}", np.array([*found.lower, *found.upper, truth])
        return
    fit = fitted(sample, method, None if method in WITHOUT_K else k, 0.95, dependent=dependent)
    for name, (ask, truth) in QUESTIONS.items():
        answer = answered(fit, ask)
        yield name, np.array([answer.lower, answer.upper, truth])


def _scores(samples: list[evt.Sample], method: str, k: int, dependent: bool) -> Scores:
    found: Scores = defaultdict(list)
    for sample in samples:
        for question, ends in _intervals(sample, method, k, dependent):
            found[question].append(ends)
    return found


def _coverage(ends: list[Floats]) -> float:
    """Among the series that have an estimate; the moment estimator's C often has none."""
    lower, upper, truth = np.array(ends).T
    return float(np.mean((lower <= truth) & (truth <= upper), where=~np.isnan(upper)))


def _widening(wide: list[Floats], plain: list[Floats]) -> float:
    """The ratio of the median widths, which an infinite end does not upset."""
    first, second = (np.nanmedian(np.diff(np.array(ends)[:, :2])) for ends in (wide, plain))
    return float(first / second)


def _listed(figures: dict[str, float]) -> str:
    return ", ".join(f"{name} {figure:.2f}" for name, figure in figures.items())


def rows(name: str) -> Iterator[Row]:
    model, least = MODELS[name]
    for n, k in SIZES:
        chances = model(np.random.default_rng([SEED, n, k]), max(SERIES.values()), n)
        for method, count in SERIES.items():
            samples = [evt.Sample(series**-GAMMA) for series in chances[:count]]
            wide = _scores(samples, method, k, True)
            plain = _scores(samples[:_FOR_COMPARISON], method, k, False)
            work = f"{method}, n = {n:,}, k = {k}"
            covered = {question: _coverage(ends) for question, ends in wide.items()}
            detail = f"{min(map(_coverage, plain.values())):.2f} without; {_listed(covered)}"
            yield Row(f"{work}: least coverage", min(covered.values()), None, least, detail)
            if model is independent:
                paid = {q: _widening(wide[q][: len(ends)], ends) for q, ends in plain.items()}
                yield Row(f"{work}: most widening", max(paid.values()), 1.2, detail=_listed(paid))


def speed() -> Iterator[Row]:
    x = values(N)
    for name, path in (("γ", evt.gamma_path), ("C", evt.scale_path)):
        work = partial(lambda path: path(x, dependent=True).upper, path)
        yield Row(f"Hill's {name} with its band, sorts", in_sorts(work, x), 60)
    clustered = MODELS["Gaussian AR 0.8"][0](np.random.default_rng(SEED), 1, N)[0] ** -GAMMA
    for name, series in (("independent", x), ("clustered", clustered)):
        for k in (2_000, 100_000, 900_000):
            sorts = in_sorts(partial(evt.extremal_index, series, k), series, 3)
            yield Row(f"extremal_index, {name}, k = {k:,}, sorts", sorts, 100)


def main() -> bool:
    met = [show("Dependence at a million values", speed())]
    met += [show(f"95% intervals: {name}", rows(name)) for name in MODELS]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
