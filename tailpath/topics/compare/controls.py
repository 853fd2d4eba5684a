"""The controls and the sections of the page that compares tails."""

from dataclasses import replace

import streamlit as st

from evtcore import InputError
from evtcore.estimators.registry import ESTIMATORS
from evtcore.plotting.paths import SYMBOLS
from evtcore.rho.functions import RHO_FUNCTIONS
from tailpath.scenes.scene import Slider
from tailpath.state.domains import AT_SHARE, MOST_GROUPS, PERIOD, RATIO, SPLITS
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.compare import scenes
from tailpath.topics.compare.answers import groups_on_the_page, groups_table
from tailpath.topics.compare.periods import break_slider
from tailpath.topics.compare.request import gamma_estimator, share_of, wants_dependence
from tailpath.topics.compare.splits import (
    chosen_split,
    compared_columns,
    label_column,
    possible_splits,
    split_of,
    why_no_split,
)
from tailpath.topics.paths.controls import level_segments, port_switch, tuning_sliders
from tailpath.topics.rho.controls import estimator_controls, free_controls, sliders_of
from tailpath.ui.components import chart, sliders
from tailpath.ui.notices import warn
from tailpath.ui.tables import show_table
from tailpath.ui.widgets import bound, menu, segments, setting_box


def _choose_columns(settings: Settings, places: list[int]) -> Settings:
    if not 0 < len(places) <= MOST_GROUPS:
        raise InputError(f"Choose from two to {MOST_GROUPS} columns.")
    return settings.but(columns=tuple(places))


def _column_choice(view: View, kind: str) -> None:
    if not (upload := view.source.upload):
        return
    places = {name: place for place, name in enumerate(upload.options.head, 1)}
    if kind == "label" and (by := label_column(view)):
        labels = {places[name]: name for name in (*upload.options.labels, by)}
        menu("Column of labels", labels, **bound("by", places[by]))
    if kind == "columns":
        chosen = compared_columns(view)
        names = {places[name]: name for name in (*upload.options.columns, *chosen)}
        binding = bound("columns", [places[name] for name in chosen], _choose_columns)
        default = binding.pop("value", None)
        st.multiselect("Columns", [*names], default, names.__getitem__, **binding)
        paired = view.settings.paired if why_no_split(view) else split_of(view).paired
        st.toggle("The values of a row belong together", **bound("paired", bool(paired)))


def compare_controls(view: View) -> None:
    kind, target, possible = chosen_split(view), view.settings.target, possible_splits(view)
    offered = {name: title for name, title in SPLITS.items() if name in (*possible, kind)}
    segments("Split by", offered, **bound("split", kind))
    _column_choice(view, kind)
    own = [Slider(AT_SHARE, share_of(view), step=0.001)]
    if kind == "period" and kind in possible:
        own.append(break_slider(view))
    if view.source.parent and kind in ("period", "seeds"):
        part = "after the break" if kind == "period" else "in the last seed"
        own.append(Slider(replace(RATIO, meaning=f"multiplies γ {part}"), view.settings.ratio))
    sliders("groups", *own)
    if why_no_split(view):
        return
    segments("Paths of", SYMBOLS, **bound("target", target))
    if target == "rho":
        titles = {"hill": "The four sliders"} | {n: f.title for n, f in RHO_FUNCTIONS.items()}
        chosen = view.settings.path if view.settings.path in titles else "hill"
        menu("Estimator", titles, **bound("rho-path", chosen, lambda s, name: s.but(path=name)))
        if chosen not in RHO_FUNCTIONS:
            estimator_controls(view)
            free_controls(view)
        elif tuning := sliders_of(view.rho_function(chosen)):
            sliders("tuning", *tuning)
    else:
        titles = {name: estimator.title for name, estimator in ESTIMATORS.items()}
        menu("Estimator", titles, **bound("path", gamma_estimator(view).name))
        if tuning := tuning_sliders(view, [gamma_estimator(view)]):
            sliders("tuning", *tuning)
        port_switch(view)
    level_segments(view)
    st.toggle("Allow for dependence", **bound("dependent", wants_dependence(view)))


def set_share(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a chart against the share."""
    return settings.but(at_share=min(max(float(f"{x:.2g}"), AT_SHARE.low), AT_SHARE.high))


def _set_break(view: View, settings: Settings, x: float, y: float) -> Settings:
    slider = break_slider(view)
    at = min(max(round(x / slider.step) * slider.step, slider.track[0]), slider.track[1])
    return settings.but(split="period", break_at=round(at, 9))


def group_paths(view: View) -> None:
    if why := why_no_split(view):
        warn(why)
    else:
        chart("groups", "The path of each group", scenes.paths, click=set_share, size="main")


def group_answers(view: View) -> None:
    if why_no_split(view):
        return
    st.header("Do they have the same γ?", anchor=False)
    chart("test", "The difference in γ, and its test", scenes.test, click=set_share, size="tall")
    show_table("groups", groups_table(view, groups_on_the_page(view)))
    with st.container(width=200):
        setting_box("Return period", PERIOD, view.settings.period, lambda s, t: s.but(period=t), 10)


def through_time(view: View) -> None:
    st.header("The whole sample through time", anchor=False)
    if why := scenes.why_no_trend(view):
        st.text(why)
    else:
        chart("trend", "The tail through time", scenes.trend, click=_set_break, size="tall")
