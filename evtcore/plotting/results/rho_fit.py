"""`RhoFit.plot`."""

from dataclasses import replace

from evtcore.paths import rho_path
from evtcore.plotting.results.figure import Captioned
from evtcore.plotting.results.paths import paths_chart
from evtcore.plotting.rho_band import with_rho_band
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho_fit import RhoFit


def fit_chart(fit: RhoFit, estimator: RhoEstimator | str) -> Captioned:
    chart, _, note = paths_chart([rho_path(fit.sample, estimator)], None, None, None, None)
    numbers = {"rho": fit.rho.value, "lower": fit.rho.lower, "upper": fit.rho.upper}
    notes = fit.rho.note, "The band includes the bias, which the path does not show.", note
    return Captioned(
        replace(with_rho_band(chart, fit), numbers=numbers),
        "The estimate of ρ, across one estimator's path",
        " ".join(filter(None, notes)),
    )
