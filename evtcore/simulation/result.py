"""What a study has found so far."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints, ReadOnlyArrays, frozen, read_only
from evtcore.cache import lazy
from evtcore.console import printable
from evtcore.errors import InputError
from evtcore.estimators import Hill
from evtcore.notebook import as_html
from evtcore.simulation.quantiles import Spread
from evtcore.simulation.study import SYMBOLS, Study

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


class Optimum(NamedTuple):
    """An estimator at its k of least RMSE. Without one, the numbers are NaN."""

    estimator: str
    k: float
    mean: float
    rmse: float
    efficiency: float
    reason: str


@dataclass(frozen=True, eq=False)
class Summary(ReadOnlyArrays):
    """Arrays with a row for each estimator and a column for each k, made on first use."""

    study: Study
    replications: int
    _sums: Floats
    _spread: Spread
    as_zero: bool = False

    @lazy
    def undefined(self) -> Floats:
        return frozen((self.replications - self._spread.defined) / self.replications)

    @lazy
    def _counted(self) -> Floats:
        defined = self._spread.defined
        total = np.full(defined.shape, self.replications) if self.as_zero else defined
        return np.where(total > 0, total, np.nan)

    @lazy
    def _moments(self) -> Floats:
        """The means of the error's powers 1, 2 and 4."""
        sums = self._sums[:3]
        if self.as_zero:
            at_zero = (-self.study.origin) ** np.array([1, 2, 4])[:, None, None]
            sums = sums + at_zero * (self.replications - self._spread.defined)
        return sums / self._counted

    def _standard_error(self, mean: Floats, mean_square: Floats) -> Floats:
        with np.errstate(all="ignore"):
            variance = np.maximum(mean_square - mean**2, 0) / (self._counted - 1)
        return frozen(np.where(self._counted > 1, np.sqrt(variance), np.nan))

    @lazy
    def mean(self) -> Floats:
        return frozen(self._moments[0] + self.study.origin)

    @lazy
    def mean_se(self) -> Floats:
        return self._standard_error(*self._moments[:2])

    @lazy
    def rmse(self) -> Floats:
        return frozen(np.sqrt(self._moments[1]) + 0 * self.study.truth)

    @lazy
    def rmse_se(self) -> Floats:
        with np.errstate(all="ignore"):
            return frozen(self._standard_error(*self._moments[1:]) / (2 * self.rmse))

    @lazy
    def coverage(self) -> Floats:
        """The share of all replications whose band holds the truth. NaN without a level."""
        held, bands = self._sums[3:] if self.study.level else np.zeros_like(self._sums[:2])
        return frozen(np.where(bands > 0, held / self.replications, np.nan) + 0 * self.study.truth)

    def quantile(self, share: Floats | float) -> Floats:
        if not self.as_zero:
            return self._spread.quantile(share)
        # Every estimate of ρ is negative, so the zeros stand above them all.
        rank, last = share * (self._counted - 1), self._spread.defined - 1
        weight = np.clip(1 - (rank - last), 0, 1)
        return np.where((weight > 0) & (last >= 0), weight * self._spread.at_rank(rank), 0)

    @lazy
    def median(self) -> Floats:
        return frozen(self.quantile(0.5))

    @lazy
    def median_se(self) -> Floats:
        reach = np.nan_to_num(0.5 / np.sqrt(self._counted))
        width = self.quantile(0.5 + reach) - self.quantile(0.5 - reach)
        return frozen(np.where(self._counted > 1, width / 2, np.nan))

    @lazy
    def median_error(self) -> Floats:
        """The median distance from the truth, in which an undefined estimate is infinitely far."""
        distance = self._spread.median_distance(self.study.origin, self.replications)
        return frozen(distance + 0 * self.study.truth)

    @lazy
    def optima(self) -> list[Optimum]:
        """Efficiency is Hill's least RMSE over the estimator's; without Hill, the first one's."""
        study = self.study
        eligible = np.isfinite(self.rmse) & (self.as_zero | (self.undefined == 0))
        best = np.where(eligible, self.rmse, np.inf).argmin(axis=1)
        at = np.arange(best.size), best
        found = np.where(eligible[at], [study.ks.k[best], self.mean[at], self.rmse[at]], np.nan)
        with np.errstate(all="ignore"):
            efficiency = found[2, self.baseline] / found[2]
        why = no_truth(study) or "no k has an estimate in every replication"
        rows = zip(study.labels, np.vstack([found, efficiency]).T.tolist(), strict=True)
        return [
            Optimum(label, k, mean, rmse, gain, why if math.isnan(k) else "ok")
            for label, (k, mean, rmse, gain) in rows
        ]

    @property
    def baseline(self) -> int:
        estimators = self.study.estimators
        return estimators.index(Hill()) if Hill() in estimators else 0


def no_truth(study: Study) -> str:
    """Why the study has no errors, or ""."""
    if math.isfinite(study.truth):
        return ""
    return f"this parent has no {SYMBOLS[study.target]} to measure an error from"


@printable
@dataclass(frozen=True, eq=False, repr=False)
class MonteCarloResult:
    """Hold what the finished replications of a simulation study have found.

    `monte_carlo` returns one. `to_frame` gives the errors at every k, and `optimal` gives each
    estimator at its best k.

    Attributes
    ----------
    k : ndarray of int
        The values of k at which every estimator was read.
    replications : int
        How many replications are finished.
    partial : bool
        Whether that is fewer than were asked for.
    seed : int
        The seed that repeats the study, also when none was given.
    note : str
        What made the result partial, or why it has no RMSE. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> result = evt.monte_carlo(evt.parents.Burr(), 200, replications=100, seed=1)
    >>> result.replications, result.partial, result.seed
    (100, False, 1)
    """

    summary: Summary
    interruption: str = ""

    @property
    def replications(self) -> int:
        """How many replications are finished."""
        return self.summary.replications

    @property
    def partial(self) -> bool:
        """Whether fewer replications are finished than were asked for."""
        return self.replications < self.summary.study.replications

    @property
    def seed(self) -> int:
        """The seed that repeats the study, also when none was given."""
        return self.summary.study.seed

    @property
    def k(self) -> Ints:
        """The values of k at which every estimator was read."""
        return read_only(self.summary.study.ks.k)

    @property
    def note(self) -> str:
        """What made the result partial, or why it has no RMSE; else empty."""
        study, notes = self.summary.study, []
        if self.partial:
            share = f"Partial: {self.replications:,} of {study.replications:,} replications."
            notes += [share, self.interruption]
        if why := no_truth(study):
            notes.append(f"The errors are NaN: {why}.")
        return " ".join(filter(None, notes))

    def summarised(self, undefined_as_zero: bool) -> Summary:
        plain = self.summary
        if not undefined_as_zero:
            return plain
        if plain.study.target != "rho":
            raise InputError(
                "Only an undefined estimate of ρ can count as 0; leave that option out."
            )
        return Summary(plain.study, plain.replications, plain._sums, plain._spread, as_zero=True)

    def to_frame(self, *, undefined_as_zero: bool = False) -> pd.DataFrame:
        """Tabulate the centre and the error of every estimator at every k.

        Parameters
        ----------
        undefined_as_zero : bool, default False
            Whether an undefined estimate of ρ counts as 0, as in Deme, Gardes and Girard (2013).
            Otherwise the mean, the median and the RMSE are over the estimates that exist.

        Returns
        -------
        pandas.DataFrame
            A new table with a row for each `estimator` and `k`. Besides `mean`, `median` and
            `rmse`, it has the share `undefined`, and `median_error`, the median distance from the
            truth with an undefined estimate infinitely far. `mean_se`, `median_se` and `rmse_se`
            are Monte Carlo standard errors. `replications` and `partial` are those of the result.
            A study with a `level` also has `coverage`, the share of bands that hold the truth.

        Examples
        --------
        >>> import evtcore as evt
        >>> result = evt.monte_carlo(evt.parents.Burr(), 200, k=20, replications=100, seed=1)
        >>> result.to_frame()[["estimator", "k", "mean", "rmse"]].round(3)
          estimator   k   mean   rmse
        0      hill  20  0.269  0.054
        1      ppwm  20  0.259  0.073
        2     gppwm  20  0.178  0.275
        """
        import pandas as pd

        summary = self.summarised(undefined_as_zero)
        labels = summary.study.labels
        names: tuple[str, ...] = ("mean", "median", "rmse", "undefined", "median_error")
        names += ("coverage",) * bool(summary.study.level)
        return pd.DataFrame(
            {
                "estimator": pd.Series(labels).repeat(self.k.size).reset_index(drop=True),
                "k": np.tile(self.k, len(labels)),
                **{
                    name: getattr(summary, name).ravel()
                    for name in (*names, "mean_se", "median_se", "rmse_se")
                },
                "replications": self.replications,
                "partial": self.partial,
            }
        )

    def optimal(self, *, undefined_as_zero: bool = False) -> pd.DataFrame:
        """Tabulate each estimator at the k where its root mean squared error is least.

        Only a k with an estimate in every replication is a candidate.

        Parameters
        ----------
        undefined_as_zero : bool, default False
            Whether an undefined estimate of ρ counts as 0, which makes every k a candidate.

        Returns
        -------
        pandas.DataFrame
            A new table with a row for each `estimator`: its best `k`, the `mean` and `rmse` there,
            its `efficiency`, and a `reason` if it has no best k. The efficiency is Hill's least
            RMSE over the estimator's; without Hill, the first estimator takes its place.

        Examples
        --------
        >>> import evtcore as evt
        >>> result = evt.monte_carlo(evt.parents.Burr(), 200, replications=100, seed=1)
        >>> result.optimal()[["estimator", "rmse", "efficiency"]].round(3)
          estimator   rmse  efficiency
        0      hill  0.044       1.000
        1      ppwm  0.046       0.954
        2     gppwm  0.166       0.266
        """
        import pandas as pd

        frame = pd.DataFrame(self.summarised(undefined_as_zero).optima)
        return frame.assign(replications=self.replications, partial=self.partial)

    def _heading(self) -> str:
        study = self.summary.study
        share = f" of {study.replications:,} (partial)" if self.partial else ""
        return (
            f"MonteCarloResult of {study.target} on {study.parent.label}, n = {study.n:,}: "
            f"{self.replications:,}{share} replications, {len(study.labels)} estimators"
        )

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self.optimal(), self.note)

    def plot(
        self,
        kind: str = "mean",
        *,
        k: int | None = None,
        axis: str | None = None,
        undefined_as_zero: bool | None = None,
        relative: bool | None = None,
    ) -> go.Figure:
        """Draw what the study has found, beside what theory expects.

        Parameters
        ----------
        kind : str, default "mean"
            Which chart to draw. An option that the chart has no use for is refused.

            - "mean" is the mean, the RMSE and the share undefined, against k.
            - "median" is the same with the median and the median error.
            - "noise" is the Monte Carlo error of the mean and of the RMSE.
            - "delta" is the errors at `k` against δ, for estimators of ρ that differ only in δ.
            - "share" is the median error of estimators of ρ against k/n₊. It takes no options.
        k : int, optional
            One of the study's values of k. The default is the nearest to 0.9·n₊.
        axis : {"k", "log_k"}, optional
            The scale of k in the first three kinds. By default it is logarithmic for γ and C once n
            passes 20,000.
        undefined_as_zero : bool, default False
            Whether an undefined estimate of ρ counts as 0, as in `to_frame`.
        relative : bool, default False
            Whether the first two kinds divide the centre and the error by the true value's size.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> study = evt.monte_carlo(evt.parents.Burr(), 200, replications=50, seed=1)
        >>> study.plot().layout.yaxis2.title.text
        'RMSE'
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.studies import STUDY

        return draw(
            STUDY,
            kind,
            self,
            k=k,
            axis=axis,
            undefined_as_zero=undefined_as_zero,
            relative=relative,
        )
