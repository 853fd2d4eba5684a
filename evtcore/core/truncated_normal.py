"""The normal law above a point, which the log-excesses of a lognormal tail follow.

The point lies z standard deviations above the mean. With the hazard λ = φ(z)/(1 − Φ(z)), the mean
excess is d = λ − z deviations, and the mean square over the squared mean is R = (1 − z·d)/d². As z
grows, R rises from 1 to 2, where the law becomes the exponential.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats

# Below the first z the truncation is lost in rounding, and beyond the last, so is 2 − R.
_FIRST_Z, _LAST_Z = -10, 30


class Fit(NamedTuple):
    """`gain` is twice the log-likelihood of one value, less that under the exponential law."""

    z: Floats
    mean_excess: Floats
    gain: Floats


def _log_hazard(z: Floats) -> Floats:
    from scipy.special import log_ndtr

    return -z * z / 2 - math.log(2 * math.pi) / 2 - log_ndtr(-z)


@cache
def _table() -> tuple[Floats, Floats]:
    z = np.linspace(_FIRST_Z, _LAST_Z, 8_001)
    d = np.exp(_log_hazard(z)) - z
    return z, (1 - z * d) / d**2


def fit(ratio: Floats) -> Fit:
    """The likeliest law for each R above 1. From R = 2 on it is the exponential, with no gain."""
    grid, ratios = _table()
    capped = np.minimum(ratio, ratios[-1])
    untruncated = -1 / np.sqrt(capped - 1)
    z = np.interp(untruncated, -1 / np.sqrt(ratios - 1), grid)
    z = np.where(untruncated < _FIRST_Z, untruncated, z)
    log_hazard = _log_hazard(z)
    d = np.exp(log_hazard) - z
    # The likelihood itself is flat at its maximum, so the error of the table does not reach it.
    gain = 2 * (log_hazard + np.log(d) + 1 - z * d) - capped * d * d
    return Fit(z, d, gain * np.clip((2 - ratio) / (2 - ratios[-1]), 0, 1) ** 2)
