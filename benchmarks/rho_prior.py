"""Fit the prior of `fit_rho`: `python -m benchmarks.rho_prior`."""

import zlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks import learner
from benchmarks import rho_families as families
from benchmarks.rho_population import Family, Law, draw
from evtcore.arrays import Floats
from evtcore.automatic.rho import CELLS, Kind


class Part(NamedTuple):
    """A family's weight, its number of normal laws, and whether its shape says anything of γ."""

    weight: float
    groups: int
    tied: bool = False
    kind: Kind = Kind.REGULAR


PARTS: dict[Family, Part] = {
    families.burr: Part(9, 14),
    families.frechet: Part(6, 1),
    families.student: Part(7, 10, tied=True),
    families.generalized_pareto: Part(6, 10, tied=True),
    families.inverse_gamma: Part(6, 10, tied=True),
    families.beta_prime: Part(6, 30, tied=True),
    families.hall: Part(11, 60),
    families.hall_weiss: Part(3, 24),
    families.extended_pareto: Part(2, 24),
    families.log_logistic: Part(1.5, 1),
    families.dagum: Part(2, 5),
    families.davies: Part(0.5, 4),
    families.generalized_beta: Part(2, 24),
    families.extreme_value: Part(2, 12, tied=True),
    families.tukey_lambda: Part(0.7, 12, tied=True),
    families.stable: Part(1, 12, tied=True),
    families.hyperbolic_sine: Part(1, 8),
    families.shifted_pareto: Part(3, 24, tied=True),
    families.shifted: Part(4, 45, tied=True),
    families.truncated: Part(2, 30),
    families.distorted: Part(2, 24),
    families.two_tails: Part(3, 40),
    families.quantile_sum: Part(2, 30),
    families.with_noise: Part(2, 30, tied=True),
    families.other_body: Part(1.5, 30),
    families.random_slopes: Part(6, 90),
    families.perturbed: Part(4, 50),
    families.pareto: Part(4, 1, kind=Kind.EXACT),
    families.spliced_pareto: Part(2, 16, kind=Kind.EXACT),
    families.lognormal: Part(4, 1, kind=Kind.SLOW),
    families.logarithmic: Part(3, 8, kind=Kind.SLOW),
    families.weibull: Part(3, 1, kind=Kind.LIGHT),
    families.light: Part(4, 24, tied=True, kind=Kind.LIGHT),
}
_PARENTS_A_GROUP, _RANK = 70, 9
# Most parents have a ρ that the literature would simulate, and some lie well outside.
_USUAL, _ANY, _UNUSUAL_SHARE = (0.19, 3.1), (0.08, 6), 0.15
_USUAL_LOG_GAMMA, _ANY_LOG_GAMMA = np.log(0.5), 0.9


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
    level = np.ones(vectors.shape[1])
    level[1] = 0
    sizes = np.diff(CELLS)
    typical = (vectors[:, 2:] @ np.sqrt(sizes) / np.sqrt(sizes).sum())[:, None]
    seen = np.append([0.1, 0.6], np.sqrt(sizes + 0.002))
    features = (vectors - typical * level) * seen
    if not part.tied:
        # A power of the values adds the same to ln γ and to every log-slope.
        reference = vectors[:, :1] if part.kind is Kind.REGULAR else typical
        vectors = vectors + (_USUAL_LOG_GAMMA - reference) * level
    features = np.hstack([features, 0.3 * typical * part.tied])
    found = learner.components(vectors, features, part.groups, seen=seen, rank=_RANK)
    free = level * (0.05 if part.tied else _ANY_LOG_GAMMA)
    return [law._replace(factors=np.vstack([law.factors, free])) for law in found]


def fitted(
    parts: Mapping[Family, Part], source: Callable[[Family, int], Floats] = vectors_of
) -> dict[str, NDArray[Any]]:
    rows = [
        (law.share * part.weight, law.mean, law.factors, part.kind)
        for family, part in parts.items()
        for law in laws(source(family, _PARENTS_A_GROUP * part.groups), part)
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
