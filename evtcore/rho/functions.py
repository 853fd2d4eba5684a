"""Estimators of ρ outside the two families. They are written just as a user's own would be."""

from __future__ import annotations

import math

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.errors import InputError, quoted
from evtcore.own import Function, OwnFunction, declaration, estimator, is_function
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.presets import PRESETS

AnyRho = RhoEstimator | OwnFunction

_TINY = 1e-12  # a denominator this much smaller than its terms is rounding


def _scaled_spacings(descending: Floats, last: int) -> Floats:
    """U_i = i·ln(Y_i/Y_{i+1}) up to i = last, with NaN once the values are not positive."""
    top = np.where(descending[: last + 1] > 0, descending[: last + 1], np.nan)
    return np.arange(1, last + 1) * np.log1p((top[:-1] - top[1:]) / top[1:])


def _floor(x: Floats) -> Ints:
    """⌊x⌋, where 0.7² of 100 is 49 although the product is a hair less."""
    return np.floor(x * (1 + 1e-14)).astype(np.int64)


@estimator(
    "rho",
    "Drees–Kaufmann",
    sliders={"lam": (0.05, 0.95)},
    first_k=lambda lam: math.ceil((1 - 1e-14) / lam**2),
    formula=r"\hat\rho=-\frac1{\ln\lambda}\ln"
    r"\frac{H(\lfloor\lambda^2k\rfloor)-H(\lfloor\lambda k\rfloor)}"
    r"{H(\lfloor\lambda k\rfloor)-H(k)}",
    reference="Drees and Kaufmann (1998)",
)
def drees_kaufmann(descending: Floats, k: Ints, lam: float = 0.5) -> Floats:
    """Estimate ρ from how fast Hill's estimate H drifts between three values of k.

    Give it to `rho_path`, by name or as ``functools.partial(evt.drees_kaufmann, lam=0.75)``.

    Parameters
    ----------
    descending : ndarray
        The sample, from its largest value down.
    k : ndarray of int
        The numbers of top values, each at least 1/λ².
    lam : float, default 0.5
        The ratio λ of one k to the next, from 0.05 to 0.95.

    Returns
    -------
    ndarray
        The estimate at each k.

    Notes
    -----
    It is −ln Q/ln λ, with Q = (H(⌊λ²k⌋) − H(⌊λk⌋))/(H(⌊λk⌋) − H(k)). Where Q is not between 0 and
    1 it is 0, which `rho_path` reports as NaN with the reason "out_of_range".

    References
    ----------
    Drees and Kaufmann (1998).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> evt.rho_path(sample, "drees_kaufmann", k=2500).estimate.round(2).tolist()
    [-0.88]
    """
    sums = _scaled_spacings(descending, int(k.max())).cumsum()
    low, middle, high = (sums[at - 1] / at for at in (_floor(lam**2 * k), _floor(lam * k), k))
    q = (low - middle) / (middle - high)
    rho = np.where((q > 0) & (q < 1), -np.log(q) / math.log(lam), 0)
    return np.where(abs(middle - high) > _TINY * high, rho, np.inf)


@estimator(
    "rho",
    "Goegebeur 2008",
    first_k=lambda: 2,
    formula=r"\hat\rho=\frac{4L+J}{2L+J},\qquad J=-\sum_{i\le k}(1+\ln t_i)\,U_i,\qquad "
    r"L=\sum_{i\le k}(t_i-\tfrac12)\,U_i,\qquad t_i=\frac i{k+1}",
    reference="Goegebeur, Beirlant and de Wet (2008)",
)
def goegebeur_2008(descending: Floats, k: Ints) -> Floats:
    """Estimate ρ from Jackson's and Lewis's statistics of the scaled log-spacings U."""
    u = _scaled_spacings(descending, int(k.max()))
    ranks = np.arange(1, u.size + 1)
    plain, by_rank, by_log = ((u * w).cumsum()[k - 1] for w in (1, ranks, np.log(ranks)))
    jackson, lewis = (np.log(k + 1) - 1) * plain - by_log, by_rank / (k + 1) - plain / 2
    below = 2 * lewis + jackson
    return np.where(abs(below) > _TINY * plain, (4 * lewis + jackson) / below, np.inf)


RHO_FUNCTIONS = {f.__name__: OwnFunction.of(f, "rho") for f in (drees_kaufmann, goegebeur_2008)}


def is_of_rho(given: object) -> bool:
    """Whether this is known to be an estimator of ρ, which an undeclared function is not."""
    if isinstance(given, str):
        return given in PRESETS or given in RHO_FUNCTIONS
    return isinstance(given, AnyRho) or declaration(given).target == "rho"


def as_any_rho(given: AnyRho | Function | str) -> AnyRho:
    if isinstance(given, AnyRho):
        return given
    if not isinstance(given, str) and is_function(given):
        return OwnFunction.of(given, "rho")
    if isinstance(given, str) and is_of_rho(given):
        return RHO_FUNCTIONS.get(given) or RhoEstimator.preset(given)
    raise InputError(
        f"{quoted(given)} is not an estimator of ρ; give a RhoEstimator, a function "
        f"f(descending, k), or one of {', '.join([*PRESETS, *RHO_FUNCTIONS])}."
    )
