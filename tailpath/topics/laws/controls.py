"""The section that asks whether the tail is a power law."""

import streamlit as st

from tailpath.state.settings import Settings
from tailpath.state.view import View
from tailpath.topics.laws.scenes import law_charts
from tailpath.ui.components import chart


def _set_k(view: View, settings: Settings, x: float, y: float) -> Settings:
    return settings.but(k=view.k_axis("lognormal").k_at(x))


def rival_laws(view: View) -> None:
    for column, (key, (title, make)) in zip(st.columns(2), law_charts(view).items(), strict=False):
        with column:
            st.header(title, anchor=False)
            chart(key, title, make, click=_set_k if key == "lognormal" else None)
