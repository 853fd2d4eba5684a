"""Estimators of the tail index γ and the scale C, for `gamma_path` and `scale_path`."""

from evtcore.estimators.any_sign import GeneralizedHill, GPDLikelihood, Pickands
from evtcore.estimators.censored import CensoredHill
from evtcore.estimators.corrected import CorrectedHill
from evtcore.estimators.hill import Excesses, Hill, Spacings
from evtcore.estimators.less_bias import EPD, Jackknife
from evtcore.estimators.means import MeanOfOrder
from evtcore.estimators.moment import Moment
from evtcore.estimators.port import PORT
from evtcore.estimators.pwm import GPPWM, PPWM
from evtcore.estimators.registry import ESTIMATORS
from evtcore.estimators.truncated import TruncatedHill

__all__ = [
    "EPD",
    "GPPWM",
    "PORT",
    "PPWM",
    "CensoredHill",
    "CorrectedHill",
    "Excesses",
    "GPDLikelihood",
    "GeneralizedHill",
    "Hill",
    "Jackknife",
    "MeanOfOrder",
    "Moment",
    "Pickands",
    "Spacings",
    "TruncatedHill",
]

# A class that is not listed above works too, but is not promised.
globals().update({type(found).__name__: type(found) for found in ESTIMATORS.values()})


def __dir__() -> list[str]:
    return __all__
