"""What asymptotic theory expects a study to find."""

import math

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.efficiency import gamma_asymptotics
from evtcore.parents.base import Parent
from evtcore.rho.asymptotics import rho_amse
from evtcore.rho.estimator import RhoEstimator
from evtcore.simulation.result import no_truth
from evtcore.simulation.study import Study

Theory = tuple[Floats, Floats]  # the mean and the RMSE at each k


def positive_size(parent: Parent, n: int) -> int:
    """How many of n values are positive, on average."""
    return max(round(n * parent.sf(0)), 2)


def has_amse(parent: Parent) -> bool:
    """Whether the parent's ρ is one at which the expansion of the error of ρ̂ is of any use."""
    return -20 <= parent.rho <= -0.01


def whose_amse(parent: Parent) -> str:
    if not has_amse(parent):
        return "There is no AMSE, which needs a ρ below 0."
    is_burr = parent.beta == 1 and parent.name != "hall"
    return "" if is_burr else "The AMSE is that of a Burr tail with the same ρ."


def root_amse(estimator: RhoEstimator, study: Study, k: Ints) -> Floats:
    """On a Burr tail with the ρ of the study's parent, and as many positive values."""
    errors, size = np.full(k.shape, np.nan), positive_size(study.parent, study.n)
    if has_amse(study.parent):
        errors[k < size] = rho_amse(estimator, study.parent.rho, n=size, k=k[k < size])
    return np.sqrt(errors)


def curves(study: Study) -> tuple[list[Theory], list[str]]:
    """The asymptotic mean and RMSE of each estimator, and the reasons why any is missing."""
    parent, k = study.parent, study.ks.k.astype(float)
    if study.target == "scale" or no_truth(study):
        return [], []
    beta = parent.beta
    if not (has_amse(parent) if study.target == "rho" else math.isfinite(beta)):
        return [], ["There is no theory to draw, as this parent's bias is no power of k/n."]
    lines: list[Theory] = []
    lacking: dict[str, list[str]] = {}
    for estimator in study.estimators:
        if isinstance(estimator, RhoEstimator):
            lines.append((np.full(k.size, np.nan), root_amse(estimator, study, study.ks.k)))
            continue
        limit = gamma_asymptotics(estimator, parent.gamma, rho=parent.rho if beta else -1)
        amse = limit.amse(n=study.n, k=k, beta=beta)
        lines.append((parent.gamma + limit.drift(study.n, k, beta), np.sqrt(amse)))
        if limit.note:
            lacking.setdefault(limit.note.removeprefix(estimator.title), []).append(estimator.title)
    return lines, [f"In theory, {' or '.join(names)}{why}" for why, names in lacking.items()]
