"""The controls of the page of the papers, and its errata."""

from functools import cache, partial

import streamlit as st

from tailpath.assets import APP_FOLDER
from tailpath.state.domains import SEED
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.papers.catalogue import EXHIBITS, PAPERS, paper_of
from tailpath.topics.sample.parent_controls import set_only
from tailpath.ui.widgets import bound, link, menu, segments, whole_number


def _open_paper(settings: Settings, paper: str) -> Settings:
    return settings.but(figure=f"{paper}_1", full=None)


def _open_figure(settings: Settings, name: str) -> Settings:
    """The paper's own setting can take minutes, so each figure must be asked for it."""
    return settings.but(figure=name, full=None)


def paper_controls(view: View) -> None:
    name = view.settings.figure
    paper, exhibit = paper_of(name), EXHIBITS[name]
    menu("Paper", PAPERS, radio=True, **bound("paper", paper, _open_paper))
    titles = {key: other.title for key, other in EXHIBITS.items() if paper_of(key) == paper}
    menu("Figure or table", titles, **bound("figure", name, _open_figure))
    if exhibit.settings:
        segments(
            "Setting",
            {False: "Quick", True: "The paper's own"},
            **bound("full", view.settings.full),
        )
        st.caption(f"{exhibit.settings[view.settings.full]}.")
        whole_number(SEED, view.seed, 1, partial(set_only, "seed"))
    st.markdown("**Open this set-up**")
    for label, page, query in exhibit.links(view):
        link(view, label, page, query)


@cache
def _errata() -> dict[str, str]:
    text = (APP_FOLDER / "docs" / "errata.md").read_text(encoding="utf-8")
    return dict(section.split("\n", 1) for section in text.split("\n## ")[1:])


def errata(view: View) -> None:
    authors = PAPERS[paper_of(view.settings.figure)]
    with st.expander(f"Errata of {authors}"):
        st.markdown(_errata()[authors])
