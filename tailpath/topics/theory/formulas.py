"""The formulas of the AMSE of the estimate of ρ, one click away."""

import streamlit as st

from tailpath.ui.widgets import formula


def amse_formulas() -> None:
    with st.expander("Formulas for the AMSE and π"):
        st.markdown(
            "The asymptotic mean squared error is the squared bias plus the variance, in the "
            "limit. On a Burr parent it does not depend on γ."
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
