"""How far the shape of the excesses misses γ, which is what biases their fit."""

import math
from typing import NamedTuple

from evtcore.core.moment_limits import fit_bias
from evtcore.estimators import CorrectedHill
from evtcore.parents.base import Parent
from evtcore.pot.fit import PotFit
from evtcore.sample import Sample


class Drift(NamedTuple):
    """a of `parents.base.Local`, and the ρ at which it fades. NaN where they are not known."""

    a: float
    rho: float


def true_drift(parent: Parent, p: float) -> Drift:
    # A parent without a ρ has a = 0, which any ρ leaves 0.
    return Drift(parent.local(p).a, -1.0 if math.isnan(parent.rho) else parent.rho)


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
