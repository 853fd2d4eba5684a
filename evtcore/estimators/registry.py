"""The one table of estimators of γ, which feeds names, menus, colours and tests."""

from evtcore.discovery import discovered
from evtcore.errors import InputError, quoted
from evtcore.estimators.base import GammaEstimator

# An estimator's place here gives its colour.
ESTIMATORS = discovered("evtcore.estimators", GammaEstimator)  # type: ignore[type-abstract]


def as_estimator(estimator: GammaEstimator | str) -> GammaEstimator:
    if isinstance(estimator, GammaEstimator):
        return estimator
    if isinstance(estimator, str) and estimator in ESTIMATORS:
        return ESTIMATORS[estimator]
    raise InputError(
        f"{quoted(estimator)} is not an estimator of γ; give an instance from evtcore.estimators, "
        f"such as Hill(), or one of {', '.join(ESTIMATORS)}."
    )
