"""The formulas of a parent, one click away."""

import streamlit as st

from evtcore.parents.base import Parent


def parent_formula(parent: Parent) -> None:
    with st.expander(f"Formula of the {parent.title} parent"):
        st.latex(parent.formula)
