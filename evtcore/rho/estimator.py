"""The public estimator of ρ."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from numpy.typing import ArrayLike

from evtcore.errors import InputError, quoted
from evtcore.rho.presets import PRESETS, preset_name
from evtcore.rho.tuning import FAMILIES, Sliders, Tuning
from evtcore.sample import Sample

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True, kw_only=True)
class RhoEstimator(Tuning):
    """Define an estimator of the second-order parameter ρ, for use in `rho_path`.

    Most users start from `preset`, or from `spacings` or `excesses`, which need only a few
    numbers. The constructor takes every parameter of the family, and keeps each as an attribute.

    Parameters
    ----------
    family : {"spacings", "excesses"}
        Whether the statistics are weighted log-spacings or powers of the log-excesses.
    tau : sequence of 8 floats
        The weights by rank, each at least 1.
    zeta : sequence of 4 floats
        The powers of the four pairs, none negative, with ζ₁ − ζ₂ = δ·(ζ₃ − ζ₄).
    delta : float
        The power of the second ratio, at least 0.
    alpha : sequence of 8 floats, optional
        The positive powers of the log-excesses, for "excesses" only.

    Raises
    ------
    InputError
        If a parameter is out of its domain, or φ has no inverse.

    Notes
    -----
    Eight kernel estimates of γ, m₁ … m₈, form four pairs. Pair p gives the difference
    y_p = m_{2p−1}^ζ_p − m_{2p}^ζ_p, where ζ_p = 0 stands for a difference of logarithms. Then::

        Z = (y₁/y₂)·(y₄/y₃)^δ,    ρ̂ = φ⁻¹(Z),

    where φ(ρ) is the limit of Z. Each m_i is the estimate of `estimators.Spacings` with τ_i, or
    of `estimators.Excesses` with τ_i and α_i.

    References
    ----------
    Deme, Gardes and Girard (2013), On the estimation of the second order parameter for
    heavy-tailed distributions.

    Examples
    --------
    >>> import evtcore as evt
    >>> estimator = evt.RhoEstimator(
    ...     family="spacings",
    ...     tau=(1.25, 1.75, 1.75, 2, 1.5, 1.75, 1.75, 2),
    ...     zeta=(0.01, 0.03, 0.02, 0.04),
    ...     delta=1,
    ... )
    >>> estimator == evt.RhoEstimator.preset("goegebeur")
    True
    """

    formula = (
        r"y_p=m_{2p-1}^{\zeta_p}-m_{2p}^{\zeta_p},\qquad "
        r"Z=\frac{y_1}{y_2}\Big(\frac{y_4}{y_3}\Big)^{\delta},\qquad \hat\rho=\varphi^{-1}(Z)"
    )
    validity = "γ > 0 and ρ < 0, at a k large enough for the bias of Hill to show."

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fault:
            nearest = self.nearest_delta()
            cure = (
                "Change the parameters, or start from a preset."
                if nearest is None or nearest == self.delta
                else f"The nearest δ that works is {nearest:g}."
            )
            raise InputError(f"These parameters give no estimator of ρ: {self.fault}. {cure}")

    @classmethod
    def spacings(cls, *, tau: float = 1.25, theta: float = 0.01, delta: float = 1.5) -> Self:
        """Make an estimator of the log-spacing family from three numbers, as the sliders do.

        Parameters
        ----------
        tau : float, default 1.25
            The smallest weight by rank, at least 1.
        theta : float, default 0.01
            The common factor of the powers ζ. At 0 the differences are those of logarithms.
        delta : float, default 1.5
            The power of the second ratio, at least 0.

        Returns
        -------
        RhoEstimator
            The estimator with τ_i = τ + (0, ½, ½, ¾, ¼, ½, ½, ¾) and ζ = θ·(1, 1 + 2δ, 2, 4).

        References
        ----------
        Deme, Gardes and Girard (2013), section 5.1, for the defaults.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.RhoEstimator.spacings(delta=1).zeta
        (0.01, 0.03, 0.02, 0.04)
        """
        return cls.linked("spacings", Sliders(tau, theta, 1.0, delta))

    @classmethod
    def excesses(
        cls, *, tau: float = 1.0, alpha: float = 1.0, theta: float = 0.3, delta: float = 0.0
    ) -> Self:
        """Make an estimator of the log-excess family from four numbers, as the sliders do.

        Parameters
        ----------
        tau : float, default 1
            The weight by rank of all eight statistics, at least 1. At 1 there are no weights.
        alpha : float, default 1
            The smallest power of the log-excesses, above 0.
        theta : float, default 0.3
            The common factor of the powers ζ. At 0 the differences are those of logarithms.
        delta : float, default 0
            The power of the second ratio, at least 0.

        Returns
        -------
        RhoEstimator
            The estimator with α_i = α + (0, 1, 1, 2, 1, 2, 0, 1) and ζ = θ·(1 + δ, 1, 2, 1).

        References
        ----------
        Deme, Gardes and Girard (2013). At τ = α = 1 and δ = 0 this is the estimator of Fraga Alves,
        Gomes and de Haan (2003), with θ as its tuning parameter.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.RhoEstimator.excesses(theta=1) == evt.RhoEstimator.preset("fraga_alves_1")
        True
        """
        return cls.linked("excesses", Sliders(tau, theta, alpha, delta))

    @classmethod
    def preset(cls, name: str) -> Self:
        """Look up an estimator from the literature by its name.

        Parameters
        ----------
        name : str
            One of the names that `presets` lists.

        Returns
        -------
        RhoEstimator
            The estimator with the parameters of its source.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.RhoEstimator.preset("goegebeur").delta
        1.0
        """
        if not isinstance(name, str) or name not in PRESETS:
            raise InputError(
                f"{quoted(name)} is not an estimator of ρ in the two families; "
                f"give a RhoEstimator or one of {', '.join(PRESETS)}."
            )
        return cls.of(PRESETS[name].tuning)

    @staticmethod
    def presets() -> list[str]:
        """List the names of the estimators from the literature.

        Returns
        -------
        list of str
            The names, any of which will do for `preset` and wherever an estimator of ρ is taken.

        Examples
        --------
        >>> import evtcore as evt
        >>> evt.RhoEstimator.presets()[:3]
        ['goegebeur', 'deme_2', 'deme_3']
        """
        return list(PRESETS)

    @property
    def costly(self) -> bool:
        return any(kernel.costly for kernel in self.active_kernels)

    @property
    def stackable(self) -> bool:
        return not self.costly

    @property
    def label(self) -> str:
        """The preset's title, or else the family and its sliders."""
        if name := preset_name(self):
            return PRESETS[name].title
        if (s := self.sliders) is None:
            return f"{FAMILIES[self.family]} (free parameters, δ = {self.delta:g})"
        alpha = f"α = {s.alpha:g}, " if self.alpha else ""
        return f"{FAMILIES[self.family]} (τ = {s.tau:g}, θ = {s.theta:g}, {alpha}δ = {s.delta:g})"

    @property
    def reference(self) -> str:
        name = preset_name(self)
        return PRESETS[name].reference if name else "Deme, Gardes and Girard (2013)"

    def plot(
        self,
        kind: str = "phi",
        *,
        sample: Sample | ArrayLike | None = None,
        k: int | None = None,
        delta: float | None = None,
        last_delta: float | None = None,
        axis: str | None = None,
        relative: bool | None = None,
    ) -> go.Figure:
        """Draw how this estimator turns a sample into an estimate of ρ.

        Parameters
        ----------
        kind : str, default "phi"
            Which chart to draw. An option that the chart has no use for is refused.

            - "phi" is the function φ and its range J. With `sample`, it also has the Z at `k` and
              the estimate that follows. It takes `delta` and `relative`.
            - "z" is the statistic Z of `sample` against k, with the reason for each gap in the
              path. It takes `k` and `axis`.
            - "delta" is the estimate from `sample` at `k`, against δ. It takes `last_delta`.
            - "delta_map" is that estimate over k and δ, with `k` marked. It takes `last_delta`.
        sample : Sample or array_like, optional
            The observations. Every kind but "phi" needs them.
        k : int, optional
            The number of top values at which ρ is read. The default is that of
            `estimators.CorrectedHill`.
        delta : float, optional
            Another δ at which to draw φ, even one at which φ has no inverse.
        last_delta : float, optional
            Where the axis of δ ends. By default that is 1.5 for linked log-spacings with δ up to
            1.5, and otherwise 4 or the estimator's own δ, whichever is larger.
        axis : {"k", "log_k", "threshold"}, optional
            What runs across. The default is k.
        relative : bool, default False
            Whether φ is drawn on a scale that runs from 0 to 1 across J.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.RhoEstimator.preset("fraga_alves_0").plot()
        >>> figure.layout.yaxis.title.text
        'φ(ρ)'
        """
        from evtcore.plotting.results.figure import draw
        from evtcore.plotting.results.rho import ESTIMATOR

        return draw(
            ESTIMATOR,
            kind,
            self,
            sample=sample,
            k=k,
            delta=delta,
            last_delta=last_delta,
            axis=axis,
            relative=relative,
        )


def as_rho_estimator(estimator: RhoEstimator | str) -> RhoEstimator:
    return estimator if isinstance(estimator, RhoEstimator) else RhoEstimator.preset(estimator)
