"""The controls of pages that draw paths over k."""

import math
from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from evtcore import InputError
from evtcore.dependence import refusal
from evtcore.diagnostics import k_at_quantile
from evtcore.estimators import CorrectedHill, Hill
from evtcore.estimators.base import GROUPS, GammaEstimator
from evtcore.estimators.registry import ESTIMATORS
from evtcore.plotting.k_axis import AXES, KAxis
from tailpath.scenes.scene import Slider
from tailpath.state.domains import CORRECTIONS, PORT_Q, K
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.rules import QUICK_SIZE, choices, shows_rules
from tailpath.topics.rho.controls import estimator_controls, free_controls, sliders_of
from tailpath.ui.components import sliders
from tailpath.ui.notices import plain
from tailpath.ui.widgets import bound, pills, segments

_BANDS = "Bands (ignoring bias)"


def slider_for_k(name: str, symbol: str, meaning: str, value: int, n: int) -> Slider:
    parameter = replace(K, name=name, symbol=symbol, meaning=meaning, high=n - 1, track=(1, n - 1))
    return Slider(parameter, value, step=1)


def k_slider(view: View) -> Slider:
    n = view.sample.n
    slider = slider_for_k("k", "k", "top values used", view.k, n)
    if view.axis_kind == "k":
        return slider
    # Over all of a large n, the first pixel of the track would cross half of a log axis.
    end = min(max(5_000, 40 * math.isqrt(n)), n - 1)
    track = (1, end if view.k <= end else n - 1)
    return replace(slider, parameter=replace(slider.parameter, track=track))


def k_rho_slider(view: View) -> Slider:
    return slider_for_k("k_rho", "k₁", "the k at which ρ is read", view.k_rho, view.sample.n)


def set_k(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a path."""
    return settings.but(k=view.k_axis("", view.sample.n - 1).k_at(x))


def set_threshold(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a chart against the values themselves."""
    return settings.but(k=KAxis(view.sample, "threshold", view.sample.n - 1).k_at(x))


def set_rank(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on the Pareto QQ plot."""
    return settings.but(k=k_at_quantile(view.sample, x))


def axis_choice(view: View) -> None:
    segments("Horizontal axis", AXES, **bound("axis", view.axis_kind))


def _choose_estimators(settings: Settings, names: list[str]) -> Settings:
    if not names:
        raise InputError("A chart needs at least one estimator; add another before removing this.")
    return settings.but(estimators=tuple(names))


def estimator_choice(view: View, *others: Slider) -> None:
    """The choice of estimators of γ and C, then the page's other sliders and their tuning."""
    chosen = [estimator.name for estimator in view.estimators]
    groups: dict[str, list[str]] = {group: [] for group in GROUPS}
    for name, estimator in ESTIMATORS.items():
        # What the page draws unasked must be in sight, to be switched off.
        groups["Common" if name in view.usual_estimators else estimator.group].append(name)

    def offer(label: str, names: list[str]) -> None:
        def choose(settings: Settings, picked: list[str]) -> Settings:
            return _choose_estimators(settings, [n for n in chosen if n not in names] + picked)

        pills(
            label,
            {name: plain(ESTIMATORS[name].title) for name in names},
            wrap=True,
            **bound(f"estimators-{label}", [name for name in names if name in chosen], choose),
        )

    offer("Estimators", groups.pop("Common"))
    more = sum(name in chosen for names in groups.values() for name in names)
    with st.popover(
        "More estimators" + f" ({more} chosen)" * bool(more), type="tertiary", key="more-estimators"
    ):
        for group, names in groups.items():
            if names:
                offer(group, names)
    sliders("k", *others, *tuning_sliders(view, view.estimators))
    port_switch(view)


def tuning_sliders(view: View, estimators: Iterable[GammaEstimator]) -> list[Slider]:
    tuning = [slider for each in estimators for slider in sliders_of(each.plain)]
    return tuning + [Slider(PORT_Q, view.settings.port_q)] * view.settings.port


def port_switch(view: View) -> None:
    st.toggle("Free of a shift (PORT)", **bound("port", view.settings.port))


def level_segments(view: View, label: str = _BANDS) -> None:
    offered = {level: f"{100 * level:g}%" for level in sorted({0.8, 0.9, 0.95, 0.99, view.level})}
    segments(label, offered, **bound("level", view.level))


def level_choice(view: View, label: str = _BANDS) -> None:
    level_segments(view, label)
    dependence_choice(view)


def dependence_choice(view: View) -> None:
    """Sorted values get no switch, unless a link has left it on."""
    if view.wants_dependence or not refusal(view.sample):
        st.toggle("Allow for dependence", **bound("dependent", view.wants_dependence))
        if view.dependent and view.settings.dependent is None:
            st.caption("Switched on, as large values come in clusters.")


def run_rules(view: View) -> None:
    """Have the rules' answers ready, with a bar if that takes a while."""
    with st.container(key="rules"):
        slot = st.empty()
    if view.sample.n > QUICK_SIZE:
        choices(view.sample, lambda share, title: slot.progress(share, f"Choosing k: {title}…"))
        slot.empty()


def first_order_controls(view: View) -> None:
    estimator_choice(view, k_slider(view))
    axis_choice(view)
    level_choice(view)
    if Hill() in view.estimators:
        st.toggle("Mark the rules for k", **bound("rules", shows_rules(view)))
    if shows_rules(view):
        run_rules(view)
    correction_choice(view, k_rho_slider(view))


def correction_choice(view: View, *others: Slider) -> None:
    if any(isinstance(estimator.plain, CorrectedHill) for estimator in view.estimators):
        correction = view.settings.correction
        segments("ρ for corrected Hill", CORRECTIONS, **bound("correction", correction))
        if correction == "sliders":
            estimator_controls(view, *others)
            free_controls(view)
