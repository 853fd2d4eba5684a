"""A user's function as an estimator of γ."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evtcore.arrays import Floats
from evtcore.estimators.base import COMMON, GammaEstimator
from evtcore.k_grid import KGrid
from evtcore.own import FunctionError, OwnFunction
from evtcore.reasons import Reason
from evtcore.sample import Sample


@dataclass(frozen=True)
class OwnGamma(GammaEstimator):
    """The function is asked for every k below n, since it may need no logarithms."""

    own: OwnFunction

    group = COMMON
    validity = ""
    failure = Reason.NO_VALUE

    def __post_init__(self) -> None:
        own, declared = self.own, self.own.declared
        self.__dict__.update(
            {name: getattr(own, name) for name in ("name", "title", "summary", "parameters")},
            formula=declared.formula,
            reference=declared.reference,
            first_k=own.first_k(),
        )

    @property
    def values(self) -> dict[str, float]:
        return self.own.values

    def tuned(self, **values: float) -> Self:
        return replace(self, own=self.own.tuned(**values))

    @property
    def tuning(self) -> str:
        return self.own.tuning

    @property
    def label(self) -> str:
        return self.own.label

    def last_k(self, n: int, n_positive: int) -> int:
        return n - 1

    def note(self, sample: Sample) -> str:
        if not self.own.forgiving:
            return ""
        try:
            self.own.theory("variance", np.array([0.25, 0.5]))
        except FunctionError as error:
            return f"Failed: {error}"
        return self.own.failure(sample)

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        return self.own.estimates(sample, ks)

    def variance(self, gamma: Floats) -> Floats:
        try:
            found = self.own.theory("variance", gamma)
        except FunctionError:
            if not self.own.forgiving:
                raise
            found = np.full(np.shape(gamma), np.nan)
        return np.where(found >= 0, found, np.nan)

    def bias(self, gamma: Floats, rho: Floats) -> Floats:
        return self.own.theory("bias", gamma, rho)

    def theory_note(self, gamma: float, rho: float) -> str:
        at = np.array([gamma]), np.array([rho])
        parts = {"variance": self.variance(at[0]), "bias": self.bias(*at)}
        lacking = " or ".join(name for name, found in parts.items() if np.isnan(found).all())
        return lacking and f"{self.title} declares no {lacking} here."
