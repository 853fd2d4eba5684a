"""The point of theory on the page of the AMSE, and the two bridges to the sample."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from evtcore import InputError, rho_path
from evtcore.parameters import signed
from evtcore.parents import PARENTS
from evtcore.reasons import Reason
from evtcore.simulation.theory import positive_size
from tailpath.scenes.scene import Slider
from tailpath.state.domains import AT_BETA, AT_N, NEGATIVE_RHO
from tailpath.state.settings import Settings
from tailpath.state.theory_parent import WITH_RHO
from tailpath.state.view import View
from tailpath.topics.paths.controls import slider_for_k
from tailpath.topics.rho.controls import with_delta
from tailpath.topics.theory.scenes import best_delta_now
from tailpath.ui.widgets import action, bound, menu, whole_number


def point_sliders(view: View) -> list[Slider]:
    parent = view.at_parent
    fixed = "" if parent.name in WITH_RHO else f"{parent.title} has this one ρ"
    # A two-sided parent has no estimate past its positive values.
    size = max(positive_size(parent, view.at_n), view.at_k + 1)
    return [
        Slider(NEGATIVE_RHO, parent.rho if fixed else view.at_rho, disabled=fixed),
        *([Slider(AT_BETA, view.settings.at_beta)] if view.settings.at_parent == "hall" else []),
        slider_for_k("at_k", "k", "top values, in theory", view.at_k, size),
    ]


def _with_parent(view: View, settings: Settings, name: str) -> Settings:
    """Another parent, with k at the same share of its positive values."""
    moved = replace(view, settings=settings.but(at_parent=name))
    ratio = moved.at_parent.sf(0) / view.at_parent.sf(0)
    at_k = min(max(round(view.at_k * ratio), 1), view.at_n - 1) if settings.at_k else None
    return moved.settings.but(at_k=at_k)


def parent_menu(view: View) -> None:
    titles = {name: parent.title for name, parent in PARENTS.items()}
    binding = bound("at_parent", view.settings.at_parent, partial(_with_parent, view))
    menu("Parent, in theory", titles, **binding)


def _with_size(view: View, settings: Settings, n: int) -> Settings:
    """Another n, with k at the same share of it."""
    at_k = min(max(round(view.at_k * n / view.at_n), 1), n - 1) if settings.at_k else None
    return settings.but(at_n=n, at_k=at_k)


def size_box(view: View) -> None:
    whole_number(AT_N, view.at_n, 1_000, lambda settings, n: _with_size(view, settings, n))


def _from_sample(view: View, settings: Settings) -> Settings:
    path = rho_path(view.sample, view.rho_estimator, k=view.k_rho)
    rho = float(path.estimate[0])
    if math.isnan(rho):
        why = Reason(path.codes[0]).explain_rho(view.k_rho, view.sample.n_positive)
        raise InputError(f"The sample gives no estimate of ρ at k₁ = {view.k_rho:,}: {why}.")
    if not NEGATIVE_RHO.allows(rho):
        raise InputError(
            f"The sample's ρ is estimated as {signed(rho, '.4g')}, and this page needs "
            f"{NEGATIVE_RHO.domain}; try another setting, or type a value for ρ."
        )
    n = int(
        replace(AT_N, symbol="The sample's count of positive values").check(view.sample.n_positive)
    )
    n = min(round(n / view.at_parent.sf(0)), int(AT_N.high))
    return _with_size(view, settings, n).but(at_rho=round(rho, 3))


def bridges(view: View) -> None:
    best = best_delta_now(view)
    with st.container(gap="xsmall"):
        if best is not None:
            action(
                "Send best δ to the sliders",
                lambda settings: with_delta(view, settings, best),
                type="primary",
                key="send-best",
            )
        action(
            "Take n and ρ from the sample",
            lambda settings: _from_sample(view, settings),
            help="n gives as many positive values, and ρ is the sliders' estimate at k₁. The best "
            "δ then partly echoes the estimate that was fed in, so it is no advice for these data.",
        )


def set_delta(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a chart against δ."""
    return with_delta(view, settings, min(max(round(x, 2), 0.0), view.last_delta))


def set_k(view: View, settings: Settings, x: float, y: float) -> Settings:
    return settings.but(at_k=min(max(round(x), 1), view.at_n - 1))
