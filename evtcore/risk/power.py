"""A Pareto tail above the threshold: Hill's γ with Weissman's extrapolation."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from evtcore.cache import lazy
from evtcore.checks.finding import Finding
from evtcore.estimate import Estimate
from evtcore.estimators import CensoredHill
from evtcore.estimators.censored import exact_by_rank, share_above
from evtcore.paths import EstimatorPath, gamma_path
from evtcore.risk.tail import INFINITE, TailFit


@dataclass(frozen=True, eq=False, repr=False)
class HillFit(TailFit):
    """The `TailFit` of a Pareto law, by Hill's γ̂ and Weissman's extrapolation.

    Each interval is value·exp(±z·s), with s the delta-method error of the logarithm.
    """

    method = "hill"

    @lazy
    def path(self) -> EstimatorPath:
        return gamma_path(self.sample, CensoredHill(), k=self.k, level=self.level)

    @lazy
    def gamma(self) -> Estimate:
        path = self.path
        return Estimate(path.estimate.item(), path.lower.item(), path.upper.item())

    @lazy
    def share(self) -> float:
        return share_above(self.sample, self.k)

    def _doubts(self) -> list[Finding]:
        if exact_by_rank(self.sample)[self.k :].all():
            return []
        message = (
            "Some values at or below the threshold are censored, so the chance of exceeding it is "
            "Kaplan and Meier's. The intervals of quantiles leave out its extra noise; take them "
            "as too narrow."
        )
        return [Finding("random_censoring", message, "censored below the threshold")]

    def _around(self, log_value: float, by_threshold: float, by_gamma: float) -> Estimate:
        """An estimate with its delta-method interval.

        From the derivatives of the logarithm by ln(k/n) and by ln γ̂.
        """
        exact = np.count_nonzero(exact_by_rank(self.sample)[: self.k])
        half = self.z * math.sqrt(by_threshold**2 / self.k + by_gamma**2 / exact)
        with np.errstate(over="ignore"):
            return Estimate(*np.exp(log_value + np.array([0, -half, half])).tolist())

    def _quantile(self, p: float) -> Estimate:
        gamma, reach = self.gamma.value, math.log(self.share) - math.log(p)
        found = self._around(math.log(self.threshold) + gamma * reach, gamma, gamma * reach)
        return found if reach else Estimate(self.threshold, found.lower, found.upper)

    def _depth(self, x: float) -> float:
        """−ln P(X > x | X > threshold)."""
        return (math.log(x) - math.log(self.threshold)) / self.gamma.value

    def _probability(self, x: float) -> Estimate:
        found = self._around(math.log(self.share) - self._depth(x), 1, self._depth(x))
        return Estimate(found.value, found.lower, min(found.upper, 1.0))

    def _shortfall(self, p: float) -> Estimate:
        gamma, reach = self.gamma.value, math.log(self.share) - math.log(p)
        if gamma >= 1:
            return INFINITE
        log_value = math.log(self.threshold) + gamma * reach - math.log1p(-gamma)
        return self._unbounded(self._around(log_value, gamma, gamma * (reach + 1 / (1 - gamma))))

    def _unbounded(self, found: Estimate) -> Estimate:
        note = "The interval for γ reaches 1, so this may well be infinite."
        return Estimate(found.value, found.lower, found.upper, note * (self.gamma.upper >= 1))

    def _layer(self, retention: float, width: float) -> Estimate:
        gamma, depth = self.gamma.value, self._depth(retention)
        a, b = 1 / gamma - 1, math.log1p(width / retention)
        if math.isinf(b):
            if a <= 0:
                return INFINITE
            length, centre = 1 / a, 1 / a
        elif abs(a * b) < 1e-5:
            length, centre = b * (1 - a * b / 2 + (a * b) ** 2 / 6), b * (0.5 - a * b / 12)
        else:
            length, centre = -math.expm1(-a * b) / a, 1 / a - b / math.expm1(min(a * b, 700))
        if not length:
            return Estimate(0, 0, 0)
        log_value = math.log(self.share) - depth + math.log(retention) + math.log(length)
        found = self._around(log_value, 1, depth + centre / gamma)
        return self._unbounded(found) if math.isinf(b) else found
