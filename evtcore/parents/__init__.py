"""Distributions that know their own γ, ρ and C. One that does not exist is NaN."""

from evtcore.discovery import discovered
from evtcore.parents.base import Parent
from evtcore.parents.custom import Custom
from evtcore.parents.derived import named as named
from evtcore.parents.hall import Hall
from evtcore.parents.heavy import (
    Burr,
    Burr3,
    Frechet,
    GeneralizedPareto,
    LogGamma,
    Pareto,
    Student,
)
from evtcore.parents.light import Gamma, LogNormal, Normal, Weibull
from evtcore.parents.mixture import Mixture
from evtcore.parents.serial import Serial
from evtcore.parents.shifted import Shifted

__all__ = [
    "Burr",
    "Burr3",
    "Custom",
    "Frechet",
    "Gamma",
    "GeneralizedPareto",
    "Hall",
    "LogGamma",
    "LogNormal",
    "Mixture",
    "Normal",
    "Pareto",
    "Serial",
    "Shifted",
    "Student",
    "Weibull",
]

PARENTS = discovered(__name__, Parent)  # type: ignore[type-abstract]

# A class that is not listed above works too, but is not promised.
globals().update({type(found).__name__: type(found) for found in PARENTS.values()})


def __dir__() -> list[str]:
    return __all__
