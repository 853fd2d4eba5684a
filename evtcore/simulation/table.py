"""Estimators against a field of parents and sizes, each at one k."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evtcore.arrays import Floats
from evtcore.console import printable
from evtcore.notebook import as_html
from evtcore.parents.base import Parent
from evtcore.rho.estimator import RhoEstimator
from evtcore.simulation.contest import (
    BEST,
    Contest,
    ContestTally,
    Standing,
    Sums,
    as_entrant,
    checked_k,
    needs_k,
)
from evtcore.simulation.field import checked_parents, checked_sizes
from evtcore.simulation.study import REPLICATIONS, Given, checked_target, fixed_seed, named
from evtcore.simulation.tally import STOPPED, run_together

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


class Errors(NamedTuple):
    """An estimator's errors on one parent and size, with an entry for each candidate for k."""

    k: Floats
    share: Floats
    bias: Floats
    rmse: Floats
    undefined: Floats
    coverage: Floats
    log_error: Floats
    bias_se: Floats
    rmse_se: Floats
    undefined_se: Floats
    coverage_se: Floats
    log_error_se: Floats


def _errors(standing: Standing, place: int) -> Errors:
    contest, count = standing.contest, np.float64(standing.replications)
    sums = Sums(*(total[place] for total in standing.sums))

    def mean(total: Floats, squares: Floats, size: Floats | np.float64) -> tuple[Floats, Floats]:
        variance = np.maximum(squares / size - (total / size) ** 2, 0) / (size - 1)
        return total / size, np.where(size > 1, np.sqrt(variance), np.nan)

    with np.errstate(all="ignore"):
        bias, bias_se = mean(sums.error, sums.squared_error, sums.defined)
        mse, mse_se = mean(sums.squared_error, sums.fourth_power, sums.defined)
        undefined, undefined_se = mean(count - sums.defined, count - sums.defined, count)
        covered = np.where(sums.intervals > 0, sums.covered, np.nan)
        coverage, coverage_se = mean(covered, covered, count)
        log_error, log_error_se = mean(sums.log_error, sums.squared_log_error, count)
        chosen = sums.chosen if needs_k(contest.entrants[place]) else np.nan
        share = sums.share / chosen if contest.shares is None else contest.shares + 0 * chosen
        rmse_se = np.where(mse > 0, mse_se / (2 * np.sqrt(mse)), mse_se)
        found = sums.k / chosen, share, bias, np.sqrt(mse), undefined, coverage, log_error
    noise = bias_se, rmse_se, undefined_se, coverage_se, log_error_se
    return Errors(*np.broadcast_arrays(*found, *noise))


def _best(target: str, errors: list[Errors]) -> int:
    """The candidate that does best over these parents."""
    if target == "rho":
        return int(np.mean([e.log_error for e in errors], axis=0).argmin())
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.mean([np.log(e.rmse) for e in errors], axis=0)
    return int(np.lexsort((size, np.sum([e.undefined for e in errors], axis=0)))[0])


class Cell(NamedTuple):
    """A row of the table, whose k is the candidate numbered `at`."""

    parent: str
    estimator: str
    contest: Contest
    replications: int
    errors: Errors
    at: int

    def read(self, name: str) -> float:
        return float(getattr(self.errors, name)[self.at]) if self.replications else math.nan


@printable
@dataclass(frozen=True, eq=False, repr=False)
class MonteCarloTable:
    """Hold the errors of several estimators on several parents and sizes.

    `monte_carlo_table` returns one. `to_frame` gives the numbers, and `plot` ranks them.

    Attributes
    ----------
    replications : int
        How many replications are finished in every row. In a partial table some rows have more.
    partial : bool
        Whether that is fewer than were asked for.
    seed : int
        The seed that repeats the table, also when none was given.
    note : str
        What made the table partial. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> table = evt.monte_carlo_table([evt.parents.Burr()], 200, k=20, replications=50, seed=1)
    >>> table.replications, table.partial, table.seed
    (50, False, 1)
    """

    standings: tuple[tuple[str, Standing], ...]  # each with the label of its parent
    interruption: str = ""

    @property
    def contest(self) -> Contest:
        """The first, which has the same target, k, seed and replications as the others."""
        return self.standings[0][1].contest

    @property
    def replications(self) -> int:
        """How many replications are finished in every row."""
        return min(standing.replications for _, standing in self.standings)

    @property
    def partial(self) -> bool:
        """Whether any row has fewer replications than were asked for."""
        return self.replications < self.contest.replications

    @property
    def seed(self) -> int:
        """The seed that repeats the table, also when none was given."""
        return self.contest.seed

    @property
    def note(self) -> str:
        """What made the table partial; else empty."""
        if not self.partial:
            return ""
        most = max(standing.replications for _, standing in self.standings)
        done = f"{self.replications:,}" + f" to {most:,}" * (most > self.replications)
        asked = self.contest.replications
        return f"Partial: {done} of {asked:,} replications. {self.interruption}".strip()

    @cached_property
    def cells(self) -> list[Cell]:
        cells = [
            Cell(parent, label, s.contest, s.replications, _errors(s, place), 0)
            for parent, s in self.standings
            for place, label in enumerate(s.contest.labels)
        ]
        if self.contest.k not in BEST:
            return cells

        def group(cell: Cell) -> tuple[object, ...]:
            return cell.estimator, cell.contest.n, self.contest.k == "best" and cell.parent

        groups: dict[tuple[object, ...], list[Errors]] = {}
        for cell in cells:
            if cell.replications:
                groups.setdefault(group(cell), []).append(cell.errors)
        best = {key: _best(self.contest.target, errors) for key, errors in groups.items()}
        return [
            cell._replace(at=best[group(cell)]) if cell.replications else cell for cell in cells
        ]

    def rows(self) -> list[dict[str, object]]:
        for_rho = self.contest.target == "rho"
        names = [name for name in Errors._fields if for_rho or "log_error" not in name]
        return [
            {
                "parent": cell.parent,
                "n": cell.contest.n,
                "estimator": cell.estimator,
                "truth": cell.contest.truth,
                **{name: cell.read(name) for name in names},
                "replications": cell.replications,
                "partial": cell.replications < cell.contest.replications,
            }
            for cell in self.cells
        ]

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the errors of every estimator on every parent and size.

        Returns
        -------
        pandas.DataFrame
            A new table with a row for each `parent`, `n` and `estimator`. It has the `truth`, the
            mean `k` and its `share` of the positive values, and the share `undefined`. `bias` and
            `rmse` are over the estimates that exist. `coverage` is the share of all replications
            whose 95% interval holds the truth, or NaN for an estimator without intervals. For ρ
            there is also `log_error`. Each of these five has its Monte Carlo standard error in a
            column that ends in `_se`. `replications` and `partial` are those of the row.

        Examples
        --------
        >>> import evtcore as evt
        >>> table = evt.monte_carlo_table([evt.parents.Burr()], 200, k=20, replications=100, seed=1)
        >>> table.to_frame()[["estimator", "k", "rmse"]].round(3)
          estimator     k   rmse
        0      hill  20.0  0.054
        1      ppwm  20.0  0.073
        2     gppwm  20.0  0.275
        """
        import pandas as pd

        return pd.DataFrame(self.rows())

    def _heading(self) -> str:
        contest = self.contest
        share = f" of {contest.replications:,} (partial)" if self.partial else ""
        return (
            f"MonteCarloTable of {contest.target}, k = {contest.k}: "
            f"{len(self.cells):,} row{'s' * (len(self.cells) != 1)}, "
            f"{self.replications:,}{share} replications"
        )

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self.rows(), self.note)

    def plot(self, kind: str = "error") -> go.Figure:
        """Draw the estimators in the order of their errors, against the parents.

        Parameters
        ----------
        kind : str, default "error"
            Which chart to draw.

            - "error" is a map of the log error for ρ, and otherwise of the RMSE.
            - "undefined" and "coverage" are maps of those shares, in the same order.
            - "share" is each estimator's mean log error against k/n₊. It needs a table of ρ at one
              size, with `k` left at "best" or set to "best_share".

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> table = evt.monte_carlo_table([evt.parents.Burr()], 200, replications=50, seed=1)
        >>> table.plot().data[0].name
        'RMSE'
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.tables import TABLE

        return draw(TABLE, kind, self)


def monte_carlo_table(
    parents: Iterable[Parent] | Mapping[str, Parent],
    n: int | Iterable[int],
    *,
    estimators: Iterable[Given | float] | Mapping[str, object] | None = None,
    target: str = "gamma",
    p: float | None = None,
    k: float | str = "best",
    replications: int = 1_000,
    seed: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[MonteCarloTable], object] | None = None,
) -> MonteCarloTable:
    """Score estimators on several parents and sample sizes, in one table.

    Parameters
    ----------
    parents : list or dict
        Distributions from `evtcore.parents`, or a dict from labels to them. Each must have a true
        value of the target, and for ρ one below 0.
    n : int or list of int
        One or more sample sizes.
    estimators : list or dict, optional
        Names, estimators or functions, or a dict from labels to them. "automatic" is `fit_rho` for
        ρ and `fit_tail` for γ or a quantile. A number is the estimator that always answers it.
        These two take no notice of `k`. The default is Hill, PPWM and GPPWM, or for ρ all the
        presets.
    target : {"gamma", "scale", "rho", "quantile"}, default "gamma"
        What is estimated.
    p : float, optional
        For a quantile, the chance of exceeding it.
    k : int, float or str, default "best"
        A whole number; a share of each sample's positive values, rounded down; or the name of a
        rule of `choose_k`. "best" is the k with the least error in each row, and "best_share" the
        one share that serves an estimator best over all the parents.
    replications : int, default 1000
        The number of samples of each parent and size.
    seed : int, optional
        It fixes the table bit for bit, however the work is scheduled. Each parent and size gets the
        samples that `monte_carlo` draws from this seed.
    executor : concurrent.futures.Executor, optional
        Where the blocks of samples run. By default there is one thread for each core.
    progress : callable, optional
        It gets the table so far after each block, and can stop it by returning False.

    Returns
    -------
    MonteCarloTable
        Its `to_frame` has a row for each parent, size and estimator.

    Warns
    -----
    UserWarning
        If a block fails, or you press Ctrl-C, after some blocks have finished. The table is then
        partial.

    Notes
    -----
    The log error of an estimate of ρ is |ln(ρ̂/ρ)|, at most ln 10, which is also the price of no
    estimate. The best k for ρ has the least mean log error among 37 shares of the positive values.
    For the other targets it has the least RMSE, among the k that leave the fewest estimates
    undefined. Either choice uses the truth, so it flatters an estimator beside "automatic".

    Examples
    --------
    >>> import evtcore as evt
    >>> field = {"slow": evt.parents.Burr(rho=-0.25), "fast": evt.parents.Burr(rho=-2)}
    >>> table = evt.monte_carlo_table(
    ...     field, 1000, estimators=["deme_implicit", -1], target="rho", k=0.9, seed=1
    ... )
    >>> table.to_frame()[["parent", "estimator", "log_error"]].round(2)
      parent      estimator  log_error
    0   slow  deme_implicit       0.99
    1   slow      Always −1       1.39
    2   fast  deme_implicit       0.37
    3   fast      Always −1       0.69
    """
    target, p = checked_target(target, p)
    field, sizes = checked_parents(parents, target), checked_sizes(n)
    if estimators is None:
        estimators = RhoEstimator.presets() if target == "rho" else ["hill", "ppwm", "gppwm"]
    found = named(estimators, partial(as_entrant, target))
    plan = int(REPLICATIONS.check(replications)), fixed_seed(seed), target, p
    entry = tuple(found), tuple(found.values()), checked_k(k, min(sizes))
    tallies = [
        (label, ContestTally(Contest(parent, size, *plan, *entry)))
        for label, parent in field.items()
        for size in sizes
    ]

    def so_far(interruption: str = "") -> MonteCarloTable:
        return MonteCarloTable(tuple((label, t.result()) for label, t in tallies), interruption)

    table = so_far(run_together([tally for _, tally in tallies], so_far, executor, progress))
    if table.partial and table.interruption != STOPPED:
        warnings.warn(table.note, stacklevel=2)
    return table
