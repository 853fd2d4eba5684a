"""Fit the shapes of the heavy method's prior: `python -m benchmarks.heavy_prior`.

Each family's parents are grouped by how their slopes look in a sample of moderate size, and each
group becomes one normal law. Then simulated samples tune how far the estimate leans on each.
"""

import numpy as np
from scipy.optimize import minimize

from benchmarks import learner, populations
from benchmarks.populations import TUNING, Family, TabulatedParent
from evtcore.arrays import Bools, Floats
from evtcore.automatic.bins import binned
from evtcore.automatic.cells import EDGES
from evtcore.automatic.heavy import ESTIMATE_TEMPER, PRECISION_POWER
from evtcore.automatic.heavy_prior import Prior, build
from evtcore.automatic.update import Design
from evtcore.sample import Sample

RANK = 7
# A power of the values changes γ and nothing else in these, so they say nothing about γ itself.
_FREE_OF_GAMMA = (
    "pareto burr log_logistic frechet log_gamma log_power pareto_mixture broken_power "
    "pareto_lognormal wavy"
)
_GROUPS = {
    **dict.fromkeys(("pareto", "log_logistic", "frechet"), 1),
    **dict.fromkeys(("log_gamma", "log_power", "pareto_lognormal", "extreme_value"), 4),
    **dict.fromkeys(("student", "generalized_pareto", "inverse_gamma", "pareto_mixture"), 6),
    **dict.fromkeys(("burr", "wavy"), 9),
    **dict.fromkeys(("second_order", "beta_prime", "broken_power", "shifted_pareto"), 18),
    **dict.fromkeys(("shifted", "overlapping"), 28),
    "spliced": 70,
}
_SMOOTH = ("burr", "student", "frechet", "second_order", "shifted_pareto", "shifted", "log_gamma")
_USUAL_LOG_GAMMA, _ANY_LOG_GAMMA = np.log(0.55), 1.1
_WIDER = 1.2
_PARENTS, _SAMPLES, _TUNING_SEED = 3_000, 24, 101
_RESTRAINT = 5e-5


def departures(parent: TabulatedParent) -> Floats:
    """ln(slope/γ) in each cell."""
    mean = learner.cell_slopes(lambda t: np.log(parent.isf(t * parent.positive)), EDGES)
    return np.log(np.clip(mean / parent.gamma, 1e-2, 1e2))


def shapes(
    parents: list[TabulatedParent], groups: int, *, free: bool
) -> list[tuple[float, Floats, Floats]]:
    """Each group's share, mean and factors of its covariance."""
    log_gamma = np.log([parent.gamma for parent in parents])[:, None] * (not free)
    vectors = log_gamma + np.pad([departures(parent) for parent in parents], ((0, 0), (1, 0)))
    seen = np.append(0.1, np.sqrt(np.diff(EDGES) + 0.001))
    features = np.hstack([log_gamma, vectors[:, 1:] - log_gamma]) * seen
    level = np.full(EDGES.size, _ANY_LOG_GAMMA if free else 0.1)
    return [
        (share, mean + _USUAL_LOG_GAMMA * free, np.vstack([_WIDER * factors, level]))
        for share, mean, factors in learner.components(
            vectors, features, groups, seen=seen, rank=RANK
        )
    ]


def all_shapes() -> tuple[Floats, Floats, Floats, Bools]:
    random, rows, smooth = np.random.default_rng(2013), [], []

    def many(family: Family, count: int) -> list[TabulatedParent]:
        return [populations.draw(family, random, 0.13, 2.8) for _ in range(count)]

    for family, share in TUNING.items():
        name, groups = family.__name__, _GROUPS[family.__name__]
        parents = many(family, 80 * groups)
        smooth += parents[: 20 * int(share)] * (name in _SMOOTH)
        found = shapes(parents, groups, free=name in _FREE_OF_GAMMA.split())
        rows += [(w * share / sum(TUNING.values()), m, f, False) for w, m, f in found]
    for parents, groups, share in ((many(populations.pareto, 3), 1, 0.4), (smooth, 5, 0.6)):
        rows += [(w * share, m, f, True) for w, m, f in shapes(parents, groups, free=True)]
    weight, mean, factors, broad = map(np.array, zip(*rows, strict=True))
    return weight, mean.astype("f4"), factors.astype("f2"), broad


def trials(model: Prior) -> tuple[Floats, Floats]:
    """Each component's log-weight and error in ln γ, by parent, sample and component."""
    random, designs, weights, errors = np.random.default_rng(1), {}, [], []
    for parent in populations.population(TUNING, _PARENTS, seed=_TUNING_SEED):
        size = int(random.choice([500, 500, 1_500, 5_000, 5_000, 15_000]))
        size //= 1 + (parent.positive < 0.9)
        found = []
        for _ in range(_SAMPLES):
            values = parent.isf(random.random(size) * parent.positive).clip(1e-300)
            bins = binned(Sample(values), np.ones(size, dtype=bool))
            if (key := bins.layout.t.tobytes()) not in designs:
                designs[key] = Design(model, *bins.layout)
            design = designs[key]
            likelihood, mean = design.judge(design.surprise(bins.log_slope))
            precision = -PRECISION_POWER * np.log(design.variance[:, 0])
            weight = model.log_weight + precision + ESTIMATE_TEMPER * likelihood
            found.append((weight - weight.max(), mean[:, 0] - np.log(parent.gamma)))
        weights.append(np.array([w for w, _ in found], dtype="f4"))
        errors.append(np.array([e for _, e in found], dtype="f4"))
    return np.array(weights), np.array(errors)


def lean(model: Prior) -> Floats:
    """The changes of log-weight that minimise the mean over parents of ln RMSE, held near 0."""
    log_weights, errors = trials(model)
    base = np.exp(log_weights)

    def loss(change: Floats) -> tuple[float, Floats]:
        weight = base * np.exp(change).astype("f4")
        weight /= weight.sum(axis=-1, keepdims=True)
        log_ratio = np.einsum("psc,psc->ps", weight, errors)
        miss = np.expm1(log_ratio)
        square = (miss**2).mean(axis=1, keepdims=True)
        pull = miss * (miss + 1) / square / miss.size
        slope = np.einsum("ps,psc,psc->c", pull, weight, errors - log_ratio[..., None])
        value = np.log(square, dtype=float).mean() / 2 + _RESTRAINT * change @ change
        return value, slope + 2 * _RESTRAINT * change

    start = np.zeros(model.log_weight.size)
    return minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 40}).x


def main() -> None:
    weight, mean, factors, broad = all_shapes()
    changes = lean(build(weight, mean.astype(float), factors.astype(float), broad))
    learner.save(
        "heavy_shapes.npz", weight=weight, mean=mean, factors=factors, broad=broad, lean=changes
    )


if __name__ == "__main__":
    main()
