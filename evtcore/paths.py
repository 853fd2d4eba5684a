"""Estimates of γ, C and ρ as paths over k."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evtcore.arrays import Codes, Floats, Ints, chunks
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import as_estimator
from evtcore.k_grid import KGrid
from evtcore.notebook import as_html
from evtcore.parameters import Parameter
from evtcore.reasons import Reason
from evtcore.rho.estimator import RhoEstimator, as_rho_estimator
from evtcore.rho.statistic import estimate_rho
from evtcore.sample import Sample, as_sample, ranked

if TYPE_CHECKING:
    import pandas as pd

LEVEL = Parameter("level", "level", "confidence", 0, 1, open_low=True, open_high=True)

_REASON_NAMES = np.array([reason.code for reason in Reason])


@dataclass(frozen=True, eq=False, repr=False)
class EstimatorPath:
    """One estimator at many levels k. Bands and reasons are computed on first use.

    Attributes
    ----------
    k, estimate
        The levels, in the order asked for, and the estimate at each; NaN where there is none.
    lower, upper
        A pointwise band for the noise alone; NaN where there is none, and always for ρ.
    reason
        Why an estimate is NaN, or "ok".
    note
        A caveat on the whole path, or "".
    """

    k: Ints
    estimate: Floats
    target: str
    estimator: GammaEstimator | RhoEstimator
    n: int
    level: float | None
    note: str
    _find_codes: Callable[[], Codes] = field(repr=False)
    _find_band: Callable[[], Floats] = field(repr=False)

    @cached_property
    def codes(self) -> Codes:
        return self._find_codes()

    @cached_property
    def _band(self) -> Floats:
        return self._find_band()

    @property
    def lower(self) -> Floats:
        return self._band[0]

    @property
    def upper(self) -> Floats:
        return self._band[1]

    @cached_property
    def reason(self) -> NDArray[np.str_]:
        return _REASON_NAMES[self.codes]

    def to_frame(self) -> "pd.DataFrame":
        """A table with the columns k, estimate, lower, upper and reason."""
        import pandas as pd

        names = _REASON_NAMES.astype(object)[self.codes]
        columns = {"k": self.k, "estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame({**columns, "reason": names})

    def only(self, k: int) -> "EstimatorPath | None":
        """This path at one of its levels, or None if it lacks that level."""
        at = np.flatnonzero(self.k == k)[:1]
        if not at.size:
            return None
        return replace(
            self,
            k=self.k[at],
            estimate=self.estimate[at],
            _find_codes=lambda: self.codes[at],
            _find_band=lambda: self._band[:, at],
        )

    def __getstate__(self) -> dict[str, object]:
        # Closures cannot be pickled, so a pickled path carries their results.
        settled = {"codes": self.codes, "_band": self._band}
        return {**self.__dict__, **settled, "_find_codes": None, "_find_band": None}

    def __repr__(self) -> str:
        undefined = int(np.isnan(self.estimate).sum())
        note = f"; {self.note.split(':')[0].lower()}" if self.note else ""
        return (
            f"<EstimatorPath of {self.target} by {self.estimator.label}: "
            f"{self.k.size:,} levels, {undefined:,} undefined{note}>"
        )

    def _repr_html_(self) -> str:
        return as_html(repr(self), self.to_frame(), self.note)


def gamma_path(
    sample: Sample | ArrayLike,
    estimator: GammaEstimator | str = "hill",
    *,
    k: ArrayLike | None = None,
    level: float = 0.95,
) -> EstimatorPath:
    """Estimate the tail index γ at each level k, whose threshold is the (k+1)-th largest value.

    Parameters
    ----------
    sample
        A `Sample`, or values to make one of.
    estimator
        An object from `evtcore.estimators`, or its name in snake case.
    k
        One or more whole numbers from 1 to n − 1. None means all of them, except that EPD,
        the GPD likelihood and an α that is not whole get a grid of at most 5,000 levels once n
        passes 50,000.
    level
        The confidence of the band γ̂ ± z·σ(γ̂)/√k, which ignores bias.

    Examples
    --------
    >>> gamma_path([-3, -1, 0.5, 1, 2, 3, 5, 8, 13, 40], "ppwm", k=[5, 9]).to_frame()
       k  estimate  lower  upper       reason
    0  5  0.745455    NaN    NaN           ok
    1  9       NaN    NaN    NaN  nonpositive
    """
    return _first_order_path("gamma", ranked(sample), as_estimator(estimator), k, level)


def scale_path(
    sample: Sample | ArrayLike,
    estimator: GammaEstimator | str = "hill",
    *,
    k: ArrayLike | None = None,
    level: float = 0.95,
) -> EstimatorPath:
    """Estimate C in P(X > x) ≈ (x/C)^(−1/γ) at each level k. The arguments are `gamma_path`'s.

    n counts all the values, and the share above the threshold is k/n, not (k+1)/(n+1).

    Examples
    --------
    >>> scale_path([-3, -1, 0.5, 1, 2, 3, 5, 8, 13, 40], k=5).estimate.round(6).tolist()
    [0.699736]
    """
    return _first_order_path("scale", ranked(sample), as_estimator(estimator), k, level)


def rho_path(
    sample: Sample | ArrayLike,
    estimator: RhoEstimator | str = "fraga_alves_0",
    *,
    k: ArrayLike | None = None,
) -> EstimatorPath:
    """Estimate the second-order parameter ρ at each level k.

    `estimator` is a `RhoEstimator` or the name of a preset; `sample` and `k` are as in
    `gamma_path`. There is no band: the bias of ρ̂ is often many times its standard error.

    Examples
    --------
    >>> rho_path(np.exp([3, 1, 1, 1, 0]), "fraga_alves_1", k=4).estimate.round(6).tolist()
    [-2.290018]
    """
    sample, estimator = as_sample(sample), as_rho_estimator(estimator)
    ks = KGrid.checked(k, sample.n, costly=estimator.costly)
    _, rho, codes = estimate_rho(sample, estimator, ks)

    def no_band() -> Floats:
        return np.full((2, ks.size), np.nan)

    return EstimatorPath(
        ks.k, rho, "rho", estimator, sample.n, None, _no_tail(sample), lambda: codes, no_band
    )


def _no_tail(sample: Sample, *, signs: bool = True) -> str:
    """Why no level of this sample gives a usable estimate, or ""."""
    if sample.descending[0] == sample.descending[-1]:
        return "No tail: all values are equal; give data whose values differ."
    if signs and sample.descending[1] <= 0:
        return "No tail: fewer than two values are positive; for the left tail, negate them."
    return ""


def first_order_estimates(
    target: str, sample: Sample, estimator: GammaEstimator, ks: KGrid
) -> tuple[Floats, Floats]:
    """γ̂ and the estimate of the target, with NaN wherever there is none."""
    usable, where = ks.up_to(estimator.last_k(sample.n, sample.n_positive))

    def at_every_k(compute: Callable[[], Floats]) -> Floats:
        with np.errstate(all="ignore"):
            values = ks.place(compute() if usable.size else sample.blank(0), where, np.nan)
        values[np.isinf(values)] = np.nan
        if (first := estimator.first_k) > 1:
            values[..., slice(first - 1) if ks.whole else ks.k < first] = np.nan
        return values

    gamma = at_every_k(lambda: estimator.estimate(sample, usable))
    if target == "gamma":
        return gamma, gamma
    scale = at_every_k(lambda: estimator.scale(sample, usable, gamma[..., where]))
    scale[scale == 0] = np.nan  # C is positive, so it has underflowed
    return gamma, scale


def normal_quantile(level: float) -> float:
    """z of a two-sided interval of this confidence."""
    return -NormalDist().inv_cdf((1 - LEVEL.check(level)) / 2)


def _first_order_path(
    target: str, sample: Sample, estimator: GammaEstimator, k: ArrayLike | None, level: float
) -> EstimatorPath:
    level = LEVEL.check(level)
    ks = KGrid.checked(k, sample.n, costly=estimator.costly)
    n, last = sample.n, estimator.last_k(sample.n, sample.n_positive)
    gamma, estimate = first_order_estimates(target, sample, estimator, ks)

    def find_codes() -> Codes:
        codes = np.zeros(ks.size, dtype=np.uint8)
        nonpositive = ks.k >= sample.n_positive
        codes[np.isnan(estimate)] = Reason.OUT_OF_RANGE
        in_range = (gamma >= 0) & (gamma < estimator.gamma_limit)
        codes[np.isnan(estimate) & in_range & nonpositive] = Reason.NONPOSITIVE
        codes[np.isnan(gamma)] = estimator.failure
        beyond = ks.k > last
        codes[beyond] = Reason.TOO_DEEP
        if last < estimator.last_k(n, n):
            codes[beyond & nonpositive] = Reason.NONPOSITIVE
        codes[ks.k < estimator.first_k] = Reason.BAD_K
        return codes

    def find_band() -> Floats:
        band, z = np.empty((2, ks.size)), normal_quantile(level)
        with np.errstate(all="ignore"):
            counted = np.broadcast_to(estimator.information(sample, ks), ks.size)
            for part in chunks(ks.size):
                g, size = gamma[part], ks.k[part]
                if target == "gamma":
                    half = z * np.sqrt(estimator.variance(g) / (size * counted[part]))
                    band[0, part], band[1, part] = g - half, g + half
                else:
                    variance = estimator.scale_variance(g, np.log(size / n)) / counted[part]
                    variance += g**2 * (1 - size / n)
                    # In two halves, because the factor alone can overflow where an end does not.
                    root, scale = np.exp(z / 2 * np.sqrt(variance / size)), estimate[part]
                    band[0, part], band[1, part] = scale / root / root, scale * root * root
        return band

    note = _no_tail(sample) if last < estimator.first_k else _no_tail(sample, signs=False)
    note = note or estimator.note(sample)
    return EstimatorPath(ks.k, estimate, target, estimator, n, level, note, find_codes, find_band)
