"""A dependent series whose values have the law of a given parent."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter
from evtcore.parents.base import uniforms
from evtcore.parents.derived import Derived
from evtcore.parents.series import MODELS

MEMORY = Parameter("memory", "memory", "", low=0, high=0.999, track=(0, 0.99))


@dataclass(frozen=True)
class Serial(Derived):
    """Simulate a stationary series whose extremes cluster, with a given parent as its margin.

    Each value has the parent's law, so the truths stay. Only the noise of an estimate grows, which
    is why an interval for independent values then misses too often.

    Parameters
    ----------
    parent : Parent
        The law of each value.
    model : {"armax", "ar", "garch"}, default "armax"
        How a value depends on those before it. See the notes.
    memory : float, default 0.5
        The strength m of the dependence, from 0 for none to 0.999.

    Attributes
    ----------
    gamma, rho, scale : float
        The true γ, ρ and C, which are the parent's.

    Notes
    -----
    A series Y is started in its stationary law, and each value is replaced by the parent's value
    with the same chance of being exceeded.

    - "armax" is Y(t) = max(m·Y(t−1), (1 − m)·Z(t)), with Z unit Fréchet. Its extremal index is
      1 − m.
    - "ar" is Y(t) = m·Y(t−1) + √(1 − m²)·Z(t), with Z normal. Its extremal index is 1, but it
      clusters at any threshold within reach.
    - "garch" is Y(t) = √h(t)·Z(t), with Z normal and h(t) = 1 + a·Y(t−1)² + (m − a)·h(t−1), where
      a = m·√((1 − m)/3). At m = 0.98 the weights are 0.08 and 0.90, as for daily returns. The law
      of Y has no closed form, and is solved for numerically.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Serial(evt.parents.Pareto(gamma=0.5), model="armax", memory=0.8)
    >>> index = evt.extremal_index(parent.sample(50_000, seed=1), 1000)
    >>> parent.gamma, round(index.value, 1)
    (0.5, 0.2)
    """

    _: KW_ONLY
    model: str = "armax"
    memory: float = 0.5

    parameters = (MEMORY,)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.model, str) or self.model not in MODELS:
            raise InputError(f'model is {quoted(self.model)}; give "armax", "ar" or "garch".')
        if self.parent.dependent:
            raise InputError(
                f"{self.parent.label} is a dependent series already; give its margin alone."
            )
        model = MODELS[self.model]
        self.describe_as(self.parent, title=f"{self.parent.title} with {model.title} memory")

    @property
    def label(self) -> str:
        return f"{self.parent.label}, {MODELS[self.model].title} with memory {self.memory:g}"

    @property
    def dependent(self) -> bool:
        return self.memory > 0

    def _rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        independent = uniforms(bits, count * n).reshape(count, n)
        chances = MODELS[self.model].chances(self.memory, independent)
        return self._isf(chances.ravel()).reshape(count, n)
