"""The probability-weighted-moment fit of a generalized Pareto law to excesses.

Diebolt, Guillou and Worms (2003), sections 2.1 and 3.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, ReadOnlyArrays, frozen, quiet_underflow
from evtcore.console import printable
from evtcore.core.moment_limits import fit_bias, fit_covariance
from evtcore.core.weighted_moments import moment_sums
from evtcore.errors import InputError, quoted
from evtcore.k_grid import KGrid
from evtcore.notebook import as_html
from evtcore.parameters import Parameter, signed
from evtcore.paths import LEVEL
from evtcore.sample import Sample, as_sample

if TYPE_CHECKING:
    import plotly.graph_objects as go

WEIGHTS = {"hosking": "Hosking", "unbiased": "Unbiased", "plugin": "Plug-in"}
RHO = Parameter("rho", "ρ", high=0)

# The i-th smallest of N excesses weighs 1 − (i − c)/N, or (N − i)/(N − 1) if unbiased.
_PLOTTING_POSITIONS = {"hosking": 0.35, "plugin": 0.5}


class Fits(NamedTuple):
    """γ̂ and σ̂ at each k; NaN where the excesses are all equal, as they are at k = 1."""

    gamma: Floats
    sigma: Floats


def fit_along_k(sample: Sample, ks: KGrid, weights: str) -> Fits:
    """The fit to the k excesses over the threshold at each k, zeros included."""
    if not isinstance(weights, str) or weights not in WEIGHTS:
        raise InputError(f"weights is {quoted(weights)}; give one of {', '.join(WEIGHTS)}.")
    sums = moment_sums(sample)
    total, spread = ks.pick(sums.excess), ks.pick(sums.spread)
    c = _PLOTTING_POSITIONS.get(weights)
    # 2μ₁ and μ₀ − 2μ₁, times a common factor. Neither is a difference, so neither cancels.
    twice, rest = ks.pick(sums.weighted_excess), np.where(spread > 0, spread, np.nan)
    if c is not None:
        twice, rest = twice + 2 * c * total, rest + (1 - 2 * c) * total
    with np.errstate(over="ignore"):
        ratio = twice / rest
        return Fits(1 - ratio, total / ks.k * ratio * sums.unit)


@printable
@dataclass(frozen=True, eq=False)
class PotFit(ReadOnlyArrays):
    """Hold a generalized Pareto law that was fitted to excesses by weighted moments.

    `pot_fit` returns one. The law is P(Y > y) = (1 + γ·y/σ)^(−1/γ).

    Attributes
    ----------
    gamma, sigma : float
        The estimates of the shape and the scale.
    covariance : ndarray
        The 2 × 2 asymptotic covariance of (γ̂, σ̂), read-only. It is NaN from γ̂ = ½ on.
    n : int
        The number of excesses.
    note : str
        Why anything is NaN, and what is doubtful. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.pot_fit(evt.parents.GeneralizedPareto(0.25, sigma=2).sample(2000, seed=1))
    >>> round(fit.gamma, 3), round(fit.sigma, 3)
    (0.225, 2.013)
    >>> (fit.covariance.diagonal() ** 0.5).round(3).tolist()
    [0.028, 0.071]
    """

    gamma: float
    sigma: float
    covariance: Floats
    n: int
    note: str
    _top: Floats = field(repr=False)  # the values from the largest down to the threshold

    @quiet_underflow
    def bias(self, rho: float) -> tuple[float, float]:
        """Compute the bias that a finite threshold gives the fit, for each unit of a.

        Above a finite threshold, the shape of the excesses misses γ by an amount a.

        Parameters
        ----------
        rho : float
            The second-order parameter of the parent, at most 0.

        Returns
        -------
        tuple of two floats
            The biases of γ̂ and of σ̂, each of which is to be multiplied by a.

        Notes
        -----
        At the fitted γ and σ they are (1 − γ)(2 − γ)/D and −σ·ρ/D, with D = (1 − γ − ρ)(2 − γ − ρ).

        References
        ----------
        Diebolt, Guillou and Worms (2003).

        Examples
        --------
        >>> import evtcore as evt
        >>> fit = evt.pot_fit([1, 2, 3, 4, 5], "unbiased")
        >>> [round(part, 4) for part in fit.bias(-1)]
        [0.5, 0.5]
        """
        of_gamma, of_sigma = fit_bias(self.gamma, RHO.check(rho))
        return float(of_gamma), float(self.sigma * of_sigma)

    def _repr_html_(self) -> str:
        errors = np.sqrt(self.covariance.diagonal())
        rows = [
            {"": name, "estimate": value, "standard error": error}
            for name, value, error in zip("γσ", (self.gamma, self.sigma), errors, strict=True)
        ]
        return as_html(f"Generalized Pareto fit to {self.n:,} excesses", rows, self.note)

    def ellipse(self, level: float) -> tuple[Floats, Floats]:
        """The γ and σ along the edge of the joint confidence region."""
        shape, cross, scale = fit_covariance(np.array(self.gamma))
        angle = np.linspace(0, 2 * np.pi, 121)
        # The ratio is 1/n, unless the covariance has been widened for dependence.
        radius = np.sqrt(-2 * math.log1p(-LEVEL.check(level)) * self.covariance[0, 0] / shape)
        along, across = radius * np.cos(angle), radius * np.sin(angle)
        with np.errstate(all="ignore"):
            relative = cross / np.sqrt(shape) * along + np.sqrt(scale - cross**2 / shape) * across
            return self.gamma + np.sqrt(shape) * along, self.sigma * (1 + relative)

    def plot(self, kind: str = "qq", *, level: float | None = None) -> go.Figure:
        """Draw how well the law fits the excesses, or how sure its parameters are.

        Parameters
        ----------
        kind : str, default "qq"
            Which chart to draw. An option that the chart has no use for is refused.

            - "qq" is the observed excesses against the fitted quantiles.
            - "region" is the joint confidence region of γ and σ. It takes `level`.
        level : float, default 0.95
            The confidence of the region.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> [trace.name for trace in evt.pot_fit([1, 2, 3, 5, 8, 20]).plot().data]
        ['Equal', 'Excesses']
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.samples import POT_FIT

        return draw(POT_FIT, kind, self, level=level)


def _note(gamma: float, sigma: float, largest: float) -> str:
    if math.isnan(gamma):
        return "The excesses are all equal, so no law fits them; lower the threshold."
    if sigma == 0:
        return "Only one excess is above 0, which gives no usable law; lower the threshold."
    notes = []
    if gamma >= 0.5:
        notes.append(
            "The estimate of γ is ½ or more, where the fit has no covariance. It cannot pass 1, "
            "however heavy the tail; compare Hill."
        )
    if gamma <= -1:
        notes.append("The covariance is finite at γ ≤ −1, but outside its theorem.")
    if gamma < 0 and -sigma / gamma < largest:
        notes.append(
            f"The fitted law ends at an excess of {signed(-sigma / gamma, '.4g')}, below the "
            f"largest one seen, {signed(largest, '.4g')}; do not use it for the extremes."
        )
    return " ".join(notes)


@quiet_underflow
def fit_at(sample: Sample, k: int, weights: str) -> PotFit:
    gamma, sigma = (part.item() for part in fit_along_k(sample, KGrid(np.array([k])), weights))
    shape, cross, scale = fit_covariance(np.array(gamma))
    with np.errstate(over="ignore", invalid="ignore"):
        covariance = np.array([[shape, sigma * cross], [sigma * cross, sigma * scale * sigma]]) / k
        largest = float(sample.descending[0] - sample.descending[k])
    note, top = _note(gamma, sigma, largest), sample.descending[: k + 1]
    return PotFit(gamma, sigma, frozen(covariance), k, note, top)


def pot_fit(excesses: Sample | ArrayLike, weights: str = "hosking") -> PotFit:
    """Fit a generalized Pareto law to the excesses over a threshold, by weighted moments.

    Parameters
    ----------
    excesses : Sample or array_like
        The amounts by which values pass a threshold u, that is ``x[x > u] - u``.
    weights : {"hosking", "unbiased", "plugin"}, default "hosking"
        The weight of the i-th smallest of N excesses: 1 − (i − 0.35)/N, (N − i)/(N − 1) or
        1 − (i − 0.5)/N. With unbiased weights, γ̂ is the GPPWM estimate.

    Returns
    -------
    PotFit
        The estimates `gamma` and `sigma`, their `covariance`, and a `note` on anything doubtful.

    Notes
    -----
    With μ₀ the mean of the excesses and μ₁ the mean of the weighted excesses::

        γ̂ = 2 − μ₀/(μ₀ − 2μ₁),    σ̂ = 2μ₀μ₁/(μ₀ − 2μ₁).

    The estimate of γ cannot pass 1, however heavy the tail, and has a variance only below ½.

    References
    ----------
    Hosking and Wallis (1987); Diebolt, Guillou and Worms (2003), sections 2.1 and 3.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.pot_fit([1, 2, 3, 4, 5], "unbiased")
    >>> fit.gamma, fit.sigma
    (-1.0, 6.0)
    """
    values = as_sample(excesses).values
    if negative := np.count_nonzero(values < 0):
        raise InputError(
            f"{negative:,} of {values.size:,} excesses {'is' if negative == 1 else 'are'} "
            "negative; pass x[x > u] - u for a threshold u."
        )
    return fit_at(Sample(np.append(values, 0)), values.size, weights)
