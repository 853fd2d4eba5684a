"""How far the shape of the excesses misses γ, which is what biases their fit."""

import math
from typing import NamedTuple

from evtcore.core.moment_limits import fit_bias
from evtcore.estimators import CorrectedHill
from evtcore.parents.base import Parent
from evtcore.parents.expansion import same
from evtcore.parents.shifted import Shifted
from evtcore.pot.fit import PotFit
from evtcore.sample import Sample


class Drift(NamedTuple):
    """a of `parents.base.Local`, and the ρ at which it fades. NaN where they are not known."""

    a: float
    rho: float


def true_drift(parent: Parent, p: float) -> Drift:
    a, rho = parent.local(p).a, parent.rho
    if rho < 0 and same(rho, -parent.gamma) and math.isfinite(shift := parent.beta * parent.scale):
        # A term in t^(−γ) is a shift, which excesses do not feel, so a fades as the next one does.
        centred = Shifted(parent, by=shift)
        rho = rho if centred.beta == 0 else centred.rho
    # An exact power law has a = 0, which any ρ leaves 0.
    return Drift(a, -1.0 if math.isnan(rho) and parent.beta == 0 else rho)


def estimated_drift(sample: Sample, k: int, gamma: float) -> Drift:
    """a ≈ (γ + ρ)·β·(n₊/k)^ρ for a heavy tail, with the ρ̂ and β̂ of corrected Hill."""
    rho, beta, declined = CorrectedHill().correction(sample)
    if declined or not (gamma > 0 and rho < 0 and k < sample.n_positive):
        return Drift(math.nan, math.nan)
    return Drift((gamma + rho) * beta * (sample.n_positive / k) ** rho, rho)


def biases(sample: Sample, fit: PotFit, parent: Parent | None) -> tuple[float, float]:
    """Of γ̂ and σ̂: from the parent if there is one, and else from the sample's ρ̂ and β̂."""
    if parent:
        gamma, (a, rho) = parent.gamma, true_drift(parent, fit.n / sample.n)
    else:
        gamma, (a, rho) = fit.gamma, estimated_drift(sample, fit.n, fit.gamma)
        # The fit cannot pass 1, so a value near it may hide a far heavier tail.
        gamma = gamma if gamma < 0.85 else math.nan
    of_gamma, of_sigma = fit_bias(gamma, rho)
    return float(a * of_gamma), float(a * of_sigma * fit.sigma)
