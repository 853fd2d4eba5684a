"""From a sample to a fitted tail."""

from numpy.typing import ArrayLike

from evtcore.arrays import quiet_underflow
from evtcore.errors import InputError, quoted
from evtcore.k_grid import single_k
from evtcore.paths import LEVEL
from evtcore.reasons import Reason
from evtcore.risk.automatic import automatic_fit
from evtcore.risk.gpd import gpd_fit
from evtcore.risk.power import HillFit
from evtcore.risk.tail import TailFit
from evtcore.sample import Sample, as_sample

METHODS = {"automatic": "Automatic", "hill": "Hill", "gpd": "GPD"}


def _hill(sample: Sample, k: int, level: float) -> HillFit:
    fit = HillFit(sample, k, level)
    if fit.path.note:
        raise InputError(fit.path.note)
    if not fit.gamma.value > 0:
        why = Reason(fit.path.codes[0] or Reason.DEGENERATE).explain("gamma")
        raise InputError(f"Hill gives no estimate at k = {k:,}: {why}.")
    return fit


@quiet_underflow
def fit_tail(
    sample: Sample | ArrayLike,
    k: int | None = None,
    *,
    method: str | None = None,
    level: float = 0.95,
) -> TailFit:
    """Fit the tail, for γ, quantiles, probabilities, shortfall, return levels and layers.

    Parameters
    ----------
    sample
        A `Sample`, or values to make one of. Its censoring flags are honoured.
    k
        How many of the largest values to use.
    method
        "hill" with Weissman's extrapolation, the default when k is given; "gpd", the generalized
        Pareto law by maximum likelihood; or "automatic", the default without k, which averages
        over many models of the bias so that its intervals allow for it.
    level
        The confidence of every interval.

    Examples
    --------
    >>> fit = fit_tail([(1001 / i) ** 0.5 for i in range(1, 1001)], 100)
    >>> round(fit.gamma.value, 4), round(fit.quantile(0.001).value, 2)
    (0.4889, 29.91)
    """
    sample, level = as_sample(sample), LEVEL.check(level)
    method = ("automatic" if k is None else "hill") if method is None else method
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f'method is {quoted(method)}; give "automatic", "hill" or "gpd".')
    if method == "automatic":
        if k is not None:
            raise InputError('The automatic answer takes no k; leave it out, or use "hill".')
        return automatic_fit(sample, level)
    if k is None:
        raise InputError(f"{METHODS[method]} needs a level; give k, or leave the method out.")
    fit = _hill if method == "hill" else gpd_fit
    return fit(sample, single_k(k, sample.n), level)
