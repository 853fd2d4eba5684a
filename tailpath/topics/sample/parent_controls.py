"""The controls that choose a parent and draw from it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from evtcore.estimators.registry import ESTIMATORS
from evtcore.parents import PARENTS
from evtcore.parents.series import MODELS
from evtcore.rho.functions import RHO_FUNCTIONS
from tailpath.scenes.scene import Slider
from tailpath.state.domains import MEMORY, MIX_SHARE, PORT_Q, SEED, SHIFT, K, N
from tailpath.state.settings import MIXED, Settings
from tailpath.state.variations import first_law, law_numbers, second_law, variations
from tailpath.state.view import View
from tailpath.topics.sample.intervals import interval_k
from tailpath.ui.components import sliders
from tailpath.ui.notices import plain
from tailpath.ui.widgets import action, bound, menu, segments, whole_number

Setter = Callable[[str, Settings, Any], Settings]

_OFF = "-"
_FIRST_SHIFT = 1.0
_REPEATS = {False: "Paths", True: "Intervals"}


def _simulate(settings: Settings, **changes: Any) -> Settings:
    """Any change here makes the simulation the current sample."""
    real = settings.upload or settings.example
    return settings.leaving_sample().but(dependent=None if real else settings.dependent, **changes)


def _set(name: str, settings: Settings, value: object) -> Settings:
    return _simulate(settings, **{name: value})


def set_only(name: str, settings: Settings, value: object) -> Settings:
    """For a page that studies a parent, and leaves a real sample current."""
    return settings.but(**{name: value})


def _titles() -> dict[str, str]:
    return {name: parent.title for name, parent in PARENTS.items()}


def parent_menu(view: View, change: Setter = set_only, *, summary: bool = False) -> None:
    """The menu of laws, and under it the ways to mix the law, shift it and make it dependent."""
    settings = view.settings

    def choice(name: str) -> dict[str, Any]:
        def choose(settings: Settings, value: str) -> Settings:
            return change(name, settings, None if value == _OFF else value)

        return bound(name, settings[name] or _OFF, choose)

    def shift(settings: Settings, on: bool) -> Settings:
        return change("shift", settings, _FIRST_SHIFT if on else None)

    menu("Parent distribution", _titles(), **choice("parent"))
    done = ", ".join(variations(settings))
    if summary and not done:
        st.caption(plain(view.parent.summary))
    label = done[0].upper() + done[1:] if done else "Mix, shift or make dependent"
    with st.popover(label, type="tertiary", key="variations"):
        menu("Mix with", {_OFF: "Nothing"} | _titles(), **choice("mix"))
        st.toggle("Shift every value", **bound("shifted", settings.shift is not None, shift))
        models = {name: model.title for name, model in MODELS.items()}
        segments("Serial dependence", {_OFF: "None"} | models, **choice("serial"))
        if settings.serial:
            st.caption(MODELS[settings.serial].summary)


def parent_sliders(view: View, change: Setter = set_only) -> list[Slider]:
    settings = view.settings
    numbers = law_numbers(first_law(settings))
    if second := second_law(settings):
        numbers[MIX_SHARE] = settings.mix_share
        for p, value in law_numbers(second, MIXED).items():
            numbers[replace(p, symbol=f"{p.symbol}₂", meaning="of the second law")] = value
    if settings.shift is not None:
        numbers[SHIFT] = settings.shift
    if settings.serial:
        numbers[MEMORY] = settings.memory
    return [
        Slider(p, value, 0.05 if p is SHIFT else 0.01, edit=partial(change, p.name))
        for p, value in numbers.items()
    ]


def dependence_switch(view: View) -> None:
    """For repeated samples. It is off until asked for, since no one sample should decide."""
    st.toggle("Allow for dependence", **bound("dependent", bool(view.settings.dependent)))


def simulation_controls(view: View) -> None:
    settings = view.settings
    parent_menu(view, _set, summary=True)
    k = replace(K, high=view.n - 1, track=(1, max(view.n // 5, min(view.n - 1, 50))))
    repeats = [Slider(k, interval_k(view), 1, edit=partial(_set, "k"))] * settings.intervals
    repeats += [Slider(PORT_Q, settings.port_q)] * (settings.port and _of_gamma(settings))
    sliders("parent", *parent_sliders(view, _set), *repeats)
    segments("Repeat", _REPEATS, hidden=True, **bound("intervals", settings.intervals))
    if settings.intervals:
        dependence_switch(view)
    if _of_gamma(settings):
        st.toggle("Free of a shift (PORT)", **bound("port", settings.port))
    sheaves = {name: f"γ by {estimator.title}" for name, estimator in ESTIMATORS.items()}
    if not settings.intervals:
        sheaves["rho"] = "ρ by the four sliders"
        sheaves |= {name: f"ρ by {function.title}" for name, function in RHO_FUNCTIONS.items()}
    shown = settings.sheaf if settings.sheaf in sheaves else "hill"
    menu(
        "Intervals to repeat" if settings.intervals else "Paths to repeat",
        sheaves,
        **bound("sheaf", shown),
    )
    whole_number(N, view.n, 1_000, partial(_set, "n"))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        whole_number(SEED, view.seed, 1, partial(_set, "seed"))
        action(
            "Draw again",
            lambda s: _simulate(s, seed=(s.seed + 1) % int(SEED.high)),
            type="primary",
        )


def _of_gamma(settings: Settings) -> bool:
    return settings.intervals or settings.sheaf in ESTIMATORS


def preview_notice(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if view.source.kind != "simulated":
            st.info("This is a preview of a simulation. Other pages show the sample named above.")
            action("Use this sample", _simulate, width="content")
