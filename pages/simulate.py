"""A parent whose tail is known."""

import streamlit as st

from tailpath.topics.sample.formulas import parent_formula
from tailpath.topics.sample.intervals import intervals
from tailpath.topics.sample.parent_controls import preview_notice, simulation_controls
from tailpath.topics.sample.scenes import sheaf, survival
from tailpath.ui.components import chart
from tailpath.ui.page import open_page

page = open_page("Simulate", "What does a known tail look like?")

with page.controls:
    simulation_controls(page.view)

with page.main:
    preview_notice(page.view)
    left, right = st.columns(2)
    with left:
        chart("survival", "The sample against the true tail", survival, size="main")
    with right:
        if page.view.settings.intervals:
            chart("intervals", "Intervals of repeated samples", intervals, size="main")
        else:
            chart("sheaf", "Paths of repeated samples", sheaf, size="main")

with page.more:
    parent_formula(page.view.parent)
