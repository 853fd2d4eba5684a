"""A parent with a constant added to every value."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from evtcore.arrays import Floats
from evtcore.parameters import Parameter, signed
from evtcore.parents.base import Local
from evtcore.parents.derived import Derived
from evtcore.parents.expansion import Expansion, Truths

BY = Parameter("by", "by")


@dataclass(frozen=True)
class Shifted(Derived):
    """Simulate from a parent with a constant added, which keeps γ and C but biases Hill.

    Parameters
    ----------
    parent : Parent
        The law before the shift.
    by : float, default 1
        What is added to every value. It may be negative.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C. Of a heavy tail, ρ becomes the larger of the parent's ρ and −γ.

    Notes
    -----
    The shift adds (by/C)·t^(−γ) to U(t)/(C·t^γ). If the parent's ρ is −γ too, the two terms can
    cancel. ρ is then that of the next term, or NaN if an exact power law is left, as it is of a
    generalized Pareto law shifted by σ/γ. ρ is also NaN where too little is known of a `Custom`
    law to tell.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Shifted(evt.parents.Pareto(gamma=0.5), by=3)
    >>> parent.gamma, parent.rho, parent.scale, parent.isf(0.01)
    (0.5, -0.5, 1.0, 13.0)
    """

    _: KW_ONLY
    by: float = 1.0

    parameters = (BY,)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.describe_as(self.parent, title=f"Shifted {self.parent.title}")

    @property
    def label(self) -> str:
        return f"{self.parent.label}, shifted by {signed(self.by)}"

    @cached_property
    def truths(self) -> Truths:
        moves_rho = self.by and not self.parent.gamma <= 0
        return self.expansion().truths() if moves_rho else self.parent.truths

    def expansion(self) -> Expansion:
        return self.parent.expansion().shifted(self.by)

    def _sf(self, x: Floats) -> Floats:
        return self.parent._sf(x - self.by)

    def _isf(self, p: Floats) -> Floats:
        return self.parent._isf(p) + self.by

    def _local(self, p: float, u: float) -> Local:
        return self.parent.local(p)._replace(u=u)

    def _rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        return self.parent._rows(bits, count, n) + self.by
