"""From the address bar to settings and back. A bad value is named, and the rest is kept."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from evtcore import InputError
from evtcore.errors import quoted
from evtcore.limits import NoRoom
from evtcore.rho.presets import PRESETS
from evtcore.rho.tuning import SUBSCRIPTS
from tailpath.state.fields import MOST_IN_A_LINK
from tailpath.state.rho_settings import is_free
from tailpath.state.samples import require_tail
from tailpath.state.settings import (
    IN_LINKS,
    MIXED,
    OF_A_SAMPLE,
    OF_PARENTS,
    REMEDIES,
    SAMPLE_NAMES,
    SIMULATION_NAMES,
    TUNING_NAMES,
    WORDS,
    Edit,
    Settings,
)
from tailpath.state.variations import first_law, second_law
from tailpath.state.view import View

_MAX_UNKNOWN_SHOWN = 3
# The settings that may name something from a plugin, each with its separator if it is a list.
_FROM_PLUGINS = {"estimators": ",", "rho_estimators": ",", "parents": "~"}
_FROM_PLUGINS |= dict.fromkeys(("path", "sheaf", "parent", "at_parent", "lesson"), "")


class ForNow(str):
    """A problem that may be gone at another try."""


def _idle(view: View) -> dict[str, str]:
    """The names that have no bearing on this view, each with the reason."""
    settings = view.settings
    idle: dict[str, str] = {}
    first, second = first_law(settings), second_law(settings)
    for name in SIMULATION_NAMES:
        law = second if name.startswith(MIXED) else first
        if law is None:
            idle[name] = "it lacks mix"
        elif name.removeprefix(MIXED) in OF_PARENTS.keys() - {p.name for p in law.parameters}:
            idle[name] = f"{law.title} has no such parameter"
    if not settings.serial:
        idle["memory"] = "it lacks serial"
    unused = () if view.page_simulates or settings.what_if else SIMULATION_NAMES
    if not settings.upload:
        idle["file"] = "it lacks upload=1"
    if settings.upload:
        idle |= dict.fromkeys(("example", *unused), "it is for your own file")
    elif settings.example:
        idle |= dict.fromkeys(unused, "it also names an example")
    else:
        idle |= dict.fromkeys(REMEDIES, "a simulated sample is always read as it is")
        if settings.tail == "right":
            del idle["tail"]
    if not settings.peaks:
        idle.setdefault("run_length", "it lacks peaks")
    preset = PRESETS.get(settings.preset or "")
    if preset and settings.family != preset.tuning.family:
        idle["family"] = "the preset belongs to the other family"
    if preset and preset.tuning.sliders is None:
        idle |= dict.fromkeys(("tau", "theta", "alpha"), "the preset has no four-slider form")
    # Without a chosen family, another page may still have a use for α.
    chosen = preset or settings.family or is_free(settings)
    if chosen and view.tuning.family == "spacings":
        idle |= dict.fromkeys(("alpha", "alphas"), "the log-spacing family has no α")
    return idle


def address(view: View) -> dict[str, str]:
    """The query that reproduces a view. The sample is always spelt out."""
    parent = first_law(view.settings)
    simulation = {p.name: getattr(parent, p.name) for p in parent.parameters}
    values = view.settings.but(parent=parent.name, n=view.n, seed=view.seed, **simulation)
    chosen = values.reset(_idle(view)).only(IN_LINKS)
    return {name: IN_LINKS[name].write(value) for name, value in chosen.items()}


def onward(view: View, query: Mapping[str, object]) -> dict[str, str]:
    """The address of a link from this view to a set-up on another page.

    It keeps the user's place and mode, and their sample unless it names one. It is spelt out as
    that page would, since Streamlit files a rewritten address in the history under the page left.
    """
    kept = ["present", "answers", "figure", "full", "lesson", "lesson_seed"]
    kept += view.settings.lesson_sliders
    kept += () if "parent" in query else (*SAMPLE_NAMES, *OF_A_SAMPLE, "k", "k_rho")
    given = {name: IN_LINKS[name].read([str(text)], name) for name, text in query.items()}
    settings = Settings(view.settings.only(kept) | given)
    return address(replace(view, settings=settings, page_simulates=False))


def _read(name: str, texts: list[str]) -> tuple[Any, list[str]]:
    """A setting's value or None, and what was wrong. A list of names keeps those that are known."""
    setting = IN_LINKS[name]
    given_as = f"The link gives {name} as {{}}, which was not used; it must be"
    try:
        return setting.read(texts, given_as), []
    except InputError as error:
        if name not in _FROM_PLUGINS:
            return None, [str(error)]
        value, problems = [], [str(error)]
    items = re.split(_FROM_PLUGINS[name], ",".join(texts)) if _FROM_PLUGINS[name] else []
    if len(items) in range(2, MOST_IN_A_LINK + 1):
        absent = []
        for item in items:
            try:
                value += setting.read([item], "")
            except InputError:
                absent.append(item)
        if value and absent:
            problems = [
                f"The link's {name} has {quoted(', '.join(absent))}, which was left out; it must "
                f"be {setting.expected}."
            ]
    hint = " If it comes from a plugin, start Tailpath with --plugin and that file."
    return tuple(dict.fromkeys(value)) or None, [problem + hint for problem in problems]


def asked_for(query: Mapping[str, list[str]], current: View) -> tuple[Settings, list[str]]:
    """The settings of a link, before they have met a sample, and what could not be read.

    A name that is absent returns to its default; one with a bad value keeps its current value.
    """
    values, problems = {}, []
    for name in (name for name in query if name in IN_LINKS):
        value, faults = _read(name, query[name])
        problems += faults
        if value is not None:
            values[name] = value
        else:
            kept = SAMPLE_NAMES if name in ("parent", "example", "upload") else (name,)
            values = current.settings.only(kept) | values
    unknown = [name for name in query if name not in IN_LINKS and not name.startswith("utm_")]
    problems += map(_unknown_name, unknown[:_MAX_UNKNOWN_SHOWN])
    if more := len(unknown[_MAX_UNKNOWN_SHOWN:]):
        problems.append(f"The link has {more:,} more unknown names, which were not used either.")

    if values.get("upload") and not values.get("file") and current.upload:
        values["file"] = current.upload.fingerprint
    if all(values.get(name) == current.settings.chosen.get(name) for name in ("file", "example")):
        values |= current.settings.only(WORDS)
    values["set_aside"] = current.settings.leaving_sample().set_aside
    return Settings(values), problems


def follow(query: Mapping[str, list[str]], current: View) -> tuple[View, list[str]]:
    """The view that a link asks for, and a sentence on each part of it that cannot be used."""
    settings, problems = asked_for(query, current)
    view = replace(current, settings=settings)
    for names, check in ((SAMPLE_NAMES, _check_sample), (TUNING_NAMES, _check_tuning)):
        try:
            check(view)
        except InputError as error:
            kind = ForNow if isinstance(error, NoRoom) else str
            problems.append(kind(f"Part of the link was not used. {error}"))
            before = current.settings.only(names)
            view = replace(view, settings=view.settings.reset(names).but(**before))

    idle = {name: why for name, why in _idle(view).items() if name in view.settings.chosen}
    problems += [
        f"The link's {name} was not used, because {why}; remove it."
        for name, why in idle.items()
        if name in query
    ]
    view, overshoots = _keep_k_in_range(replace(view, settings=view.settings.reset(idle)), current)
    if view.settings.zetas and view.tuning.zeta != view.settings.zetas:
        problems += _rederived(view)
    return view, problems + overshoots


def change(edit: Edit, current: View) -> tuple[View, list[str]]:
    """The view after an edit on the page, or the current one and the reason for refusing it."""
    try:
        view = replace(current, settings=edit(current.settings))
        _check_sample(view)
        _check_tuning(view)
    except InputError as error:
        return current, [f"{error} The sample and settings are unchanged."]
    return _keep_k_in_range(_k_rho_at_its_share(view, current), current)


def _k_rho_at_its_share(view: View, current: View) -> View:
    """ρ is read at a share of the positive values, so a chosen k₁ follows the sample's size."""
    k_rho = view.settings.k_rho
    if not k_rho or k_rho != current.settings.k_rho or view.awaits_upload or current.awaits_upload:
        return view
    scaled = round(k_rho * view.sample.n_positive / max(current.sample.n_positive, 1))
    k_rho = min(max(scaled, 1), view.sample.n - 1)
    moved = replace(view, settings=view.settings.but(k_rho=k_rho))
    _check_sample(moved)  # takes hold of the sample, which is freed with the last view that has it
    return moved


def _check_sample(view: View) -> None:
    require_tail(view.source)


def _check_tuning(view: View) -> None:
    _ = view.tuning  # working it out checks each number against the library's limits


def _keep_k_in_range(view: View, current: View) -> tuple[View, list[str]]:
    """Take back any k that the sample does not have."""
    sizes = {"at_k": view.at_n}
    if not view.awaits_upload:
        sizes |= dict.fromkeys(("k", "k_rho"), view.sample.n)
    problems = []
    for name, n in sizes.items():
        if (asked := view.settings[name] or 0) >= n:
            before = current.settings[name] or n
            fitted = replace(
                view, settings=view.settings.but(**{name: before if before < n else None})
            )
            problems.append(
                f"{name} = {asked:,} is out of range for n = {n:,}, so {name} is "
                f"{getattr(fitted, name):,}; choose a value from 1 to {n - 1:,}."
            )
            view = fitted
    return view, problems


def _rederived(view: View) -> list[str]:
    pair = view.tuning.derived_pair
    given, derived = view.settings.zetas[pair], view.tuning.zeta[pair]
    if abs(given - derived) <= 1e-9 * max(1, derived):
        return []
    return [
        f"The link's zetas do not satisfy ζ₁ − ζ₂ = δ·(ζ₃ − ζ₄) at δ = {view.tuning.delta:g}, so "
        f"ζ{SUBSCRIPTS[pair]} is {derived:g} instead of {given:g}; correct zetas or delta."
    ]


def _unknown_name(name: str) -> str:
    close = difflib.get_close_matches(name.lower()[:40], IN_LINKS, n=1)
    cure = f"did you mean {close[0]}?" if close else "remove it."
    return f"The link has the unknown name {quoted(name)}, which was not used; {cure}"
