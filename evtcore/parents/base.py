"""What every parent provides.

A parent and a seed give the same sample in every release: values are made from the raw bits of
PCG64, not by NumPy's `Generator`, whose methods may change between its versions.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evtcore.arrays import Floats
from evtcore.errors import InputError, quoted
from evtcore.parameters import Parameter, Tuned, as_numbers
from evtcore.parents.expansion import Expansion, Truths
from evtcore.sample import Sample

if TYPE_CHECKING:
    import plotly.graph_objects as go

N = Parameter("n", "n", low=2, integer=True)


def positive(name: str, symbol: str, meaning: str, track: tuple[float, float]) -> Parameter:
    return Parameter(name, symbol, meaning, low=0, open_low=True, track=track)


def uniforms(bits: np.random.BitGenerator, size: int) -> Floats:
    """Uniform on the open interval (0, 1): (i + ½)/2⁵² for the top 52 bits i of each draw."""
    raw = bits.random_raw(size)
    raw >>= np.uint64(12)
    raw |= np.float64(1).view(np.uint64)  # read as a float, this is 1 + i/2⁵²
    values = raw.view(np.float64)
    values -= 1 - 2.0**-53
    return values


def gamma_variates(bits: np.random.BitGenerator, shape: float, size: int) -> Floats:
    # NumPy has frozen the algorithms of RandomState for good.
    return np.random.RandomState(bits).standard_gamma(shape, size)


def checked_seed(seed: object) -> int | None:
    if seed is not None and (not isinstance(seed, Integral) or int(seed) < 0):
        raise InputError(f"seed is {quoted(seed)}; give a whole number of at least 0.")
    return None if seed is None else int(seed)


def _elementwise(function: Callable[[Floats], Floats], values: Floats) -> Any:
    with np.errstate(all="ignore"):
        result = function(values.ravel())
    return result.reshape(values.shape) if values.ndim else float(result[0])


class Local(NamedTuple):
    """The tail above the value u that is exceeded with probability e^(−t).

    With V(t) = u: `sigma` is V′, the scale of the excesses; `a` is V″/V′ − γ, by which their
    shape misses γ; and `b` is da/dt.
    """

    u: float
    sigma: float
    a: float
    b: float


@dataclass(frozen=True)
class Parent(Tuned, ABC):
    """A distribution to simulate from. `gamma`, `rho` and `scale` are its true γ, ρ and C."""

    title: ClassVar[str]
    summary: ClassVar[str]
    formula: ClassVar[str]

    if TYPE_CHECKING:  # each is a field of some parents and a property of the others

        @property
        def gamma(self) -> float: ...
        @property
        def rho(self) -> float: ...
        @property
        def scale(self) -> float: ...

    @property
    def label(self) -> str:
        return f"{self.title} ({self.tuning})" if self.parameters else self.title

    @property
    def beta(self) -> float:
        """β in A(t) ≈ γ·β·t^ρ, the size of the bias at k = n/t. NaN if A is no power."""
        return math.nan

    @cached_property
    def truths(self) -> Truths:
        return Truths(self.gamma, self.rho, self.scale, self.beta)

    @property
    def dependent(self) -> bool:
        """Whether a value depends on those before it, so that theory for independence fails."""
        return False

    def sf(self, x: ArrayLike) -> Any:
        """Compute the chance that a value of this parent exceeds x.

        Parameters
        ----------
        x : float or array_like
            The values to be exceeded.

        Returns
        -------
        float or ndarray
            P(X > x), shaped like `x`.

        Examples
        --------
        >>> import evtcore as evt
        >>> round(evt.parents.Pareto(gamma=0.5).sf(10), 6)
        0.01
        """
        return _elementwise(self._sf, as_numbers(x, "x"))

    def isf(self, p: ArrayLike) -> Any:
        """Compute the value that this parent exceeds with probability p.

        Parameters
        ----------
        p : float or array_like
            The chances of exceeding, from 0 to 1.

        Returns
        -------
        float or ndarray
            The x with P(X > x) = p, shaped like `p`.

        Examples
        --------
        >>> import evtcore as evt
        >>> round(evt.parents.Pareto(gamma=0.5).isf(0.01), 6)
        10.0
        """
        chances = as_numbers(p, "p")
        if not ((chances >= 0) & (chances <= 1)).all():
            raise InputError(f"p is {quoted(p)}; give probabilities from 0 to 1.")
        return _elementwise(self._isf, chances)

    def sample(self, n: int, seed: int | None = None) -> Sample:
        """Draw values from this parent, which are independent unless it is a `Serial`.

        Parameters
        ----------
        n : int
            The number of values, at least 2.
        seed : int, optional
            A whole number of at least 0, which gives the same sample in every release. Without
            one, each call gives new values.

        Returns
        -------
        Sample
            The values, in the order drawn.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.parents.Burr().sample(3, seed=1).values.round(4).tolist()
        [0.9882, 0.4778, 1.5609]
        """
        values = self.draw(np.random.PCG64(checked_seed(seed)), int(N.check(n)))
        if 2 * np.count_nonzero(values) < values.size:
            raise InputError(
                f"Most values of {self.label} are below 1e-308, which a float64 cannot hold; "
                "choose less extreme parameters."
            )
        sample = Sample(values)
        sample.__dict__["_parent"] = self
        return sample

    def plot(
        self,
        kind: str = "survival",
        *,
        n: int | None = None,
        seed: int | None = None,
        estimator: object | None = None,
        samples: int | None = None,
        p: float | None = None,
        gamma: float | None = None,
        rho: float | None = None,
    ) -> go.Figure:
        """Draw samples of this parent, or how well a generalized Pareto law fits its tail.

        Parameters
        ----------
        kind : str, default "survival"
            Which chart to draw. An option that the chart has no use for is refused.

            - "survival" is one sample against the true tail. It takes `n` and `seed`.
            - "paths" is an estimator's path on that sample, in front of its paths on others. It
              takes `n`, `seed`, `estimator` and `samples`.
            - "pot_errors" is the exact error of three generalized Pareto laws above the threshold
              of chance `p`.
            - "pot_bias" is the error of that law in theory, before and after fitting. It takes
              `gamma` and `rho`.
        n : int, default 5000
            The size of each sample.
        seed : int, default 1
            The seed of the first sample. Further samples take the seeds that follow.
        estimator : estimator, RhoEstimator or str, default "hill"
            An estimator of γ or of ρ.
        samples : int, default 20
            How many further samples to draw.
        p : float, default 0.1
            The probability of exceeding the threshold.
        gamma : float, optional
            A γ in place of the parent's own. It may be negative.
        rho : float, optional
            A ρ in place of the parent's own.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> [trace.name for trace in evt.parents.Burr().plot(n=500).data]
        ['Data', 'True tail']
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.samples import PARENT

        return draw(
            PARENT,
            kind,
            self,
            n=n,
            seed=seed,
            estimator=estimator,
            samples=samples,
            p=p,
            gamma=gamma,
            rho=rho,
        )

    def draw(self, bits: np.random.BitGenerator, size: int) -> Floats:
        """The next values of a stream. Asking for fewer gives the first of the same values."""
        return self.draw_rows(bits, 1, size)[0]

    def draw_rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        """The next samples of a stream, one in each row. No row depends on another."""
        with np.errstate(over="ignore", under="ignore", divide="ignore"):
            values = self._rows(bits, count, n)
        if not np.isfinite(values).all():
            raise InputError(
                f"{self.label} gave values beyond 1e308, which a float64 cannot hold; "
                "choose a lighter tail or a smaller scale."
            )
        return values

    def expansion(self) -> Expansion:
        """The tail as a sum of powers, which a shift or a mixture needs for its own truths."""
        return Expansion.of(self.truths, self._further_terms())

    def _further_terms(self) -> list[float]:
        """With y = (x/C)^(1/γ), the weights of y^(2ρ), y^(3ρ), … in y·P(X > x), if known."""
        return []

    def local(self, p: float) -> Local:
        """The tail above the value exceeded with probability p. Past float64 it is not finite."""
        u = self.isf(p)
        with np.errstate(all="ignore"):
            return Local(*map(float, self._local(np.float64(p), np.float64(u))))

    def _from_density(self, p: float, u: float, log_density: float, q: float, dq: float) -> Local:
        """`local` from ln f, q = −f′/f and q′ at u."""
        sigma = np.exp(np.log(p) - log_density)
        shape = q * sigma - 1
        return Local(u, sigma, shape - self.gamma, sigma * (dq * sigma + q * shape))

    def _rows(self, bits: np.random.BitGenerator, count: int, n: int) -> Floats:
        return self._draw(bits, count * n).reshape(count, n)

    def _draw(self, bits: np.random.BitGenerator, size: int) -> Floats:
        return self._isf(uniforms(bits, size))

    @abstractmethod
    def _sf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _isf(self, p: Floats) -> Floats: ...

    @abstractmethod
    def _local(self, p: float, u: float) -> Local: ...


def checked_parent(parent: object) -> Parent:
    if not isinstance(parent, Parent):
        raise InputError(
            f"{quoted(parent)} is not a parent; give an instance from evtcore.parents, "
            "such as Burr(gamma=0.25, rho=-1)."
        )
    return parent
