"""The ρ̂ and β̂ that a correction of bias needs, in A(n/k) = γ·β·(n₊/k)^ρ."""

import math

import numpy as np

from evtcore.arrays import Floats
from evtcore.core.excess_powers import plain_sums
from evtcore.core.kernels import ExcessKernel
from evtcore.core.rank_powers import rank_sum, spacing_sums
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

# A ρ̂ below this comes from a pole, and the weights of β̂ leave only the last rank.
_LOWEST_USABLE_RHO = -500.0


def top_k(sample: Sample) -> int:
    """The k at which β̂ is read, ⌊n₊^0.999⌋. β̂ is too noisy at any k much lower."""
    return math.floor(sample.n_positive**0.999)


def default_k_rho(sample: Sample) -> int:
    """⌊0.9·n₊⌋, the k at which an estimator of ρ is read unless another is chosen."""
    return max(9 * sample.n_positive // 10, 1)


def beta_estimate(sample: Sample, rho: float, k: int) -> float:
    """β̂(k) of Gomes and Martins (2002) for a given ρ, or NaN."""
    return beta_with_error(sample, rho, k)[0]


def beta_with_error(sample: Sample, rho: float, k: int) -> tuple[float, float]:
    """β̂(k) and its standard error, which is infinite beyond the pole of β̂.

    With the scaled log-spacings U and the weights w = (j/k)^(−ρ), β̂ is the root of
    Σ (w − w̄)·U·(1 − β·w). The error is that sum's noise, if U·(1 − β·w) is exponential, over its
    slope in β. The slope changes sign when the small values crowd together, as ties make them.
    """
    if not (2 <= k < sample.n_positive and _LOWEST_USABLE_RHO <= rho < 0):
        return math.nan, math.nan
    at = KGrid(np.array([k]))
    # The shared sums weigh by j/(k+1); the estimator weighs by j/k.
    stretch = (k + 1) / k
    mean_weight = rank_sum(k, -rho) * stretch**-rho / k
    d0 = plain_sums(sample, at, 1)[0] / k
    d1, d2 = (spacing_sums(sample, at, t)[0] * stretch**t for t in (1 - rho, 1 - 2 * rho))
    with np.errstate(all="ignore"):
        slope, to_whole = d2 - mean_weight * d1, (k / sample.n_positive) ** rho
        root = (d1 - mean_weight * d0) / slope
        spread = -rho / (1 - rho) / math.sqrt(1 - 2 * rho)
        error = abs(d0 - root * d1) * spread / math.sqrt(k) / slope if slope > 0 else math.inf
        beta, error = float(to_whole * root), float(to_whole * error)
    return (beta, error) if math.isfinite(beta) else (math.nan, math.nan)


def recipe_rho_path(sample: Sample, ks: KGrid, *, logarithms: bool) -> Floats:
    """−|3(T − 1)/(T − 3)| of Fraga Alves, Gomes and de Haan (2003).

    The absolute value hides a T outside the range of φ. It is part of the published recipe for
    corrected Hill and is used nowhere else.
    """
    logs = (ExcessKernel(1.0, alpha).log_estimate(sample, ks) for alpha in (1.0, 2.0, 3.0))
    first, second, third = (log if logarithms else np.exp(log) for log in logs)
    with np.errstate(all="ignore"):
        ratio = (first - second) / (second - third)
        return -abs(3 * (ratio - 1) / (ratio - 3))


def recipe_rho(sample: Sample) -> float:
    """ρ̂ at `top_k`, from whichever of the two variants is steadier just below it."""
    if sample.n_positive < 3:
        return math.nan
    first = max(math.floor(sample.n_positive**0.995), 1)
    ks = KGrid(np.arange(first, top_k(sample) + 1))
    paths = [recipe_rho_path(sample, ks, logarithms=variant) for variant in (True, False)]
    with np.errstate(invalid="ignore"):
        wobble = [((path - np.median(path)) ** 2).sum() for path in paths]
    return float(paths[int(wobble[1] < wobble[0])][-1])
