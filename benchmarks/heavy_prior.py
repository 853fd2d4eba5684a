"""Fit the heavy method's prior: `python -m benchmarks.heavy_prior`.

Each family's parents are grouped by how their slopes look in a sample of moderate size, and each
group becomes one normal law. Then simulated samples tune the weights of these and the generic laws.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from benchmarks import learner, populations, rho_families
from benchmarks.populations import TUNING, Random, TabulatedParent
from evtcore.arrays import Floats
from evtcore.automatic.bins import Layout, binned
from evtcore.automatic.cells import EDGES
from evtcore.automatic.heavy import TEMPER
from evtcore.automatic.heavy_prior import ANY_LOG_GAMMA, USUAL_LOG_GAMMA, Prior, build
from evtcore.automatic.update import Design
from evtcore.sample import Sample

_GROUPS = {
    **dict.fromkeys(("pareto", "log_logistic", "frechet"), 1),
    **dict.fromkeys(("log_gamma", "log_power", "pareto_lognormal", "extreme_value"), 4),
    **dict.fromkeys(("student", "generalized_pareto", "inverse_gamma", "pareto_mixture"), 6),
    **dict.fromkeys(("burr", "wavy", "broken_power", "composite", "emerging"), 10),
    **dict.fromkeys(("second_order", "beta_prime", "shifted_pareto"), 18),
    **dict.fromkeys(("shifted", "far_shifted", "overlapping"), 24),
    "spliced": 50,
}
# Families that were written for ρ, with their shares on the scale of `TUNING`, and their groups.
_BORROWED = {
    rho_families.hall: (4, 12),
    rho_families.hall_weiss: (2, 6),
    rho_families.extended_pareto: (2, 6),
    rho_families.power_sum: (3, 9),
    rho_families.third_order: (2, 6),
    rho_families.dagum: (2, 3),
    rho_families.davies: (1, 2),
    rho_families.generalized_beta: (2, 6),
    rho_families.tukey_lambda: (1, 3),
    rho_families.stable: (2, 10),
    rho_families.hyperbolic_sine: (1, 3),
    rho_families.truncated: (2, 6),
    rho_families.distorted: (2, 6),
    rho_families.hazards: (1, 3),
    rho_families.two_tails: (2, 10),
    rho_families.quantile_sum: (1, 3),
    rho_families.with_noise: (3, 14),
    rho_families.other_body: (4, 20),
    rho_families.random_slopes: (2, 6),
    rho_families.perturbed: (2, 6),
}
# A power of the values changes γ and little else in these, so they say nothing about γ itself.
_FREE_OF_GAMMA = (
    "pareto burr log_logistic frechet log_gamma log_power pareto_mixture broken_power "
    "pareto_lognormal wavy hall_weiss third_order dagum davies generalized_beta truncated "
    "distorted hazards two_tails other_body random_slopes perturbed composite emerging"
)
_RANK, _PARENTS_A_GROUP = 7, 80
_SIZES = (150, 500, 500, 500, 1_500, 5_000, 5_000, 5_000, 20_000)
_PARENTS_A_SHARE, _SAMPLES, _RESTRAINT = 48, 16, 5e-5
# The values of −ln t at which a simulation tabulates the logarithms of the quantiles.
_DEPTHS = np.append(np.geomspace(1e-5, 0.05, 60, endpoint=False), np.arange(0.05, 25, 0.02))

Loss = Callable[[Floats], tuple[float, Floats]]


class Part(NamedTuple):
    """A family: how to draw one of its parents, its share, and its number of normal laws."""

    draw: Callable[[Random], TabulatedParent]
    share: float
    groups: int


def parts() -> Iterator[Part]:
    for family, share in TUNING.items():
        draw = partial(populations.draw, family, lightest=0.13, heaviest=2.8)
        yield Part(draw, share, _GROUPS[family.__name__])
    for other, (share, groups) in _BORROWED.items():
        yield Part(partial(populations.borrowed, other), share, groups)


def departures(parent: TabulatedParent) -> Floats:
    """ln(slope/γ) in each cell."""
    mean = learner.cell_slopes(lambda t: np.log(parent.isf(t * parent.positive)), EDGES)
    return np.log(np.clip(mean / parent.gamma, 1e-4, 1e2))


def shapes(part: Part, random: Random) -> list[tuple[float, Floats, Floats]]:
    """Each group's weight, mean and factors of its covariance."""
    parents = [part.draw(random) for _ in range(_PARENTS_A_GROUP * part.groups)]
    free = parents[0].family in _FREE_OF_GAMMA.split()
    log_gamma = np.log([parent.gamma for parent in parents])[:, None] * (not free)
    vectors = log_gamma + np.pad([departures(parent) for parent in parents], ((0, 0), (1, 0)))
    seen = np.append(0.1, np.sqrt(np.diff(EDGES) + 0.001))
    features = np.hstack([log_gamma, vectors[:, 1:] - log_gamma]) * seen
    power = np.full(EDGES.size, ANY_LOG_GAMMA if free else 0.1)
    return [
        (share * part.share, mean + USUAL_LOG_GAMMA * free, np.vstack([factors, power]))
        for share, mean, factors in learner.components(
            vectors, features, part.groups, seen=seen, rank=_RANK
        )
    ]


def all_shapes() -> tuple[Floats, Floats, Floats]:
    random = np.random.default_rng(2013)
    rows = [row for part in parts() for row in shapes(part, random)]
    weight, mean, factors = map(np.array, zip(*rows, strict=True))
    # Digits far below the noise of any sample would only swell the file.
    return weight / weight.sum(), mean.astype("f4"), (np.rint(1024 * factors) / 1024).astype("f2")


def simulated() -> Iterator[tuple[Layout, Floats, Floats]]:
    """For each size: its bins, the parents' ln γ, and the readings by parent, sample and bin."""
    random, by_size = np.random.default_rng(1), dict[int, list[TabulatedParent]]()
    for part in parts():
        for _ in range(round(_PARENTS_A_SHARE * part.share)):
            # The laws reach further, so that the usual values of γ lie well inside them.
            while not 0.2 < (parent := part.draw(random)).gamma < 2:
                pass
            size = int(random.choice(_SIZES)) // (1 + (parent.positive < 0.75))
            by_size.setdefault(size, []).append(parent)
    for size, parents in by_size.items():
        ranks, readings = np.arange(1.0, size + 1), []
        bins = binned(Sample(ranks**-0.5), np.ones(size, dtype=bool))
        for parent in parents:
            # Rényi's representation gives a sample in order, without a sort.
            depths = np.cumsum(random.standard_exponential((_SAMPLES, size)) / ranks[::-1], axis=1)
            table = np.log(parent.isf(np.exp(-_DEPTHS) * parent.positive).clip(1e-300))
            scaled = np.diff(np.interp(depths, _DEPTHS, table))[:, ::-1] * ranks[:-1]
            sums = np.add.reduceat(scaled[:, : bins.ks[-1]], bins.ks[:-1], axis=1)
            # A table of quantiles may be flat at its low end.
            readings.append(np.log(sums.clip(1e-9)) - special.digamma(bins.events))
        yield bins.layout, np.log([parent.gamma for parent in parents]), np.array(readings)


def trials(model: Prior) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For each sample and component: the log-weight, the error in ln γ, and the density at 0."""
    for layout, log_gammas, readings in simulated():
        design = Design(model, *layout)
        variance = design.variance[:, 0]
        # The surprise is affine in the readings, so one product gives it for many samples.
        at_zero = design.surprise(np.zeros(layout.events.size))
        rates = np.array([design.surprise(unit) - at_zero for unit in np.eye(layout.events.size)])
        for log_gamma, samples in zip(log_gammas, readings, strict=True):
            for surprise in np.tensordot(samples, rates, 1):
                likelihood, mean = design.judge(at_zero + surprise)
                error = mean[:, 0] - log_gamma
                density = np.exp(-np.minimum(error**2 / variance / 2, 25)) / np.sqrt(variance)
                yield model.log_weight + TEMPER * likelihood, error, density


def _chances(log_weights: Floats) -> Floats:
    # Denormal numbers are slow.
    chances = special.softmax(log_weights, axis=1)
    return np.where(chances > 1e-12, chances, 0)


def _tuned(loss: Loss, size: int) -> Floats:
    """The changes of log-weight that minimise a loss, held near 0.

    The loss takes the factors on the weights, and also gives its gradient in them.
    """

    def restrained(change: Floats) -> tuple[float, Floats]:
        factor = np.exp(change)
        value, slope = loss(factor.astype("f4"))
        penalty = _RESTRAINT * float(change @ change)
        return value + penalty, slope * factor + 2 * _RESTRAINT * change

    found = optimize.minimize(restrained, np.zeros(size), jac=True, method="L-BFGS-B", tol=1e-5)
    if not found.success:
        raise RuntimeError(f"The weights were not tuned: {found.message}")
    return found.x


def for_estimates(log_weights: Floats, errors: Floats) -> Floats:
    """The changes that make the mean over parents of ln RMSE least."""
    chances = _chances(log_weights)
    moments = chances * errors

    def loss(factor: Floats) -> tuple[float, Floats]:
        total = chances @ factor
        error = moments @ factor / total
        miss = np.expm1(error).reshape(-1, _SAMPLES)
        square = (miss**2).mean(axis=1, keepdims=True)
        pull = (miss * (miss + 1) / square).ravel() / total / miss.size
        return np.log(square, dtype=float).mean() / 2, pull @ moments - (pull * error) @ chances

    return _tuned(loss, chances.shape[1])


def for_intervals(log_weights: Floats, densities: Floats) -> Floats:
    """The changes that make the true γ likeliest under the posterior."""
    chances = _chances(log_weights)
    joint = chances * densities

    def loss(factor: Floats) -> tuple[float, Floats]:
        total, density = chances @ factor, joint @ factor
        slope = (1 / total @ chances - 1 / density @ joint) / total.size
        return float(np.log(total / density, dtype=float).mean()), slope

    return _tuned(loss, chances.shape[1])


def main() -> None:
    weight, mean, factors = all_shapes()
    model = build(weight, mean.astype(float), factors.astype(float))
    found = np.fromiter(trials(model), np.dtype(("f4", (3, model.log_weight.size))))
    log_weights, errors, densities = found.transpose(1, 0, 2)
    change, leans = for_intervals(log_weights, densities), model.leans.copy()
    for lean in leans:
        used = np.isfinite(lean)
        lean[used] = for_estimates(log_weights[:, used], errors[:, used]) - change[used]
    learner.save(
        "heavy_shapes.npz",
        weight=weight,
        mean=mean,
        factors=factors,
        log_weight=model.log_weight + change,
        leans=leans,
    )


if __name__ == "__main__":
    main()
