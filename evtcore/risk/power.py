"""A Pareto tail above the threshold: Hill's γ with Weissman's extrapolation."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from evtcore.cache import lazy
from evtcore.caveats import no_tail
from evtcore.checks.finding import Finding, amount
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.estimators import CensoredHill
from evtcore.estimators.censored import exact_by_rank, share_above
from evtcore.paths import EstimatorPath, gamma_path
from evtcore.reasons import Reason
from evtcore.risk.tail import INFINITE, TailFit
from evtcore.sample import Sample


@dataclass(frozen=True, eq=False, repr=False)
class HillFit(TailFit):
    """The `TailFit` of a Pareto law, by Hill's γ̂ and Weissman's extrapolation.

    Each interval is value·exp(±z·s), with s the delta-method error of the logarithm.
    Under dependence few clusters decide γ̂, whose error is then skewed, and the intervals follow it.
    """

    method = "hill"

    @lazy
    def path(self) -> EstimatorPath:
        return gamma_path(self.sample, CensoredHill(), k=self.k, level=self.level)

    @lazy
    def gamma(self) -> Estimate:
        value = self.path.estimate.item() if self.above is None else self._above_threshold()
        down, up = self._reach
        return Estimate(value, value - value * down, value + value * up)

    def _above_threshold(self) -> float:
        top, u = self.sample.descending[: self.k], self.threshold
        # A difference of logarithms loses digits near u, and a ratio can overflow far from it.
        with np.errstate(over="ignore"):
            logs = np.log1p((top - u) / u)
        return float(np.where(np.isinf(logs), np.log(top) - math.log(u), logs).sum()) / self._exact

    @lazy
    def _exact(self) -> int:
        return int(np.count_nonzero(exact_by_rank(self.sample)[: self.k]))

    @lazy
    def _reach(self) -> tuple[float, float]:
        """How far the interval of γ reaches down and up, as shares of γ̂."""
        w = self.z * math.sqrt(self.design_factor) / math.sqrt(self._exact)
        return (-math.expm1(-w), math.expm1(min(w, 700))) if self.dependent else (w, w)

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

    def _around(
        self, log_value: float, by_threshold: float, by_gamma: float, *, chance: bool = False
    ) -> Estimate:
        """An estimate with its delta-method interval.

        From the derivatives of the logarithm by ln(k/n) and by ln γ̂. The logarithm of a value
        goes with γ, and that of a `chance` with −1/γ, which turns the skew round.
        """
        a, b = by_threshold * math.sqrt(self._exact / self.k), by_gamma
        # A large cluster raises both the count above the threshold and γ̂.
        size = math.sqrt(a * a + b * b + 2 * a * b * (1 - 1 / self.design_factor))
        down, up = self._reach[::-1] if chance else self._reach
        with np.errstate(over="ignore"):
            return Estimate(*np.exp(log_value + size * np.array([0, -down, up])).tolist())

    def _quantile(self, p: float) -> Estimate:
        gamma, reach = self.gamma.value, math.log(self.share) - math.log(p)
        found = self._around(math.log(self.threshold) + gamma * reach, gamma, gamma * reach)
        return found if reach else Estimate(self.threshold, found.lower, found.upper)

    def _depth(self, x: float) -> float:
        """−ln P(X > x | X > threshold)."""
        return (math.log(x) - math.log(self.threshold)) / self.gamma.value

    def _probability(self, x: float) -> Estimate:
        found = self._around(math.log(self.share) - self._depth(x), 1, self._depth(x), chance=True)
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
        found = self._around(log_value, 1, depth + centre / gamma, chance=True)
        return self._unbounded(found) if math.isinf(b) else found


def hill_fit(
    sample: Sample, k: int, level: float, *, dependent: bool, above: float | None
) -> HillFit:
    """Hill's fit to the top k values, from the next one or from `above`."""
    fit = HillFit(sample, k, level, dependent=dependent, above=above)
    if why := no_tail(sample):
        raise InputError(why)
    if above is not None:
        start = f"Hill gives no estimate above {amount(above)}"
        if above <= 0:
            raise InputError(f'{start}: it takes logarithms; give a positive threshold, or "gpd".')
        if not fit._exact:
            raise InputError(f"{start}: all the values there are censored; lower the threshold.")
    elif not fit.path.estimate.item() > 0:
        why = Reason(fit.path.codes[0] or Reason.DEGENERATE).explain("gamma")
        raise InputError(f"Hill gives no estimate at k = {k:,}: {why}.")
    return fit
