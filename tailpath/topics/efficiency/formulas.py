"""The formulas of efficiency, one click away."""

import streamlit as st

from tailpath.ui.widgets import folded, formula


@folded("Formulas for the AMSE and AREFF")
def efficiency_formulas() -> None:
    st.markdown("With Z standard normal, each estimator has its own σ and b.")
    formula(
        r"\hat\gamma\approx\gamma+\frac{\sigma Z}{\sqrt k}+b\,\gamma\beta\,(n/k)^{\rho},\qquad"
        r"\mathrm{AMSE}=\frac{\sigma^2}{k}+b^2\gamma^2\beta^2(n/k)^{2\rho}"
    )
    formula(
        r"\mathrm{AREFF}_{1|2}=\Big[\Big(\frac{\sigma_2}{\sigma_1}\Big)^{-2\rho}"
        r"\Big|\frac{b_2}{b_1}\Big|\Big]^{1/(1-2\rho)}"
    )
    st.caption("AREFF depends on neither n nor β. Caeiro and Gomes, section 3.2.")
