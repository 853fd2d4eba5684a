"""The formulas of the AMSE of the estimate of ρ, one click away."""

import streamlit as st

from tailpath.ui.widgets import folded, formula


@folded("Formulas for the two errors and π")
def amse_formulas() -> None:
    st.markdown(
        "The real mean squared error averages over the samples of n values that have an "
        "estimate. It is integrated over the law of the top k + 1 values, with no expansion."
    )
    formula(r"\mathrm{MSE}=E(\hat\rho-\rho)^2=(E\hat\rho-\rho)^2+\operatorname{Var}\hat\rho")
    st.markdown(
        "The paper's asymptotic mean squared error is its first term in ε, on a Burr tail with "
        "the same ρ. It needs a small ε, but at ρ = −1, ε is 1 at k = n/2 and 9 at k = 0.9n."
    )
    formula(
        r"\mathrm{AMSE}=\Big(\frac{AB_1}{2}+s\,\rho\,AB_2\Big)^2\varepsilon^2"
        r"+\frac{AV}{k\,\varepsilon^2},\qquad\varepsilon=\frac{(k/n)^{-\rho}}{1-(k/n)^{-\rho}}"
    )
    formula(r"\pi=(AB_1\,AB_2)^2\,AV")
    st.caption(
        "AB₁ and AB₂ are the two terms of the bias and AV is that of the variance; s is −1 for "
        "log-spacings and +1 for log-excesses. Deme, Gardes and Girard (2013)."
    )
