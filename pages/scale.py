"""Estimators of C, and the tail that each one fits."""

import streamlit as st

from tailpath.topics.paths.controls import first_order_controls, set_k, set_threshold
from tailpath.topics.paths.formulas import gamma_formulas
from tailpath.topics.paths.scenes import fitted_tail, scale_paths
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page(
    "Scale C", "Where does the tail sit? γ is its slope, and C its place.", axis="log_k"
)

with page.controls:
    first_order_controls(page.view)

with page.main:
    chart("paths", "Paths of C", scale_paths, click=set_k, size="main")

with page.more:
    st.header("The fitted tail over all the data", anchor=False)
    chart("tail", "The fitted tail over all the data", fitted_tail, click=set_threshold)
    gamma_formulas(page.view.estimators)
