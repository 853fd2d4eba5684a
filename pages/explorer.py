"""γ, C and ρ on one axis, under the four sliders."""

import streamlit as st

from evtcore.estimators import CorrectedHill, Hill
from tailpath.topics.paths.controls import (
    axis_choice,
    dependence_choice,
    k_rho_slider,
    k_slider,
    set_k,
    set_threshold,
)
from tailpath.topics.paths.explorer import OPENING, explorer, power_law
from tailpath.topics.paths.formulas import gamma_formulas, meanings
from tailpath.topics.rho.controls import compare_button, estimator_controls, free_controls
from tailpath.topics.rho.formulas import rho_formulas
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page(
    "Explorer",
    "Three numbers describe a heavy tail. Drag a slider to see their estimates move.",
    opening=OPENING,
)
view = page.view

with page.controls:
    estimator_controls(view, k_slider(view), k_rho_slider(view))
    compare_button(view, in_spacings=True)
    axis_choice(view)
    dependence_choice(view)
    free_controls(view)

with page.main:
    paths, data = st.columns([8, 5])
    with paths:
        chart("paths", "Paths of γ, C and ρ", explorer, click=set_k, size="main")
    with data:
        meanings()
        chart("data", "The data and their power law", power_law, click=set_threshold)

with page.more:
    gamma_formulas([Hill(), CorrectedHill()])
    rho_formulas(view.rho_estimator)
