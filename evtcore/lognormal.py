"""The test of a power law against a lognormal tail, at one k or along k."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Codes, Floats, Ints, ReadOnlyArrays, chunks, frozen, quiet_underflow
from evtcore.console import printable
from evtcore.core import truncated_normal
from evtcore.core.excess_powers import plain_sums
from evtcore.dependence import checked_dependent, design_factors
from evtcore.k_grid import KGrid
from evtcore.notebook import as_html
from evtcore.reasons import Reason
from evtcore.sample import Sample, as_sample
from evtcore.tied_runs import runs, tied_note, too_tied

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

PROVES_NOTHING = (
    "A rejection shows a bend, and proves no lognormal: many power laws bend so at a large k."
)
_FEWEST = 10
_SMALL_SAMPLE = 1.7  # fitted, so that the size is 5% from about 20 values on
_WHY = {
    Reason.BAD_K: f"This test needs at least {_FEWEST} values above the threshold; raise k.",
    Reason.NONPOSITIVE: "This test needs a positive threshold; lower k.",
    Reason.DEGENERATE: "The values above the threshold are too alike for this test; raise k.",
}


@printable
@dataclass(frozen=True, eq=False, repr=False)
class LognormalTest(ReadOnlyArrays):
    """Hold the test of a power law against a lognormal tail, at one k or at many.

    `lognormal_test` returns one.

    Attributes
    ----------
    k : int or ndarray of int
        The numbers of top values tested.
    statistic, p_value : float or ndarray
        The likelihood ratio and its p-value, shaped like `k`. A small p-value rejects the power
        law. Both are NaN where the test does not apply.
    note : str
        Why the test does not apply, and the caveats on its outcome. It may be empty.
    dependent : bool
        Whether the test allows for serial dependence.

    Examples
    --------
    >>> import evtcore as evt
    >>> test = evt.lognormal_test(evt.parents.LogNormal().sample(5000, seed=1), [5, 1000])
    >>> test.to_frame().round(3)[["k", "p_value", "reason"]]
          k  p_value reason
    0     5      NaN  bad_k
    1  1000      0.0     ok
    """

    k: Any
    statistic: Any
    p_value: Any
    note: str
    dependent: bool
    _codes: Codes = field(repr=False)
    _sample: Sample = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """Copy the test into a table, with a row for each k.

        Returns
        -------
        pandas.DataFrame
            The columns are k, statistic, p_value and reason. The reason is "ok", or else "bad_k",
            "nonpositive", "degenerate" or "tied_ranks".

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.lognormal_test(range(1, 101)).to_frame().shape
        (99, 4)
        """
        import pandas as pd

        columns = {name: np.ravel(getattr(self, name)) for name in ("k", "statistic", "p_value")}
        names = np.array([reason.code for reason in Reason], dtype=object)
        return pd.DataFrame({**columns, "reason": names[self._codes]})

    def plot(
        self, kind: str = "path", *, k: int | None = None, axis: str | None = None
    ) -> go.Figure:
        """Draw the p-value along k, or the lognormal quantile plot.

        Parameters
        ----------
        kind : {"path", "qq"}, default "path"
            "path" is the p-value at every k of the sample. "qq" is the logarithm of the values
            against normal quantiles, with both laws as fitted at `k`.
        k : int, optional
            The k to mark or to fit. The default is the test's own, or about 2√n if it has several.
        axis : {"log_k", "k", "threshold"}, optional
            What runs across the path. The default is "log_k".

        Returns
        -------
        plotly.graph_objects.Figure
            The chart.

        Examples
        --------
        >>> import evtcore as evt
        >>> test = evt.lognormal_test(evt.parents.LogNormal().sample(5000, seed=1), 1000)
        >>> [trace.name for trace in test.plot("qq").data]
        ['Data', 'Power law', 'Lognormal']
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.laws import LOGNORMAL

        return draw(LOGNORMAL, kind, self, k=k, axis=axis)

    def _heading(self) -> str:
        if np.ndim(self.k):
            rejected = np.count_nonzero(self.p_value < 0.05)
            return f"LognormalTest at {self.k.size:,} values of k: p < 0.05 at {rejected:,}"
        return f"LognormalTest at k = {self.k:,}: LR = {self.statistic:.4g}, p = {self.p_value:.2g}"

    def __repr__(self) -> str:
        return f"<{self._heading()}{f'; {self.note}' * bool(self.note)}>"

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self.to_frame(), self.note)


def log_moments(sample: Sample, k: Ints) -> tuple[Ints, Floats, Floats]:
    """K, M₁ and M₂/M₁² of the log-excesses above 0, for values of k with a positive threshold."""
    starts, _, of_rank = runs(sample)
    above = starts[of_rank[k]]
    first, second = (plain_sums(sample, KGrid(k), order) for order in (1, 2))
    with np.errstate(invalid="ignore", divide="ignore"):
        return above, first / above, above * second / first**2


def _tested(sample: Sample, k: Ints, dependent: bool) -> tuple[Floats, Floats, Codes]:
    """The statistic, the p-value and the reason, at values of k with a positive threshold."""
    from scipy.special import ndtr

    above, _, ratio = log_moments(sample, k)
    codes = np.zeros(k.size, np.uint8)
    codes[~(ratio > 1 + 1e-9)] = Reason.DEGENERATE
    codes[above < _FEWEST] = Reason.BAD_K
    codes[too_tied(sample, k) & (k >= _FEWEST)] = Reason.TIED_RANKS
    worth = np.where(codes, np.nan, above / (design_factors(sample)[k - 1] if dependent else 1))
    statistic = worth * truncated_normal.fit(np.where(codes, 2, ratio)).gain
    p_value = ndtr(_SMALL_SAMPLE / np.sqrt(worth) - np.sqrt(statistic))
    return statistic, np.where(statistic == 0, 1, p_value), codes


@quiet_underflow
def lognormal_test(
    sample: Sample | ArrayLike, k: ArrayLike | None = None, *, dependent: bool = False
) -> LognormalTest:
    """Test whether the top k values follow a power law, against a lognormal tail.

    A small p-value says that the tail bends downwards on log scales. That proves no lognormal,
    since a power law with a second-order term bends too. A large one proves no power law either:
    the top 100 of 5,000 lognormal values pass three times in four.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    k : int or array_like of int, optional
        One or more whole numbers from 1 to n − 1. By default all of them.
    dependent : bool, default False
        Whether to allow for serial dependence. The values must then be in the order of time, or
        have dates.

    Returns
    -------
    LognormalTest
        The `statistic` and the `p_value`, each shaped like `k`. They are NaN, with a `note`, if
        fewer than 10 values lie above the threshold, if it is not positive, or if many tie with it.

    Notes
    -----
    The K positive log-excesses are exponential under a power law, and a truncated normal under a
    lognormal. The likelihood ratio LR of the two needs only R = M₂/M₁², their mean square over
    their squared mean. If R ≥ 2, LR = 0 and p = 1. Otherwise::

        p = 1 − Φ(√LR − 1.7/√K),

    where the last term corrects the limit law for a small K. With `dependent`, K/D takes the place
    of K in LR and in p, with the D of `gamma_path`.

    References
    ----------
    del Castillo and Puig (1999); Malevergne, Pisarenko and Sornette (2011).

    Examples
    --------
    >>> import evtcore as evt
    >>> laws = evt.parents.Pareto(), evt.parents.LogNormal()
    >>> [evt.lognormal_test(law.sample(5000, seed=1), 1000).p_value < 0.05 for law in laws]
    [False, True]
    """
    sample = as_sample(sample)
    ks, dependent = KGrid.checked(k, sample.n).k, checked_dependent(dependent, sample)
    statistic, p_value = np.full((2, ks.size), np.nan)
    codes = np.full(ks.size, Reason.NONPOSITIVE, np.uint8)
    usable = np.flatnonzero(ks < sample.n_positive)
    for part in chunks(usable.size):
        at = usable[part]
        statistic[at], p_value[at], codes[at] = _tested(sample, ks[at], dependent)

    # On a path, the table has the reason for each gap, so only ties are worth a sentence.
    found = [Reason(code) for code in np.flatnonzero(np.bincount(codes)).tolist()]
    notes = [_WHY.get(reason, "") for reason in found if Reason.OK not in found]
    notes += [tied_note(sample)] if Reason.TIED_RANKS in found else []
    notes.append(PROVES_NOTHING * bool((p_value < 0.05).any()))
    if sample.censored is not None and Reason.OK in found:
        flagged = (sample.values[sample.censored] > sample.descending[ks[codes == 0].max()]).any()
        notes.append("Censored values count as exact here." * bool(flagged))
    one = k is not None and not np.ndim(k)
    shaped = [part.item() if one else frozen(part) for part in (ks, statistic, p_value)]
    note = " ".join(filter(None, notes))
    return LognormalTest(shaped[0], shaped[1], shaped[2], note, dependent, codes, sample)
