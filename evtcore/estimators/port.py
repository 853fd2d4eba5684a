"""Any estimator on the excesses over a low quantile, which frees it of a shift of the data."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, frozen
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.estimators.base import GammaEstimator
from evtcore.k_grid import KGrid, single_k
from evtcore.own import Function
from evtcore.parameters import Parameter
from evtcore.sample import Sample, as_sample

Q = Parameter("q", "q", "share below the new origin", 0, 1, open_high=True, track=(0, 0.9))
_P = Parameter("p", "The probability p", low=0, open_low=True)
_Z = NormalDist().inv_cdf(0.975)
# With no name of its own, PORT has the colour of the estimator inside, and no place in the table.
_INHERITED = ("name", "group", "first_k", "depth", "failure", "gamma_limit", "scale_formula")


@dataclass(frozen=True)
class PORT(GammaEstimator):
    """Make any estimator of γ free of a shift, by measuring the values from a low quantile.

    Hill's estimate changes when a constant is added to the data, as a deductible or the datum of
    a gauge does. These "peaks over a random threshold" do not. The price is a bias on data whose
    zero was right already. For two-sided data, such as returns, take q = 0.5.

    Parameters
    ----------
    estimator : estimator, function or str, default "hill"
        An object from `evtcore.estimators`, its name in snake case, or your own function.
    q : float, default 0.1
        The share of the values below the new origin, from 0 up to but not including 1.

    Notes
    -----
    The origin s is the (⌊nq⌋ + 1)-th smallest value. The estimator, with its band, is run on the
    positive x − s, and a k beyond those has the reason "nonpositive". C is the scale of x − s, so
    with Hill inside and the threshold u::

        Ĉ = (u − s)·(k/n)^γ̂,    the quantile at p is s + Ĉ·p^(−γ̂).

    References
    ----------
    Araújo Santos, Fraga Alves and Gomes (2006).

    Examples
    --------
    >>> import evtcore as evt
    >>> x = evt.parents.Burr(gamma=0.5, rho=-1).sample(5000, seed=1).values
    >>> port = evt.estimators.PORT("hill", q=0.1)
    >>> [evt.gamma_path(x + by, port, k=200).estimate.round(2).item() for by in (0, 10, -99)]
    [0.5, 0.5, 0.5]
    """

    estimator: GammaEstimator | Function | str = "hill"
    q: float = 0.1

    parameters = (Q,)
    reference = "Araújo Santos, Fraga Alves and Gomes (2006)"

    def __post_init__(self) -> None:
        # The table is built by importing this module, among others.
        from evtcore.estimators.registry import as_estimator

        super().__post_init__()
        if isinstance(inside := as_estimator(self.estimator), PORT):
            raise InputError("This estimator is free of a shift already; give the one inside it.")
        self.__dict__.update(
            {name: getattr(inside, name, "") for name in _INHERITED},
            estimator=inside,
            title=f"PORT {inside.title}",
        )

    @property
    def plain(self) -> GammaEstimator:
        assert isinstance(self.estimator, GammaEstimator)
        return self.estimator

    @property
    def label(self) -> str:
        return f"{self.title} ({', '.join(filter(None, (self.plain.tuning, self.tuning)))})"

    @property
    def costly(self) -> bool:
        return self.plain.costly

    def origin(self, sample: Sample | ArrayLike) -> float:
        """The value s from which the others are measured."""
        sample = as_sample(sample)
        return float(sample.descending[max(sample.n - 1 - int(sample.n * self.q), 0)])

    def shifted(self, sample: Sample) -> Sample:
        if not (origin := self.origin(sample)):
            return sample

        def shift() -> Sample:
            if math.isinf(float(sample.descending[0]) - float(sample.descending[-1])):
                raise InputError("The range of the values does not fit a float64; divide them.")
            moved = sample.derived(sample.values - origin, sample.censored, None)
            moved.__dict__["descending"] = frozen(sample.descending - origin)  # spares a sort
            return moved

        return sample.memo.get(("shifted", origin), shift)

    def last_k(self, n: int, n_positive: int) -> int:
        return min(self.plain.last_k(n_positive, n_positive), n_positive - 1)

    def note(self, sample: Sample) -> str:
        return self.plain.note(self.shifted(sample))

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        return self.plain.estimate(self.shifted(sample), ks)

    def variance(self, gamma: Floats) -> Floats:
        return self.plain.variance(gamma)

    def information(self, sample: Sample, ks: KGrid) -> Floats | float:
        return self.plain.information(self.shifted(sample), ks)

    def theory_note(self, gamma: float, rho: float) -> str:
        return f"{self.title} has a bias that γ and ρ do not fix, as the origin adds to it."

    def scale(self, sample: Sample, ks: KGrid, gamma: Floats) -> Floats:
        return self.plain.scale(self.shifted(sample), ks, gamma)

    def scale_variance(self, gamma: Floats, log_share: Floats) -> Floats:
        return self.plain.scale_variance(gamma, log_share)

    def quantiles(
        self, sample: Sample, ks: KGrid, gamma: Floats, scale: Floats, p: float
    ) -> Floats:
        return self.origin(sample) + self.plain.quantiles(self.shifted(sample), ks, gamma, scale, p)

    def quantile(self, sample: Sample | ArrayLike, k: int, *, p: float) -> Estimate:
        """Estimate the value that is exceeded with chance p, which moves with a shift of the data.

        Parameters
        ----------
        sample : Sample or array_like
            The observations.
        k : int
            The number of top values to fit.
        p : float
            The chance of exceeding, at most k/n.

        Returns
        -------
        Estimate
            The quantile with a 95% interval for the noise of independent values, or NaN with a
            note.

        Examples
        --------
        >>> import evtcore as evt
        >>> x = evt.parents.Burr(gamma=0.5, rho=-1).sample(5000, seed=1).values
        >>> port = evt.estimators.PORT()
        >>> [round(port.quantile(x + by, 200, p=0.001).value) for by in (0, 100)]
        [29, 129]
        """
        sample = as_sample(sample)
        k = single_k(k, sample.n)
        p, at = replace(_P, high=k / sample.n).check(p), KGrid(np.array([k]))
        if not self.first_k <= k <= (last := self.last_k_on(sample)):
            cure = "raise k" if k <= last else "lower k or q"
            return Estimate(
                math.nan, math.nan, math.nan, f"{self.title} has no estimate at this k; {cure}."
            )
        with np.errstate(all="ignore"):
            gamma, origin = self.estimate(sample, at), self.origin(sample)
            value = self.quantiles(sample, at, gamma, self.scale(sample, at, gamma), p)
            variance = self.scale_variance(gamma, np.log(at.k / (sample.n * p))) + gamma**2
            half = _Z * np.sqrt(variance / (k * self.information(sample, at)))
            ends = origin + (value - origin) * np.exp(half * np.array([-1, 1]))
        if not (gamma[0] > 0 and np.isfinite(value[0])):
            why = f"{self.title} gives no power law at this k; try another k, or Hill inside."
            return Estimate(math.nan, math.nan, math.nan, why)
        note = self.note(sample) or "This γ has no interval." * bool(np.isnan(ends).any())
        return Estimate(float(value[0]), float(ends[0]), float(ends[1]), note)
