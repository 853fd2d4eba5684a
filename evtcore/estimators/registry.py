"""The one table of estimators of γ, which feeds names, menus, colours and tests."""

from evtcore.discovery import discovered
from evtcore.errors import InputError, quoted
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.own import OwnGamma
from evtcore.own import Function, OwnFunction, is_function

# An estimator's place here gives its colour.
ESTIMATORS = discovered("evtcore.estimators", GammaEstimator)  # type: ignore[type-abstract]
BUILT_IN = len(ESTIMATORS)  # a plugin adds its own after these


def as_estimator(estimator: GammaEstimator | Function | str) -> GammaEstimator:
    if isinstance(estimator, GammaEstimator):
        return estimator
    if isinstance(estimator, str) and estimator in ESTIMATORS:
        return ESTIMATORS[estimator]
    if not isinstance(estimator, str) and is_function(estimator):
        return OwnGamma(OwnFunction.of(estimator, "gamma"))
    raise InputError(
        f"{quoted(estimator)} is not an estimator of γ; give an instance from evtcore.estimators, "
        f"such as Hill(), a function f(descending, k), or one of {', '.join(ESTIMATORS)}."
    )
