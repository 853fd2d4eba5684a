"""The controls that set the estimator of ρ."""

from dataclasses import replace
from functools import partial

import streamlit as st

from evtcore.estimators import Excesses
from evtcore.estimators.base import GammaEstimator
from evtcore.own import OwnFunction
from evtcore.rho import tuning as library
from evtcore.rho.functions import RHO_FUNCTIONS
from evtcore.rho.presets import PRESETS, preset_name
from evtcore.rho.repair import Free, free_parameters
from evtcore.rho.scan import delta_grid, gaps
from evtcore.rho.tuning import FAMILIES, SUBSCRIPTS, Tuning
from tailpath.scenes.scene import Slider
from tailpath.state.domains import ALPHA, DELTA, MAX_PINS, TAU, THETA
from tailpath.state.rho_settings import (
    OPENING,
    compared,
    curve_key,
    is_free,
    setting_free_aside,
    tuning_of,
    with_family,
    with_freedom,
    with_pins,
    with_tuning,
)
from tailpath.state.settings import TUNING_NAMES, Settings
from tailpath.state.view import NARROW_DELTA, View
from tailpath.ui.components import sliders
from tailpath.ui.notices import plain
from tailpath.ui.widgets import action, bound, menu, pills, segments

# Between these, the weights of the log-excess family are nearly zero and the noise is huge.
EXCESS_TAU_SKIP = (1.0, 1.1)

_FREE_DOMAINS = {"tau": TAU, "alpha": ALPHA, "zeta": replace(library.ZETA, high=50)}


def estimator_controls(view: View, *others: Slider) -> None:
    """The family and its sliders, linked or free, followed by the page's other sliders."""
    segments(
        "Family of statistics",
        FAMILIES,
        hidden=True,
        **bound("family", view.tuning.family, partial(with_family, page_family=view.page_family)),
    )
    if is_free(view.settings):
        sliders("estimator", _delta_slider(view), *others)
    else:
        sliders("estimator", *_linked_sliders(view), _delta_slider(view), *others)
    with st.container(key="repair"):
        if repair := view.repair:
            action(
                f"Use {repair.change}",
                lambda s: with_tuning(s, repair.estimator, free=is_free(s)),
                type="primary",
                icon=":material/build:",
            )


def free_controls(view: View) -> None:
    """The switch between linked and free sliders, and the free ones but δ."""
    free, tuning = is_free(view.settings), view.tuning
    st.toggle(
        f"All {len(free_parameters(tuning))} parameters",
        **bound("free", free, partial(with_freedom, page_family=view.page_family)),
    )
    if (kept := view.settings.free_tuning) and not free:
        action(
            "Restore my free parameters",
            lambda settings: with_tuning(settings, kept, free=True),
            type="tertiary",
            icon=":material/undo:",
        )
    if not free:
        return
    for pair in range(4):
        heading = f"**Pair {pair + 1}**"
        if pair == tuning.derived_pair:
            heading += f" · ζ{SUBSCRIPTS[pair]} = {tuning.zeta[pair]:g} follows from the others"
        st.caption(heading)
        members = [p for p in free_parameters(tuning)[1:] if p.pair == pair]
        sliders(f"pair{pair}", *(_free_slider(view, parameter) for parameter in members))


def preset_menu(view: View) -> None:
    def choose(settings: Settings, name: str) -> Settings:
        if name not in PRESETS:
            return settings
        settings = setting_free_aside(settings, view.page_family)
        return settings.reset((*TUNING_NAMES, "moved")).but(preset=name)

    current = preset_name(view.tuning) or "none"
    titles = {current: "none"} if current not in PRESETS else {}
    titles |= {name: preset.title for name, preset in PRESETS.items()}
    options = {name: f"Preset: {title}" for name, title in titles.items()}
    menu("Preset", options, label_visibility="collapsed", **bound("preset", current, choose))


def sliders_of(estimator: GammaEstimator | OwnFunction) -> list[Slider]:
    return [
        Slider(
            replace(p, name=f"{estimator.name}_{p.name}", meaning=f"of {estimator.title}"),
            estimator.values[p.name],
            step=1 if p.integer else 0.01,
            skip=EXCESS_TAU_SKIP if isinstance(estimator, Excesses) and p.name == "tau" else None,
        )
        for p in estimator.parameters
    ]


def function_choice(view: View) -> None:
    """The estimators outside the two families, and the sliders of those that are chosen."""
    pills(
        "Other estimators of ρ",
        {name: plain(function.title) for name, function in RHO_FUNCTIONS.items()},
        wrap=True,
        **bound(
            "rho_estimators",
            [function.name for function in view.rho_functions],
            lambda settings, names: settings.but(rho_estimators=tuple(names)),
        ),
    )
    if tuning := [slider for function in view.rho_functions for slider in sliders_of(function)]:
        sliders("functions", *tuning)


def wide_switch(view: View) -> None:
    if view.tuning.family == "spacings" and not is_free(view.settings):
        st.toggle(
            "δ up to 4",
            disabled=not view.may_narrow_delta,
            help=None if view.may_narrow_delta else "Stays on while δ is above 1.5.",
            **bound("wide", view.last_delta > NARROW_DELTA),
        )


def compare_button(view: View, *, in_spacings: bool = False) -> None:
    """Pin δ = 0, 1 and 1.5; if asked, in the log-spacing family, where δ matters most."""

    def compare(settings: Settings) -> Settings:
        tuning: Tuning = replace(view, settings=settings).rho_estimator
        if in_spacings and tuning.family != "spacings":
            settings = with_family(settings, "spacings", view.page_family)
            tuning = tuning_of(settings, view.page_family)
            tuning = OPENING["spacings"] if tuning.fault else tuning
        settings = with_tuning(settings, tuning, free=is_free(settings))
        return with_pins(settings, compared(tuning)).but(fan=None)

    then = "pages/rho.py" * in_spacings
    action("Compare δ = 0, 1, 1.5", compare, then=then, type="primary", key="compare")


def pin_controls(view: View) -> None:
    current = Tuning.of(view.rho_estimator)
    pinned, full = current in view.pins, len(view.pins) >= MAX_PINS
    why = "This curve is pinned." if pinned else f"At most {MAX_PINS} pins." if full else None
    with st.container(horizontal=True, gap="xsmall"):
        action(
            "Pin curve",
            lambda s: with_pins(s, [replace(view, settings=s).rho_estimator]),
            icon=":material/keep:",
            disabled=pinned or full,
            help=why,
        )
        action("Clear pins", lambda s: s.but(pins=None), disabled=not view.pins)
    if view.pins:
        by_key = {curve_key(pin): pin for pin in view.pins}
        pills(
            "Pinned; click one to remove it",
            {key: plain(view.pin_names[pin]) for key, pin in by_key.items()},
            **bound(
                "pins",
                list(by_key),
                lambda s, kept: s.but(pins=tuple(p for p in s.pins if curve_key(p) in kept)),
            ),
        )


def with_delta(view: View, settings: Settings, delta: float) -> Settings:
    """Move the δ slider, keeping the length of its track."""
    tuning, free = tuning_of(settings, view.page_family), is_free(settings)
    moved = with_tuning(settings, tuning.with_delta(delta), free=free)
    past_the_gap = tuning.family == "spacings" and not free and tuning.delta > NARROW_DELTA
    return moved.but(wide=True) if past_the_gap else moved


def set_k_rho(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on a path of ρ."""
    return settings.but(k_rho=view.k_axis("", view.sample.n - 1).k_at(x))


def set_k_rho_and_delta(view: View, settings: Settings, x: float, y: float) -> Settings:
    """A click on the map over (k, δ)."""
    moved = with_delta(view, settings, min(max(round(y, 2), 0.0), view.last_delta))
    return moved.but(k_rho=min(max(round(x), 1), view.sample.n - 1))


def _delta_slider(view: View) -> Slider:
    tuning, grid = view.tuning, delta_grid(view.last_delta)
    idle = tuning.family == "excesses" and not is_free(view.settings) and not any(tuning.zeta)
    return Slider(
        replace(DELTA, track=(0, view.last_delta)),
        tuning.delta,
        disabled="At θ = 0, δ has no effect in this family." if idle else "",
        gaps=gaps(grid, tuning.usable(grid)),
        edit=partial(with_delta, view),
    )


def _linked_sliders(view: View) -> list[Slider]:
    def move(name: str, settings: Settings, value: float) -> Settings:
        tuning = tuning_of(settings, view.page_family)
        if tuning.sliders is None:
            return settings
        moved = tuning.sliders._replace(**{name: value})
        return with_tuning(settings, Tuning.linked(tuning.family, moved))

    at = view.tuning.sliders
    assert at is not None
    tau = Slider(TAU, at.tau, skip=EXCESS_TAU_SKIP, edit=partial(move, "tau"))
    theta = Slider(THETA, at.theta, edit=partial(move, "theta"))
    alpha = Slider(replace(ALPHA, track=(0.5, 2)), at.alpha, edit=partial(move, "alpha"))
    if view.tuning.family == "excesses":
        return [tau, theta, alpha]
    return [
        replace(tau, parameter=replace(TAU, track=(1, 4)), skip=None),
        # Here θ = 0.1 already halves the estimate.
        replace(theta, parameter=replace(THETA, track=(0, 1)), step=0.001),
        replace(alpha, disabled="Log-spacings have no α."),
    ]


def _free_slider(view: View, free: Free) -> Slider:
    def move(settings: Settings, value: float) -> Settings:
        tuning = tuning_of(settings, view.page_family)
        if getattr(tuning, free.kind.name) is None:
            return settings
        tuning = free.write(tuning, value)
        # The repair that is drawn depends on it, so the link must have it.
        return with_tuning(settings, tuning, free=True).but(moved=name if tuning.fault else None)

    tuning, kind = view.tuning, free.kind.name
    name = f"{kind}{free.place + 1}"
    return Slider(
        replace(_FREE_DOMAINS[kind], name=name, symbol=free.symbol),
        free.read(tuning),
        disabled="At δ = 0, pairs 3 and 4 take no part."
        if free.pair > 1 and not tuning.delta
        else "",
        skip=EXCESS_TAU_SKIP if kind == "tau" and tuning.alpha else None,
        edit=move,
    )
