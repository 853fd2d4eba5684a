"""The automatic answer, for a tail of any kind, as a fitted tail.

The posterior gives an estimate of the slopes, and 2,000 draws of them. Each becomes a whole tail,
which is joined to the data at a high value. Below that value the data answer for themselves.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from evtcore.arrays import Floats, quiet_underflow
from evtcore.automatic.any_prior import KNOTS, between_knots
from evtcore.automatic.any_tail import AnyPosterior, any_posterior
from evtcore.automatic.bins import survival
from evtcore.cache import lazy
from evtcore.checks.finding import Finding, counted
from evtcore.checks.limit import exact_below_limit, limits_assumed
from evtcore.checks.order import allowed_for
from evtcore.checks.run import check
from evtcore.dependence import cluster_noise, widening
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.risk.body import Body
from evtcore.risk.drawn import POOR_FIT, DrawnFit
from evtcore.risk.evidence import count_above
from evtcore.risk.heaviness import heaviness
from evtcore.risk.pieces import Pieces
from evtcore.sample import Sample

# About how far off a slope is, as a share of itself, in a sample of any size.
_SLOPE_ERROR = 0.17
_FAR_OFF = 2.5  # standard errors
_FEW_VALUES = 100
_ENDS_AT_ZERO = "No value had the other sign, so the tail was taken to end at 0."


@dataclass(frozen=True, eq=False, repr=False)
class AutomaticFit(DrawnFit):
    """The `TailFit` that averages over tails of every kind, and so needs no k.

    It answers for all values above the smallest. `k`, about 2√n, only marks the values that count
    as its tail. The curve takes over among those, and its shape is read from far more.
    """

    posterior: AnyPosterior

    method = "automatic"

    @lazy
    def _wary(self) -> AnyPosterior:
        """The posterior behind the intervals."""
        return self.posterior.discounted(self.inflation)

    @lazy
    def _log_slopes(self) -> Floats:
        # A large cluster that raises the join also spreads out the values above it.
        shift = cluster_noise(self.inflation, self.k) * self._normals[:, None]
        return np.vstack([self.posterior.estimate, self._wary.draws[0]]) + shift

    @lazy
    def _normals(self) -> Floats:
        return np.append(0, self._wary.draws[1])

    @lazy
    @quiet_underflow
    def gamma(self) -> Estimate:
        found = self._summarised(self.posterior.gamma(self._log_slopes), self._too_little)
        return self._no_narrower(found, lambda fit: fit.gamma)

    @property
    def _size(self) -> int:
        return self.posterior.bins.size

    @property
    def threshold(self) -> float:
        return float(self.sample.descending[-1])

    @lazy
    def share(self) -> float:
        return float(self._chances[-1 - count_above(self.sample, self.threshold)])

    def _chance(self, p: float) -> float:
        # A method that counts only positive values may put this share up to two values higher.
        near = isinstance(p, float) and self.share < p < min(self.share + 2 / self.sample.n, 1)
        return self.share if near else super()._chance(p)

    @lazy
    def _chances(self) -> Floats:
        """The chance of exceeding each value, from the smallest up, by Kaplan and Meier."""
        n, size = self.sample.n, self.posterior.bins.size
        shares = survival(exact_below_limit(self.sample)[0], np.arange(n)[::-1])
        shares *= (n + 1) / n * size / (size + 1)
        return np.maximum.accumulate(shares[::-1]).clip(max=1 - 0.25 / n)[::-1]

    @lazy
    def _edge(self) -> int:
        """The edge of a bin at which the curve is pinned to the data: where that errs least.

        The values lie closest together at the deepest edge, unless the tail ends abruptly. The
        curve must also pass the values above it.
        """
        ks, t = self.posterior.bins.ks, self.posterior.bins.t
        edges = slice(1, max(int(np.searchsorted(ks, self.k / 3, "right")), 2))
        log_slope = between_knots(np.log(t[edges])) @ self.posterior.estimate
        edge = 1 + int(np.argmin(2 * log_slope + np.log(1 / ks[edges] + _SLOPE_ERROR**2)))
        while missed := self._missed_from(edge):
            edge = missed
        return edge

    def _missed_from(self, edge: int) -> int:
        """The nearest edge further up that a curve from this one misses, as at a gap; or 0."""
        ks, t, _, _, heights, *_ = self.posterior.bins
        with np.errstate(all="ignore"):
            curve = self._rising(edge, self.posterior.estimate[None], np.zeros(1), t[edge])
            rises = (heights - heights[edge]) / np.exp(self.posterior.log_scale)
            for higher in range(edge - 1, 0, -1):
                ratio = np.exp(curve.log_chances(rises[higher])[0]) / t[higher]
                # On square roots, a Poisson count has the standard error ½.
                if 2 * math.sqrt(ks[higher]) * abs(math.sqrt(ratio) - 1) > _FAR_OFF:
                    return higher
        return 0

    @lazy
    def _join(self) -> tuple[float, float]:
        """The value at that edge, and its chance."""
        bins, k = self.posterior.bins, self.posterior.bins.ks[self._edge]
        value, above = self.sample.descending[[k, k - 1]].tolist()
        if k + 1 < self.sample.n and value == self.sample.descending[k + 1]:
            spread = float(bins.log_thresholds[self._edge]) * self.posterior.unit
            value = min(max(spread, value), above)
        return value, float(self._chances[-1 - k])

    @lazy
    def _body(self) -> Body:
        worth = np.count_nonzero(exact_below_limit(self.sample)[0][self.k :]) + self.k
        # A series with a long memory clusters more about its median than in its tail.
        middle = float(widening(self.sample, self.sample.n // 2, self.level, self.dependent)) ** 2
        return Body(
            self.sample.descending[::-1],
            self._chances,
            worth / max(self.inflation, middle),
            self._normals,
        )

    @lazy
    def _scale(self) -> float:
        """The unit of the pieces, which measure from the join."""
        return max(math.exp(self.posterior.log_scale) * self.posterior.unit, math.ulp(0))

    def _rising(self, edge: int, log_slopes: Floats, errors: Floats, chance: float) -> Pieces:
        """The tails from an edge that has this chance, give or take so much of its logarithm."""
        start, horizon = math.log(self.posterior.bins.t[edge]), math.log(self.posterior.horizon)
        inside = KNOTS[(horizon + 0.01 < KNOTS) & (start - 0.01 > KNOTS)]
        log_t = np.concatenate([[start], inside[::-1], [horizon]])
        slopes = np.einsum("dk,pk->dp", log_slopes, between_knots(log_t))
        gamma = self.posterior.gamma(log_slopes)
        return Pieces.joining(log_t + math.log(chance) - start, slopes, gamma, errors)

    @lazy
    def _pieces(self) -> Pieces:
        bins, edge = self.posterior.bins, self._edge
        # The chance of the join is itself known only to about 1/√k of its size.
        error = math.sqrt((1 - bins.t[edge]) * self.inflation / bins.ks[edge])
        return self._rising(edge, self._log_slopes, error * self._normals, self._join[1])

    @property
    def _end(self) -> float:
        """Low extremes of values that are never negative, such as flows, cannot pass 0."""
        reversed_signs = self.sample.observed.signs == "reversed"
        return 0.0 if reversed_signs and not self.sample.n_positive else math.inf

    def _on_pieces(self, x: float) -> float:
        return (x / 2 - self._join[0] / 2) / self._scale * 2

    def _quantiles(self, p: float) -> Floats:
        value, chance = self._join
        if p > chance:
            found = self._body.quantiles(p)
            found[0] = found[0] if p < self.share else self.threshold  # censoring leaves it open
            return found
        found = value + self._scale * self._pieces.quantiles(p)
        return found.clip(self.threshold, self._end)

    def _payments(self, retention: float, width: float) -> Floats:
        """∫ P(X > x) dx over a layer: in the body as far as that reaches, and then on the tails."""
        paid, width = np.zeros(self._normals.size), min(width, self._end - retention)
        if (in_body := min(self._join[0] - retention, width)) > 0:
            paid += self._body.payments(retention, in_body)
            retention, width = self._join[0], width - in_body
        if width > 0:
            start = self._on_pieces(retention)
            paid += (self._scale * self._pieces.payments(start, width / self._scale)).clip(
                max=width
            )
        return paid

    def _quantile(self, p: float) -> Estimate:
        with np.errstate(all="ignore"):
            found = self._summarised(self._quantiles(p))
        return replace(found, note=_ENDS_AT_ZERO) if found.upper == self._end == 0 else found

    def _probability(self, x: float) -> Estimate:
        if x >= self._end:
            return Estimate(0.0, 0.0, 0.0, _ENDS_AT_ZERO)
        with np.errstate(all="ignore"):
            if x < self._join[0]:
                return self._summarised(self._body.probabilities(x))
            chances = np.exp(self._pieces.log_chances(self._on_pieces(x)))
        note = "This lies beyond the estimated end of the tail; read the interval."
        return self._summarised(chances, note * bool(chances[0] == 0 and self.gamma.value < 0))

    def _shortfall(self, p: float) -> Estimate:
        with np.errstate(all="ignore"):
            start = self._quantiles(p)
            if p > self._join[1]:
                # The mean beyond is least at the true quantile, so its error there does not count.
                return self._unlimited(start[0] + self._payments(start[0], math.inf) / p)
            log_p, pieces = np.full(start.size, math.log(p)), self._pieces
            log_end = log_p - np.inf if self._end else pieces.log_chances(self._on_pieces(0))
            return self._unlimited(start + self._scale * (pieces.between(log_p, log_end) / p))

    def _layer(self, retention: float, width: float) -> Estimate:
        with np.errstate(all="ignore"):
            paid = self._payments(retention, width)
        return self._unlimited(paid) if math.isinf(width) else self._summarised(paid)

    def _unlimited(self, answers: Floats) -> Estimate:
        return self._unbounded(answers) if self._end else self._summarised(answers)

    @property
    def findings(self) -> list[Finding]:
        """The caveats on the data, less those that trouble only a fit to positive values."""
        found = []
        for finding in check(self.sample):
            if finding.code == "not_heavy":
                message = (
                    f"{heaviness(self.gamma)} This answer allows for a tail that is not heavy."
                )
                found += [replace(finding, message=message)] * (self.gamma.lower < 0.1)
            elif finding.code != "tiny_sample" and (
                finding.code != "non_positive" or self.sample.n_positive > 1
            ):
                found.append(finding)
        return (allowed_for(found) if self.dependent else found) + self.own_findings

    def _doubts(self) -> list[Finding]:
        doubts = limits_assumed(self.limits)
        if (size := self._size) < _FEW_VALUES:
            message = (
                f"The fit rests on only {counted(size, 'value')}, so beyond them it mostly says "
                "what tails are usually like. Read the interval, not the estimate, and gather more "
                "data if you can."
            )
            doubts.append(Finding("tiny_sample", message, "few values"))
        if self._wary.misfit(self._wary.chances) > 4:
            doubts.append(POOR_FIT)
        if self.gamma.upper - self.gamma.lower > 1:
            message = (
                f"{heaviness(self.gamma)} Quote the interval of a high quantile, never its "
                "estimate alone."
            )
            doubts.append(Finding("wide_interval", message, "γ is poorly determined"))
        return doubts


def automatic_fit(sample: Sample, level: float, *, dependent: bool = False) -> AutomaticFit:
    exact, limits = exact_below_limit(sample)
    if (posterior := any_posterior(sample, exact)) is None:
        raise InputError(
            "A tail needs two values that differ, the larger of them neither censored nor at a "
            "limit, and zeros do not count; choose other data, or the other tail."
        )
    ks = posterior.bins.ks
    edge = min(max(int(np.searchsorted(ks, 2 * math.sqrt(posterior.bins.size))), 1), ks.size - 1)
    return AutomaticFit(sample, int(ks[edge]), level, limits, posterior, dependent=dependent)
