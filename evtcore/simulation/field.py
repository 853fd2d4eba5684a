"""A field of parents and sizes, as a table or a search takes it."""

import math
from collections.abc import Iterable, Mapping

from evtcore.errors import InputError, quoted
from evtcore.parents.base import N, Parent, checked_parent
from evtcore.simulation.study import SYMBOLS


def lacks_truth(parent: Parent, target: str) -> str:
    """Why the parent has nothing to measure an error from, or ""."""
    if target == "quantile":
        return ""
    if target != "rho":
        known = math.isfinite(getattr(parent, target))
        return "" if known else f"it has no true {SYMBOLS[target]}"
    if parent.gamma <= 0:
        return "its tail is lighter than any power law, so it has no ρ to estimate"
    if parent.rho == 0:
        return "it nears a power law more slowly than any power (ρ = 0), so a log error is infinite"
    if parent.beta == 0:
        return "it is an exact power law, so it has no ρ"
    return "" if parent.rho < 0 else "it has no true ρ"


def checked_parents(parents: object, target: str) -> dict[str, Parent]:
    """The parents of a list or a dict, by their labels. Each has a truth."""
    if isinstance(parents, Mapping):
        pairs = [(str(label), checked_parent(parent)) for label, parent in parents.items()]
    else:
        listed = isinstance(parents, Iterable) and not isinstance(parents, str)
        given = parents if listed and isinstance(parents, Iterable) else [parents]
        pairs = [(parent.label, parent) for parent in map(checked_parent, given)]
    if not pairs:
        raise InputError(
            "There are no parents; give a list of them, or a dict from labels to them."
        )
    found: dict[str, Parent] = {}
    for label, parent in pairs:
        if label in found:
            raise InputError(
                f"Two parents are called {quoted(label)}; drop one, or give a dict from labels to "
                "parents."
            )
        if why := lacks_truth(parent, target):
            raise InputError(
                f"{parent.label} cannot be scored: {why}. Leave it out, or take a parent such as "
                "Burr."
            )
        found[label] = parent
    return found


def checked_sizes(n: object) -> list[int]:
    try:
        given = [n] if isinstance(n, str) or not isinstance(n, Iterable) else list(n)
    except TypeError:  # an array of no dimensions
        given = [n]
    sizes = [int(N.check(size)) for size in given]
    if not sizes or len(set(sizes)) < len(sizes):
        raise InputError(f"n is {quoted(n)}; give one size, or a list of different sizes.")
    return sizes
