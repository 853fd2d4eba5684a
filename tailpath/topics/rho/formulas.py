"""The formulas of the estimate of ρ, one click away."""

from collections.abc import Sequence

import streamlit as st

from evtcore import RhoEstimator
from evtcore.estimators import Excesses, Spacings
from evtcore.own import OwnFunction
from tailpath.ui.notices import plain
from tailpath.ui.widgets import folded, formula


@folded("Formulas for ρ")
def rho_formulas(estimator: RhoEstimator, others: Sequence[OwnFunction] = ()) -> None:
    statistic = Excesses if estimator.alpha else Spacings
    st.markdown(
        "ρ says how fast the bias of Hill's estimator fades as k/n falls: the nearer to 0, the "
        "slower. Eight estimates $m_i$ of γ, each with its own "
        f"{'τ and α' if estimator.alpha else 'τ'}, differ by their biases."
    )
    formula(statistic.formula.replace(r"\hat\gamma", "m"))
    st.markdown("In a ratio of their differences, γ and the size of the bias cancel.")
    formula(estimator.formula)
    st.markdown(
        "φ(ρ) is the limit of Z, and J is its range. θ scales the four ζ, which satisfy "
        r"$\zeta_1-\zeta_2=\delta(\zeta_3-\zeta_4)$; ζ = 0 stands for logarithms."
    )
    lists = {"τ": estimator.tau, "α": estimator.alpha, "ζ": estimator.zeta}
    now = (
        f"{s} = ({', '.join(f'{v:g}' for v in values)})" for s, values in lists.items() if values
    )
    st.caption(f"Now {'; '.join(now)}. Holds for {estimator.validity} {estimator.reference}.")
    for other in others:
        st.markdown(f"**{plain(other.label)}.** {plain(other.summary)}")
        if other.declared.formula:
            formula(other.declared.formula)
        st.caption(plain(other.declared.reference))
