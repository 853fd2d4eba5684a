"""A study of estimators along k, on one parent."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from evtcore.parents.base import Parent
from evtcore.simulation.quantiles import BINS, PILOT, Bins, Histogram, Pilot, add_counts
from evtcore.simulation.result import MonteCarloResult, Summary
from evtcore.simulation.study import Block, Given, Outcome, Study, run_block
from evtcore.simulation.tally import STOPPED, BlockTally, run_together

_SIGNS = {"scale": 1, "quantile": 1, "rho": -1}


class Tally(BlockTally[MonteCarloResult, Outcome]):
    """The sums and the spread of the estimates at every k."""

    study: Study

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._shape = len(study.estimators), study.ks.size
        self._sums = np.zeros((5 if study.level else 3, *self._shape))
        self._spread: Pilot | Histogram = Pilot(np.empty((self._shape[0], 0, self._shape[1])))
        self._chosen_bins: Bins | None = None

    @property
    def nbytes(self) -> int:
        """What it holds once it is under way, with one summary in use."""
        return self._shape[0] * self._shape[1] * (12 * (BINS + 1) + 200)

    def result(self) -> MonteCarloResult:
        spread = self._spread
        if isinstance(spread, Histogram):
            spread = Histogram(spread.bins, spread.counts.copy())
        return MonteCarloResult(Summary(self.study, self.done, self._sums.copy(), spread))

    def _bins(self) -> Bins | None:
        """The bins that the pilot replications give. None until the pilot is complete."""
        if self._chosen_bins is None and self.done >= PILOT and isinstance(self._spread, Pilot):
            sign = _SIGNS.get(self.study.target, 0)
            self._chosen_bins = Bins.around(self._spread, self.study.origin, sign)
        return self._chosen_bins

    def _must_wait(self, block: Block) -> bool:
        return block.start >= PILOT > self.done  # the bins of later blocks come from the pilot

    def _task(self, block: Block) -> Callable[[], Outcome]:
        return partial(run_block, self.study, block, self._bins())

    def _add(self, outcome: Outcome) -> None:
        # Not before a later block arrives, or a partial result would depend on what was begun.
        if isinstance(self._spread, Pilot) and (bins := self._bins()):
            self._spread = Histogram.of(self._spread, bins)
        if isinstance(self._spread, Pilot):
            self._spread = Pilot(np.concatenate([self._spread.values, outcome.record], axis=1))
        else:
            add_counts(self._spread.counts, outcome.record)
        with np.errstate(over="ignore", invalid="ignore"):
            self._sums += outcome.sums


def monte_carlo(
    parent: Parent,
    n: int,
    *,
    estimators: Iterable[Given] | Mapping[str, Given] | None = None,
    replications: int = 1_000,
    seed: int | None = None,
    target: str = "gamma",
    p: float | None = None,
    k: ArrayLike | None = None,
    executor: Executor | None = None,
    progress: Callable[[MonteCarloResult], object] | None = None,
    level: float | None = None,
    dependent: bool = False,
) -> MonteCarloResult:
    """Compare estimators by putting the same simulated samples through each of them.

    Parameters
    ----------
    parent : parent
        A distribution from `evtcore.parents`, which knows its true γ, ρ and C.
    n : int
        The size of each sample.
    estimators : list or dict, optional
        Names, estimators or functions, or a dict from labels to them. By default they are Hill,
        PPWM and GPPWM, or for ρ the preset "fraga_alves_0".
    replications : int, default 1000
        The number of samples.
    seed : int, optional
        It fixes the result bit for bit, however the work is scheduled. Without one, the result's
        `seed` has the one that was drawn.
    target : {"gamma", "scale", "rho", "quantile"}, default "gamma"
        What is estimated.
    p : float, optional
        For a quantile, the chance of exceeding it.
    k : int or array_like of int, optional
        The numbers of top values, as in `gamma_path`. For a large n, pass a grid.
    executor : concurrent.futures.Executor, optional
        Where the blocks of samples run. By default there is one thread for each core.
    progress : callable, optional
        It gets the result so far after each block, and can stop the study by returning False.
    level : float, optional
        With a confidence such as 0.95, the result also has the `coverage` of the bands of γ or C at
        each k. That takes several times as long.
    dependent : bool, default False
        Whether those bands allow for serial dependence. It implies a `level` of 0.95, if none is
        given.

    Returns
    -------
    MonteCarloResult
        Its `to_frame` has the errors at every k, and its `optimal` has each estimator's best k.

    Warns
    -----
    UserWarning
        If a block fails, or you press Ctrl-C, after some blocks have finished. The result is then
        partial.

    Notes
    -----
    The RMSE at each k is √(mean (estimate − truth)²) over the replications in which the estimate
    exists. Medians come from a histogram, so that memory does not grow with the replications;
    docs/monte-carlo.md gives the small error that this adds.

    A quantile is that of the estimator's fitted power law, Ĉ·p^(−γ̂), which for Hill is Weissman's
    estimate. Corrected Hill also keeps its second-order term. It is undefined where k/n < p.

    Examples
    --------
    >>> import evtcore as evt
    >>> parent = evt.parents.Pareto(gamma=0.5)
    >>> result = evt.monte_carlo(parent, 101, estimators=["hill"], seed=1, k=100)
    >>> result.to_frame()[["mean", "rmse"]].round(2)
       mean  rmse
    0   0.5  0.05
    """
    if estimators is None:
        estimators = ["fraga_alves_0"] if target == "rho" else ["hill", "ppwm", "gppwm"]
    study = Study.checked(parent, n, estimators, replications, seed, target, k, p, level, dependent)
    tally = Tally(study)
    interruption = run_together([tally], tally.result, executor, progress)
    result = replace(tally.result(), interruption=interruption)
    if interruption not in ("", STOPPED):
        warnings.warn(result.note, stacklevel=2)
    return result
