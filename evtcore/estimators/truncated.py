"""A Pareto tail that is cut off at an unknown upper point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, accumulate
from evtcore.estimators.base import LIMITS
from evtcore.estimators.hill import Hill
from evtcore.k_grid import KGrid
from evtcore.reasons import Reason
from evtcore.sample import Sample


def _moments(x: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of the law on (0, 1) with a density proportional to e^(−x·t)."""
    odds, square = 1 / np.expm1(x), x * x
    mean = 0.5 - x / 12 * (1 - square / 60 * (1 - square / 42 * (1 - square / 40)))
    variance = (1 - square / 20 * (1 - square * 5 / 126)) / 12
    small = x < 0.1
    return (
        np.where(small, mean, 1 / x - odds),
        np.where(small, variance, 1 / square - odds * (1 + odds)),
    )


class Truncation(NamedTuple):
    """At each k: γ̂, the odds D of the mass that was cut off, and where it was cut."""

    gamma: Floats
    odds: Floats
    endpoint: Floats
    threshold: Floats
    share: Floats

    def quantile(self, p: float) -> Floats:
        """The value exceeded with probability p, u·((D + f)/(D + p))^γ̂, with f = (k+1)/(n+1)."""
        with np.errstate(over="ignore"):
            return self.threshold * ((self.odds + self.share) / (self.odds + p)) ** self.gamma


@dataclass(frozen=True)
class TruncatedHill(Hill):
    """Estimate γ > 0 for a Pareto tail with an unknown upper bound, beyond which nothing is seen.

    Notes
    -----
    With Hill's estimate H, and w the logarithm of the largest value over the threshold, γ̂ solves::

        H = γ̂ − w/(exp(w/γ̂) − 1).

    There is a solution if H < w/2. The band widens for the cut that the sample shows. The variance
    and bias of `gamma_asymptotics` are for a tail that is not in fact cut off, and equal Hill's.

    References
    ----------
    Aban, Meerschaert and Panorska (2006); Beirlant, Fraga Alves and Gomes (2016).

    Examples
    --------
    >>> import evtcore as evt
    >>> values = evt.parents.Pareto(gamma=0.5).sample(5000, seed=1).values
    >>> seen = values[values < 5]
    >>> evt.gamma_path(seen, evt.estimators.TruncatedHill(), k=2000).estimate.round(2).tolist()
    [0.51]
    """

    name = "truncated_hill"
    place = 15
    title = "Truncated Hill"
    group = LIMITS
    summary = "Hill for a tail with a natural upper bound, beyond which no value is seen."
    formula = r"H(k)=\hat\gamma-\frac{w}{e^{w/\hat\gamma}-1},\qquad w=\ln\frac{X_{n:n}}{X_{n-k:n}}"
    validity = "γ > 0, with or without an upper bound. It exists where H(k) < w/2."
    reference = "Aban, Meerschaert and Panorska (2006); Beirlant, Fraga Alves and Gomes (2016)"
    first_k = 3
    failure = Reason.NO_ROOT

    def _solve(self, sample: Sample, ks: KGrid) -> tuple[Floats, Floats]:
        """w and w/γ̂."""
        width = ks.pick(accumulate(sample.log_spacings[..., : ks.k.max()].copy(order="F")))
        ratio = super().estimate(sample, ks) / width
        # Ties can put the ratio at exactly ½, which rounding must not turn into a root.
        ratio[~(ratio < 0.5 - 1e-12)] = np.nan
        # 1/mean is convex and nearly straight, so Newton's steps close in quickly from this start.
        x = (1 - 2 * ratio) / (ratio * (1 - 2 * ratio + 4 / 3 * ratio**2))
        for _ in range(4):
            mean, variance = _moments(x)
            x += (mean - ratio) / variance * (mean / ratio)
        return width, x

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        return np.divide(*self._solve(sample, ks))

    def information(self, sample: Sample, ks: KGrid) -> Floats:
        """The share of the k values that the band counts.

        1 − r·(ln r)²/(1 − r)², with r = e^(−w/γ̂).
        """
        x = self._at(sample, ks)[1]
        return x * x * _moments(x)[1]

    def _at(self, sample: Sample, ks: KGrid) -> Floats:
        """`_solve` at any k, with NaN where the threshold is not positive."""
        usable, where = ks.up_to(sample.n_positive - 1)
        found = np.array(self._solve(sample, usable)) if usable.size else np.empty((2, 0))
        return ks.place(found, where, np.nan)

    def truncation(self, sample: Sample, ks: KGrid) -> Truncation:
        """The fitted cut at each k. The endpoint is ∞ where the odds are 0."""
        share, threshold = (ks.k + 1) / (sample.n + 1), sample.descending[ks.k]
        with np.errstate(all="ignore"):
            width, x = self._at(sample, ks)
            odds = np.maximum(share * (np.exp(-x) - 1 / (ks.k + 1)) / -np.expm1(-x), 0)
            endpoint = threshold * (1 + share / odds) ** (width / x)
        endpoint = np.maximum(endpoint, sample.descending[0])
        return Truncation(width / x, odds, endpoint, threshold, share)
