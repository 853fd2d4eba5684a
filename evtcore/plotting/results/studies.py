"""`MonteCarloResult.plot`."""

from functools import partial

import numpy as np

from evtcore.checks.finding import counted
from evtcore.errors import InputError, quoted
from evtcore.k_grid import single_k
from evtcore.plotting import simulation
from evtcore.plotting.results.figure import Captioned, Kinds, one_of
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.tuning import Tuning
from evtcore.simulation import theory
from evtcore.simulation.result import MonteCarloResult, Summary

_AS_ZERO = "An undefined estimate counts as 0."


def _title(result: MonteCarloResult) -> str:
    study = result.summary.study
    return f"{counted(result.replications, 'sample')} of {study.parent.label}, n = {study.n:,}"


def _summary(result: MonteCarloResult, as_zero: object) -> Summary:
    if not isinstance(as_zero, bool):
        raise InputError(f"undefined_as_zero is {quoted(as_zero)}; give True or False.")
    return result.summarised(as_zero)


def _is_log(result: MonteCarloResult, axis: object) -> bool:
    study = result.summary.study
    usual = simulation.usual_axis(study.n, study.target)
    return one_of("axis", usual if axis is None else axis, ("k", "log_k")) == "log_k"


def _errors(
    medians: bool,
    result: MonteCarloResult,
    *,
    axis: object = None,
    undefined_as_zero: bool = False,
    relative: bool = False,
) -> Captioned:
    summary = _summary(result, undefined_as_zero)
    lines, notes = theory.curves(summary.study, medians=medians, as_zero=undefined_as_zero)
    looks, log = simulation.looks(summary.study), _is_log(result, axis)
    notes = ["Bands are two Monte Carlo errors.", _AS_ZERO * undefined_as_zero, result.note, *notes]
    chart = simulation.study_chart(summary, looks, lines, medians=medians, log=log)
    return Captioned(
        simulation.relative_to_truth(chart, summary.study) if relative else chart,
        _title(result),
        " ".join(filter(None, notes)),
    )


def _noise(
    result: MonteCarloResult, *, axis: object = None, undefined_as_zero: bool = False
) -> Captioned:
    summary = _summary(result, undefined_as_zero)
    return Captioned(
        simulation.noise_chart(summary, simulation.looks(summary.study), log=_is_log(result, axis)),
        _title(result),
        f"Monte Carlo errors: how far another seed would move each curve. {result.note}",
    )


def _of_rho(result: MonteCarloResult) -> list[RhoEstimator]:
    estimators = [e for e in result.summary.study.estimators if isinstance(e, RhoEstimator)]
    if len(estimators) < len(result.summary.study.estimators):
        raise InputError(
            'This chart is for estimators of ρ in the two families; study those, with target="rho".'
        )
    return estimators


def _by_delta(
    result: MonteCarloResult, *, k: object = None, undefined_as_zero: bool = False
) -> Captioned:
    estimators, study = _of_rho(result), result.summary.study
    if len({Tuning.of(estimator).with_delta(0) for estimator in estimators}) > 1:
        raise InputError("The estimators differ in more than δ; make them with with_delta.")
    size = theory.positive_size(study.parent, study.n)
    wanted = 0.9 * size if k is None else single_k(k, study.n)
    column = int(abs(result.k - wanted).argmin())
    if k is not None and result.k[column] != wanted:
        raise InputError(f"The study has no k = {wanted:,}; its nearest is {result.k[column]:,}.")
    last = max(0.1, *(estimator.delta for estimator in estimators))
    errors = simulation.by_delta(_summary(result, undefined_as_zero), column, last)
    return Captioned(
        simulation.by_delta_chart([errors], (), (), last),
        f"{_title(result)}, at k = {result.k[column]:,}",
        "One estimate near a pole can rule the RMSE, so trust the median. "
        f"{theory.REAL_ERROR} {_AS_ZERO * undefined_as_zero} {result.note}",
    )


def _by_share(result: MonteCarloResult) -> Captioned:
    study, order = result.summary.study, np.argsort(result.k)
    size, k = theory.positive_size(study.parent, study.n), result.k[order]
    if study.target != "rho":
        raise InputError('This chart is for estimators of ρ; run the study with target="rho".')
    lines = [
        simulation.ByShare(
            name, colour, 0, k / size, error[order], theory.real_errors(e, study, k).median_error
        )
        for e, name, (colour, _), error in zip(
            study.estimators,
            study.titles,
            simulation.looks(study),
            result.summary.median_error,
            strict=True,
        )
    ]
    note = "A line starts where most samples give an estimate."
    chart = simulation.by_share_chart(lines, (), ())
    return Captioned(chart, _title(result), f"{note} {result.note}")


STUDY: Kinds = {
    "mean": partial(_errors, False),
    "median": partial(_errors, True),
    "noise": _noise,
    "delta": _by_delta,
    "share": _by_share,
}
