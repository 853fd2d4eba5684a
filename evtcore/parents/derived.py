"""What the parents that are made from something else share, and a parent under another name."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import InputError, quoted
from evtcore.parents.base import Local, Parent, checked_parent
from evtcore.parents.expansion import Expansion, Truths


class Deduced(Parent):
    """A parent that works out its `truths` together, and takes its words from another."""

    @property
    def gamma(self) -> float:
        return self.truths.gamma

    @property
    def rho(self) -> float:
        return self.truths.rho

    @property
    def scale(self) -> float:
        return self.truths.scale

    @property
    def beta(self) -> float:
        return self.truths.beta

    def describe_as(self, other: Parent, **own: str) -> None:
        words = {key: getattr(other, key) for key in ("name", "title", "summary", "formula")}
        self.__dict__.update(words | own)


@dataclass(frozen=True)
class Derived(Deduced):
    """A parent that is the same as `parent` in whatever its class does not change."""

    parent: Parent

    def __post_init__(self) -> None:
        super().__post_init__()
        self.describe_as(checked_parent(self.parent))

    @property
    def tuning(self) -> str:
        return ", ".join(filter(None, [self.parent.tuning, super().tuning]))

    @cached_property
    def truths(self) -> Truths:
        return self.parent.truths

    @property
    def dependent(self) -> bool:
        return self.parent.dependent

    def expansion(self) -> Expansion:
        return self.parent.expansion()

    def _sf(self, x: Floats) -> Floats:
        return self.parent._sf(x)

    def _isf(self, p: Floats) -> Floats:
        return self.parent._isf(p)

    def _local(self, p: float, u: float) -> Local:
        return self.parent._local(p, u)

    def _rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        return self.parent._rows(bits, count, n)


@dataclass(frozen=True)
class Named(Derived):
    """One fixed parent as an entry of the menus. It has no parameters left to set."""

    key: str

    def __post_init__(self) -> None:
        super().__post_init__()
        title = self.key if self.parent.label == "Custom" else self.parent.label
        self.describe_as(self.parent, name=self.key, title=title)


def named(parent: Parent, name: str) -> Parent:
    """The parent as an entry of `PARENTS` under this name, which links will use."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise InputError(
            f"A parent cannot be called {quoted(name)}; give a name of small letters, digits and "
            "underscores that starts with a letter."
        )
    return Named(parent, name)
