"""The limit law of the probability-weighted-moment fit of a generalized Pareto law.

Diebolt, Guillou and Worms (2003), Corollary 1, with the sign of Σ₁₂ corrected: for N excesses,
(γ̂ − γ, σ̂/σ − 1) is about normal with the mean a·B and the covariance Σ/N.
"""

import numpy as np

from evtcore.arrays import Floats


def denominator(gamma: Floats) -> Floats:
    """(1 − 2γ)(3 − 2γ), or NaN from γ = ½ on, where the moments have no variance."""
    return np.where(gamma < 0.5, (1 - 2 * gamma) * (3 - 2 * gamma), np.nan)


def shape_variance(gamma: Floats) -> Floats:
    """The limiting variance of √N·γ̂, Σ₁₁."""
    return (1 - gamma + 2 * gamma**2) * (1 - gamma) * (2 - gamma) ** 2 / denominator(gamma)


def fit_covariance(gamma: Floats) -> tuple[Floats, Floats, Floats]:
    """Σ₁₁, Σ₁₂ and Σ₂₂."""
    cross = -(2 - gamma) * (2 - 6 * gamma + 7 * gamma**2 - 2 * gamma**3)
    scale = 7 - 18 * gamma + 11 * gamma**2 - 2 * gamma**3
    return shape_variance(gamma), cross / denominator(gamma), scale / denominator(gamma)


def fit_bias(gamma: Floats | float, rho: Floats | float) -> tuple[Floats, Floats]:
    """B₁ and B₂; NaN from γ = 1 on, where the excesses have no mean."""
    below = np.where(np.less(gamma, 1), (1 - gamma - rho) * (2 - gamma - rho), np.nan)
    return (1 - gamma) * (2 - gamma) / below, (0 - rho) / below
