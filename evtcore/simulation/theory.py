"""What theory expects a study to find."""

import math
from functools import lru_cache

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.efficiency import gamma_asymptotics
from evtcore.estimators.base import GammaEstimator
from evtcore.finite_sample.error import errors_at
from evtcore.finite_sample.moments import Moments, no_rho
from evtcore.parents.base import Parent
from evtcore.rho.estimator import RhoEstimator
from evtcore.simulation.result import no_truth
from evtcore.simulation.stack import Estimator
from evtcore.simulation.study import Study

Theory = tuple[Floats, Floats]  # the centre and the error at each k

REAL_ERROR = "Theory is the real error. Where wild estimates occur, it leaves them out."
_NODES = 48


def positive_size(parent: Parent, n: int) -> int:
    """How many of n values are positive, on average."""
    return max(round(n * parent.sf(0)), 2)


def real_errors(estimator: Estimator, study: Study, k: Ints) -> Moments:
    """The real error of ρ̂ at each k. It is NaN outside the two families, or without a true ρ."""
    if no_rho(study.parent) or not isinstance(estimator, RhoEstimator):
        return Moments.blank(k.size)
    return _real_errors(estimator, study.parent, study.n, tuple(k.tolist()))


@lru_cache(maxsize=64)
def _real_errors(estimator: RhoEstimator, parent: Parent, n: int, ks: tuple[int, ...]) -> Moments:
    """A study has too many values of k to follow a slider, so most are interpolated."""
    k = np.unique(ks)
    usable = k[k < positive_size(parent, n)]
    # The error turns fastest as k nears the count of positive values.
    shares = np.sin(np.linspace(0, np.pi / 2, _NODES))
    picked = usable[np.rint(shares * (usable.size - 1)).astype(int)] if usable.size else usable
    nodes = np.unique(np.r_[picked, k[usable.size :][:1], k[-1]])
    return errors_at(estimator, parent, n, nodes).between(nodes, np.array(ks))


def _of_rho(errors: Moments, rho: float, *, medians: bool, as_zero: bool) -> Theory:
    if medians:
        # With zeros among the estimates, the medians are not those that theory has.
        kept = np.where(as_zero & (errors.undefined > 0.01), np.nan, 1)
        return errors.median * kept, errors.median_error * kept
    zeros = errors.undefined * as_zero
    mse = (1 - zeros) * errors.mse + zeros * rho**2
    mean = np.where(errors.near_pole, np.nan, (1 - zeros) * (rho + errors.bias))
    return mean, np.sqrt(mse)


def curves(
    study: Study, *, medians: bool = False, as_zero: bool = False
) -> tuple[list[Theory], list[str]]:
    """The centre and the error of each estimator, and the reasons why any is missing.

    For γ they are asymptotic, and there is no median error.
    """
    parent, k = study.parent, study.ks.k.astype(float)
    if study.target in ("scale", "quantile") or no_truth(study):
        return [], []
    beta = parent.beta
    if study.target == "rho" and (why := no_rho(parent)):
        return [], [f"There is no theory to draw, as {why}."]
    if parent.dependent:
        return [], ["There is no theory to draw, as it is for independent values."]
    if study.target != "rho" and not math.isfinite(beta):
        return [], ["There is no theory to draw, as this parent's bias is no known power of k/n."]
    lines: list[Theory] = []
    lacking: dict[str, list[str]] = {}
    for estimator in study.estimators:
        if not isinstance(estimator, GammaEstimator):
            errors = real_errors(estimator, study, study.ks.k)
            lines.append(_of_rho(errors, parent.rho, medians=medians, as_zero=as_zero))
            continue
        limit = gamma_asymptotics(estimator, parent.gamma, rho=parent.rho if beta else -1)
        amse = limit.amse(n=study.n, k=k, beta=beta)
        error = np.full(k.size, np.nan) if medians else np.sqrt(amse)
        lines.append((parent.gamma + limit.drift(study.n, k, beta), error))
        if limit.note:
            lacking.setdefault(limit.note.removeprefix(estimator.title), []).append(estimator.title)
    return lines, [f"In theory, {' or '.join(names)}{why}" for why, names in lacking.items()]
