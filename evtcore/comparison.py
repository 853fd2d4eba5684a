"""Whether several samples have the same tail index."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations_with_replacement
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, Ints
from evtcore.console import printable
from evtcore.dependence import blocks, checked_dependent, design_factors, student_quantile
from evtcore.errors import InputError, quoted
from evtcore.estimate import Estimate
from evtcore.k_grid import single_k
from evtcore.notebook import as_html
from evtcore.paths import LEVEL, gamma_path
from evtcore.sample import Sample, as_sample

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

FEWEST = 10
UNEQUAL_RHO = "Unequal ρ can pass for unequal γ, so trust a difference that holds at small shares."


class AlongK(NamedTuple):
    """Each array has a row for each total k. All but the last two have a column for each group."""

    k: Ints
    gamma: Floats
    lower: Floats
    upper: Floats
    difference: tuple[Floats, Floats, Floats]  # the first group's γ less this one's, and its ends
    statistic: Floats
    p_value: Floats


def group_k(total: Ints | int, n: int, size: int) -> Any:
    """The part of a `total` k that falls to a group of this `size`, among n values."""
    return (2 * total * size + n) // (2 * n)


def why_untested(sample: Sample, k: int) -> str:
    """Why a group's top k values give no estimate to test, or ""."""
    if k < FEWEST:
        return f"only {k} of its {sample.n:,} values are used, and a test needs {FEWEST}"
    if k >= sample.n_positive:
        return f"it has only {sample.n_positive:,} positive values, so its threshold is not above 0"
    return "its largest values are all equal" * bool(sample.descending[0] == sample.descending[k])


def _correlations(samples: Sequence[Sample], k: Ints, hill: Floats) -> Floats:
    """Of the Hill estimates of paired columns, at each k, from the rows in both tops."""
    last, tops = int(k.max()), []
    for sample, gamma in zip(samples, hill.T, strict=True):
        top = sample.descending[: min(last + 1, max(sample.n_positive, 1))]
        rows = np.flatnonzero(sample.values > max(top[-1], 0))
        ranks, logs = np.full(sample.n, last + 1), np.zeros(sample.n)
        ranks[rows] = np.searchsorted(-top, -sample.values[rows], "right")
        logs[rows] = np.log(sample.values[rows] / top[-1])
        tops.append((ranks, logs, np.log(top[k.clip(max=top.size - 1)] / top[-1]) + gamma))
    sums = np.empty((k.size, len(tops), len(tops)))
    for g, h in combinations_with_replacement(range(len(tops)), 2):
        (first, x, a), (second, y, b) = tops[g], tops[h]
        rows = np.flatnonzero((entry := np.maximum(first, second)) <= last)
        entry, x, y = entry[rows], x[rows], y[rows]
        xy, sx, sy, count = (
            np.bincount(entry, w, last + 1).cumsum()[k] for w in (x * y, x, y, None)
        )
        sums[:, g, h] = sums[:, h, g] = xy - b * sx - a * sy + a * b * count
    spread = np.sqrt(np.diagonal(sums, axis1=1, axis2=2))
    return np.clip(sums / (spread[:, :, None] * spread[:, None, :]), -1, 1)


@np.errstate(invalid="ignore", divide="ignore", over="ignore", under="ignore")
def along_k(
    samples: Sequence[Sample], totals: Ints, paired: bool, dependent: bool, level: float
) -> AlongK:
    from scipy.special import chdtrc, fdtrc

    n, count = sum(map(len, samples)), len(samples)
    k = np.column_stack([group_k(totals, n, sample.n) for sample in samples])
    hill, variance = np.empty(k.shape), 1 / k
    quantiles = np.full(count, -NormalDist().inv_cdf((1 - level) / 2))
    for g, sample in enumerate(samples):
        own = k[:, g].clip(1, sample.n - 1)
        found = gamma_path(sample, k=own).estimate
        hill[:, g] = np.where((own == k[:, g]) & (own >= FEWEST) & (found > 0), found, np.nan)
        if dependent:
            variance[:, g] *= design_factors(sample)[own - 1]
            quantiles[g] = student_quantile(sample, level)
    error = np.sqrt(variance)
    down, up = -hill * np.expm1(-quantiles * error), hill * np.expm1(quantiles * error)
    r = _correlations(samples, k[:, 0], hill) if paired else np.eye(count)[None]

    def combined(x: Floats, y: Floats) -> Floats:
        return np.sqrt(np.maximum(x**2 + y**2 - 2 * r[:, 0] * x * y, 0))

    gap = hill[:, :1] - hill
    difference = gap, gap - combined(down[:, :1], up), gap + combined(up[:, :1], down)
    for part in difference:
        part[:, 0] = np.nan

    steps = np.diff(np.log(hill), axis=1)
    covariance = np.diff(np.diff(r * error[:, :, None] * error[:, None, :], axis=1), axis=2)
    known = np.isfinite(steps).all(axis=1) & np.isfinite(covariance).all(axis=(1, 2))
    sizes, axes = np.linalg.eigh(covariance[known])
    parts = np.einsum("kij,ki->kj", axes, steps[known]) ** 2 / sizes
    statistic = np.full(totals.size, np.nan)
    is_regular = sizes[:, 0] > 1e-10 * variance[known].min(axis=1)
    statistic[known] = np.where(is_regular, parts.sum(axis=1), np.nan)
    if dependent:
        fewest = min(blocks(sample).sizes.size for sample in samples)
        p_value = fdtrc(count - 1, fewest - 1, statistic / (count - 1))
    else:
        p_value = chdtrc(count - 1, statistic)
    return AlongK(k, hill, hill - down, hill + up, difference, statistic, p_value)


@printable
@dataclass(frozen=True, eq=False)
class TailComparison:
    """Hold the test of whether several samples have the same tail index γ.

    `compare_tails` returns one.

    Attributes
    ----------
    statistic, p_value : float
        The test of equal γ. A small p-value says that they differ. Both may be NaN.
    difference : Estimate
        The γ of the first sample less that of the second, with its interval.
    k : int
        The number of top values used, over all samples.
    note : str
        Why there is no test, or a caveat on it. It may be empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> samples = {g: evt.parents.Pareto(gamma=g).sample(2000, seed=int(4 * g)) for g in (1, 0.5)}
    >>> evt.compare_tails(samples, 400).difference.lower > 0
    True
    """

    statistic: float
    p_value: float
    difference: Estimate
    k: int
    note: str
    samples: dict[Hashable, Sample] = field(repr=False)
    paired: bool = field(repr=False)
    dependent: bool = field(repr=False)
    level: float = field(repr=False)

    @property
    def n(self) -> int:
        """The number of values in all samples."""
        return sum(map(len, self.samples.values()))

    def _along(self, totals: Ints) -> AlongK:
        return along_k([*self.samples.values()], totals, self.paired, self.dependent, self.level)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate Hill's estimate in each sample.

        Returns
        -------
        pandas.DataFrame
            A row for each sample, with the columns group, n, k, threshold, gamma, lower, upper
            and reason, which says why an estimate is NaN.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.compare_tails({"a": range(1, 101), "b": range(1, 301)}, 80).to_frame().k.tolist()
        [20, 60]
        """
        import pandas as pd

        found = self._along(np.array([self.k]))
        rows = [
            (label, x.n, k, x.descending[min(k, x.n - 1)], *band, why_untested(x, k) or "ok")
            for (label, x), k, *band in zip(
                self.samples.items(), *(a[0] for a in found[:4]), strict=True
            )
        ]
        names = ["group", "n", "k", "threshold", "gamma", "lower", "upper", "reason"]
        return pd.DataFrame(rows, columns=names)

    def plot(self, kind: str = "gamma", *, estimator: object = None) -> go.Figure:
        """Draw the samples together, against the share k/n of their values that is used.

        Parameters
        ----------
        kind : {"gamma", "scale", "rho", "test"}, default "gamma"
            A path of γ, C or ρ for each sample, or the differences of γ above the p-value.
        estimator : estimator or str, optional
            That of the paths, with the default of `gamma_path` or `rho_path`.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart.

        Examples
        --------
        >>> import evtcore as evt
        >>> oil = evt.Sample.example("oil")
        >>> tails = {"Falls": oil, "Rises": evt.remedies.left_tail(oil)}
        >>> evt.compare_tails(tails, 400, dependent=True).plot().layout.yaxis.title.text
        'Tail index γ'
        """
        from evtcore.plotting.results.comparison import COMPARISON
        from evtcore.plotting.results.figure import draw

        return draw(COMPARISON, kind, self, estimator=estimator)

    def _repr_html_(self) -> str:
        heading = f"Equal γ at k = {self.k:,}: p = {self.p_value:.3g}"
        return as_html(heading, self.to_frame(), self.note, UNEQUAL_RHO)


def _common_rows(given: dict[Hashable, Any]) -> tuple[dict[Hashable, Any], str]:
    """Paired columns without the rows that one of them lacks, and a sentence if there are any."""
    keys = []  # of each value: its date, else its label in a Series, else its place
    for x in given.values():
        key = x.dates if isinstance(x, Sample) else getattr(x, "index", None)
        key = np.asarray(key) if hasattr(key, "dtype") else None
        keys.append(key if key is not None and np.unique(key).size == key.size else None)
    sizes = {np.size(x) for x in given.values()}
    if any(key is None for key in keys):
        if len(sizes) > 1:
            raise InputError(
                "Paired samples must share their rows, but these differ in length; give them "
                "distinct dates, mark missing values with NaN, or leave out paired=True."
            )
        keys = [np.arange(max(sizes))] * len(given)
    known: list[Any] = keys
    filled = [np.asarray(x) == np.asarray(x) for x in given.values()]  # not NaN
    if all(x.all() for x in filled) and all(np.array_equal(known[0], key) for key in known):
        return given, ""
    common = reduce(np.intersect1d, [key[x.ravel()] for key, x in zip(known, filled, strict=True)])
    if common.size < 2:
        raise InputError("The paired samples have no rows in common; leave out paired=True.")
    kept = {}
    for (label, x), key in zip(given.items(), known, strict=True):
        at = np.intersect1d(key, common, return_indices=True)[1]
        kept[label] = (
            x.subset(at) if isinstance(x, Sample) else getattr(x, "iloc", np.asarray(x))[at]
        )
    said = f"Only the {common.size:,} rows that all samples have are used."
    return kept, said * (common.size < max(sizes))


def compare_tails(
    samples: Mapping[Any, Sample | ArrayLike],
    k: int,
    *,
    paired: bool = False,
    dependent: bool = False,
    level: float = 0.95,
) -> TailComparison:
    """Test whether two or more samples have the same tail index γ.

    Each sample gives the same share of its values, above a threshold of its own, so that equal
    laws have equal bias. Samples whose ρ differ have unequal bias, which can pass for unequal γ.

    Parameters
    ----------
    samples : dict
        From each label to its sample. The columns of a DataFrame will do.
    k : int
        How many of the largest values to use, over all samples together.
    paired : bool, default False
        Whether the samples are columns of one table, whose large values may come together. Only
        the rows that all have are used, matched by distinct dates or else by place.
    dependent : bool, default False
        Whether to allow for serial dependence within each sample.
    level : float, default 0.95
        The confidence of the intervals.

    Returns
    -------
    TailComparison
        The `p_value`, the `difference` between the first two samples, and each one's estimate in
        `to_frame`. The test is NaN, with a `note`, unless each gives 10 values above a positive
        threshold.

    Notes
    -----
    Sample g gives k_g = k·n_g/n values, rounded, and Hill's estimate H_g. The logarithms of these
    have the covariances r_gh·√(D_g·D_h/(k_g·k_h)). Here r is the correlation of the rows'
    contributions to the estimates if `paired`, and D the design factor of `gamma_path` if
    `dependent`. Wald's statistic for their differences is referred to χ², or with `dependent` to F.

    Examples
    --------
    >>> import evtcore as evt
    >>> samples = {seed: evt.parents.Burr().sample(2000, seed=seed) for seed in (1, 2, 3)}
    >>> evt.compare_tails(samples, 600).p_value > 0.05
    True
    """
    if not (isinstance(samples, Mapping) or hasattr(samples, "columns")):
        raise InputError(f"samples is a {type(samples).__name__}; give a dict of labelled samples.")
    if len(given := dict(samples)) < 2:
        raise InputError("A comparison needs at least two groups; give another, or split this one.")
    if not isinstance(paired, bool | np.bool_):
        raise InputError(f"paired is {quoted(paired)}; give True or False.")
    given, shared = _common_rows(given) if paired else (given, "")
    groups: dict[Hashable, Sample] = {}
    for label, values in given.items():
        try:
            groups[label] = as_sample(values)
            checked_dependent(dependent, groups[label])
        except InputError as error:
            raise InputError(f"In the group {quoted(label)}: {error}") from None
    k, level = single_k(k, sum(map(len, groups.values()))), LEVEL.check(level)
    found = along_k([*groups.values()], np.array([k]), paired, dependent, level)
    faults = [
        f"There is no test, because for {quoted(label)} {why}; change k, or leave that group out."
        for (label, sample), own in zip(groups.items(), found.k[0].tolist(), strict=True)
        if (why := why_untested(sample, own))
    ]
    if not faults and np.isnan(found.p_value[0]):
        faults = ["There is no test, because two columns are as good as copies; leave one out."]
    flagged = any(x.censored is not None and x.censored.any() for x in groups.values())
    note = " ".join(
        filter(None, [*faults[:3], shared, "Censored values count as exact." * flagged])
    )
    value, lower, upper = (float(part[0, 1]) for part in found.difference)
    outcome = (
        float(found.statistic[0]),
        float(found.p_value[0]),
        Estimate(value, lower, upper, note),
    )
    return TailComparison(*outcome, k, note, groups, bool(paired), bool(dependent), level)
