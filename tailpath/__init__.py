"""The dashboard. Only `lesson` is public here; the numerical library is `evtcore`."""

from importlib import import_module
from typing import Any

__all__ = ["lesson"]


def __getattr__(name: str) -> Any:
    # Fetched on first use, so that the command starts without waiting for NumPy.
    if name == "lesson":
        return import_module("tailpath.state.own_lessons").lesson
    raise AttributeError(f"module 'tailpath' has no attribute {name!r}")
