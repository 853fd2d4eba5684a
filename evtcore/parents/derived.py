"""What the parents that are made from another parent share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.parents.base import Local, Parent, checked_parent


@dataclass(frozen=True)
class Derived(Parent):
    """A parent that is the same as `parent` in whatever its class does not change."""

    parent: Parent

    def __post_init__(self) -> None:
        super().__post_init__()
        self.describe_as(checked_parent(self.parent))

    @property
    def gamma(self) -> float:
        return self.parent.gamma

    @property
    def rho(self) -> float:
        return self.parent.rho

    @property
    def scale(self) -> float:
        return self.parent.scale

    @property
    def beta(self) -> float:
        return self.parent.beta

    @property
    def dependent(self) -> bool:
        return self.parent.dependent

    def _sf(self, x: Floats) -> Floats:
        return self.parent._sf(x)

    def _isf(self, p: Floats) -> Floats:
        return self.parent._isf(p)

    def _local(self, p: float, u: float) -> Local:
        return self.parent._local(p, u)

    def _rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        return self.parent._rows(bits, count, n)
