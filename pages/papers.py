"""The figures and tables of the three papers, recomputed."""

import streamlit as st

from tailpath.topics.monte_carlo.controls import progress_bar
from tailpath.topics.papers.catalogue import EXHIBITS, exhibit_studies
from tailpath.topics.papers.controls import errata, paper_controls
from tailpath.ui.components import chart
from tailpath.ui.page import open_page
from tailpath.ui.tables import show_table

page = open_page(
    "The papers",
    "Every figure and table, computed now, beside what was printed.",
    simulates=True,
    studies=exhibit_studies,
)
view = page.view
exhibit = EXHIBITS[view.settings.figure]

with page.controls:
    paper_controls(view)

with page.main:
    progress_bar()
    scenes = exhibit.scenes()
    for place, (column, scene) in enumerate(zip(st.columns(len(scenes)), scenes, strict=True), 1):
        with column:
            chart(f"figure{place}", exhibit.title, scene, size="study")

with page.more:
    for place, table in enumerate(exhibit.tables(view), 1):
        show_table(f"table-{place}", table)
    errata(view)
