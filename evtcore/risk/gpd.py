"""A generalized Pareto tail above the threshold, by maximum likelihood, for γ of any sign."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, quiet_underflow
from evtcore.cache import lazy
from evtcore.checks.finding import Finding, amount, counted
from evtcore.core.condensed import strictly_above
from evtcore.core.likelihood import Likelihoods, Profile
from evtcore.core.likelihood_region import edge, extent
from evtcore.dependence import cluster_noise
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.estimators.censored import exact_by_rank, share_above
from evtcore.k_grid import single_k
from evtcore.parameters import signed
from evtcore.paths import LEVEL, normal_quantile
from evtcore.pot.gpd import hazard
from evtcore.risk.tail import INFINITE, TailFit
from evtcore.sample import Sample, as_sample


def _growth(v: Floats | float, rate: Floats) -> Floats:
    """(e^(rate·v) − 1)/rate."""
    return np.where(rate == 0, v, np.expm1(rate * v) / rate)


def _depth(excess: float, gamma: Floats, sigma: Floats) -> Floats:
    """−ln of the chance of a larger excess, also where γ·excess/σ does not fit a float64."""
    near = hazard(excess / sigma, gamma)
    far = (np.log(gamma) + np.log(excess) - np.log(sigma)) / gamma
    return np.where(np.isinf(near) & (gamma > 0), far, near)


@dataclass(frozen=True, eq=False, repr=False)
class GpdFit(TailFit):
    """The `TailFit` of a generalized Pareto law, by maximum likelihood.

    P(X > x) = share·(1 + γ(x − u)/σ)^(−1/γ), fitted to the m values strictly above u.

    Every interval is a profile-likelihood interval, with the share taken as known. Under
    dependence the likelihood counts for 1/D, and the share has the noise that clusters add to it.
    """

    method = "gpd"

    @lazy
    def m(self) -> int:
        """How many of the top k values are not tied with the threshold."""
        return strictly_above(self.sample, np.array([self.k])).item()

    @lazy
    def share(self) -> float:
        return share_above(self.sample, self.m)

    @property
    def _size(self) -> int:
        return self.sample.n

    @property
    def _unit(self) -> float:
        return float(self.sample.descending[0]) - self.threshold

    @lazy
    def _likelihood(self) -> Likelihoods:
        z = (self.sample.descending[: self.m] - self.threshold) / self._unit
        exact = exact_by_rank(self.sample)[: self.m]
        return Likelihoods(z, np.array([self.m]), exact=None if exact.all() else exact)

    @lazy
    def _peak(self) -> Profile:
        return self._likelihood.maximum()

    @lazy
    def _laws(self) -> tuple[Floats, Floats]:
        """γ and σ of the estimate, and then around the edge of the confidence region."""
        radius = normal_quantile(self.level) * math.sqrt(self.inflation)
        gamma, sigma = edge(self._likelihood, self._peak, radius)
        return np.append(self._peak.gamma, gamma), np.append(self._peak.sigma, sigma) * self._unit

    def _profiled(
        self, quantity: Callable[[Floats, Floats, float], Floats], least: float = 0.0
    ) -> Estimate:
        """The range of a function of γ, σ and the share, which rises with the last two."""
        with np.errstate(all="ignore"):
            values = quantity(*self._laws, self.share)
            value, (lower, upper) = float(values[0]), extent(values[1:])
            if self.design_factor > 1:
                factor = math.exp(min(self.z * cluster_noise(self.design_factor, self.m), 700))
                lower = extent(quantity(*self._laws, self.share / factor)[1:])[0]
                upper = extent(quantity(*self._laws, min(self.share * factor, 1))[1:])[1]
        return Estimate(value, min(max(lower, least), value), max(upper, value))

    @lazy
    def gamma(self) -> Estimate:
        return self._profiled(lambda gamma, *_: gamma, -1.0)

    @property
    def sigma(self) -> float:
        """The scale of the excesses, in the units of the data."""
        return self._peak.sigma.item() * self._unit

    @property
    def endpoint(self) -> float:
        """The largest value that the fitted tail allows; ∞ unless γ < 0."""
        gamma = self._peak.gamma.item()
        return self.threshold - self.sigma / gamma if gamma < 0 else math.inf

    def _doubts(self) -> list[Finding]:
        doubts = []
        if self.gamma.value <= -0.5:
            message = (
                f"γ is estimated as {signed(self.gamma.value, '.3g')}, so the tail ends abruptly, "
                f"at about {amount(float(f'{self.endpoint:.4g}'))}. From −½ down the usual theory "
                "of the likelihood fails; take the intervals as rough, and look for a cap on the "
                "values."
            )
            doubts.append(Finding("irregular_likelihood", message, "γ at or below −½"))
        if not exact_by_rank(self.sample)[self.m :].all():
            message = (
                "Some values at or below the threshold are censored, so the chance of exceeding it "
                "is Kaplan and Meier's. The intervals leave out its noise; take them as too narrow."
            )
            doubts.append(Finding("random_censoring", message, "censored below the threshold"))
        return doubts

    @property
    def _least(self) -> float:
        """No quantile lies lower. It can pass the threshold only if the share is in doubt."""
        return float(self.sample.descending[-1]) if self.dependent else self.threshold

    def _quantile(self, p: float) -> Estimate:
        def quantile(gamma: Floats, sigma: Floats, share: float) -> Floats:
            return self.threshold + sigma * _growth(math.log(share) - math.log(p), gamma)

        return self._profiled(quantile, self._least)

    def _probability(self, x: float) -> Estimate:
        excess = x - self.threshold
        found = self._profiled(
            lambda gamma, sigma, share: share * np.exp(-_depth(excess, gamma, sigma))
        )
        return self._within_reach(found, x)

    def _shortfall(self, p: float) -> Estimate:
        def shortfall(gamma: Floats, sigma: Floats, share: float) -> Floats:
            mean = sigma * (_growth(math.log(share) - math.log(p), gamma) + 1) / (1 - gamma)
            return np.where(gamma >= 1, np.inf, self.threshold + mean)

        return self._unbounded(self._profiled(shortfall, self._least))

    def _layer(self, retention: float, width: float) -> Estimate:
        excess = retention - self.threshold

        def premium(gamma: Floats, sigma: Floats, share: float) -> Floats:
            # The excesses over the retention are generalized Pareto too, with this scale.
            scale = sigma + gamma * excess
            span = np.where(np.isinf(scale), width / gamma / excess, width / scale)
            # That scale times the chance of reaching the retention; either alone can leave float64.
            weight = share * np.exp(np.log(sigma) + (gamma - 1) * _depth(excess, gamma, sigma))
            return np.where(scale <= 0, 0, weight * _growth(hazard(span, gamma), gamma - 1))

        found = self._within_reach(self._profiled(premium), retention)
        return self._unbounded(found) if math.isinf(width) else found

    def _within_reach(self, found: Estimate, x: float) -> Estimate:
        if x < self.endpoint:
            return found
        return replace(found, note=f"The fitted tail ends at {signed(self.endpoint, ',.6g')}.")

    def _unbounded(self, found: Estimate) -> Estimate:
        if self.gamma.value >= 1:
            return INFINITE
        if self.gamma.upper >= 1:
            note = "The interval for γ reaches 1, so this may well be infinite."
            return replace(found, upper=math.inf, note=note)
        return found


@quiet_underflow
def gpd_fit(
    sample: Sample | ArrayLike,
    k: int,
    level: float = 0.95,
    *,
    dependent: bool = False,
    above: float | None = None,
) -> GpdFit:
    """Fit a generalized Pareto law to the excesses over the (k+1)-th largest value, or `above`.

    A censored value counts with its chance of being exceeded. Raises `InputError` if the
    likelihood has no local maximum with γ > −1.

    Examples
    --------
    >>> fit = gpd_fit([(1001 / i) ** 0.5 for i in range(1, 1001)], 100)
    >>> fit.gamma.lower < 0.5 < fit.gamma.upper
    True
    """
    sample = as_sample(sample)
    fit = GpdFit(
        sample, single_k(k, sample.n), LEVEL.check(level), dependent=dependent, above=above
    )
    where, cure = (
        (f"at k = {fit.k:,}", "raise k")
        if above is None
        else (f"above {amount(above)}", "lower the threshold")
    )
    start = f"The GPD fit gives no estimate {where}"
    if not fit.m:
        raise InputError(f"{start}: the largest values all equal the threshold; {cure} past them.")
    if not exact_by_rank(sample)[: fit.m].any():
        raise InputError(f"{start}: all the values used are censored; {cure} past them.")
    if math.isinf(fit._unit):
        raise InputError(f"{start}: the largest excess does not fit a float64; use a larger unit.")
    if math.isnan(fit.sigma):
        raise InputError(
            f"{start}: with {counted(fit.m, 'value')} above the threshold, the likelihood has no "
            f"maximum with γ > −1, as happens when they are few, tied or end abruptly; {cure}, or "
            "flag the values at a limit as censored."
        )
    return fit
