"""The real and the asymptotic error of the estimate of ρ, against δ and k."""

import streamlit as st

from tailpath.topics.monte_carlo.controls import what_if
from tailpath.topics.monte_carlo.studies import what_if_studies
from tailpath.topics.rho import controls as rho
from tailpath.topics.theory import controls as theory
from tailpath.topics.theory import scenes
from tailpath.topics.theory.formulas import amse_formulas
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page(
    "AMSE and δ",
    "Which δ estimates ρ with the least mean squared error? Theory only, apart from the sample.",
    family="spacings",
    studies=what_if_studies,
)
view = page.view

with page.controls:
    rho.estimator_controls(view, *theory.point_sliders(view))
    theory.parent_menu(view)
    theory.bridges(view)
    theory.size_box(view)
    rho.wide_switch(view)
    rho.pin_controls(view)
    rho.preset_menu(view)
    rho.free_controls(view)

with page.main:
    chart("delta", "Error against δ", scenes.against_delta, click=theory.set_delta, size="main")

with page.more:
    st.header("Error against k", anchor=False)
    chart("k", "Error against k", scenes.against_k, click=theory.set_k, size="main")
    what_if(view)
    st.header("The paper's rule of thumb, π", anchor=False)
    chart("pi", "The criterion π against δ", scenes.criterion, click=theory.set_delta)
    amse_formulas()
