"""From a sample to a fitted tail."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import quiet_underflow
from evtcore.automatic.ties import without_noise
from evtcore.checks.finding import amount
from evtcore.dependence import checked_dependent
from evtcore.errors import InputError, quoted
from evtcore.estimate import Estimate
from evtcore.k_grid import single_k
from evtcore.parameters import Parameter
from evtcore.paths import LEVEL
from evtcore.remedies import with_limit
from evtcore.risk.automatic import automatic_fit
from evtcore.risk.gpd import gpd_fit
from evtcore.risk.heavy import heavy_fit
from evtcore.risk.power import hill_fit
from evtcore.risk.tail import TailFit
from evtcore.sample import Sample, as_sample

METHODS = {"automatic": "Automatic", "heavy": "Heavy", "hill": "Hill", "gpd": "GPD"}
# These choose for themselves how far down the values they read.
WITHOUT_K = ("automatic", "heavy")


_THRESHOLD = Parameter("threshold", "The threshold")
# A value that passes the threshold by no more than this share of it is tied with it.
_NOISE = 1e-12


def _count_above(sample: Sample, threshold: float) -> int:
    """The k of a threshold: how many values lie strictly above it."""
    count = int(np.count_nonzero(sample.values > threshold + _NOISE * abs(threshold)))
    if 0 < count < sample.n:
        return count
    least, most = (amount(float(value)) for value in sample.descending[[-1, 0]])
    raise InputError(
        f"{'Every' if count else 'No'} value lies above the threshold {amount(threshold)}; give "
        f"one from the smallest value, {least}, to below the largest, {most}."
    )


@quiet_underflow
def fit_tail(
    sample: Sample | ArrayLike,
    k: int | None = None,
    *,
    method: str | None = None,
    level: float = 0.95,
    threshold: float | None = None,
    dependent: bool = False,
) -> TailFit:
    """Fit the tail, in order to estimate γ, quantiles, probabilities, return levels and layers.

    Parameters
    ----------
    sample : Sample or array_like
        The observations. Values that are flagged as censored count as lower bounds. Return levels
        use the sample's `years`, which a Series takes from its `DatetimeIndex`.
    k : int, optional
        How many of the largest values to use. Leave it out for the automatic answer.
    method : {"automatic", "heavy", "hill", "gpd"}, optional
        By default it is "automatic" without k, and "hill" with k or a threshold.
    level : float, default 0.95
        The confidence of every interval.
    threshold : float, optional
        For "hill" and "gpd", a value to fit above, in place of k. The fit is anchored at this very
        value, and its `k` counts the values strictly above it, of which there must be some.
    dependent : bool, default False
        Whether the intervals allow for serial dependence, as in `gamma_path`; the estimates do not
        change. The values must be in the order of time, or have dates.

    Returns
    -------
    TailFit
        The fit, whose answers are each an `Estimate`. Read its `findings` before using them.

    Notes
    -----
    With the threshold u and the chance s of exceeding it, which is k/n without ties or censoring:

    "hill"
        fits P(X > x) = s·(x/u)^(−1/γ). Its intervals come from the delta method, and are for the
        noise alone.
    "gpd"
        fits P(X > x) = s·(1 + γ·(x − u)/σ)^(−1/γ) by maximum likelihood, for γ of any sign. Its
        profile-likelihood intervals are for the noise alone, and take s as known.
    "automatic"
        averages over heavy, tapered, light and bounded tails, so it needs no k and its intervals
        allow for bias. The values may have either sign, and so may γ.
    "heavy"
        averages only over tails that end as a power law, which gives a sharper γ if that is so.

    The last two are this project's own and have not been through peer review; docs/risk.md
    describes and scores them.

    References
    ----------
    Hill (1975) and Weissman (1978); Grimshaw (1993); and Beirlant, Dierckx, Goegebeur and Matthys
    (1999), on whose exponential regression model the automatic answer builds.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.fit_tail([(1001 / i) ** 0.5 for i in range(1, 1001)], 100)
    >>> round(fit.gamma.value, 4), round(fit.quantile(0.001).value, 2)
    (0.4889, 29.91)
    """
    sample, level = as_sample(sample), LEVEL.check(level)
    dependent = checked_dependent(dependent, sample)
    if k is not None and threshold is not None:
        raise InputError("k and threshold both say where the tail begins; give only one of them.")
    given = "k" if k is not None else "threshold" if threshold is not None else ""
    method = ("hill" if given else "automatic") if method is None else method
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f'method is {quoted(method)}; give "automatic", "heavy", "hill" or "gpd".')
    if method in WITHOUT_K:
        if given:
            raise InputError(f'The {method} method takes no {given}; leave it out, or use "hill".')
        averaged = automatic_fit if method == "automatic" else heavy_fit
        return averaged(without_noise(sample), level, dependent=dependent)
    if not given:
        raise InputError(
            f"{METHODS[method]} needs the number of top values; give k or a threshold, or leave "
            "the method out."
        )
    above = None if threshold is None else float(_THRESHOLD.check(threshold))
    k = single_k(k, sample.n) if above is None else _count_above(sample, above)
    fit = hill_fit if method == "hill" else gpd_fit
    return fit(sample, k, level, dependent=dependent, above=above)


def fitted(
    sample: Sample,
    method: str,
    k: int | None,
    level: float,
    *,
    threshold: float | None = None,
    dependent: bool = False,
) -> TailFit | InputError:
    """A fit or the reason why there is none, for charts and tables that go on without it."""
    try:
        return fit_tail(
            sample, k, method=method, level=level, threshold=threshold, dependent=dependent
        )
    except InputError as error:
        return InputError(str(error))  # without the traceback, which would hold the sample


def sample_for_rivals(fit: TailFit | InputError, sample: Sample) -> Sample:
    """The sample with any limit that the fit has assumed, so that other fits honour it too."""
    found = fit.own_findings if isinstance(fit, TailFit) else []
    if limits := [x.value for x in found if x.code == "limit_assumed" and x.value is not None]:
        return sample.memo.get("with its limit", partial(with_limit, sample, limits))
    return sample


def answered(fit: TailFit | InputError, ask: Callable[[TailFit], Estimate]) -> Estimate:
    """NaN, with the reason in its note, where the fit cannot answer."""
    try:
        if isinstance(fit, TailFit):
            return ask(fit)
        why = str(fit)
    except InputError as error:
        why = str(error)
    return Estimate(math.nan, math.nan, math.nan, why)
