"""The point of theory on the page of the AMSE, and the two bridges to the sample."""

import math
from dataclasses import replace

import streamlit as st

from evtcore import InputError, rho_path
from evtcore.parameters import signed
from evtcore.reasons import Reason
from tailpath.scenes.scene import Slider
from tailpath.state.domains import AT_N, NEGATIVE_RHO
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.controls import slider_for_k
from tailpath.topics.rho.controls import with_delta
from tailpath.topics.theory.scenes import best_delta_now
from tailpath.ui.widgets import action, whole_number


def point_sliders(view: View) -> tuple[Slider, Slider]:
    return (
        Slider(NEGATIVE_RHO, view.at_rho),
        slider_for_k("at_k", "k", "top values, in theory", view.at_k, view.at_n),
    )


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
    return _with_size(view, settings, n).but(at_rho=round(rho, 3))


def bridges(view: View) -> None:
    best = best_delta_now(view)
    with st.container(gap="xsmall"):
        if best is not None:
            action(
                f"Send best δ = {best:.2f} to the sliders",
                lambda settings: with_delta(view, settings, best),
                type="primary",
                key="send-best",
            )
        action(
            "Take n and ρ from the sample",
            lambda settings: _from_sample(view, settings),
            help="n counts the positive values, and ρ is the sliders' estimate at k₁. The best δ "
            "then partly echoes the estimate that was fed in, so it is no advice for these data.",
        )


def set_delta(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a chart against δ."""
    return with_delta(view, settings, min(max(round(x, 2), 0.0), view.last_delta))


def set_k(view: View, settings: Settings, x: float, y: float) -> Settings:
    return settings.but(at_k=min(max(round(x), 1), view.at_n - 1))


def set_point(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on the map over (k, ρ)."""
    rho = min(max(round(y, 2), NEGATIVE_RHO.low), NEGATIVE_RHO.high)
    return set_k(view, settings, x, y).but(at_rho=rho)
