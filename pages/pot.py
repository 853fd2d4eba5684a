"""The generalized Pareto law above a threshold: its fit, and its error in theory."""

import streamlit as st

from evtcore.pot.fit import WEIGHTS
from tailpath.scenes.scene import Slider
from tailpath.state.domains import AT_GAMMA, AT_P, AT_RHO
from tailpath.topics.paths.controls import axis_choice, k_slider, level_choice, set_k
from tailpath.topics.pot import scenes
from tailpath.topics.pot.formulas import pot_formulas
from tailpath.topics.sample.parent_controls import parent_menu, parent_sliders
from tailpath.ui.components import chart, sliders
from tailpath.ui.page import open_page
from tailpath.ui.widgets import bound, segments

page = open_page(
    "Peaks over threshold",
    "Does a generalized Pareto law fit the values above a threshold?",
    axis="threshold",
    simulates=True,
)
view = page.view

with page.controls:
    sliders("k", k_slider(view))
    segments("Weights", WEIGHTS, **bound("weights", view.settings.weights))
    axis_choice(view)
    level_choice(view)

with page.main:
    chart("fit", "The fit against the threshold", scenes.fit_path, click=set_k, size="main")

with page.more:
    left, right = st.columns(2)
    with left:
        st.header("Confidence region", anchor=False)
        chart("ellipse", "The joint confidence region of γ and σ", scenes.ellipse)
    with right:
        st.header("QQ plot of the excesses", anchor=False)
        chart("qq", "Observed against fitted excesses", scenes.qq)
    with st.container(key="theory", border=True):
        st.header("In theory: how far the law itself errs", anchor=False)
        st.caption("Nothing in this box uses your sample, or the fit above.")
        sliders("point", *(Slider(p, view.point(p)) for p in (AT_GAMMA, AT_RHO)))
        chart("bias", "The functional bias", scenes.functional)
        st.subheader("Exact errors on a known parent", anchor=False)
        left, right = st.columns(2)
        with left:
            parent_menu(view)
            if view.source.kind == "simulated":
                st.caption("The simulated sample comes from this parent too, and changes with it.")
        with right:
            sliders("parent", Slider(AT_P, view.point(AT_P), step=0.001), *parent_sliders(view))
        chart("exact", "Ultimate, penultimate and fitted errors", scenes.exact)
    pot_formulas()
