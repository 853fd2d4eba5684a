"""Sliders, number boxes and charts as Streamlit components, with their scripts in `assets/web`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, partial
from typing import Any, Literal

import streamlit as st

from evtcore import InputError
from evtcore.parameters import Parameter
from tailpath.scenes.scene import Click, SceneMaker, Slider
from tailpath.server.live_charts import Run, Shown, revision
from tailpath.server.routes import VERSION
from tailpath.server.session import Session, current_session
from tailpath.server.wire import Json, domain_json, short_hash, slider_json
from tailpath.state.settings import Settings
from tailpath.state.typed import NumberBox, TextBox

_on_demand = ContextVar("on_demand", default=False)


@cache
def _component(name: str) -> Any:
    loader = f"""export default async (component) => {{
        const script = new URL("_tailpath/scripts/{VERSION}/{name}.js", location.href);
        return (await import(script)).mount(component);
    }};"""
    return st.components.v2.component(f"tailpath_{name}", js=loader, isolate_styles=False)


def _run() -> Run:
    run = current_session().live.run
    assert run is not None, "open_page comes first"
    return run


def _mount(name: str, key: str, data: Json) -> None:
    live = current_session().live
    common = {
        "token": live.token,
        "revision": _run().revision,
        "acknowledged": _run().acknowledged,
        "serial": _run().serial,
    }
    state_key = f"{name}-{key}"
    _component(name)(
        key=state_key, data=data | common, on_events_change=partial(_receive, state_key)
    )


def _receive(state_key: str) -> None:
    """Take the browser's events. It repeats each one until a run acknowledges it."""
    session = current_session()
    events = st.session_state.get(state_key, {}).get("events") or ()
    with session.lock:  # so that no run acknowledges an event whose edit it has not made
        for event in events:
            session.touch(event["number"])
            if event["number"] > session.live.acknowledged:
                session.live.acknowledged = event["number"]
                try:
                    _handle(session, event)
                except InputError as error:
                    session.edit(partial(_refuse, str(error)))
        session.touch()


def _refuse(reason: str, settings: Settings) -> Settings:
    raise InputError(reason)


def _handle(session: Session, event: Json) -> None:
    live, view, name = session.live, session.view, event["name"]
    if event["kind"] == "slide" and name in live.sliders and event["value"] is not None:
        _move(live.sliders[name], event["value"])
    elif event["kind"] == "type" and name in live.boxes:
        live.boxes[name].enter(str(event["text"]), int(event["steps"]))
    elif event["kind"] == "click" and name in live.clicks:
        (click, then), x, y = live.clicks[name], float(event["x"]), float(event["y"])
        session.edit(lambda settings: click(view, settings, x, y), then)
    elif event["kind"] == "zoom":
        windows = {key: window for key, window in view.windows.items() if key != name}
        if event["window"]:
            windows[name] = (float(event["window"][0]), float(event["window"][1]))
        session.view = replace(view, windows=windows)


def size_guard(guards: Literal["upload", "paste"], limit: int) -> None:
    """Refuses more than `limit` bytes in the browser, and explains an upload that fails."""
    _component("intake")(key=f"intake-{guards}", data={"guards": guards, "limit": limit})


def page_frame() -> None:
    """What holds clicks back while an edit is on its way, and explains a refusal."""
    session = current_session()
    refusal = session.refusal and session.refusal._asdict()
    _mount("page", "frame", {"refusal": refusal, "ticking": session.ticking})


def number_box(label: str, value: float | None, box: NumberBox, placeholder: str = "") -> None:
    """A box that reads a number in any notation that a file may use."""
    name = box.parameter.name
    current_session().live.boxes[name] = box
    shown = {"label": label, "value": value, "placeholder": placeholder}
    entry = {"name": name, "step": box.step, "domain": domain_json(box.parameter)}
    _mount("box", name, shown | entry)


def text_box(label: str, name: str, value: str | None, placeholder: str = "") -> None:
    """A box for the setting of this name, which holds the user's own words."""
    box = TextBox(lambda new: current_session().set(**{name: new}))
    words_box(label, name, value, box, placeholder)


def words_box(label: str, name: str, value: str | None, box: TextBox, placeholder: str) -> None:
    current_session().live.boxes[name] = box
    shown = {"label": label, "value": value, "placeholder": placeholder}
    _mount("box", name, shown | {"name": name, "step": 0, "domain": domain_json(Parameter("", ""))})


def picker(key: str, table: str, act: Callable[[int], None]) -> None:
    """An HTML table, in which a click on a cell hands the number in its `data-pick` to `act`."""
    # Named by its content, so that a click on a table that was just replaced means what it did.
    name = f"{key}-{short_hash(table)}"
    current_session().live.boxes[name] = TextBox(lambda number: act(int(number or 0)))
    _mount("picker", key, {"name": name, "html": table})


def _move(slider: Slider, value: float | None) -> None:
    current_session().edit(partial(slider.moved, value=value))


def sliders(key: str, *group: Slider) -> None:
    """Sliders that the page's charts follow while they are held."""
    run, live = _run(), current_session().live
    for slider in group:
        live.sliders[slider.name] = run.sliders[slider.name] = slider
        live.boxes[slider.name] = NumberBox(slider.parameter, slider.step, partial(_move, slider))

    def sweep(slider: Slider) -> str:
        """What a slider's frames depend on: everything but its own value."""
        settings: Settings = run.view.settings
        with suppress(InputError):
            settings = slider.moved(settings, slider.track[0])
        return revision(run.page, replace(run.view, settings=settings, results={}))

    _mount("sliders", key, {"sliders": [slider_json(s) | {"sweep": sweep(s)} for s in group]})


def chart(
    key: str,
    title: str,
    make: SceneMaker,
    *,
    click: Click | None = None,
    then: str = "",
    size: Literal["main", "study", "tall", "small"] = "small",
) -> None:
    """A chart that is redrawn in place, with its readouts, reading and downloads.

    A click on it edits the settings, and `then` opens another page.
    """
    run = _run()
    run.charts[key] = Shown(make, title, size, bool(click))
    if click:
        current_session().live.clicks[key] = click, then
    outline = {"name": key, "title": title, "size": size}
    _mount("chart", key, outline if _on_demand.get() else run.drawn(key))


def is_served() -> bool:
    """Without a server, as under `AppTest`, nobody could ask for more, so a run draws it all."""
    return st.context.headers.get("Host") is not None


@contextmanager
def on_demand() -> Iterator[None]:
    """Charts within this are not computed by the run, but when the browser asks for them."""
    before = _on_demand.set(is_served())
    try:
        yield
    finally:
        _on_demand.reset(before)
