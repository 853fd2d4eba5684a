"""What every rule for k is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from evtcore.arrays import Floats, frozen
from evtcore.console import printable
from evtcore.core.excess_powers import plain_sums
from evtcore.k_grid import KGrid
from evtcore.sample import Sample

# Up to so many positive values, no rule takes a short cut that could change its answer.
EXACT_LIMIT = 10_000


@printable
@dataclass(frozen=True)
class Choice:
    """Hold the k that a rule chose, or the reason why it chose none.

    `choose_k` returns one.

    Attributes
    ----------
    k : int or None
        The number of top values to use, or None if the rule failed.
    reason : str
        A sentence on why the rule failed. It is empty if there is a k.
    note : str
        How the search was thinned on a large sample, or why k is in doubt. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> choice = evt.choose_k([3, 1, 0, -2], "ks")
    >>> choice.k is None, choice.reason
    (True, 'This rule needs at least 11 positive values, and the sample has 2; give more data.')
    """

    k: int | None
    reason: str = ""
    note: str = ""


def failed(why: str, note: str = "") -> Choice:
    return Choice(None, f"{why}; use another rule, or choose k where the path is flat.", note)


@dataclass(frozen=True)
class Search:
    """One run of a rule. Here n counts the positive values, as it does in every rule."""

    sample: Sample
    seed: int
    progress: Callable[[float], object]

    @property
    def n(self) -> int:
        return self.sample.n_positive

    @property
    def hill(self) -> Floats:
        """H(k) for k = 1 … n − 1."""
        k = np.arange(1, self.n)
        return plain_sums(self.sample, KGrid(k, whole=True), 1) / k

    @property
    def depth(self) -> Floats:
        """ln(Y₁/Y_i) for i = 1 … n."""
        spacings = self.sample.log_spacings
        return self.sample.memo.get("depth", lambda: frozen(np.append(0, np.cumsum(spacings))))


@dataclass(frozen=True)
class Rule:
    """A rule with its description. It needs at least `fewest` positive values."""

    title: str
    summary: str
    reference: str
    fewest: int
    choose: Callable[[Search], Choice] = field(repr=False)
