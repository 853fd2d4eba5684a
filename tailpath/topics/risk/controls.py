"""The controls of the page of risk."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from evtcore import InputError, fit_tail
from evtcore.parameters import Parameter
from evtcore.risk.fit import METHODS, WITHOUT_K
from tailpath.scenes.scene import Slider
from tailpath.state.domains import EXCEED, PERIOD, RETENTION, THRESHOLD, UNITS, VAR, WIDTH, YEARS
from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.paths.controls import k_slider, level_choice
from tailpath.topics.risk.report_html import as_html
from tailpath.topics.risk.report_json import as_json
from tailpath.topics.risk.request import ANY_SIGN, RiskRequest, caveats, years_of
from tailpath.ui.components import sliders, text_box
from tailpath.ui.notices import plain
from tailpath.ui.widgets import action, bound, segments, setting_box


def _number_box(label: str, parameter: Parameter, value: float | None) -> None:
    """An emptied box returns to its default."""

    def change(settings: Settings, new: float | None) -> Settings:
        checked = settings.but(**{parameter.name: new})
        return checked.but(per=None) if parameter is YEARS else checked

    shown = None if value is None else float(value)
    setting_box(
        label, parameter, shown, change, placeholder="Unknown" if parameter is YEARS else "None"
    )


def _set_unit(view: View, settings: Settings, unit: str) -> Settings:
    if unit == "year" and years_of(view) is None:
        raise InputError(
            "A return level in years needs the years that the data cover; enter them below."
        )
    return settings.but(per=None if unit == "year" else unit)


def _set_method(settings: Settings, method: str) -> Settings:
    return settings.but(
        method=method, threshold=None if method in WITHOUT_K else settings.threshold
    )


def _set_threshold(view: View, settings: Settings, threshold: float | None) -> Settings:
    """The automatic answers have no use for a threshold, so typing one chooses the GPD fit."""
    if threshold is None:
        return settings.but(threshold=None)
    method = "gpd" if settings.method in WITHOUT_K else settings.method
    fit = fit_tail(view.sample, threshold=threshold, method=method)  # or the reason why not
    return settings.but(threshold=threshold, method=method, k=fit.k)


def risk_controls(view: View) -> None:
    asked = RiskRequest.of(view)
    sliders(
        "period",
        Slider(replace(PERIOD, meaning=f"return period, in {asked.unit}"), asked.period, step=1),
    )
    unit = "year" if asked.years else "observation"
    segments(
        "Unit", UNITS, hidden=True, **bound("per", unit, lambda s, new: _set_unit(view, s, new))
    )
    segments("Method", METHODS, **bound("method", asked.method, _set_method))
    slider = replace(
        k_slider(view), edit=lambda s, k: s.but(k=k, threshold=None, method=asked.method)
    )
    if asked.k is None:
        others = replace(slider.parameter, meaning="for the GPD and tests below")
        slider = replace(slider, parameter=others)
    sliders("k", replace(slider, value=min(max(asked.k or view.k, 1), asked.n - 1)))
    with st.container(key="where", horizontal=True, gap="xsmall"):
        years = years_of(view)
        shown = years and float(view.settings.years or f"{years:.4g}")
        _number_box("Years that the data cover", YEARS, shown)
        change = partial(_set_threshold, view)
        setting_box("Threshold, in place of k", THRESHOLD, asked.threshold, change, 1, "None")
    level_choice(view, "Intervals")
    with st.container(key="words", horizontal=True, gap="xsmall"):
        text_box("Title of the report", "title", view.settings.title, "Optional")
        text_box("Unit of the values", "unit", view.settings.unit, "such as mm")
    with st.container(horizontal=True, gap="xsmall"):
        st.download_button(
            "Download the report",
            lambda: as_html(view).encode(errors="replace"),
            "tailpath-report.html",
            on_click="ignore",
            type="primary",
            width="stretch",
        )
        st.download_button("JSON", lambda: as_json(view), "tailpath-report.json", on_click="ignore")


def _set_var(settings: Settings, new: float | None) -> Settings:
    """A confidence above 1 can only be a percentage."""
    return settings.but(var=new and VAR.check(round(new / 100, 12) if new > 1 else new))


def amount_boxes(view: View) -> None:
    asked = RiskRequest.of(view)
    retention, width = (asked.retention, asked.width) if asked.wants_layer else (None, None)
    unlimited = width == math.inf
    exceed, var, start, span = st.columns(4)
    with exceed:
        _number_box("Amount to be exceeded", EXCEED, asked.exceed)
    with var:
        either = replace(VAR, high=100)
        setting_box("VaR at a confidence of", either, asked.var, _set_var, 0.001, "such as 0.995")
    with start:
        _number_box("Layer: retention", RETENTION, retention)
    with span:
        _number_box("Layer: width", WIDTH, None if unlimited else width)
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        if asked.wants_layer:
            action("Remove the layer", lambda s: s.but(retention=None, width=None), width="content")
        else:
            st.caption("To price an insurance layer, give its retention or its width.")
        st.toggle(
            "Unlimited layer",
            **bound("unlimited", unlimited, lambda s, on: _set_unlimited(s, on, asked.retention)),
        )


def _set_unlimited(settings: Settings, on: bool, retention: float) -> Settings:
    return settings.but(retention=retention, width=math.inf if on else None)


def light_tail_notice(view: View) -> None:
    """On a tail that is not heavy, that comes before any number."""
    with st.container(gap="xsmall"):
        for finding in caveats(view):
            if finding.code == "not_heavy" and RiskRequest.of(view).method not in ANY_SIGN:
                st.warning(plain(finding.message), icon=":material/warning:")
                action(
                    "Use the GPD fit",
                    lambda s: s.but(method="gpd"),
                    type="primary",
                    width="content",
                )


def set_period(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on the return levels."""
    return settings.but(period=PERIOD.check(float(f"{x:.2g}")))


def set_k(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click against k, which the automatic answer has no use for."""
    method = "hill" if settings.method in WITHOUT_K else settings.method
    return settings.but(k=min(max(round(x), 1), view.sample.n - 1), method=method, threshold=None)
