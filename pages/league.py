"""Estimators of ρ against a field of parents."""

from functools import partial

import streamlit as st

from tailpath.topics.league import controls, scenes
from tailpath.topics.league.studies import League, league_studies
from tailpath.topics.monte_carlo.controls import progress_bar
from tailpath.topics.rho.controls import function_choice
from tailpath.ui.components import chart
from tailpath.ui.page import open_page
from tailpath.ui.tables import show_table

found = controls.ended_search()
page = open_page(
    "League",
    "Which estimator of ρ is best, and for what? Its log error on each parent; less is better.",
    family="spacings",
    simulates=True,
    studies=partial(league_studies, found),
)
league = League(page.view, found)
ranked_map = partial(
    chart, click=partial(scenes.open_cell, found), then="pages/rho.py", size="study"
)

with page.controls:
    controls.field_controls(league)
    function_choice(page.view)
    controls.search_controls(league)
    controls.seed_box(league)

with page.main:
    if not controls.refusals(league):
        st.stop()
    progress_bar()
    title = "Log error of each estimator on each parent"
    ranked_map("league", title, partial(scenes.log_errors, found))

with page.more:
    if found:
        show_table("search", scenes.search_table(league))
    st.header("The score against k/n₊", anchor=False)
    chart(
        "shares", "Mean log error against k/n₊", partial(scenes.against_share, found), size="study"
    )
    st.header("How often there is no estimate", anchor=False)
    title = "Share undefined of each estimator on each parent"
    ranked_map("league-undefined", title, partial(scenes.undefined, found))
    show_table("league", scenes.league_table(league))
