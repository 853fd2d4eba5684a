"""A power law for counts: its exponent at each threshold, the threshold, and a test of the fit."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, Ints, quiet_underflow
from evtcore.console import printable
from evtcore.core import zeta
from evtcore.errors import InputError
from evtcore.estimate import Estimate
from evtcore.k_grid import GRID_POINTS, WHOLE_PATH_LIMIT, spread
from evtcore.notebook import as_html, estimate_rows
from evtcore.parameters import Parameter, signed
from evtcore.paths import LEVEL, normal_quantile
from evtcore.sample import Sample, as_sample
from evtcore.tied_runs import runs

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

_MINIMUM = Parameter("minimum", "minimum", low=1, integer=True)
_FEWEST, _FEWEST_EXPECTED = 11, 5
_FEW = 50  # the test's size was measured from here on


class Counts(NamedTuple):
    """The distinct positive values from the largest down, and how many values reach each."""

    values: Floats
    reaching: Ints

    def at_least(self, x: Floats) -> Ints:
        return np.append(0, self.reaching)[np.searchsorted(-self.values, -x, side="right")]


@dataclass(frozen=True, eq=False)
class DiscretePath:
    """The fit from each of several minima on. `error` is the standard error of γ̂."""

    minimum: Floats
    count: Ints
    exponent: Floats
    error: Floats

    def gamma(self, level: float) -> tuple[Floats, Floats, Floats]:
        value, half = 1 / (self.exponent - 1), normal_quantile(level) * self.error
        return value, value - half, value + half


@printable
@dataclass(frozen=True, eq=False, repr=False)
class DiscreteFit:
    """Hold a power law that was fitted to whole numbers, with its threshold and its test.

    `discrete_fit` returns one.

    Attributes
    ----------
    gamma : Estimate
        The tail index, with an interval that takes `minimum` as given.
    exponent : float
        a = 1 + 1/γ in P(X = x) ∝ x^(−a), which the `powerlaw` package calls alpha.
    minimum : int
        The least value to which the law is fitted.
    count : int
        How many values are at least `minimum`.
    distance : float
        The Kolmogorov–Smirnov distance between those values and the law.
    statistic, p_value : float
        Pearson's test of the fit. A small p-value rejects the law. Both are NaN if the values fill
        fewer than three cells.
    note : str
        The caveats. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.discrete_fit([1000 // i for i in range(1, 1001)], 20)
    >>> fit.count, round(fit.exponent, 2), fit.p_value > 0.05
    (50, 2.05, True)
    """

    gamma: Estimate
    exponent: float
    minimum: int
    count: int
    distance: float
    statistic: float
    p_value: float
    note: str
    level: float
    _path: DiscretePath = field(repr=False)
    _sample: Sample = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """Copy the path of γ over the thresholds into a table.

        Returns
        -------
        pandas.DataFrame
            One row for each minimum, in rising order, with the columns minimum, count, gamma,
            lower and upper.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.discrete_fit([1000 // i for i in range(1, 1001)]).to_frame()["count"][:3].tolist()
        [1000, 500, 333]
        """
        import pandas as pd

        path, names = self._path, ("minimum", "count", "gamma", "lower", "upper")
        columns = (path.minimum, path.count, *path.gamma(self.level))
        return pd.DataFrame(dict(zip(names, columns, strict=True)))

    def plot(self, kind: str = "path") -> go.Figure:
        """Draw γ against the threshold, or the fitted law over the data.

        Parameters
        ----------
        kind : {"path", "tail"}, default "path"
            "path" is γ with its band at each minimum. "tail" is the share of values that reach x,
            with the fitted law.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, with the fit's minimum marked.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.discrete_fit([1000 // i for i in range(1, 1001)]).plot("tail")
        >>> [trace.name for trace in figure.data]
        ['Data', 'Discrete power law']
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.laws import DISCRETE

        return draw(DISCRETE, kind, self)

    def _heading(self) -> str:
        test = "no test" if math.isnan(self.p_value) else f"p = {self.p_value:.2g}"
        return (
            f"DiscreteFit to {self.count:,} values from {self.minimum:,} on: "
            f"γ = {self.gamma.value:.4g}, {test}"
        )

    def __repr__(self) -> str:
        return f"<{self._heading()}{f'; {self.note}' * bool(self.note)}>"

    def _repr_html_(self) -> str:
        return as_html(self._heading(), estimate_rows({"γ": self.gamma}), self.note)


def distinct(sample: Sample) -> Counts:
    starts, sizes, _ = runs(sample)
    positive = starts < sample.n_positive
    return Counts(sample.descending[starts[positive]], (starts + sizes)[positive])


def common_step(sample: Sample) -> int:
    """The greatest common divisor of whole numbers, which shows that they were rounded."""
    values = distinct(sample).values
    return int(np.gcd.reduce(values.astype(np.int64))) if values.size and values[0] < 2**53 else 1


def _path(counts: Counts, minima: Floats) -> DiscretePath:
    values, reaching = counts
    # Lowering the minimum adds one log-spacing to every value above, so nothing cancels.
    sums = np.append(0, np.cumsum(reaching[:-1] * np.log1p(-np.diff(values) / values[1:])))
    at = np.searchsorted(-values, -minima, side="right") - 1
    mean_log = sums[at] / reaching[at] + np.log1p((values[at] - minima) / minima)
    a, information = zeta.exponents(minima, mean_log)
    return DiscretePath(
        minima, reaching[at], a, (a - 1) ** -2 / np.sqrt(reaching[at] * information)
    )


def _distance(counts: Counts, path: DiscretePath, row: int) -> tuple[float, int]:
    """The Kolmogorov–Smirnov distance of one fit, and the place of the value that gives it."""
    a, v, count = path.exponent[row, None], path.minimum[row, None], path.count[row]
    last = int(np.searchsorted(counts.reaching, count))

    def shares(at: Ints) -> tuple[Floats, Floats]:
        return counts.reaching[at] / count, zeta.survival(a, v, counts.values[at])

    # Both shares are monotone, so a coarse pass shows the few stretches that can hold the maximum.
    stride = math.isqrt(last) // 8 + 1
    at = np.append(np.arange(0, last, stride), last)
    seen, law = shares(at)
    if stride > 1:
        possible = np.maximum(seen[1:] - law[:-1], law[1:] - seen[:-1]) >= abs(seen - law).max()
        at = np.minimum(at[:-1][possible, None] + np.arange(stride + 1), last).ravel()
        seen, law = shares(at)
    gaps = abs(seen - law)
    return float(gaps.max()), int(at[gaps.argmax()])


def _closest(counts: Counts, path: DiscretePath) -> int:
    """The first row with the least distance.

    The gap at any one value bounds a fit's distance from below, and fits from nearby minima are
    worst at the same value. So each distance that is measured rules out many other rows.
    """
    rows, bounds = np.arange(path.minimum.size), np.zeros(path.minimum.size)
    best = (math.inf, 0)
    while rows.size:
        row = int(rows[bounds.argmin()])
        distance, worst = _distance(counts, path, row)
        best, x = min(best, (distance, row)), counts.values[worst, None]
        below = rows[: np.searchsorted(path.minimum[rows], x[0], side="right")]
        law = zeta.survival(path.exponent[below], path.minimum[below], x)
        gaps = abs(counts.reaching[worst] / path.count[below] - law)
        bounds[: below.size] = np.maximum(bounds[: below.size], gaps)
        kept = (bounds <= best[0]) & (rows != row)
        rows, bounds = rows[kept], bounds[kept]
    return best[1]


def _pearson(counts: Counts, a: float, v: float, count: int) -> tuple[float, float]:
    """The test on cells that each hold about half of what is left."""
    from scipy.special import chdtrc

    with np.errstate(over="ignore"):
        edges = np.ceil((v - 0.5) * 2 ** (np.arange(1, count.bit_length() + 1) / (a - 1)) + 0.5)
    edges = np.unique(np.append(v, edges[np.isfinite(edges)]))
    expected = count * zeta.survival(np.array([a]), np.array([v]), edges)
    edges, expected = (part[expected >= _FEWEST_EXPECTED] for part in (edges, expected))
    if edges.size < 3:
        return math.nan, math.nan
    seen, expected = -np.diff(counts.at_least(edges), append=0), -np.diff(expected, append=0)
    statistic = float(((seen - expected) ** 2 / expected).sum())
    return statistic, float(chdtrc(edges.size - 2, statistic))


def _whole_numbers(sample: Sample) -> Counts:
    if (fractions := np.flatnonzero(sample.values != np.floor(sample.values))).size:
        first = signed(sample.values[fractions[0]], "")
        raise InputError(
            f"{fractions.size:,} of {sample.n:,} values {'is' if fractions.size == 1 else 'are'} "
            f"not whole, such as {first}, and this fit is for counts; use gamma_path or fit_tail "
            "for amounts, or round the values if they are meant to be whole."
        )
    return distinct(sample)


def _minima(counts: Counts, given: float | None) -> tuple[Floats, str]:
    """The thresholds of the path in rising order, and a sentence if they are not all."""
    values, reaching = counts
    first, note = max(int(np.searchsorted(reaching, _FEWEST)), 2), ""
    if values.size - first > WHOLE_PATH_LIMIT:
        minima = values[spread(first, values.size - 1, GRID_POINTS)]
        note = f"Of {values.size:,} distinct values, {minima.size:,} were tried as the minimum."
    else:
        minima = values[first:]
    if given is None:
        if not minima.size:
            raise InputError(
                f"A discrete fit needs at least {_FEWEST} positive values, three of them "
                "different; give more data, or negate the values if the tail is on the left."
            )
        return minima[::-1], note
    if (count := counts.at_least(np.array([given]))[0]) < _FEWEST or count == reaching[0]:
        cure = f"give a minimum of at most {minima[0]:,.0f}" if minima.size else "give more data"
        raise InputError(
            f"The minimum {given:,.15g} leaves {count:,} of the values, and a fit needs at least "
            f"{_FEWEST} that are not all equal; {cure}."
        )
    return np.union1d(minima, [given]), ""


@quiet_underflow
def discrete_fit(
    sample: Sample | ArrayLike, minimum: int | None = None, *, level: float = 0.95
) -> DiscreteFit:
    """Fit a power law to counts, such as degrees, citations or word frequencies, and test it.

    On small whole numbers Hill's path is a sawtooth, and the tests of a continuous law reject even
    an exact power law. This fit uses the law on the whole numbers itself. It takes the values as
    independent.

    Parameters
    ----------
    sample : Sample or array_like
        Whole numbers. Zeros and negative values lie below every minimum.
    minimum : int, optional
        The least value to fit. By default it is the one whose fit is closest to its data.
    level : float, default 0.95
        The confidence of the intervals.

    Returns
    -------
    DiscreteFit
        `gamma`, `minimum` and `p_value`, with the path over the thresholds in `to_frame`.

    Raises
    ------
    InputError
        If a value is not whole, or fewer than 11 values reach the minimum.

    Notes
    -----
    The N values from v on have P(X ≥ x) = ζ(a, x)/ζ(a, v), with Hurwitz's ζ. The exponent a is
    found by maximum likelihood, and γ = 1/(a − 1). The interval is γ̂ ± z·γ̂²/√(N·I), where I is
    the variance of ln X under the fit.

    The default v has the least Kolmogorov–Smirnov distance among the values with N > 10 and two
    distinct values above them. Beyond 50,000 such values, about 5,000 are tried.

    The test is Pearson's, on cells that each hold about half of the values that are left, with
    two degrees of freedom fewer than cells. The search for v favours a good fit, so passing the
    test is weaker evidence than it is with a minimum fixed beforehand.

    References
    ----------
    Clauset, Shalizi and Newman (2009) for the fit and the threshold.

    Examples
    --------
    >>> import evtcore as evt
    >>> import numpy as np
    >>> fit = evt.discrete_fit(np.random.default_rng(1).zipf(2.5, 5000))
    >>> fit.minimum, round(fit.exponent, 1), fit.p_value > 0.05
    (1, 2.5, True)
    """
    sample, level = as_sample(sample), LEVEL.check(level)
    given = None if minimum is None else _MINIMUM.check(minimum)
    counts = _whole_numbers(sample)
    minima, thinned = _minima(counts, given)
    path = _path(counts, minima)
    row = _closest(counts, path) if given is None else int(np.searchsorted(minima, given))
    a, v, count = float(path.exponent[row]), float(minima[row]), int(path.count[row])
    statistic, p_value = _pearson(counts, a, v, count)

    step, flags = common_step(sample), sample.censored
    notes = (
        f"The test rejects a power law from {v:,.0f} on, so γ is only a slope of these values."
        * (p_value < 0.05),
        "The values fill fewer than three cells, so there is no test." * math.isnan(p_value),
        f"Only {count} values are fitted, and so few pass for almost any law." * (count < _FEW),
        f"Every value is a multiple of {step:,}, but the law has all whole numbers; divide by it."
        * (step > 1),
        "Censored values count as exact here."
        * bool(flags is not None and (sample.values[flags] >= v).any()),
        thinned,
    )
    note = " ".join(filter(None, notes))
    value, lower, upper = (float(part[row]) for part in path.gamma(level))
    gamma, distance = Estimate(value, lower, upper, note), _distance(counts, path, row)[0]
    return DiscreteFit(
        gamma, a, int(v), count, distance, statistic, p_value, note, level, path, sample
    )
