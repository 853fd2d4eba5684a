"""The user's own data, and the examples."""

import streamlit as st

from tailpath.state.samples import why_no_paths
from tailpath.topics.paths.controls import k_slider, set_rank, set_threshold
from tailpath.topics.sample.file_controls import import_status, source_controls
from tailpath.topics.sample.receipt import left_out, receipt
from tailpath.topics.sample.scenes import mean_excess, pareto_qq
from tailpath.ui.components import chart, sliders
from tailpath.ui.findings import findings
from tailpath.ui.page import open_page

page = open_page("Data", "Was my file read properly?")
view = page.view

with page.controls:
    with st.container(key="source"):
        source_controls(view)
    sliders("k", k_slider(view))
    for name, label in (("risk", "Get a return level and a report"), ("gamma", "Estimate γ")):
        st.page_link(f"pages/{name}.py", label=label, icon=":material/arrow_forward:")

with page.main:
    with st.container(key="import-status"):
        import_status(view)
    with st.container():
        receipt(view)
        findings(view, "data")
        left_out(view)
    if why_no_paths(view.source):
        st.stop()
    left, right = st.columns(2)
    with left:
        st.header("Pareto QQ plot", anchor=False)
        chart("qq", "Pareto QQ plot", pareto_qq, click=set_rank)
    with right:
        st.header("Mean excess", anchor=False)
        chart("excess", "Mean excess against the threshold", mean_excess, click=set_threshold)
