"""The public call for the real error of an estimator of ρ."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats, Ints, ReadOnlyArrays, chunks, frozen, quiet_underflow
from evtcore.console import printable
from evtcore.errors import InputError
from evtcore.finite_sample.moments import Moments, moments, no_rho
from evtcore.finite_sample.scan import spread_odds
from evtcore.k_grid import KGrid
from evtcore.parents.base import N, Parent, checked_parent
from evtcore.rho.estimator import RhoEstimator, as_rho_estimator

if TYPE_CHECKING:
    import plotly.graph_objects as go

_N = replace(N, high=1e9)
_MOST_KS = 400  # more than these are interpolated
_AT_ONCE = 32


@printable
@dataclass(frozen=True, eq=False, repr=False)
class RhoError(ReadOnlyArrays):
    """Hold the real error of an estimator of ρ, on samples of one size from one parent.

    `rho_error` returns one. Each attribute but the note is shaped like the `k` that was given.

    Attributes
    ----------
    k : int or ndarray
        The numbers of top values.
    bias, variance, mse : float or ndarray
        The mean of ρ̂ − ρ, the variance of ρ̂, and bias² + variance, over the samples that have an
        estimate. They are NaN where fewer than 2% do.
    undefined : float or ndarray
        The chance that a sample has no estimate.
    near_pole : bool or ndarray
        Whether the noise can carry Z to the pole of φ⁻¹. A few wild estimates then rule the MSE of
        a simulation, and the figures here describe the others.
    note : str
        Where the pole is in reach and why any error is NaN, or "".

    Examples
    --------
    >>> import evtcore as evt
    >>> error = evt.rho_error("deme_implicit", evt.parents.Burr(), n=5000, k=[1000, 4500])
    >>> error.near_pole.tolist()
    [True, False]
    """

    k: Any
    bias: Any
    variance: Any
    mse: Any
    undefined: Any
    near_pole: Any
    note: str
    _estimator: RhoEstimator = field(repr=False)
    _parent: Parent = field(repr=False)
    _n: int = field(repr=False)

    def __repr__(self) -> str:
        k = np.ravel(self.k)
        found = f"at {k.size:,} values of k"
        if k.size == 1:
            bias, variance, mse = (np.ravel(x)[0] for x in (self.bias, self.variance, self.mse))
            found = f"at k = {k[0]:,}: bias {bias:.3g}, variance {variance:.3g}, MSE {mse:.3g}"
        about = f"{self._estimator.label} on {self._parent.label}, n = {self._n:,}"
        return f"<Error of {about}, {found}. {self.note}".rstrip() + ">"

    def plot(
        self,
        kind: str = "k",
        *,
        last_delta: float | None = None,
        others: Mapping[str, RhoEstimator | str] | None = None,
    ) -> go.Figure:
        """Draw this error and its two parts, beside the AMSE of `rho_amse`.

        Parameters
        ----------
        kind : str, default "k"
            Which chart to draw. An option that the chart has no use for is refused.

            - "k" is the error at the result's values of k. If there is only one, it is the error
              at every k, with that one marked. It takes `others`.
            - "delta" is the error against δ, with the best δ marked. The result must have one k.
              It takes `last_delta` and `others`.
        last_delta : float, optional
            Where the axis of δ ends. By default that is 1.5 for linked log-spacings with δ up to
            1.5, and otherwise 4 or the estimator's own δ, whichever is larger.
        others : dict, optional
            Further estimators of ρ to draw, under their labels.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> error = evt.rho_error("goegebeur", evt.parents.Burr(), n=5000, k=4500)
        >>> error.plot("delta").layout.meta["best delta"]
        1.49
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.rho_error import ERROR

        return draw(ERROR, kind, self, last_delta=last_delta, others=others)


def errors_at(estimator: RhoEstimator, parent: Parent, n: int, k: Ints) -> Moments:
    """The error at each k, for checked arguments."""
    nodes, places = np.unique(k, return_inverse=True)
    if many := nodes.size > _MOST_KS:
        # The estimates of a two-sided parent end at its count of positive values.
        first, last, positive = nodes[0], nodes[-1], n * parent.sf(0)
        below = spread_odds(first, max(min(last, int(positive)), first), positive, _MOST_KS)
        beyond = positive + math.sqrt(n) * np.linspace(-1.5, 1.5, 40)
        nodes = np.union1d(below, np.r_[beyond, last].clip(first, last).astype(np.int64))
    delta, found = np.array([estimator.delta]), Moments.blank(nodes.size)
    for part in chunks(nodes.size, _AT_ONCE):
        more = moments(estimator, delta, parent, n, tuple(nodes[part].tolist()))
        for whole, values in zip(found, more, strict=True):
            whole[part] = values[0]
    if not many:
        return Moments._make(values[places] for values in found)
    return found.between(nodes, k)


def _where(k: Ints) -> str:
    if k.size == 1:
        return f"At k = {k[0]:,}"
    return f"At {k.size:,} values of k from {k.min():,} to {k.max():,}"


def why_missing(parent: Parent, n: int, k: int) -> str:
    """Why next to no sample has an estimate at this k, and the cure."""
    positive = n * parent.sf(0)
    if k == 1:
        return "Z does not depend on the data; raise k"
    if k >= positive:
        return f"the threshold is not positive; lower k to about {0.9 * positive:,.0f}"
    ends: Floats = parent.isf(np.array([0.01, k + 1]) / (n + 1))
    if not (np.isfinite(ends).all() and ends.all()):
        return "this parent's values do not fit a float64; choose less extreme parameters"
    return "Z lies outside the range J of φ; try another k or estimator"


def _note(parent: Parent, n: int, k: Ints, errors: Moments) -> str:
    notes = []
    if errors.near_pole.any():
        notes.append(
            f"{_where(k[errors.near_pole])}, the pole of φ⁻¹ is in reach: rare wild estimates "
            "are left out here, and can make a simulated MSE far larger."
        )
    missing = k[np.isnan(errors.bias)]
    stretch = np.digitize(missing, [2, max(n * parent.sf(0), 2)])
    for part in (missing[stretch == each] for each in np.unique(stretch)):
        why = why_missing(parent, n, int(part.max()))
        notes.append(f"{_where(part)}, next to no sample has an estimate, as {why}.")
    return " ".join(notes)


@quiet_underflow
def rho_error(estimator: RhoEstimator | str, parent: Parent, *, n: int, k: ArrayLike) -> RhoError:
    """Compute the real bias, variance and mean squared error of an estimator of ρ.

    These are what a long simulation would find at this n and k. `rho_amse` has their limit, which
    can be far off at the large k where ρ is read.

    Parameters
    ----------
    estimator : RhoEstimator or str
        An estimator, or one of the names in `RhoEstimator.presets`.
    parent : Parent
        A heavy-tailed distribution from `parents`, whose true ρ is below 0.
    n : int
        The sample size, which counts negative values too.
    k : int or array_like
        The numbers of top values, from 1 to n − 1.

    Returns
    -------
    RhoError
        The `bias`, `variance` and `mse`, the chance `undefined` of no estimate, and the mark
        `near_pole`, each shaped like `k`.

    Raises
    ------
    InputError
        If the parent has no ρ below 0 or is a dependent series, or a k is not possible.

    Notes
    -----
    Nothing is expanded. The value of rank j is isf(G_j/G_{n+1}), where G_j is a sum of j standard
    exponentials. Each statistic's sum over ranks is taken by a quadrature rule at 48 of them, and
    the estimate is averaged over 512 fixed points in the space of the G. The result is the same
    at every call, and costs as much at any n. Beyond 400 values of k, it is interpolated.

    Where Z can reach φ(−∞), the exact MSE is infinite. A k is marked `near_pole` if that pole is
    within about six standard deviations of Z, or further if Z has a long tail on that side. To keep
    the averages finite, an estimate has the weight 1/(1 + (ρ̂/c)⁸), with c = 4·(1 + |median of ρ̂|),
    which is 1 for all but wild ones.

    Examples
    --------
    >>> import evtcore as evt
    >>> error = evt.rho_error("deme_2", evt.parents.Burr(rho=-1), n=5000, k=4500)
    >>> round(error.mse, 2), round(evt.rho_amse("deme_2", -1, n=5000, k=4500), 2)
    (0.24, 5.75)
    """
    estimator = as_rho_estimator(estimator)
    if why := no_rho(checked_parent(parent)):
        raise InputError(f"{why}; choose a parent such as Burr, Frechet or Student.")
    size = int(_N.check(n))
    try:
        given = np.asarray(k)
    except ValueError:
        raise InputError("k is nested unevenly; give a number or an array.") from None
    ks = KGrid.checked(given.ravel() if given.ndim else given, size).k
    errors = errors_at(estimator, parent, size, ks)

    def shaped(values: np.ndarray) -> Any:
        return frozen(values.reshape(given.shape)) if given.ndim else values.item()

    return RhoError(
        k=shaped(ks),
        bias=shaped(errors.bias),
        variance=shaped(errors.variance),
        mse=shaped(errors.mse),
        undefined=shaped(errors.undefined),
        near_pole=shaped(errors.near_pole),
        note=_note(parent, size, ks, errors),
        _estimator=estimator,
        _parent=parent,
        _n=size,
    )
