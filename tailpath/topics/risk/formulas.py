"""The formulas of the answers on risk, one click away."""

import streamlit as st

from evtcore.risk.fit import METHODS
from evtcore.rules.choose import RULES
from tailpath.topics.risk.request import METHOD_NOTES
from tailpath.ui.widgets import folded


@folded("How the answers are found")
def risk_methods() -> None:
    for name, words in METHOD_NOTES.items():
        st.markdown(f"**{METHODS[name]}.** {words}")
    for rule in RULES.values():
        st.caption(f"**{rule.title}.** {rule.summary} {rule.reference}.")
