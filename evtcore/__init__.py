"""Estimates of the tail index γ, the scale C and the second-order parameter ρ, as paths over k.

The model is P(X > x) ≈ (x/C)^(−1/γ) for large x, and k is the number of top values in use. Start
with `read_sample` or `Sample` for the data, `gamma_path` to see how the estimate of γ depends on k,
and `fit_tail` for quantiles and return levels with their intervals.

The names in `__all__`, and in the `__all__` of `estimators`, `parents` and `remedies`, are public,
as `docs/library.md` describes them. Everything else may change without notice.
"""

from evtcore import estimators, parents, remedies
from evtcore.checks.run import check
from evtcore.clusters import extremal_index
from evtcore.comparison import compare_tails
from evtcore.discrete import discrete_fit
from evtcore.efficiency import areff, gamma_asymptotics
from evtcore.errors import AmbiguousInput, InputError
from evtcore.estimate import Estimate
from evtcore.finite_sample.error import rho_error
from evtcore.io import read_sample
from evtcore.lognormal import lognormal_test
from evtcore.own import estimator
from evtcore.paths import EstimatorPath, gamma_path, plot, rho_path, scale_path
from evtcore.pot.bias import functional_bias
from evtcore.pot.fit import pot_fit
from evtcore.rho.asymptotics import rho_amse, rho_asymptotics
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.functions import drees_kaufmann
from evtcore.rho_fit import fit_rho
from evtcore.risk.fit import fit_tail
from evtcore.risk.tail import TailFit
from evtcore.rules.choose import choose_k
from evtcore.sample import Sample
from evtcore.simulation.run import monte_carlo
from evtcore.simulation.search import search_rho
from evtcore.simulation.table import monte_carlo_table
from evtcore.tail_tests import tail_tests
from evtcore.trend import tail_trend
from evtcore.whole_sample import whole_sample_pwm

__version__ = "0.1.0"

__all__ = [
    "AmbiguousInput",
    "Estimate",
    "EstimatorPath",
    "InputError",
    "RhoEstimator",
    "Sample",
    "TailFit",
    "areff",
    "check",
    "choose_k",
    "compare_tails",
    "discrete_fit",
    "drees_kaufmann",
    "estimator",
    "estimators",
    "extremal_index",
    "fit_rho",
    "fit_tail",
    "functional_bias",
    "gamma_asymptotics",
    "gamma_path",
    "lognormal_test",
    "monte_carlo",
    "monte_carlo_table",
    "parents",
    "plot",
    "pot_fit",
    "read_sample",
    "remedies",
    "rho_amse",
    "rho_asymptotics",
    "rho_error",
    "rho_path",
    "scale_path",
    "search_rho",
    "tail_tests",
    "tail_trend",
    "whole_sample_pwm",
]


def __dir__() -> list[str]:
    return __all__
