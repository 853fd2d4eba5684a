"""Page configuration and navigation."""

from copy import copy
from functools import cache

import streamlit as st
from starlette.middleware import Middleware

from tailpath.assets import ASSETS
from tailpath.server.lifetime import lifespan
from tailpath.server.routes import ERROR_HANDLERS, MIDDLEWARE, ROUTES
from tailpath.server.scheduling import replying
from tailpath.server.session import attended
from tailpath.server.uploads import RoomForUploads
from tailpath.ui.notices import report_failure

ICON, LOGO = ((ASSETS / name).read_text(encoding="utf-8") for name in ("icon.svg", "logo.svg"))


def page(name: str, title: str, icon: str) -> st.Page:
    return copy(_checked_page(name, title, icon))  # a run marks the page that it has called


@cache
def _checked_page(name: str, title: str, icon: str) -> st.Page:
    return st.Page(
        f"pages/{name}.py",
        title=title,
        icon=f":material/{icon}:",
        url_path=name.replace("_", "-"),
        default=name == "explorer",
    )


@replying()
@attended()
def main() -> None:
    st.set_page_config(page_icon=ICON, layout="wide", initial_sidebar_state=224)
    st.logo(LOGO, size="large", icon_image=ICON)
    pages = {
        "": [page("explorer", "Explorer", "explore")],
        "Choose a sample": [
            page("data", "Data", "upload_file"),
            page("simulate", "Simulate", "casino"),
        ],
        "Estimate": [
            page("risk", "Risk", "shield"),
            page("gamma", "Tail index γ", "show_chart"),
            page("scale", "Scale C", "straighten"),
            page("rho", "Second order ρ", "tune"),
            page("pot", "Peaks over threshold", "landscape"),
            page("compare", "Compare tails", "compare_arrows"),
        ],
        "Compare methods": [
            page("amse", "AMSE and δ", "function"),
            page("efficiency", "Efficiency", "map"),
            page("monte_carlo", "Monte Carlo", "science"),
            page("league", "League of ρ", "leaderboard"),
            page("papers", "The papers", "menu_book"),
        ],
        "Learn": [page("learn", "Lessons", "school")],
    }
    st.navigation(pages, expanded=True).run()


# Given a function, Streamlit does not serve `pages/` by itself, which would break cold links.
app = st.App(
    main,
    routes=ROUTES,
    middleware=[*MIDDLEWARE, Middleware(RoomForUploads)],
    exception_handlers=ERROR_HANDLERS,
    lifespan=lifespan,
    on_script_error=report_failure,
)
