"""The controls that choose a parent and draw from it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from evtcore.estimators.registry import ESTIMATORS
from evtcore.parents import PARENTS
from evtcore.rho.functions import RHO_FUNCTIONS
from tailpath.scenes.scene import Slider
from tailpath.state.domains import SEED, N
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.ui.components import sliders
from tailpath.ui.widgets import action, bound, menu, whole_number

Setter = Callable[[str, Settings, Any], Settings]


def _simulate(settings: Settings, **changes: Any) -> Settings:
    """Any change here makes the simulation the current sample."""
    return settings.leaving_sample().but(**changes)


def _set(name: str, settings: Settings, value: object) -> Settings:
    return _simulate(settings, **{name: value})


def set_only(name: str, settings: Settings, value: object) -> Settings:
    """For a page that studies a parent, and leaves a real sample current."""
    return settings.but(**{name: value})


def parent_menu(view: View, change: Setter = set_only) -> None:
    titles = {name: parent.title for name, parent in PARENTS.items()}
    binding = bound("parent", view.parent.name, partial(change, "parent"))
    menu("Parent distribution", titles, **binding)


def parent_sliders(view: View, change: Setter = set_only) -> list[Slider]:
    parent = view.parent
    return [
        Slider(p, getattr(parent, p.name), edit=partial(change, p.name)) for p in parent.parameters
    ]


def simulation_controls(view: View) -> None:
    parent_menu(view, _set)
    st.caption(view.parent.summary)
    sliders("parent", *parent_sliders(view, _set))
    whole_number(N, view.n, 1_000, partial(_set, "n"))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        whole_number(SEED, view.seed, 1, partial(_set, "seed"))
        action(
            "Draw again",
            lambda s: _simulate(s, seed=(s.seed + 1) % int(SEED.high)),
            type="primary",
        )
    sheaves = {name: f"γ by {estimator.title}" for name, estimator in ESTIMATORS.items()}
    sheaves["rho"] = "ρ by the four sliders"
    sheaves |= {name: f"ρ by {function.title}" for name, function in RHO_FUNCTIONS.items()}
    menu("Paths to repeat", sheaves, **bound("sheaf", view.settings.sheaf))


def preview_notice(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if view.source.kind != "simulated":
            st.info("This is a preview of a simulation. Other pages show the sample named above.")
            action("Use this sample", _simulate, width="content")
