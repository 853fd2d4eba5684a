"""The posterior of the slopes of a tail of any kind, and of its γ."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cache

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.automatic.any_prior import CELLS, KNOTS, AnyPrior, any_prior, between_knots
from evtcore.automatic.bins import Bins, above_strays, summed
from evtcore.automatic.update import Update
from evtcore.cache import lazy
from evtcore.sample import Sample

# Most of what is known about the far tail lies in the top few values, so bins may be this small.
_FEWEST = 2
# No component is exactly right, so the likelihood is tempered and each is widened.
_TEMPER, _WIDER = 0.8, 1.1
# The slopes are followed until this many values are expected beyond. From there, γ holds.
_HORIZON = 0.2
_DRAWS = 2_000


@cache
def _normals() -> Floats:
    """Half the draws, which are also used mirrored: a column for each knot, and one more."""
    half = np.random.RandomState(0).standard_normal((_DRAWS // 2, KNOTS.size + 1))
    return half / np.sqrt((half**2).mean(axis=0))


def value_bins(descending: Floats, exact: Bools) -> Bins | None:
    """The bins of the values themselves, of which the top one begins at the largest value."""
    gaps = descending[:-1] - descending[1:]
    size = above_strays(gaps)
    bins = summed(gaps[: size - 1], float(descending[size - 1]), exact[:size], CELLS, _FEWEST)
    if bins is None or bins.t[0]:
        return bins
    t, usual = bins.t.copy(), bins.layout.t.copy()
    t[0], usual[0] = (
        0.5 * edges[1] / (k + 0.5) for edges, k in ((t, bins.ks[1]), (usual, bins.layout.events[0]))
    )
    return bins._replace(t=t, layout=bins.layout._replace(t=usual))


def gamma_weights(size: int) -> Floats:
    """Weights on the knots that give γ, the mean local index from the top √n values outwards."""
    ends = np.log([_HORIZON, min(max(math.sqrt(size), 30), 0.3 * size)]) - math.log(size)
    far, near = between_knots(ends)
    return (far - near) / (ends[1] - ends[0])


@dataclass(frozen=True, eq=False)
class AnyPosterior(Update):
    """The bins' heights are in `unit`s, and their log-slopes less `log_scale`."""

    model: AnyPrior
    _: KW_ONLY
    unit: float
    log_scale: float

    @property
    def horizon(self) -> float:
        """The t beyond which the tail is generalized Pareto."""
        return _HORIZON / self.bins.size

    @lazy
    def chances(self) -> Floats:
        """Those of the components."""
        return self.weights(_TEMPER)

    @lazy
    def estimate(self) -> Floats:
        """The mean log-slope at each knot."""
        return self.average(self.chances)

    @lazy
    def draws(self) -> tuple[Floats, Floats]:
        """Fixed draws of the log-slopes, and a standard normal beside each."""
        normals = _normals()
        return self.drawn(self.chances, _WIDER * normals[:, :-1]), np.append(
            normals[:, -1], -normals[:, -1]
        )

    def gamma(self, log_slopes: Floats) -> Floats:
        return log_slopes @ gamma_weights(self.bins.size)

    def chance_above(self, gamma: float) -> float:
        return float(np.mean(self.gamma(self.draws[0]) > gamma))


def any_posterior(sample: Sample, exact: Bools) -> AnyPosterior | None:
    """The posterior, or None if no exact value lies above another.

    `exact` says which values are not censored, from the largest down. Zeros that outnumber the
    negative values stand for no event, as on dry days, and are left out of the shape.
    """
    key = "posterior of any tail", int(np.count_nonzero(exact))
    return sample.memo.get(key, lambda: _read(sample, exact))


def _read(sample: Sample, exact: Bools) -> AnyPosterior | None:
    ordered, positive = sample.descending, sample.n_positive
    zeros = int(np.count_nonzero(ordered[positive:] == 0))
    size = positive if positive > 1 and 2 * zeros > sample.n - positive else sample.n
    # Near either end of the range of a float64, sums of spacings would overflow or lose digits.
    largest = max(ordered[0], -ordered[size - 1])
    unit = 2.0**200 if largest > 1e250 else 2.0**-200 if largest < 1e-250 else 1.0
    with np.errstate(under="ignore"):
        bins = value_bins(ordered[:size] / unit, exact[:size])
    if bins is None:
        return None
    level = float(np.median(bins.log_slope))
    centred = bins._replace(log_slope=bins.log_slope - level)
    return AnyPosterior(any_prior(), centred, unit=unit, log_scale=level)
