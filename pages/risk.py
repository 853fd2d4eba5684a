"""One answer with its interval, and every classical answer beside it."""

import streamlit as st

from tailpath.topics.laws.controls import rival_laws
from tailpath.topics.paths.controls import run_rules
from tailpath.topics.risk import clustering, controls, scenes, tables
from tailpath.topics.risk.formulas import risk_methods
from tailpath.ui.components import chart
from tailpath.ui.page import open_page
from tailpath.ui.tables import show_table

page = open_page("Risk", "What is my number, and how sure is it?", axis="log_k")
view = page.view

with page.controls:
    controls.risk_controls(view)

with page.main:
    controls.light_tail_notice(view)
    chart("levels", "Return levels", scenes.return_levels, click=controls.set_period, size="main")

with page.more:
    show_table("measures", tables.measures_table(view))
    controls.amount_boxes(view)
    st.header("γ, beside each method and classical rule", anchor=False)
    run_rules(view)
    chart("rules", "γ with its interval, by each rule for k", scenes.against_rules)
    show_table("rules", tables.rules_table(view))
    st.header("The fitted tail over all the data", anchor=False)
    chart("tail", "The fitted tail with its band", scenes.fitted_tail)
    show_table("periods", tables.periods_table(view))
    st.header("How each moves with k", anchor=False)
    chart("k", "The measures against k", scenes.against_k, click=controls.set_k, size="tall")
    for table in clustering.clustering_tables(view):
        show_table("clustering", table)
    show_table("tests", tables.tests_table(view))
    rival_laws(view)
    risk_methods()
