"""The controls of the league's field, and of the search."""

from dataclasses import replace
from functools import partial

import streamlit as st

from evtcore import InputError
from evtcore.limits import MAX_PAGE_PARENTS, MAX_PAGE_STUDY_VALUES
from evtcore.parents import PARENTS, Burr
from evtcore.parents.base import Parent
from evtcore.rho.repair import free_parameters
from evtcore.rho.tuning import FAMILIES
from evtcore.simulation.field import lacks_truth
from evtcore.simulation.search import SIZE, RhoSearch, Search
from evtcore.simulation.study import REPLICATIONS
from tailpath.server.session import current_session
from tailpath.state.domains import SEED, N
from tailpath.state.fields import FIELDS, MOST_IN_A_LINK, Field, write_parent
from tailpath.state.rho_settings import OPENING
from tailpath.state.settings import Settings
from tailpath.topics.league.code import to_file
from tailpath.topics.league.scenes import on_the_sliders
from tailpath.topics.league.studies import League, names
from tailpath.topics.sample.parent_controls import set_only
from tailpath.ui.notices import plain, warn
from tailpath.ui.widgets import (
    action,
    bound,
    button,
    menu,
    pills,
    segments,
    setting_box,
    whole_number,
)

SEARCH = "League search"

_OWN = "Your own"
_TICK_SECONDS = 0.5


def _refused(parent: Parent) -> str:
    why = lacks_truth(parent, "rho")
    return why and f"{parent.label} cannot be in the league: {why}."


def _with_field(settings: Settings, field: Field) -> Settings:
    if not field:
        raise InputError("A league needs a parent; add another before you remove this one.")
    if len(field) > MOST_IN_A_LINK:
        raise InputError(f"A link holds {MOST_IN_A_LINK} parents; add more in the script.")
    return settings.but(parents=field)


def field_controls(league: League) -> None:
    view, listed = league.view, league.listed
    ready = next((name for name, field in FIELDS.items() if field == listed), _OWN)
    own = listed if ready == _OWN else view.settings.own_parents
    fields = FIELDS | ({_OWN: own} if own else {})

    def choose(settings: Settings, name: str) -> Settings:
        return _with_field(settings, fields[name]).but(own_parents=own)

    def keep(settings: Settings, keys: list[str]) -> Settings:
        return _with_field(settings, tuple(p for p in listed if write_parent(p) in keys))

    menu("Field of parents", {name: name for name in fields}, **bound("field", ready, choose))
    shown = {write_parent(parent): plain(name) for name, parent in names(listed).items()}
    pills("Click a parent to remove it", shown, **bound("parents", list(shown), keep))
    with st.expander("Add a parent"):
        _new_parent(league)
    with st.container(key="sizes", horizontal=True, gap="xsmall"):
        whole_number(N, view.n, 1_000, partial(set_only, "n"))
        whole_number(REPLICATIONS, league.replications, 100, partial(set_only, "replications"))


def _new_parent(league: League) -> None:
    def drafted(settings: Settings) -> Parent:
        return settings.new_parent or Burr(rho=-1.5)

    def tune(name: str, settings: Settings, value: float) -> Settings:
        return settings.but(new_parent=replace(drafted(settings), **{name: value}))

    def add(settings: Settings) -> Settings:
        parent, listed = drafted(settings), League(replace(league.view, settings=settings)).listed
        if why := _refused(parent):
            raise InputError(why)
        if parent in listed:
            raise InputError(f"{parent.label} is in the field already; change a parameter.")
        return _with_field(settings, (*listed, parent))

    draft = drafted(league.view.settings)
    menu(
        "Parent distribution",
        {name: parent.title for name, parent in PARENTS.items()},
        label_visibility="collapsed",
        **bound("new_parent", draft.name, lambda s, name: s.but(new_parent=PARENTS[name])),
    )
    for p in draft.parameters:
        setting_box(
            f"{p.symbol}, {p.meaning}", p, getattr(draft, p.name), partial(tune, p.name), 0.25
        )
    action("Add to the field", add, icon=":material/add:")


def seed_box(league: League) -> None:
    whole_number(SEED, league.view.seed, 1, partial(set_only, "seed"))


def refusals(league: League) -> bool:
    """Say what a link's field lacks or exceeds, and tell whether there is a league to show."""
    for why in filter(None, map(_refused, league.listed)):
        warn(f"{why} It is left out.")
    if not league.field:
        action("Use the textbook mix", lambda s: s.but(parents=None), width="content")
        return False
    if not league.too_large:
        return True
    most, count = league.most_replications, len(league.field)
    if count > MAX_PAGE_PARENTS:
        excess = f"{count} parents are past this page's limit of {MAX_PAGE_PARENTS}. Remove some"
    else:
        excess = (
            f"{league.replications:,} replications of this field at n = {league.view.n:,} are past "
            f"this page's limit, the work of {MAX_PAGE_STUDY_VALUES:,} values. Lower either"
        )
    warn(f"{excess}, or run this script, which has no limit.")
    if most:
        action(
            f"Run {most:,} replications here", lambda s: s.but(replications=most), width="content"
        )
    st.code(to_file(league), wrap_lines=True)
    return False


def best_so_far() -> RhoSearch | None:
    return next(iter(current_session().runner.results(SEARCH).values()), None)


def ended_search() -> RhoSearch | None:
    """The result of this tab's search, unless that is still running."""
    status, found = current_session().runner.status(SEARCH), best_so_far()
    return (
        replace(found, interruption=status.halt)
        if status and found and not status.running
        else None
    )


def search_controls(league: League) -> None:
    view, session = league.view, current_session()
    runner, found = session.runner, league.found
    status = runner.status(SEARCH)
    running = bool(status and status.running)
    family = view.settings.search_family or "spacings"
    segments("Search for a better estimator", FAMILIES, **bound("search_family", family))

    @st.fragment(run_every=_TICK_SECONDS if running else None)
    def progress() -> None:
        now, best = runner.status(SEARCH), best_so_far()
        # This run may have begun while the search was still on, and so lack its result.
        if not (now and now.running) and (running or ended_search() != found):
            session.tick_due = True
            st.rerun()
        if now and (now.running or now.halt):
            words = f"Best so far {best.score:.2f}." if best else "Drawing samples." * now.running
            st.progress(
                now.share,
                f"{'Searching' if running else 'Partial'}, {now.share:.0%}. {words} {now.halt}",
            )

    def begin() -> None:
        runner.begin(SEARCH, Search.checked(league.field, view.n, family, view.seed))

    if running:
        button(
            "Stop the search", partial(runner.stop, SEARCH), icon=":material/stop:", width="stretch"
        )
    else:
        why = (
            f"A search needs n of at least {SIZE.low:g}."
            if view.n < SIZE.low
            else "This page cannot take the field." * (league.too_large or not league.field)
        )
        button(
            f"Search all {len(free_parameters(OPENING[family]))} parameters",
            begin,
            key="search",
            icon=":material/search:",
            type="secondary" if found else "primary",
            width="stretch",
            disabled=bool(why),
            help=why or "And k/n₊, on this field. It can take a minute.",
        )
    with st.container(key="searching"):
        progress()
    if status and status.halt and not running:
        resume = partial(runner.resume, SEARCH)
        button("Continue the search", resume, icon=":material/play_arrow:", width="stretch")
    if found:
        action(
            "Send it to the sliders",
            lambda settings: on_the_sliders(view, settings, found.estimator, found.share),
            then="pages/rho.py",
            type="primary",
            icon=":material/tune:",
        )
