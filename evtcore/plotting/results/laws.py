"""`DiscreteFit.plot` and `LognormalTest.plot`."""

import numpy as np

from evtcore.discrete import DiscreteFit
from evtcore.lognormal import LognormalTest
from evtcore.plotting import laws
from evtcore.plotting.k_axis import AXES, KAxis
from evtcore.plotting.results.figure import Captioned, Kinds, one_of
from evtcore.plotting.results.samples import marked_k, with_tail


def _discrete_path(fit: DiscreteFit) -> Captioned:
    note = f"{laws.DISCRETE_PATH} The band is {100 * fit.level:g}%, for noise only. {fit.note}"
    return Captioned(laws.discrete_path_chart(fit), "γ of the discrete power law", note)


def _discrete_tail(fit: DiscreteFit) -> Captioned:
    title = f"Discrete power law, fitted to {fit.count:,} values"
    return Captioned(laws.discrete_tail_chart(fit), title, fit.note or laws.DISCRETE_TAIL)


def _marked(test: LognormalTest, k: object) -> int:
    return marked_k(with_tail(test._sample), test.k if k is None and not np.ndim(test.k) else k)


def _p_values(test: LognormalTest, *, k: object = None, axis: object = "log_k") -> Captioned:
    at, sample = _marked(test, k), test._sample
    across = KAxis(sample, one_of("axis", axis, AXES), sample.n_positive - 1, marked=at)
    note = laws.P_VALUES + " The test allows for dependence." * test.dependent
    return Captioned(
        laws.p_value_chart(across, at, test.dependent), "Power law or lognormal?", note
    )


def _qq(test: LognormalTest, *, k: object = None) -> Captioned:
    chart = laws.lognormal_qq_chart(test._sample, _marked(test, k))
    return Captioned(chart, "Lognormal quantile plot", laws.LOGNORMAL_QQ)


DISCRETE: Kinds = {"path": _discrete_path, "tail": _discrete_tail}
LOGNORMAL: Kinds = {"path": _p_values, "qq": _qq}
