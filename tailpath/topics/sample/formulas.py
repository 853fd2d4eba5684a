"""The formulas of a parent, one click away."""

import streamlit as st

from evtcore.parents.base import Parent
from tailpath.ui.widgets import formula


def parent_formula(parent: Parent) -> None:
    with st.expander(f"Formula of the {parent.title} parent"):
        formula(parent.formula)
