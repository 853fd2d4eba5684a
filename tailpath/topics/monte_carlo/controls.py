"""The controls of Monte Carlo studies, and the bar that follows one."""

from functools import partial

import streamlit as st

from evtcore.limits import MAX_PAGE_STUDY_VALUES
from evtcore.simulation.study import REPLICATIONS
from tailpath.scenes.scene import Slider
from tailpath.server.session import current_session
from tailpath.state.domains import SEED, SHARE, SUMMARIES, WHAT_IF_PARENTS, N
from tailpath.state.view import View
from tailpath.topics.monte_carlo import scenes, studies
from tailpath.topics.monte_carlo.code import to_file
from tailpath.topics.paths import controls as paths
from tailpath.topics.rho import controls as rho
from tailpath.topics.sample.parent_controls import (
    dependence_switch,
    parent_menu,
    parent_sliders,
    set_only,
)
from tailpath.ui.components import chart, sliders
from tailpath.ui.notices import warn
from tailpath.ui.widgets import action, bound, segments, whole_number

_TARGETS = {"gamma": "γ", "scale": "C", "rho": "ρ"}
_AXES = {"k": "k", "log_k": "log k"}
_CHARTS = {False: "Errors", True: "Coverage"}
_TICK_SECONDS = 0.5


def progress_bar() -> None:
    """How far the page's studies are, with Stop or Continue. The page is redrawn as they go on."""
    session = current_session()
    runner, page, status = session.runner, session.page, session.runner.shown
    with st.container(key="progress", horizontal=True, vertical_alignment="center"):
        if status is None:
            return
        words = "Running" if status.running else "Partial" if status.halt else "Finished"
        st.progress(status.share, f"{words}, {int(100 * status.share)}%. {status.halt}")
        if status.halt and not status.running:
            st.button(
                "Continue", on_click=runner.resume, args=(page,), icon=":material/play_arrow:"
            )
        elif status.running:
            st.button(
                "Stop", key="stop", on_click=runner.stop, args=(page,), icon=":material/stop:"
            )

    drawn = False

    @st.fragment(run_every=_TICK_SECONDS if status.running else None)
    def tick() -> None:
        nonlocal drawn  # the first call is part of the page's own run, which must get to its end
        if drawn and runner.status(page) != status:
            session.tick_due = True
            st.rerun()
        drawn = True

    with st.container(key="tick"):
        tick()


def share_slider(view: View) -> None:
    sliders("share", Slider(SHARE, view.point(SHARE)))


def monte_carlo_controls(view: View) -> None:
    target = view.settings.target
    segments("Estimate", _TARGETS, hidden=True, **bound("target", target))
    parent_menu(view)
    sliders("parent", *parent_sliders(view))
    if target != "rho":
        segments("Chart", _CHARTS, hidden=True, **bound("intervals", view.settings.intervals))
    if studies.with_coverage(view):
        dependence_switch(view)
    with st.container(key="sizes", horizontal=True, gap="xsmall"):
        whole_number(N, view.n, 1_000, partial(set_only, "n"))
        count = studies.replications(view)
        whole_number(REPLICATIONS, count, 1_000, partial(set_only, "replications"))
    if target == "rho":
        rho.estimator_controls(view)
        st.toggle(
            "Undefined counts as 0, as in the paper",
            **bound("as_zero", view.settings.as_zero),
        )
    else:
        paths.estimator_choice(view)
    summary = view.settings.summary
    segments("Summary", SUMMARIES, **bound("summary", summary))
    segments("Horizontal axis", _AXES, **bound("axis", scenes.axis_of(view)))
    whole_number(SEED, view.seed, 1, partial(set_only, "seed"))
    if target == "rho":
        rho.preset_menu(view)
        rho.pin_controls(view)
        rho.function_choice(view)
        rho.wide_switch(view)
        rho.free_controls(view)
    else:
        paths.correction_choice(view)


def refusal(view: View) -> None:
    """A study past the limit, and the two ways on."""
    count, most = studies.replications(view), studies.most_replications(view)
    warn(
        f"{count:,} replications of n = {view.n:,} are past this page's limit of "
        f"{MAX_PAGE_STUDY_VALUES:,} values. Lower either, or run this script, which has no limit."
    )
    st.code(to_file(studies.main_study(view)), wrap_lines=True)
    action(f"Run {most:,} replications here", lambda s: s.but(replications=most), width="content")


def what_if(view: View) -> None:
    """The section that simulates the choice of δ at the sample's size."""
    chosen = view.settings.what_if
    with st.container(key="what-if"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.header("δ, what if?", anchor=False, width="content")
            if chosen is None:
                action(
                    f"Simulate each δ at n = {view.sample.n_positive:,}",
                    lambda s: s.but(what_if="burr"),
                    width="content",
                    icon=":material/science:",
                )
                return
            st.space("stretch")
            action("Close", lambda s: s.but(what_if=None), width="content", type="tertiary")
        st.caption(
            "How each δ would do if ρ were known. No winner is named for your data: to choose δ "
            "from an estimated ρ is circular, since it favours the δ that returns the same "
            "estimate, and in simulations it did no better than a fixed δ."
        )
        left, right = st.columns([3, 2], vertical_alignment="center")
        with left:
            segments("Parent", WHAT_IF_PARENTS, hidden=True, **bound("what_if", chosen))
        with right:
            share_slider(view)
        progress_bar()
        chart("if-delta", "Simulated error against δ, for each ρ", scenes.what_if_delta)
        chart("if-k", "Simulated error against k, for each ρ", scenes.what_if_k)
        chart("if-own", "The sample's own estimate of ρ against δ", scenes.own_spread)
