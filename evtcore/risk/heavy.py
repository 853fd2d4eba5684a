"""The answer for a tail that is known to be heavy, as a fitted tail.

The posterior gives an estimate of the slope in every cell, and 2,000 draws of it. Each is a whole
tail, a power law within each cell, on which every measure is exact. An interval is the middle of
the draws' answers.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, quiet_underflow
from evtcore.automatic.bins import binned
from evtcore.automatic.cells import EDGES
from evtcore.automatic.heavy import Posterior
from evtcore.automatic.heavy_prior import prior
from evtcore.cache import lazy
from evtcore.checks.finding import Finding
from evtcore.checks.limit import exact_below_limit, limits_assumed
from evtcore.dependence import cluster_noise
from evtcore.estimate import Estimate
from evtcore.risk.drawn import POOR_FIT, DrawnFit
from evtcore.sample import Sample

# The fitted range begins at the first edge of a bin with this share of the positive values above.
_FITTED_SHARE = 0.25
# The prior's errors do not shrink as noise does, so beyond this many values each counts for less.
_FULL_WORTH = 5_000


class _Tails(NamedTuple):
    """Pieces from the threshold upwards: where each starts, its slope, and the ln value there."""

    log_chance: Floats
    slope: Floats  # by tail and piece; the last piece has no end
    log_value: Floats


@dataclass(frozen=True, eq=False, repr=False)
class HeavyFit(DrawnFit):
    """The `TailFit` that averages over models of the bias, and so needs no k.

    `k` is only where the fitted range begins; the fit reads far more of the values.
    """

    posterior: Posterior

    method = "heavy"

    @lazy
    @quiet_underflow
    def gamma(self) -> Estimate:
        value, (lower, upper) = self.posterior.gamma, self._wary.gamma_interval(self.level)
        found = Estimate(value, min(lower, value), max(upper, value), self._too_little)
        return self._no_narrower(found, lambda fit: fit.gamma)

    @lazy
    def _wary(self) -> Posterior:
        """The posterior behind the intervals."""
        surplus = max(self.posterior.bins.size / _FULL_WORTH, 1)
        return self.posterior.discounted(self.inflation * math.sqrt(surplus))

    @property
    def _edge(self) -> int:
        return int(np.searchsorted(self.posterior.bins.ks, self.k))

    @property
    def share(self) -> float:
        bins = self.posterior.bins
        return float(bins.t[self._edge]) * bins.size / self.sample.n

    @property
    def threshold(self) -> float:
        return math.exp(self._log_threshold)

    @property
    def _log_threshold(self) -> float:
        return float(self.posterior.bins.log_thresholds[self._edge])

    def _doubts(self) -> list[Finding]:
        doubts = limits_assumed(self.limits)
        if self._wary.misfit(self._wary.for_intervals) > 4:
            doubts.append(POOR_FIT)
        count, ratio = self.posterior.top_departure()
        if abs(math.log(ratio)) * math.sqrt(count / self.inflation) > 2.6:
            way, miss = ("closer together", "high") if ratio < 1 else ("further apart", "low")
            message = (
                f"The {count:,} largest values lie {way} than the fit expects, so the tail may "
                f"change at the very top, and the highest quantiles be too {miss}. "
                "Compare the GPD fit."
            )
            doubts.append(Finding("top_departs", message, "the top departs from the fit"))
        if self.gamma.upper > 3 * self.gamma.lower:
            message = (
                f"The data leave γ anywhere from {self.gamma.lower:.2g} to {self.gamma.upper:.2g}. "
                "Quote the interval of a high quantile, never its estimate alone."
            )
            doubts.append(Finding("wide_interval", message, "γ is poorly determined"))
        return doubts

    @lazy
    def _tails(self) -> _Tails:
        vectors, normal = self._wary.vectors()
        vectors[0] = self.posterior.estimate
        # A large cluster that raises the threshold also spreads out the values above it.
        vectors[:, 1:] += cluster_noise(self.inflation, self.k) * normal[:, None]
        start = float(self.posterior.bins.t[self._edge])
        below = min(int(np.searchsorted(EDGES, start)), EDGES.size - 1)
        log_t = np.log(np.append(start, EDGES[:below][::-1]))
        slope = np.exp(np.hstack([vectors[:, below:0:-1], vectors[:, :1]]))
        # The threshold's own chance is known only to about 1/√k of itself.
        noise = normal * slope[:, 0] * math.sqrt((1 - start) * self.inflation / self.k)
        rises = np.cumsum(slope[:, :-1] * -np.diff(log_t), axis=1)
        log_value = (self._log_threshold + noise)[:, None] + np.pad(rises, ((0, 0), (1, 0)))
        return _Tails(log_t + math.log(self.share / start), slope, log_value)

    def _log_quantiles(self, p: float) -> Floats:
        log_chance, slope, log_value = self._tails
        piece = max(int(np.searchsorted(-log_chance, -math.log(p), side="right")) - 1, 0)
        return log_value[:, piece] + slope[:, piece] * (log_chance[piece] - math.log(p))

    def _quantile(self, p: float) -> Estimate:
        with np.errstate(over="ignore"):
            return self._summarised(np.exp(self._log_quantiles(p)))

    def _probability(self, x: float) -> Estimate:
        log_chance, slope, log_value = self._tails
        piece = np.maximum((log_value <= math.log(x)).sum(axis=1) - 1, 0)
        at = np.arange(piece.size), piece
        found = log_chance[piece] - (math.log(x) - log_value[at]) / slope[at]
        return self._summarised(np.exp(np.minimum(found, 0)))

    def _integrals(self, log_from: Floats | float, log_to: float) -> Floats:
        """∫ P(X > x) dx between two values, on each tail."""
        from scipy.special import exprel

        log_chance, slope, log_value = self._tails
        starts = np.hstack([np.full((len(slope), 1), -np.inf), log_value[:, 1:]])
        ends = np.hstack([log_value[:, 1:], np.full((len(slope), 1), np.inf)])
        low = np.maximum(starts, np.reshape(log_from, (-1, 1)))
        length, decay = np.maximum(np.minimum(ends, log_to) - low, 0), 1 / slope - 1
        with np.errstate(all="ignore"):
            height = np.exp(log_chance + low - (low - log_value) / slope)
            endless = np.where(decay > 0, 1 / decay, np.inf)
            width = np.where(np.isinf(length), endless, length * exprel(-decay * length))
            return np.where(length > 0, np.where(np.isinf(width), width, height * width), 0).sum(
                axis=1
            )

    def _shortfall(self, p: float) -> Estimate:
        start = self._log_quantiles(p)
        with np.errstate(over="ignore"):
            return self._unbounded(np.exp(start) + self._integrals(start, math.inf) / p)

    def _layer(self, retention: float, width: float) -> Estimate:
        answers = self._integrals(math.log(retention), math.log(retention + width))
        return self._unbounded(answers) if math.isinf(width) else self._summarised(answers)


def heavy_fit(sample: Sample, level: float, *, dependent: bool = False) -> HeavyFit:
    def read() -> tuple[Posterior, tuple[float, ...]]:
        exact, limits = exact_below_limit(sample)
        return Posterior(prior(), binned(sample, exact)), limits

    posterior, limits = sample.memo.get("heavy", read)
    bins = posterior.bins
    edge = min(max(int(np.searchsorted(bins.t, _FITTED_SHARE)), 1), bins.t.size - 1)
    return HeavyFit(sample, int(bins.ks[edge]), level, limits, posterior, dependent=dependent)
