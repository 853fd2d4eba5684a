"""Running a study: blocks go to an executor, and come together in their own order."""

from __future__ import annotations

import os
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from evtcore.errors import InputError, quoted
from evtcore.parents.base import Parent
from evtcore.simulation.interrupts import leave_interrupt_to_parent, uninterrupted
from evtcore.simulation.quantiles import BINS, PILOT, Bins, Histogram, Pilot, add_counts
from evtcore.simulation.result import MonteCarloResult, Summary
from evtcore.simulation.stack import Estimator
from evtcore.simulation.study import Block, Outcome, Study, run_block

# Blocks under way at once on an executor that does not say how many workers it has.
_CLUSTER_WINDOW = 64
_SIGNS = {"scale": 1, "rho": -1}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _own_block(ticket: bytes, study: Study, block: Block, bins: Bins | None) -> Outcome:
    """`run_block`, with an argument that no other call has.

    Dask merges calls with equal arguments, so stopping one study would cancel an equal one.
    """
    leave_interrupt_to_parent()
    return run_block(study, block, bins)


class Tally:
    """The sums over the blocks that are finished, which are always the first ones."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.done = 0
        self._shape = len(study.estimators), study.ks.size
        self._sums = np.zeros((3, *self._shape))
        self._spread: Pilot | Histogram = Pilot(np.empty((self._shape[0], 0, self._shape[1])))
        self._chosen_bins: Bins | None = None
        self._blocks = study.blocks()
        self._unfinished: deque[Block] = deque()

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

    @uninterrupted()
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
        self.done += self._unfinished.popleft().size

    def _remaining(self) -> Iterator[Block]:
        """Blocks that an earlier call began but did not finish, then new ones."""
        yield from list(self._unfinished)
        for block in self._blocks:
            self._unfinished.append(block)
            yield block

    def advance(
        self, executor: Executor | None, window: int = 1, blocks: int | None = None
    ) -> Generator[None, None, None]:
        """Run so many blocks or all, and yield after each. Without an executor they run here."""
        under_way: deque[Future[Outcome]] = deque()

        def collect(until: int) -> Iterator[None]:
            while len(under_way) > until:
                self._add(under_way.popleft().result())
                yield

        try:
            for block in islice(self._remaining(), blocks):
                if block.start >= PILOT > self.done:
                    yield from collect(0)  # the bins of later blocks come from the pilot
                if executor is None:
                    self._add(run_block(self.study, block, self._bins()))
                    yield
                else:
                    task = os.urandom(16), self.study, block, self._bins()
                    under_way.append(executor.submit(_own_block, *task))
                    yield from collect(window - 1)
            yield from collect(0)
        finally:
            for future in under_way:
                future.cancel()


def failure(error: BaseException) -> str:
    cause = str(error) if isinstance(error, InputError) else f"{quoted(repr(error), 200)}."
    return f"The next block failed: {cause}"


def monte_carlo(
    parent: Parent,
    n: int,
    *,
    estimators: Iterable[Estimator | str] | Mapping[str, Estimator | str] | None = None,
    replications: int = 1_000,
    seed: int | None = None,
    target: str = "gamma",
    k: ArrayLike | None = None,
    executor: Executor | None = None,
    progress: Callable[[MonteCarloResult], object] | None = None,
) -> MonteCarloResult:
    """Compare estimators by putting the same simulated samples through each of them.

    Parameters
    ----------
    parent : parent
        A distribution from `evtcore.parents`, which knows its true γ, ρ and C.
    n : int
        The size of each sample.
    estimators : list or dict, optional
        Names or estimators, or a dict from labels to them. By default they are Hill, PPWM and
        GPPWM, or for ρ the preset "fraga_alves_0".
    replications : int, default 1000
        The number of samples.
    seed : int, optional
        It fixes the result bit for bit, however the work is scheduled. Without one, the result's
        `seed` has the one that was drawn.
    target : {"gamma", "scale", "rho"}, default "gamma"
        What is estimated.
    k : int or array_like of int, optional
        The numbers of top values, as in `gamma_path`. For a large n, pass a grid.
    executor : concurrent.futures.Executor, optional
        Where the blocks of samples run. By default there is one thread for each core.
    progress : callable, optional
        It gets the result so far after each block, and can stop the study by returning False.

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
    study = Study.checked(parent, n, estimators, replications, seed, target, k)
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor is {quoted(executor)}; give a concurrent.futures.Executor.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {quoted(progress)}; give a function of the result so far.")

    tally, interruption = Tally(study), ""
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(cores()))
        window = 2 * getattr(executor, "_max_workers", _CLUSTER_WINDOW // 2)
        steps = stack.enter_context(closing(tally.advance(executor, window)))
        try:
            while tally.done < study.replications:
                try:
                    next(steps)
                except Exception as error:
                    if not tally.done:
                        raise
                    interruption = failure(error)
                    break
                answer = progress(tally.result()) if progress else None
                if answer is False or answer is np.False_:
                    return replace(tally.result(), interruption="It was stopped.")
        except KeyboardInterrupt:
            if not tally.done:
                raise
            interruption = "It was interrupted."
    result = replace(tally.result(), interruption=interruption)
    if interruption:
        warnings.warn(result.note, stacklevel=2)
    return result
