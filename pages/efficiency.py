"""Hill, PPWM and GPPWM in the limit."""

import streamlit as st

from tailpath.state.domains import PAIRS
from tailpath.topics.efficiency import scenes
from tailpath.topics.efficiency.controls import STUDY, efficiency_controls, open_point
from tailpath.topics.efficiency.formulas import efficiency_formulas
from tailpath.ui.components import chart
from tailpath.ui.page import open_page
from tailpath.ui.tables import show_table
from tailpath.ui.widgets import bound, segments

page = open_page("Efficiency", "Hill, PPWM or GPPWM? In theory it depends on γ and ρ.")
view = page.view

with page.controls:
    efficiency_controls(view)

with page.main:
    left, right = st.columns(2)
    with left:
        chart(
            "best",
            "The best estimator over γ and ρ",
            scenes.best_map,
            click=open_point,
            then=STUDY,
            size="main",
        )
    with right:
        chart("amse", "AMSE against k", scenes.amse, size="main")

with page.more:
    show_table("constants", scenes.constants_table(view))
    st.header("Relative efficiency", anchor=False)
    segments("Pair", PAIRS, hidden=True, **bound("pair", view.settings.pair))
    chart(
        "areff", "Contours of relative efficiency", scenes.areff_map, click=open_point, then=STUDY
    )
    left, right = st.columns(2)
    with left:
        st.header("Variance", anchor=False)
        chart("variance", "Variance against γ", scenes.variances)
    with right:
        st.header("Bias", anchor=False)
        chart("bias", "Bias against ρ", scenes.biases)
    show_table("whole-sample", scenes.whole_sample_table(view))
    efficiency_formulas()
