"""Hill's estimator for values of which some are only lower bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Bools, Floats, frozen
from evtcore.estimators.base import LIMITS
from evtcore.estimators.hill import Hill
from evtcore.k_grid import KGrid
from evtcore.reasons import Reason
from evtcore.sample import Sample


def exact_by_rank(sample: Sample) -> Bools:
    """Which values are not censored, from the largest down. Among equals the censored go first."""

    def compute() -> Bools:
        exact = np.ones(sample.n, dtype=bool)
        if sample.censored is not None:
            bounds = np.sort(-sample.values[sample.censored])
            others = np.sort(-sample.values[~sample.censored])
            exact[np.searchsorted(others, bounds) + np.arange(bounds.size)] = False
        return frozen(exact)

    return sample.memo.get("exact by rank", compute)


def share_above(sample: Sample, k: int) -> float:
    """Kaplan and Meier's P(X > threshold). It is k/n if nothing below the top k is censored."""
    censored_ranks = k + 1 + np.flatnonzero(~exact_by_rank(sample)[k:])
    return min(k / sample.n * float(np.prod(censored_ranks / (censored_ranks - 1.0))), 1.0)


@dataclass(frozen=True)
class CensoredHill(Hill):
    """Estimate γ > 0 from data in which some values, such as claims at a limit, are lower bounds.

    It reads the `censored` flags of the sample, and without flags it is Hill. It holds for one
    fixed limit, and for censoring at random.

    Notes
    -----
    With Hill's estimate H, and the share s of the top k values that are not censored::

        γ̂ = H/s.

    The band counts only the s·k values that are not censored.

    References
    ----------
    Beirlant, Guillou, Dierckx and Fils-Villetard (2007).

    Examples
    --------
    >>> import evtcore as evt
    >>> claims = evt.parents.Pareto(gamma=0.5).sample(5000, seed=1).values
    >>> capped = evt.Sample(claims.clip(max=5), censored=claims >= 5)
    >>> evt.gamma_path(capped, evt.estimators.CensoredHill(), k=1000).estimate.round(2).tolist()
    [0.5]
    """

    name = "censored_hill"
    place = 8
    title = "Censored Hill"
    group = LIMITS
    summary = "Hill for data in which some values, such as claims at a limit, are lower bounds."
    formula = r"\hat\gamma=H(k)\,/\,s,\qquad s=\text{the share of the top }k\text{ not censored}"
    validity = "γ > 0, with one fixed limit or with censoring at random."
    reference = "Beirlant, Guillou, Dierckx and Fils-Villetard (2007)"
    failure = Reason.CENSORED

    def information(self, sample: Sample, ks: KGrid) -> Floats | float:
        if sample.censored is None:
            return 1.0
        return ks.pick(np.cumsum(exact_by_rank(sample), dtype=float)) / ks.k

    def estimate(self, sample: Sample, ks: KGrid) -> Floats:
        return super().estimate(sample, ks) / self.information(sample, ks)
