"""The plain Bayesian answer that the automatic one must match.

It is a generalized Pareto law for the excesses, with the prior N(0.3, 0.4²) on its shape and a flat
one on its log scale. The posteriors at k = 2√n, n/10 and n/4 are mixed equally.
"""

import math

import numpy as np
from scipy.special import exprel

from evtcore.arrays import Floats

_SHAPES = np.arange(-1.1875, 2.6, 0.025)[:, None]  # steps over 0, where γ/σ says nothing of σ
_RATIOS = 400


def _posterior(excesses: Floats) -> tuple[Floats, Floats]:
    """The scales and the weights on a grid of the shape γ and the ratio γ/σ.

    The likelihood needs one sum for each ratio. A flat prior on ln σ is flat on ln |γ/σ| too.
    """
    top, size = excesses[0], excesses.size
    rising = np.geomspace(1e-3 / top, 300 / np.median(excesses), _RATIOS)
    odds = np.linspace(-7, 12, _RATIOS)
    falling = -1 / (1 + np.exp(-odds)) / top
    sums = [np.log1p(np.outer(ratio, excesses)).sum(axis=1) for ratio in (rising, falling)]
    steps = math.log(rising[1] / rising[0]), (odds[1] - odds[0]) / (1 + np.exp(odds))
    scales = _SHAPES / np.where(_SHAPES > 0, rising, falling)
    log_weight = -size * np.log(scales) - (1 + 1 / _SHAPES) * np.where(_SHAPES > 0, *sums)
    log_weight += np.log(np.where(_SHAPES > 0, *steps)) - ((_SHAPES - 0.3) / 0.4) ** 2 / 2
    weight = np.exp(log_weight - log_weight.max())
    return scales, weight / weight.sum()


def quantile(values: Floats, p: float) -> Floats:
    """The posterior median of the value that is exceeded with chance p, and the middle 95%."""
    descending, n = np.sort(values)[::-1], values.size
    answers, weights = [], []
    for k in (round(2 * math.sqrt(n)), n // 10, n // 4):
        excesses = descending[:k] - descending[k]
        if (excesses := excesses[excesses > 0]).size:
            scales, weight = _posterior(excesses)
            reach, kept = math.log(excesses.size / n / p), weight > 1e-8
            growth = reach * exprel(_SHAPES * reach)
            answers.append(descending[k] + (scales * growth)[kept])
            weights.append(weight[kept])
    if not answers:
        return np.full(3, descending[0])
    answer, weight = np.concatenate(answers), np.concatenate(weights)
    order = answer.argsort()
    return answer[order][
        np.searchsorted(weight[order].cumsum() / weight.sum(), [0.5, 0.025, 0.975])
    ]
