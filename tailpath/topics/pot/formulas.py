"""The formulas of peaks over threshold, one click away."""

import streamlit as st

from tailpath.ui.widgets import folded, formula


@folded("Formulas for the fit and its bias")
def pot_formulas() -> None:
    st.markdown(
        "μ₀ is the mean of the N excesses. In μ₁ the i-th smallest weighs 1 − (i − 0.35)/N "
        "(Hosking), (N − i)/(N − 1) (unbiased) or 1 − (i − 0.5)/N (plug-in)."
    )
    formula(
        r"\hat\gamma=2-\frac{\mu_0}{\mu_0-2\mu_1},\qquad"
        r"\hat\sigma=\frac{2\mu_0\mu_1}{\mu_0-2\mu_1}"
    )
    st.markdown(
        "Above a finite threshold the shape of the excesses misses γ by a. The generalized "
        "Pareto survival of the excess σx then errs by a·D(x), or by a·B(x) once it is fitted."
    )
    formula(
        r"D(x)=g\int_0^s e^{\gamma v}\frac{e^{\rho v}-1}{\rho}\,dv,\qquad "
        r"B(x)=D(x)-g\Big(B_1\int_0^s v\,e^{\gamma v}dv+B_2\,x\Big)"
    )
    formula(
        r"s=\frac{\ln(1+\gamma x)}{\gamma},\quad g=e^{-(1+\gamma)s},\quad "
        r"(B_1,B_2)=\frac{\big((1-\gamma)(2-\gamma),\,-\rho\big)}{(1-\gamma-\rho)(2-\gamma-\rho)}"
    )
    st.caption(
        "The biases of the estimates of γ and σ are a·B₁ and σ·a·B₂. The theorem needs "
        "−1 < γ < ½. Diebolt, Guillou and Worms (2003)."
    )
