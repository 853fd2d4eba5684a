"""The bar on every page that names the current sample, warns about it and switches it."""

import html

import streamlit as st

from tailpath.assets import ASSETS
from tailpath.server.session import current_session
from tailpath.state.domains import EXAMPLES
from tailpath.state.samples import TAIL_NAMES
from tailpath.state.view import View
from tailpath.ui.findings import findings
from tailpath.ui.sample_choice import choose_sample
from tailpath.ui.widgets import action

_KINDS = {"simulated": "Simulated", "example": "Example", "upload": "Your data"}
_NEW_FILE = "new file"
_GLOSSARY = (ASSETS / "glossary.md").read_text(encoding="utf-8")


def sample_bar(view: View) -> None:
    source = view.source
    facts = [f"n = {source.sample.n:,}", TAIL_NAMES[source.tail]]
    if source.kind == "simulated":
        facts.insert(1, f"seed {source.seed}")
    steps = (step.label for step in source.steps if step.setting != "tail")
    chips = [f'<span class="tp-step">{html.escape(label)}</span>' for label in steps]
    chips += [
        f'<span class="tp-caution" title="{html.escape(f.message)}">{html.escape(f.title)}</span>'
        for f in view.findings
    ]
    choices = {"simulated": f"Simulated: {view.parent.title}"}
    choices |= {name: f"Example: {about['title']}" for name, about in EXAMPLES.items()}
    if view.upload:
        choices["upload"] = "Your data"
    choices[_NEW_FILE] = "Upload or paste…"

    def switch() -> None:
        if (choice := st.session_state["sample-menu"]) == _NEW_FILE:
            current_session().edit(lambda settings: settings, "pages/data.py")
        else:
            choose_sample(choice)

    with st.container(key="sample-bar", horizontal=True, vertical_alignment="center"):
        st.html(
            f'<div class="tp-sample"><span class="tp-kind">'
            f"{'Stand-in' if view.awaits_upload else _KINDS[source.kind]}</span>"
            f"<strong>{html.escape(source.title)}</strong>"
            f"<span>{' · '.join(facts)}</span>{''.join(chips)}</div>"
        )
        if view.findings or source.steps:
            with st.popover("Review", type="tertiary", key="review"):
                findings(view, "bar")
        st.menu_button(
            "Change sample",
            list(choices),
            format_func=choices.__getitem__,
            key="sample-menu",
            type="tertiary",
            on_click=switch,
        )
        with st.popover("Glossary", type="tertiary", key="glossary"):
            st.markdown(_GLOSSARY)
        presenting = view.settings.present
        action(
            "Stop presenting" if presenting else "Present",
            lambda settings: settings.but(present=None if presenting else True),
            key="presenting" if presenting else "present",
            type="tertiary",
            width="content",
        )
