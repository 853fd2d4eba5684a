"""The path of ρ, and how δ changes it."""

import streamlit as st

from tailpath.topics.monte_carlo.controls import what_if
from tailpath.topics.monte_carlo.studies import what_if_studies
from tailpath.topics.paths.controls import axis_choice, k_rho_slider
from tailpath.topics.rho import controls, scenes
from tailpath.topics.rho.formulas import rho_formulas
from tailpath.ui.components import chart, sliders
from tailpath.ui.page import open_page
from tailpath.ui.widgets import bound

page = open_page(
    "Second order ρ",
    "What is ρ, how sure is that, and what does δ do to a path?",
    family="spacings",
    studies=what_if_studies,
)
view = page.view

with page.controls:
    controls.preset_menu(view)
    controls.estimator_controls(view)
    sliders("k", k_rho_slider(view))
    controls.compare_button(view)
    controls.pin_controls(view)
    with st.container(horizontal=True):
        st.toggle("Fan of δ", **bound("fan", view.settings.fan))
        controls.wide_switch(view)
    controls.function_choice(view)
    controls.free_controls(view)
    axis_choice(view)

with page.main:
    chart("paths", "Paths of ρ", scenes.paths, click=controls.set_k_rho, size="main")

with page.more:
    what_if(view)
    st.header("The estimate at every k and δ", anchor=False)
    chart(
        "map", "The estimate of ρ over k and δ", scenes.heat_map, click=controls.set_k_rho_and_delta
    )
    left, right = st.columns(2)
    with left:
        st.header("From Z to ρ", anchor=False)
        chart("phi", "φ, its range J and the current Z", scenes.phi)
    with right:
        st.header("Why the path has gaps", anchor=False)
        chart(
            "gaps",
            "Z against k, and the reason for each gap",
            scenes.gaps,
            click=controls.set_k_rho,
        )
    rho_formulas(view.rho_estimator, view.rho_functions)
