"""The formulas of a parent, one click away."""

from collections.abc import Iterator

import streamlit as st

from evtcore.parents import Mixture, Serial, Shifted
from evtcore.parents.base import Parent
from evtcore.parents.derived import Derived
from evtcore.parents.series import MODELS
from tailpath.ui.notices import plain
from tailpath.ui.widgets import formula


def _steps(parent: Parent) -> Iterator[tuple[str, str]]:
    """A sentence and a formula for each step by which the parent is made."""
    if isinstance(parent, Derived):
        yield from _steps(parent.parent)
    if isinstance(parent, Mixture):
        yield from _steps(parent.first)
        yield from _steps(parent.second)
        yield f"The second law has the share w. {parent.summary}", parent.formula
    elif isinstance(parent, Shifted):
        yield "A shift s keeps γ and C, and adds a term of the order ρ = −γ.", r"X\mapsto X+s"
    elif isinstance(parent, Serial):
        words = "The values rise and fall with this series of memory m, and keep their own law."
        yield words, MODELS[parent.model].formula
    elif not isinstance(parent, Derived):
        yield f"{parent.title}. {parent.summary}", parent.formula


def parent_formula(parent: Parent) -> None:
    steps = list(_steps(parent))
    with st.expander(
        plain(f"Formula of the {parent.title} parent")
        if not steps[1:]
        else "Formulas of the parent"
    ):
        for words, latex in steps:
            if steps[1:] or not latex:
                st.caption(plain(words))
            if latex:
                formula(latex)
