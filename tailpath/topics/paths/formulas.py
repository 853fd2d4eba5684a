"""The formulas of γ and C, one click away."""

from collections.abc import Iterable

import streamlit as st

from evtcore.estimators.base import GammaEstimator
from tailpath.ui.notices import plain
from tailpath.ui.widgets import formula

_NOTATION = "The k largest of n values are used, and the threshold is the next one, $X_{n-k:n}$."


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


def gamma_formulas(estimators: Iterable[GammaEstimator]) -> None:
    with st.expander("Formulas for γ and C"):
        st.markdown(rf"A heavy tail has $P(X>x)\approx(x/C)^{{-1/\gamma}}$. {_NOTATION}")
        for estimator in estimators:
            st.markdown(f"**{plain(estimator.label)}.** {estimator.summary}")
            formula(estimator.formula)
            formula(estimator.scale_formula)
            st.caption(f"{estimator.validity} {estimator.reference}.")
