"""The scenes of the discrete fit and of the test against a lognormal."""

import math
from functools import partial

from evtcore import InputError, discrete_fit, lognormal_test
from evtcore.discrete import DiscreteFit
from evtcore.plotting import laws
from evtcore.plotting.theme import BLUE
from evtcore.tied_runs import are_counts
from tailpath.scenes.code import SAMPLE, Lines, call, sample_lines
from tailpath.scenes.scene import Readout, Scene, SceneMaker
from tailpath.scenes.words import number, p_value, sentences
from tailpath.state.view import View


def count_fit(view: View) -> DiscreteFit | None:
    """The discrete fit, if the values are whole numbers with heavy ties and enough for one."""

    def fit() -> DiscreteFit | None:
        try:
            return discrete_fit(view.sample, level=view.level) if are_counts(view.sample) else None
        except InputError:
            return None

    return view.reuse(("count fit", view.sample), fit)


def count_readout(fit: DiscreteFit) -> Readout:
    ends = f"{number(fit.gamma.lower, 3)} to {number(fit.gamma.upper, 3)}"
    detail = f"{ends}\n1 + 1/γ = {number(fit.exponent)}"
    return Readout("γ, discrete fit", number(fit.gamma.value), detail, BLUE)


def count_note(view: View) -> str:
    if not (fit := count_fit(view)):
        return ""
    return (
        "These values are whole numbers with many ties, which put teeth in every path. A power law "
        f"for counts gives γ = {number(fit.gamma.value, 3)} from {fit.minimum:,} on."
    )


def _count_code(view: View, kind: str) -> Lines:
    yield from sample_lines(view)
    yield f"fit = evt.discrete_fit(sample, level={view.level})"
    yield "print(fit.gamma.value, fit.minimum, fit.count, fit.p_value)"
    yield f"figure = fit.plot({kind!r})"


def discrete_path(view: View) -> Scene:
    fit = count_fit(view)
    assert fit is not None
    return Scene(
        laws.discrete_path_chart(fit),
        f"{laws.DISCRETE_PATH} The band is {100 * fit.level:g}%, for independent values.",
        [count_readout(fit), Readout("Minimum", f"{fit.minimum:,}", f"{fit.count:,} values")],
        code=partial(_count_code, view, "path"),
    )


def discrete_tail(view: View) -> Scene:
    fit = count_fit(view)
    assert fit is not None
    return Scene(
        laws.discrete_tail_chart(fit),
        laws.DISCRETE_TAIL,
        [Readout("p-value of the fit", p_value(fit.p_value), "by Pearson's test")],
        fit.note,
        code=partial(_count_code, view, "tail"),
    )


def _lognormal_code(view: View, kind: str, **options: object) -> Lines:
    yield from sample_lines(view)
    yield call("test = evt.lognormal_test", SAMPLE, view.k, dependent=view.dependent or None)
    yield "print(test.p_value, np.sort(sample.values)[-test.k - 1])  # and the threshold"
    yield call("figure = test.plot", kind, **options)


def lognormal_path(view: View) -> Scene:
    test = lognormal_test(view.sample, view.k, dependent=view.dependent)
    return Scene(
        laws.p_value_chart(view.k_axis("lognormal"), view.k, view.dependent),
        sentences(laws.P_VALUES, "The test allows for dependence." * view.dependent),
        [Readout("p-value of a power law", p_value(test.p_value), f"at k = {view.k:,}")],
        test.note * math.isnan(test.p_value),
        code=partial(_lognormal_code, view, "path", axis=view.axis_kind),
    )


def lognormal_qq(view: View) -> Scene:
    return Scene(
        laws.lognormal_qq_chart(view.sample, view.k),
        laws.LOGNORMAL_QQ,
        [Readout("Threshold", number(view.sample.descending[view.k]), "both laws start here")],
        code=partial(_lognormal_code, view, "qq"),
    )


def law_charts(view: View) -> dict[str, tuple[str, SceneMaker]]:
    """By key, the title and the scene of the charts that ask whether this is a power law."""
    if count_fit(view):
        return {
            "discrete": ("A power law for counts", discrete_path),
            "counts": ("The counts with their law", discrete_tail),
        }
    if view.sample.n_positive < 3 or view.sample.descending[0] == view.sample.descending[-1]:
        return {}
    return {
        "lognormal": ("Power law or lognormal?", lognormal_path),
        "lognormal-qq": ("Lognormal QQ plot", lognormal_qq),
    }
