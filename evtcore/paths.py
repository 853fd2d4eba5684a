"""Estimates of γ, C and ρ as paths over k."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evtcore.arrays import Codes, Floats, Ints, ReadOnlyArrays, chunks, frozen, read_only
from evtcore.caveats import first_order_note, rho_note
from evtcore.console import printable
from evtcore.core.short_routes import SHORT_ROUTES
from evtcore.dependence import checked_dependent, design_factors, student_quantile
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import ESTIMATORS, as_estimator
from evtcore.k_grid import KGrid
from evtcore.notebook import as_html
from evtcore.own import Function, OwnFunction
from evtcore.parameters import Parameter
from evtcore.reasons import Reason
from evtcore.rho.functions import AnyRho, as_any_rho
from evtcore.rho.statistic import estimate_rho
from evtcore.sample import Ranked, Sample, as_sample, ranked

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

LEVEL = Parameter("level", "level", "confidence", 0, 1, open_low=True, open_high=True)

_REASON_NAMES = np.array([reason.code for reason in Reason])


def _settled_note(note: str, _: Ints) -> str:
    return note


@printable
@dataclass(frozen=True, eq=False, repr=False)
class EstimatorPath(ReadOnlyArrays):
    """Hold the estimates that one estimator gives at many values of k.

    `gamma_path`, `scale_path` and `rho_path` return one. ``len(path)`` is the number of values of
    k. The arrays are read-only, so copy one, or use `to_frame`, to have numbers that you can edit.

    Attributes
    ----------
    k : ndarray of int
        The numbers of top values used, in the order asked for.
    estimate : ndarray
        The estimate at each k, or NaN where there is none.
    lower, upper : ndarray
        A pointwise band for the noise alone. It is NaN where there is none, and always for ρ.
    reason : ndarray of str
        Why an estimate is NaN, such as "nonpositive" for a threshold that is not above 0, or "ok".
    note : str
        The caveats, such as that ties distort the estimates at some k. It is usually empty.
    dependent : bool
        Whether the band allows for serial dependence.

    Examples
    --------
    >>> import evtcore as evt
    >>> path = evt.gamma_path([-3, -1, 0.5, 1, 2, 3, 5, 8, 13, 40], k=[5, 9])
    >>> len(path), path.estimate.round(4).tolist(), path.reason.tolist()
    (2, [1.5151, nan], ['ok', 'nonpositive'])
    """

    k: Ints
    estimate: Floats
    target: str
    estimator: GammaEstimator | AnyRho
    n: int
    level: float | None
    _find_note: Callable[[Ints], str] = field(repr=False)
    _find_codes: Callable[[], Codes] = field(repr=False)
    _find_band: Callable[[], Floats] = field(repr=False)
    _sample: Sample = field(repr=False)
    dependent: bool = False

    def __post_init__(self) -> None:
        self.__dict__.update(k=read_only(self.k), estimate=read_only(self.estimate))

    def __len__(self) -> int:
        return self.k.size

    @cached_property
    def codes(self) -> Codes:
        """The reasons as numbers, which are the values of `Reason`."""
        return read_only(self._find_codes())

    @cached_property
    def note(self) -> str:
        """The caveats on these estimates, or ""."""
        return self._find_note(np.arange(self.k.size))

    @cached_property
    def _band(self) -> Floats:
        return read_only(self._find_band())

    @property
    def lower(self) -> Floats:
        """The lower end of the pointwise band at each k, or NaN."""
        return self._band[0]

    @property
    def upper(self) -> Floats:
        """The upper end of the pointwise band at each k, or NaN."""
        return self._band[1]

    @cached_property
    def reason(self) -> NDArray[np.str_]:
        """Why the estimate at each k is NaN, or "ok"."""
        return frozen(_REASON_NAMES[self.codes])

    def to_frame(self) -> pd.DataFrame:
        """Copy the path into a table, which you may edit without changing the path.

        Returns
        -------
        pandas.DataFrame
            One row for each k, with the columns k, estimate, lower, upper and reason.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.gamma_path([1, 2, 4, 8, 16], k=[2, 4]).to_frame().round(3)
           k  estimate  lower  upper reason
        0  2     1.040 -0.401  2.481     ok
        1  4     1.733  0.035  3.431     ok
        """
        import pandas as pd

        names = _REASON_NAMES.astype(object)[self.codes]
        columns = {"k": self.k, "estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame({**columns, "reason": names})

    def plot(self, *, k: int | None = None, axis: str | None = None) -> go.Figure:
        """Draw the estimates against k, with their band. `evtcore.plot` draws several paths.

        Parameters
        ----------
        k : int, optional
            A k to mark with a line, and with a dot if the path has an estimate there.
        axis : {"k", "log_k", "threshold"}, optional
            What runs across. The default is "k" for ρ and "log_k" for γ and C.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart. If the sample came straight from a parent, the truth is a dashed line.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.gamma_path(evt.Sample.example("cities")).plot(k=300)
        >>> figure.layout.yaxis.title.text
        'Tail index γ'
        """
        return plot(self, k=k, axis=axis)

    def only(self, k: int) -> EstimatorPath | None:
        """This path at one of its values of k, or None if it lacks that k."""
        at = np.flatnonzero(self.k == k)[:1]
        return self.subset(at) if at.size else None

    def subset(self, at: Ints) -> EstimatorPath:
        """This path at these positions among its values of k."""
        return replace(
            self,
            k=self.k[at],
            estimate=self.estimate[at],
            _find_note=lambda _: self._find_note(at),
            _find_codes=lambda: self.codes[at],
            _find_band=lambda: self._band[:, at],
        )

    def __getstate__(self) -> dict[str, object]:
        # Closures cannot be pickled, so a pickled path carries their results.
        settled = {"codes": self.codes, "_band": self._band, "note": self.note}
        settled["_find_note"] = partial(_settled_note, self.note)
        return {**self.__dict__, **settled, "_find_codes": None, "_find_band": None}

    def _heading(self) -> str:
        undefined = int(np.isnan(self.estimate).sum())
        note = f"; {self.note.split(':')[0].lower()}" if self.note else ""
        return (
            f"EstimatorPath of {self.target} by {self.estimator.label}: "
            f"{len(self):,} value{'s' * (len(self) != 1)} of k, {undefined:,} undefined{note}"
        )

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self.to_frame(), self.note)


def gamma_path(
    sample: Sample | ArrayLike,
    estimator: GammaEstimator | Function | str = "hill",
    *,
    k: ArrayLike | None = None,
    level: float = 0.95,
    dependent: bool = False,
) -> EstimatorPath:
    """Estimate the tail index γ from the k largest values, for each k.

    The model is P(X > x) ≈ (x/C)^(−1/γ), so a larger γ is a heavier tail. A small k gives a noisy
    estimate and a large k a biased one; look for a stretch where the path is flat.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    estimator : estimator, function or str, default "hill"
        An object from `evtcore.estimators`, its name in snake case for its default tuning, or a
        function ``f(descending, k)`` as `evtcore.estimator` describes.
    k : int or array_like of int, optional
        One or more whole numbers from 1 to n − 1. By default all of them, except that EPD, the GPD
        likelihood and an α that is not whole get a grid of at most 5,000 once n passes 50,000.
    level : float, default 0.95
        The confidence of the band.
    dependent : bool, default False
        Whether the band allows for serial dependence. The values must then be in the order of
        time, or have dates; sorted values, and fewer than 20, raise `InputError`.

    Returns
    -------
    EstimatorPath
        The estimate at each k with its band, or NaN with a reason.

    Notes
    -----
    With the values in descending order, Y₁ ≥ Y₂ ≥ …, the threshold at k is Y_{k+1}. Hill's
    estimate is (1/k)·Σ ln(Y_i/Y_{k+1}) over i = 1 … k, and each class in `evtcore.estimators`
    gives its own formula. The band is γ̂ ± z·σ(γ̂)/√k, where σ² is the estimator's asymptotic
    variance and z the normal quantile. It ignores bias, so it covers less and less as k grows.

    With `dependent`, the band is γ̂ + σ(γ̂)·(e^±w − 1), with w = t·√(D/k). The series is cut into
    about √n/2 blocks in time. D is the variance of the blocks' counts of large values over that of
    independent rows, and at least 1; t is Student's quantile for that many blocks.

    References
    ----------
    Hill (1975).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> evt.gamma_path(sample, "hill", k=[141, 500]).to_frame().round(4)
         k  estimate   lower   upper reason
    0  141    0.2451  0.2047  0.2856     ok
    1  500    0.2552  0.2329  0.2776     ok
    """
    if k is None and dependent is False and type(estimator) is str:
        route = SHORT_ROUTES.get(estimator)
        if route and (found := route(sample)):
            return _short_path(ESTIMATORS[estimator], *found, LEVEL.check(level))
    return _first_order_path("gamma", sample, estimator, k, level, dependent)


def scale_path(
    sample: Sample | ArrayLike,
    estimator: GammaEstimator | Function | str = "hill",
    *,
    k: ArrayLike | None = None,
    level: float = 0.95,
    dependent: bool = False,
) -> EstimatorPath:
    """Estimate the scale C in P(X > x) ≈ (x/C)^(−1/γ) from the k largest values, for each k.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    estimator : estimator, function or str, default "hill"
        An object from `evtcore.estimators`, its name in snake case for its default tuning, or a
        function ``f(descending, k)`` as `evtcore.estimator` describes.
    k : int or array_like of int, optional
        One or more whole numbers from 1 to n − 1, with the same default as in `gamma_path`.
    level : float, default 0.95
        The confidence of the band.
    dependent : bool, default False
        Whether the band allows for serial dependence. The values must then be in the order of
        time, or have dates; sorted values, and fewer than 20, raise `InputError`.

    Returns
    -------
    EstimatorPath
        The estimate of C at each k with its band, or NaN with a reason.

    Notes
    -----
    Most estimators give Ĉ = u·(k/n)^γ̂, where u is the (k+1)-th largest value. PPWM, GPPWM and
    corrected Hill have formulas of their own. Here n counts all the values, and the share above
    the threshold is k/n, where some programs take (k+1)/(n+1).

    The band is Ĉ·exp(±z·s/√k), from the delta method on ln Ĉ. For the formula above,
    s² = σ²(γ̂)·ln²(k/n) + γ̂²·(1 − k/n), whose second term is the noise of the threshold. With
    `dependent` it is Ĉ·exp(s·(1 − e^∓w)), with the w of `gamma_path`.

    References
    ----------
    Weissman (1978); Caeiro and Gomes, (1.7).

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Pareto(gamma=0.5, scale=10).sample(5000, seed=1)
    >>> evt.scale_path(sample, k=1000).to_frame().round(2)
          k  estimate  lower  upper reason
    0  1000     10.19   9.64  10.78     ok
    """
    return _first_order_path("scale", sample, estimator, k, level, dependent)


def rho_path(
    sample: Sample | ArrayLike,
    estimator: AnyRho | Function | str = "fraga_alves_0",
    *,
    k: ArrayLike | None = None,
) -> EstimatorPath:
    """Estimate the second-order parameter ρ from the k largest values, for each k.

    ρ ≤ 0 says how fast the tail approaches a power law: the nearer it is to 0, the larger the bias
    of the estimators of γ. It shows only at a large k, so read the path near the number of
    positive values. Below a third of that, expect gaps and spikes.

    Parameters
    ----------
    sample : Sample or array_like
        The observations.
    estimator : RhoEstimator, function or str, default "fraga_alves_0"
        An estimator, one of the names in `RhoEstimator.presets`, "drees_kaufmann",
        "goegebeur_2008", or a function ``f(descending, k)`` as `evtcore.estimator` describes.
    k : int or array_like of int, optional
        One or more whole numbers from 1 to n − 1, with the same default as in `gamma_path`.

    Returns
    -------
    EstimatorPath
        The estimate at each k, or NaN with a reason. It has no band, because the bias of ρ̂ is
        often many times its standard error.

    Notes
    -----
    The estimate is ρ̂ = φ⁻¹(Z), with the statistic Z and its limit φ as in `RhoEstimator`. Where
    no ρ from −10⁶ to −10⁻⁶ gives Z, the estimate is NaN; the paper takes 0 there.

    References
    ----------
    Deme, Gardes and Girard (2013); Fraga Alves, Gomes and de Haan (2003) for the default.

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr(gamma=0.25, rho=-1).sample(5000, seed=1)
    >>> path = evt.rho_path(sample, "deme_implicit", k=[141, 4500])
    >>> path.estimate.round(4).tolist(), path.reason.tolist()
    ([nan, -0.9055], ['out_of_range', 'ok'])
    """
    sample, estimator = as_sample(sample), as_any_rho(estimator)
    ks = KGrid.checked(k, sample.n, costly=estimator.costly)
    _, rho, codes = estimate_rho(sample, estimator, ks)

    def no_band() -> Floats:
        return np.full((2, ks.size), np.nan)

    def note(at: Ints) -> str:
        failure = estimator.failure(sample) if isinstance(estimator, OwnFunction) else ""
        return failure or rho_note(sample, ks.k[at], rho[at])

    return EstimatorPath(
        ks.k, rho, "rho", estimator, sample.n, None, note, lambda: codes, no_band, sample
    )


def plot(
    *paths: object,
    k: int | None = None,
    k_rho: int | None = None,
    axis: str | None = None,
    labels: Sequence[str] | None = None,
) -> go.Figure:
    """Draw several paths on one chart, with a panel for each of γ, C and ρ among them.

    Parameters
    ----------
    *paths : EstimatorPath or RhoFit
        Results of `gamma_path`, `scale_path` or `rho_path`, from one sample or from several. A
        result of `fit_rho` is drawn as a band across the paths of ρ.
    k : int, optional
        A k to mark with a line, and with a dot on each path that has an estimate there.
    k_rho : int, optional
        A second k to mark, called k₁, at which the paths of ρ get their dot instead.
    axis : {"k", "log_k", "threshold"}, optional
        What runs across. The default is "k" if there is a path of ρ, and otherwise "log_k".
    labels : list of str, optional
        A name for each path, in place of its estimator's. Paths of one name share a colour.

    Returns
    -------
    plotly.graph_objects.Figure
        The chart. If the samples came straight from parents that agree on the truth, it is a
        dashed line.

    Notes
    -----
    The range of each panel is set by the stretch of k where estimates are usually read, so the
    wild ends of a path run off the chart. A path of more than 10,000 points is thinned to at most
    about that many, keeping the highest and the lowest point of every stretch.

    Examples
    --------
    >>> import evtcore as evt
    >>> sample = evt.parents.Burr().sample(2000, seed=1)
    >>> figure = evt.plot(evt.gamma_path(sample), evt.gamma_path(sample, "ppwm"), k=100)
    >>> [trace.name for trace in figure.data if trace.showlegend]
    ['Hill', 'PPWM']
    """
    from evtcore.plotting.results.figure import as_figure
    from evtcore.plotting.results.paths import paths_chart

    return as_figure(paths_chart(paths, k, k_rho, axis, labels))


def first_order_estimates(
    target: str, sample: Sample, estimator: GammaEstimator, ks: KGrid
) -> tuple[Floats, Floats]:
    """γ̂ and the estimate of the target, with NaN wherever there is none."""
    usable, where = ks.up_to(estimator.last_k_on(sample))

    def at_every_k(compute: Callable[[], Floats]) -> Floats:
        with np.errstate(all="ignore"):
            values = ks.place(compute() if usable.size else sample.blank(0), where, np.nan)
        values[np.isinf(values)] = np.nan
        if (first := estimator.first_k) > 1:
            values[..., slice(first - 1) if ks.whole else ks.k < first] = np.nan
        return values

    gamma = at_every_k(lambda: estimator.estimate(sample, usable))
    if target == "gamma":
        return gamma, gamma
    scale = at_every_k(lambda: estimator.scale(sample, usable, gamma[..., where]))
    scale[scale == 0] = np.nan  # C is positive, so it has underflowed
    return gamma, scale


def normal_quantile(level: float) -> float:
    """z of a two-sided interval of this confidence."""
    return -NormalDist().inv_cdf((1 - LEVEL.check(level)) / 2)


def _first_order_path(
    target: str,
    given: Sample | ArrayLike,
    named: GammaEstimator | Function | str,
    k: ArrayLike | None,
    level: float,
    dependent: bool,
) -> EstimatorPath:
    sample = ranked(given) if dependent is False else as_sample(given)
    estimator, level = as_estimator(named), LEVEL.check(level)
    dependent = checked_dependent(dependent, sample)
    ks = KGrid.checked(k, sample.n, costly=estimator.costly)
    gamma, estimate = first_order_estimates(target, sample, estimator, ks)
    return _as_path(target, sample, estimator, ks, gamma, estimate, level, dependent)


def _short_path(
    estimator: GammaEstimator, negated: Floats, k: Ints, gamma: Floats, level: float
) -> EstimatorPath:
    """What `_as_path` gives, in a third of the time, which counts on a few thousand values."""
    sample = Ranked.of_negated(negated)

    def full() -> EstimatorPath:
        return _as_path("gamma", sample, estimator, KGrid(k, whole=True), gamma, gamma, level)

    path = object.__new__(EstimatorPath)
    path.__dict__.update(
        k=k,
        estimate=gamma,
        target="gamma",
        estimator=estimator,
        n=negated.size,
        level=level,
        _find_note=lambda at: full()._find_note(at),
        _find_codes=lambda: full().codes,
        _find_band=lambda: full()._band,
        _sample=sample,
    )
    return path


def _as_path(
    target: str,
    sample: Sample,
    estimator: GammaEstimator,
    ks: KGrid,
    gamma: Floats,
    estimate: Floats,
    level: float,
    dependent: bool = False,
) -> EstimatorPath:
    """These estimates as a path, whose reasons, band and note are found when they are asked for."""
    n = sample.n

    def find_codes() -> Codes:
        codes, last = np.zeros(ks.size, dtype=np.uint8), estimator.last_k_on(sample)
        nonpositive = ks.k >= estimator.shifted(sample).n_positive
        codes[np.isnan(estimate)] = Reason.OUT_OF_RANGE
        in_range = (gamma >= 0) & (gamma < estimator.gamma_limit)
        codes[np.isnan(estimate) & in_range & nonpositive] = Reason.NONPOSITIVE
        codes[np.isnan(gamma)] = estimator.failure
        if estimator.failure == Reason.NO_VALUE:
            codes[np.isnan(gamma) & nonpositive] = Reason.NONPOSITIVE
        beyond = ks.k > last
        codes[beyond] = Reason.TOO_DEEP
        if last < estimator.last_k(n, n):
            codes[beyond & nonpositive] = Reason.NONPOSITIVE
        codes[ks.k < estimator.first_k] = Reason.BAD_K
        return codes

    def find_band() -> Floats:
        band = np.empty((2, ks.size))
        z = student_quantile(sample, level) if dependent else normal_quantile(level)
        factors = ks.pick(design_factors(sample)) if dependent else None
        with np.errstate(all="ignore"):
            counted = np.broadcast_to(estimator.information(sample, ks), ks.size)
            for part in chunks(ks.size):
                g, size, exact = gamma[part], ks.k[part], counted[part]
                # How many σ the band reaches towards a smaller and towards a larger γ.
                down = up = z / np.sqrt(size * exact)
                if factors is not None:
                    w = up * np.sqrt(factors[part])
                    down, up = -np.expm1(-w), np.expm1(w)
                if target == "gamma":
                    sigma = np.sqrt(estimator.variance(g))
                    band[0, part], band[1, part] = g - sigma * down, g + sigma * up
                else:
                    variance = estimator.scale_variance(g, np.log(size / n))
                    sigma = np.sqrt(variance + g**2 * (1 - size / n) * exact)
                    # In two halves, because the factor alone can overflow where an end does not.
                    less, more = np.exp(sigma * up / 2), np.exp(sigma * down / 2)
                    band[0, part] = estimate[part] / less / less
                    band[1, part] = estimate[part] * more * more
        return band

    def note(at: Ints) -> str:
        return first_order_note(sample, estimator, ks.k[at], gamma[at])

    return EstimatorPath(
        ks.k, estimate, target, estimator, n, level, note, find_codes, find_band, sample, dependent
    )
