"""Streamlit's own widgets, tied to the settings.

The settings are the one source of truth: a widget is told its value on every run, and reports a
change as an edit.
"""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Any, ParamSpec

import streamlit as st

from evtcore.parameters import Parameter
from tailpath.server.session import current_session
from tailpath.state import links
from tailpath.state.settings import Edit, Settings
from tailpath.state.typed import NumberBox
from tailpath.state.view import View
from tailpath.ui.components import is_served, number_box

Change = Callable[[Settings, Any], Settings]
P = ParamSpec("P")


def callback(key: str, act: Callable[[], object]) -> Callable[[], None]:
    """What to give a widget so that it calls `act`.

    Streamlit keeps the callback of every widget that it has ever shown. One that held a view or a
    file would keep an upload in memory after it had been replaced.
    """
    current_session().live.callbacks[key] = act
    return partial(_call, key)


def _call(key: str) -> None:
    current_session().touch()
    if act := current_session().live.callbacks.get(key):
        act()


def button(label: str, act: Callable[[], object], **options: Any) -> bool:
    return st.button(label, on_click=callback(options.get("key", label), act), **options)


def held(key: str, value: object, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments with which a widget shows `value` and hands a new one to `on_change`."""
    key = f"widget-{key}"
    binding = {"key": key, "on_change": callback(key, lambda: on_change(st.session_state[key]))}
    if current_session().ticking and key in st.session_state and st.session_state[key] == value:
        # A run that only follows a study must not wipe out what the user is typing. A widget whose
        # script arrives only now starts from its default and reports it, so that is the value.
        return binding | {"value": value}
    # A widget that the browser mounts afresh forgets its value unless it is told again.
    st.session_state[key] = value
    return binding


def bound(name: str, value: object, change: Change | None = None) -> dict[str, Any]:
    """As `held`, for a setting. By default a new value goes to the setting of this name."""

    def edit(new: Any) -> None:
        if change is None:
            current_session().set(**{name: new})
        else:
            current_session().edit(lambda settings: change(settings, new))

    return held(name, value, edit)


def segments(
    label: str, options: Mapping[Any, str], *, hidden: bool = False, **binding: Any
) -> None:
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        width="stretch",
        label_visibility="collapsed" if hidden else "visible",
        default=binding.pop("value", None),
        **binding,
    )


def pills(label: str, options: Mapping[Any, str], **binding: Any) -> None:
    st.pills(
        label,
        list(options),
        format_func=options.__getitem__,
        selection_mode="multi",
        default=binding.pop("value", None),
        **binding,
    )


def menu(label: str, options: Mapping[Any, str], *, radio: bool = False, **binding: Any) -> None:
    index = list(options).index(binding.pop("value")) if "value" in binding else 0
    widget: Any = st.radio if radio else st.selectbox
    widget(label, list(options), index, format_func=options.__getitem__, **binding)


def setting_box(
    label: str,
    parameter: Parameter,
    value: float | None,
    change: Change,
    step: float = 1,
    placeholder: str = "",
) -> None:
    """A number box for a setting. One with a `placeholder` may be emptied, which gives None."""

    def take(new: float | None) -> None:
        current_session().edit(lambda settings: change(settings, new))

    number_box(label, value, NumberBox(parameter, step, take, bool(placeholder)), placeholder)


def whole_number(parameter: Parameter, value: int, step: int, change: Change) -> None:
    """A box for a count, labelled with its symbol and meaning."""
    label = parameter.symbol + (f", {parameter.meaning}" if parameter.meaning else "")
    if len(parameter.symbol) > 1:  # a word, not a letter
        label = label[0].upper() + label[1:]
    setting_box(label, parameter, int(value), change, step)


def folded(title: str) -> Callable[[Callable[P, None]], Callable[P, None]]:
    """Decorates a function that draws the content of an expander, and calls it only once open."""

    def decorate(draw: Callable[P, None]) -> Callable[P, None]:
        @wraps(draw)
        def expander(*arguments: P.args, **named: P.kwargs) -> None:
            box = st.expander(title, on_change=partial(_call, title) if is_served() else "ignore")
            if box.open is not False:
                with box:
                    draw(*arguments, **named)

        return expander

    return decorate


def formula(latex: str) -> None:
    """On a narrow screen it breaks after a sign, or at the wide space between two equations."""
    st.latex(
        latex.replace(r"\quad", r"\quad\allowbreak ").replace(r"\qquad", r"\qquad\allowbreak ")
    )


def action(label: str, edit: Edit, *, then: str = "", **options: Any) -> bool:
    """A button that edits the settings, and `then` opens another page."""
    options.setdefault("width", "stretch")
    return button(label, lambda: current_session().edit(edit, then), **options)


def link(view: View, label: str, page: str, query: Mapping[str, object]) -> None:
    """A link to a set-up on another page. `query` has settings as a link writes them."""
    st.page_link(
        page, label=label, query_params=links.onward(view, query), icon=":material/arrow_forward:"
    )
