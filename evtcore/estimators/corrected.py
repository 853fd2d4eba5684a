"""Hill's estimator with its leading bias removed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats
from evtcore.automatic.rho import rho_posterior
from evtcore.automatic.ties import without_noise
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.estimators.censored import exact_by_rank
from evtcore.estimators.hill import Hill
from evtcore.estimators.second_order import beta_with_error, default_k_rho, recipe_rho, top_k
from evtcore.k_grid import KGrid
from evtcore.own import Function
from evtcore.parameters import Parameter, signed
from evtcore.reasons import Reason
from evtcore.rho.functions import AnyRho, as_any_rho
from evtcore.rho.statistic import estimate_rho
from evtcore.sample import Sample

# The correction grows without bound as ρ̂ nears 0, which noise alone brings about on a power law.
WEAKEST_RHO = -0.25
# The corrected estimate must stand two standard errors of the correction above 0, at every k.
_NOISIEST = 0.5

_RHO = Parameter("rho", "ρ", high=0, open_high=True)
_P = Parameter("p", "The probability p", low=0, open_low=True)
_K_RHO = Parameter("k_rho", "k_rho", low=1, integer=True)


class Correction(NamedTuple):
    """The ρ̂ and β̂ found on one sample, or the reason why Hill is left as it is."""

    rho: float
    beta: float = math.nan
    declined: str = ""


def _unsupported(rho: float, beta: float, error: float) -> str:
    """Why this β̂, with its standard error, cannot be used; or ""."""
    # The share of Hill's estimate that is taken off at k = n₊, where it is largest.
    share, noise = beta / (1 - rho), error / (1 - rho)
    start = f"β is estimated as {signed(beta, '.3g')}"
    if abs(share) >= 1:
        return f"{start}, which would make the correction larger than the estimate itself"
    if math.isinf(noise):
        return "the small values crowd together, as ties make them, so β cannot be estimated"
    if noise > _NOISIEST * (1 - share):
        return f"{start} with a standard error of {error:.2g}, too uncertain to correct by"
    return ""


def _automatic(sample: Sample) -> Correction:
    try:
        posterior = rho_posterior(sample, exact_by_rank(sample))
    except InputError:
        return Correction(math.nan, declined="ρ needs two positive values that differ")
    if posterior.unidentified:
        return Correction(posterior.rho, declined=posterior.unidentified)
    return Correction(posterior.rho, posterior.beta, _unsupported(posterior.rho, posterior.beta, 0))


@dataclass(frozen=True)
class CorrectedHill(Hill):
    """Estimate γ > 0 by Hill's estimate less its leading bias.

    Its path stays flat over more values of k than Hill's. It needs ρ < 0, and since the estimates
    of ρ and β rest on the small values too, a shift of the data changes them.

    Parameters
    ----------
    rho : float, RhoEstimator, function or str, optional
        A negative number, or an estimator of ρ or its name, or "automatic" for the ρ of `fit_rho`.
        By default ρ comes from the published recipe.
    k_rho : int, optional
        The k at which an estimator given as `rho` is read. By default it is ⌊0.9·n₊⌋.

    Notes
    -----
    With Hill's estimate H, the threshold u, the number n₊ of positive values, and
    c = β̂·(n₊/k)^ρ̂::

        γ̂ = H·(1 − c/(1 − ρ̂)),    Ĉ = u·(k/n)^γ̂·exp(−γ̂·c/ρ̂).

    β̂ is read at k = ⌊n₊^0.999⌋, and so is the ρ̂ of the published recipe. With "automatic", β̂
    is fitted to the tail that `fit_rho` finds, and there is no correction if ρ is not identified.

    Where the data cannot support a correction, the path is plain Hill and its `note` says why:
    an estimator gives no ρ̂, the estimate of ρ is above −0.25, the correction would be as large as
    H itself at some k, or two standard errors of β̂ would take γ̂ to 0.

    References
    ----------
    Caeiro, Gomes and Pestana (2005); Gomes and Martins (2002) for β; Fraga Alves, Gomes and
    de Haan (2003) for the recipe's ρ.

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> estimator = evt.estimators.CorrectedHill()
    >>> evt.gamma_path(sample, estimator, k=500).estimate.round(3).tolist()
    [0.234]
    """

    rho: float | AnyRho | Function | str | None = None
    k_rho: int | None = None

    name = "corrected_hill"
    place = 4
    title = "Corrected Hill"
    summary = "Hill less its leading bias, estimated through ρ. Stays flat over more of k."
    formula = r"\hat\gamma=H(k)\Big(1-\frac{\hat\beta\,(n_+/k)^{\hat\rho}}{1-\hat\rho}\Big)"
    scale_formula = (
        r"\hat C=X_{n-k:n}\,(k/n)^{\hat\gamma}"
        r"\exp\big(-\hat\gamma\hat\beta\,(n_+/k)^{\hat\rho}/\hat\rho\big)"
    )
    validity = "γ > 0 and ρ < 0. ρ and β depend on the small values, so a shift changes them."
    reference = "Caeiro, Gomes and Pestana (2005)"
    failure = Reason.NO_CORRECTION

    def __post_init__(self) -> None:
        if isinstance(self.rho, AnyRho | str) or callable(self.rho):
            if self.rho != "automatic":
                object.__setattr__(self, "rho", as_any_rho(self.rho))
        elif self.rho is not None:
            object.__setattr__(self, "rho", _RHO.check(self.rho))
        if self.k_rho is not None:
            if not isinstance(self.rho, AnyRho):
                raise InputError(
                    "k_rho is the k at which a RhoEstimator is read; "
                    "give one as rho, or leave k_rho out."
                )
            object.__setattr__(self, "k_rho", int(_K_RHO.check(self.k_rho)))

    @property
    def stackable(self) -> bool:
        return False

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        """The factor of A(n/k) in the bias that is left.

        0, given a consistent ρ̂. What a wrong fixed ρ leaves is no multiple of A(n/k).
        """
        removed = rho == self.rho if isinstance(self.rho, float) else rho < 0
        return np.where(removed, 0, np.nan)

    def theory_note(self, gamma: float, rho: float) -> str:
        if math.isnan(self.bias(np.array(gamma), np.array(rho))):
            return f"{self.title} removes the bias only with the true ρ, which must be below 0."
        return ""

    def correction(self, sample: Sample) -> Correction:
        return sample.memo.get(self, lambda: self._find_correction(sample))

    def _find_correction(self, sample: Sample) -> Correction:
        if self.rho == "automatic":
            return _automatic(without_noise(sample))
        if isinstance(self.rho, AnyRho):
            at = self.k_rho or default_k_rho(sample)
            if at >= sample.n:
                raise InputError(f"k_rho is {at:,}; give a k from 1 to {sample.n - 1:,}.")
            found = estimate_rho(sample, self.rho, KGrid(np.array([at])))
            rho = float(found.rho[0])
            if math.isnan(rho):
                why = Reason(found.codes[0]).explain_rho(at, sample.n_positive)
                return Correction(
                    rho, declined=f"there is no estimate of ρ at k = {at:,}, as {why}"
                )
        else:
            rho = self.rho if isinstance(self.rho, float) else recipe_rho(sample)
        beta, error = beta_with_error(sample, rho, top_k(sample))
        if rho > WEAKEST_RHO and not isinstance(self.rho, float):
            return Correction(
                rho,
                beta,
                f"ρ is estimated as {signed(rho, '.3f')}, and above "
                f"{signed(WEAKEST_RHO)} a correction adds more error than it removes",
            )
        return Correction(rho, beta, _unsupported(rho, beta, error))

    def note(self, sample: Sample) -> str:
        declined = self.correction(sample).declined
        return f"Plain Hill, not corrected: {declined}." if declined else ""

    def _relative_bias(self, sample: Sample, ks: KGrid) -> tuple[Floats, float]:
        """Â(n/k)/γ, and the ρ̂ in it."""
        rho, beta, declined = self.correction(sample)
        if declined:
            return np.zeros(ks.size), -1.0
        return beta * (sample.n_positive / ks.k) ** rho, rho

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        bias, rho = self._relative_bias(sample, ks)
        return super().estimate(sample, ks) * (1 - bias / (1 - rho))

    def scale(self, sample: Sample, ks: KGrid, gamma: Floats) -> Floats:
        # The threshold has a bias of its own, A/ρ, which the plain scale would keep.
        bias, rho = self._relative_bias(sample, ks)
        return super().scale(sample, ks, gamma) * np.exp(-gamma * bias / rho)

    def quantiles(
        self, sample: Sample, ks: KGrid, gamma: Floats, scale: Floats, p: float
    ) -> Floats:
        bias, rho = self._relative_bias(sample, ks)
        return scale * p**-gamma * np.exp(gamma * bias * (ks.k / (sample.n * p)) ** rho / rho)

    def quantile(self, sample: Sample, k: int, p: float, z: float) -> Estimate:
        """The value exceeded with probability p, corrected for bias.

        u·c^γ̂·exp[γ̂·β̂(n₊/k)^ρ̂·(c^ρ̂ − 1)/ρ̂] with c = k/(np), of Gomes and Pestana (2007).

        The interval is ± z standard errors of the logarithm. All three are NaN without a γ̂ > 0.
        """
        p = replace(_P, high=k / sample.n).check(p)
        if k >= sample.n_positive:
            return Estimate(math.nan, math.nan, math.nan)
        at, reach = KGrid(np.array([k])), math.log(k / sample.n) - math.log(p)
        with np.errstate(all="ignore"):
            gamma, (bias, rho) = self.estimate(sample, at), self._relative_bias(sample, at)
            rise = gamma * (reach + bias * np.expm1(rho * reach) / rho)
            half = z * np.sqrt(self.variance(gamma) * (1 + reach**2) / k)
            ends = sample.descending[k] * np.exp(rise + half * np.array([0, -1, 1]))
        return Estimate(*ends.tolist())
