"""What the fits that average over models share: answers on fixed draws of the whole tail."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from evtcore.arrays import Floats
from evtcore.cache import lazy
from evtcore.checks.finding import Finding
from evtcore.dependence import tail_factor
from evtcore.estimate import Estimate
from evtcore.risk.tail import INFINITE, TailFit

POOR_FIT = Finding(
    "poor_fit",
    "No model follows these data closely, as happens when values heap at round sums or come from "
    "several sources. Take the intervals as too narrow, and look at the path.",
    "no model fits closely",
)


@dataclass(frozen=True, eq=False, repr=False)
class DrawnFit(TailFit):
    """A `TailFit` whose answers come as arrays: first the estimate's, and then each draw's."""

    limits: tuple[float, ...]  # those that were found, though no value was flagged

    @property
    def _complete(self) -> bool:
        return not self.limits and super()._complete

    @property
    def design_factor(self) -> float:
        return tail_factor(self.sample) if self.dependent else 1.0

    @lazy
    def _independent(self) -> TailFit:
        return replace(self, dependent=False)

    def _no_narrower(self, found: Estimate, ask: Callable[[TailFit], Estimate]) -> Estimate:
        # Data that count for less give way to the prior, which could pull an end inwards.
        if not self.dependent:
            return found
        plain = ask(self._independent)
        lower, upper = min(found.lower, plain.lower), max(found.upper, plain.upper)
        return replace(found, value=plain.value, lower=lower, upper=upper)

    def _summarised(self, answers: Floats, note: str = "") -> Estimate:
        ends = np.sort(answers[1:])
        place = min(int((1 - self.level) / 2 * ends.size), ends.size // 2 - 1)
        value, lower, upper = float(answers[0]), float(ends[place]), float(ends[-1 - place])
        return Estimate(value, min(lower, value), max(upper, value), note)

    def _unbounded(self, answers: Floats) -> Estimate:
        found = self._summarised(answers)
        if self.gamma.value >= 1:
            return Estimate(math.inf, found.lower, math.inf, INFINITE.note)
        note = "The interval for γ reaches 1, so this may be infinite." * math.isinf(found.upper)
        return Estimate(found.value, found.lower, found.upper, note)
