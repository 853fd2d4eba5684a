"""The formulas of γ and C, one click away."""

from collections.abc import Sequence

import streamlit as st

from evtcore.estimators import PORT
from evtcore.estimators.base import GammaEstimator
from tailpath.ui.notices import plain
from tailpath.ui.widgets import folded, formula

_NOTATION = "The k largest of n values are used, and the threshold is the next one, $X_{n-k:n}$."
_PORT = (
    r"**PORT.** Below, $X$ is measured from the origin $X_{\lfloor nq\rfloor+1:n}$, "
    "so adding a constant to the data changes neither γ nor C. That costs a bias if their zero "
    "was right already."
)


def meanings() -> None:
    """What the three parameters are, in the terms of the picture of the data."""
    st.html(
        """<dl class="tp-meanings">
        <dt>γ</dt><dd><b>How heavy.</b> The flatter the line, the larger γ, and the wilder the
        extremes.</dd>
        <dt>C</dt><dd><b>How large.</b> The value at which the line starts.</dd>
        <dt>ρ</dt><dd><b>How soon.</b> The further below 0, the sooner the gap to the line
        closes.</dd>
        </dl>"""
    )


@folded("Formulas for γ and C")
def gamma_formulas(estimators: Sequence[GammaEstimator]) -> None:
    st.markdown(rf"A heavy tail has $P(X>x)\approx(x/C)^{{-1/\gamma}}$. {_NOTATION}")
    if isinstance(estimators[0], PORT):
        st.markdown(_PORT)
        st.caption(f"{PORT.reference}.")
    for estimator in (each.plain for each in estimators):
        st.markdown(f"**{plain(estimator.label)}.** {plain(estimator.summary)}")
        for latex in filter(None, (estimator.formula, estimator.scale_formula)):
            formula(latex)
        source = estimator.reference and f"{estimator.reference}."
        st.caption(plain(f"{estimator.validity} {source}"))
