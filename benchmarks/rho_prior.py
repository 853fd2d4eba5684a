"""Fit the prior of `fit_rho`: `python -m benchmarks.rho_prior`."""

import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks import learner
from benchmarks import rho_families as families
from benchmarks.rho_population import Family, Law, draw
from evtcore.arrays import Floats
from evtcore.automatic.rho_prior import ANY_LOG_GAMMA, CELLS, POWER, USUAL_LOG_GAMMA, Kind


class Part(NamedTuple):
    """A family's weight, its number of normal laws, and whether its shape says anything of γ."""

    weight: float
    groups: int
    tied: bool = False
    kind: Kind = Kind.REGULAR


PARTS: dict[Family, Part] = {
    families.burr: Part(8, 12),
    families.frechet: Part(5, 1),
    families.student: Part(6, 9, tied=True),
    families.generalized_pareto: Part(5, 9, tied=True),
    families.inverse_gamma: Part(4, 9, tied=True),
    families.beta_prime: Part(5, 26, tied=True),
    families.hall: Part(10, 50),
    families.hall_weiss: Part(5, 24),
    families.extended_pareto: Part(3, 24),
    families.power_sum: Part(5, 45),
    families.third_order: Part(2, 36),
    families.log_logistic: Part(1.5, 1),
    families.dagum: Part(3, 5),
    families.davies: Part(0.7, 4),
    families.generalized_beta: Part(3, 24),
    families.extreme_value: Part(3, 12, tied=True),
    families.tukey_lambda: Part(1, 12, tied=True),
    families.stable: Part(1.5, 12, tied=True),
    families.hyperbolic_sine: Part(1, 8),
    families.shifted_pareto: Part(4, 20, tied=True),
    families.shifted: Part(5, 45, tied=True),
    families.truncated: Part(2, 24),
    families.distorted: Part(1.5, 24),
    families.hazards: Part(2, 20),
    families.two_tails: Part(2.5, 40),
    families.quantile_sum: Part(1, 24),
    families.with_noise: Part(1.5, 30, tied=True),
    families.other_body: Part(0.7, 24),
    families.random_slopes: Part(2.5, 60),
    families.perturbed: Part(1.5, 40),
    families.pareto: Part(7, 1, kind=Kind.EXACT),
    families.spliced_pareto: Part(2, 16, kind=Kind.EXACT),
    families.lognormal: Part(4, 1, kind=Kind.SLOW),
    families.logarithmic: Part(2.5, 8, kind=Kind.SLOW),
    families.weibull: Part(3, 1, kind=Kind.LIGHT),
    families.light: Part(4, 24, tied=True, kind=Kind.LIGHT),
}
_PARENTS_A_GROUP, _RANK = 120, 14
# Most parents have a ρ that the literature would simulate, and some lie well outside.
_USUAL, _ANY, _UNUSUAL_SHARE = (0.19, 3.1), (0.08, 6), 0.08


def vector(law: Law) -> Floats:
    """ln γ, ln(−ρ) and the log-slopes. Where there is no ρ below 0, its entry is not read."""
    slopes = learner.cell_slopes(lambda t: np.log(law.isf(t * law.positive)), CELLS)
    log_r = np.log(law.r) if 0 < law.r < np.inf else 0
    return np.array([np.log(law.gamma), log_r, *np.log(np.clip(slopes, 1e-4, 1e4))])


def vectors_of(family: Family, count: int) -> Floats:
    random = np.random.default_rng(zlib.crc32(family.__name__.encode()))
    ranges = (_ANY if random.random() < _UNUSUAL_SHARE else _USUAL for _ in range(count))
    return np.array([vector(draw(family, random, *span)) for span in ranges])


def laws(vectors: Floats, part: Part) -> list[learner.Component]:
    sizes = np.diff(CELLS)
    typical = (vectors[:, 2:] @ np.sqrt(sizes) / np.sqrt(sizes).sum())[:, None]
    seen = np.append([0.1, 0.6], np.sqrt(sizes + 0.002))
    features = (vectors - typical * POWER) * seen
    if not part.tied:
        reference = vectors[:, :1] if part.kind is Kind.REGULAR else typical
        vectors = vectors + (USUAL_LOG_GAMMA - reference) * POWER
    features = np.hstack([features, 0.3 * typical * part.tied])
    found = learner.components(vectors, features, part.groups, seen=seen, rank=_RANK)
    free = POWER * (0.05 if part.tied else ANY_LOG_GAMMA)
    return [law._replace(factors=np.vstack([law.factors, free])) for law in found]


def fitted(parts: Mapping[Family, Part]) -> dict[str, NDArray[Any]]:
    rows = [
        (law.share * part.weight, law.mean, law.factors, part.kind)
        for family, part in parts.items()
        for law in laws(vectors_of(family, _PARENTS_A_GROUP * part.groups), part)
    ]
    weight, mean, factors, kind = map(np.array, zip(*rows, strict=True))
    return {
        "weight": weight / weight.sum(),
        "mean": mean.astype("f4"),
        "factors": factors.astype("f2"),
        "kind": kind.astype("i1"),
    }


if __name__ == "__main__":
    learner.save("rho_shapes.npz", **fitted(PARTS))
