"""Estimators on many simulated samples."""

import streamlit as st

from tailpath.topics.monte_carlo import scenes, studies
from tailpath.topics.monte_carlo.controls import (
    monte_carlo_controls,
    progress_bar,
    refusal,
    share_slider,
)
from tailpath.topics.monte_carlo.coverage import coverage
from tailpath.ui.components import chart
from tailpath.ui.page import open_page
from tailpath.ui.tables import show_table

page = open_page(
    "Monte Carlo",
    "And in practice? Every estimator on the same simulated samples.",
    family="spacings",
    estimators=("hill", "ppwm", "gppwm"),
    simulates=True,
    studies=studies.monte_carlo_studies,
)
view = page.view

with page.controls:
    monte_carlo_controls(view)

with page.main:
    if not studies.monte_carlo_studies(view):
        refusal(view)
        st.stop()
    progress_bar()
    if studies.with_coverage(view):
        chart("coverage", "Coverage of the bands against k", coverage, size="study")

with page.more if studies.with_coverage(view) else page.main:
    chart("study", "Centre, error and share undefined against k", scenes.against_k, size="study")

with page.more:
    if view.settings.target == "rho":
        left, right = st.columns(2, vertical_alignment="center")
        left.header("Error against δ", anchor=False)
        with right:
            share_slider(view)
        chart("delta", "Simulated and real error against δ", scenes.against_delta)
    show_table("optimum", scenes.optimum_table(view))
    st.header("Monte Carlo error", anchor=False)
    chart("noise", "Monte Carlo error against k", scenes.noise)
