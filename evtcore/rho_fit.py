"""One estimate of ρ, with an interval that includes its bias."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from evtcore.arrays import quiet_underflow
from evtcore.automatic.rho import RhoPosterior, rho_posterior
from evtcore.automatic.rho_prior import Kind
from evtcore.automatic.ties import without_noise
from evtcore.checks.finding import Finding, counted
from evtcore.checks.limit import exact_below_limit, limits_assumed
from evtcore.console import printable
from evtcore.estimate import Estimate
from evtcore.notebook import as_html, estimate_rows
from evtcore.parameters import signed
from evtcore.paths import LEVEL
from evtcore.rho.estimator import RhoEstimator
from evtcore.sample import Sample, as_sample

if TYPE_CHECKING:
    import plotly.graph_objects as go

# No sample tells a ρ beyond these from −∞ or from 0, and they keep an interval's logarithm finite.
_FASTEST, _SLOWEST = -10.0, -0.01
_WIDE, _FEW, _MISFIT = 6, 100, 4

_WITHOUT_RHO = {
    Kind.EXACT: Finding(
        "no_second_order",
        "The tail cannot be told from an exact power law, which has no ρ. Hill's estimate then "
        "needs no correction as far as its path is flat.",
        "no second order",
    ),
    Kind.SLOW: Finding(
        "slow_second_order",
        "ρ may be 0: the tail nears a power law as slowly as a log-gamma law does, or never, like "
        "a lognormal one. Every estimate of γ is then biased, and no correction removes that.",
        "ρ may be 0",
    ),
    Kind.LIGHT: Finding(
        "not_heavy",
        "The tail looks light, like a Weibull, normal or bounded one, so it nears no power law "
        "and this ρ has no meaning. Use an estimator that allows γ ≤ 0, such as the GPD fit.",
        "not heavy",
    ),
}


@printable
@dataclass(frozen=True, eq=False, repr=False)
class RhoFit:
    """Hold the estimate of ρ that `fit_rho` gives, with its interval and its caveats.

    Attributes
    ----------
    rho : Estimate
        The second-order parameter. Its `note` says so if the data do not identify it.
    findings : list of Finding
        The caveats on this estimate. `check` gives those on the data.
    sample : Sample
        The observations.
    level : float
        The confidence of the interval.

    Examples
    --------
    >>> import evtcore as evt
    >>> fit = evt.fit_rho(evt.parents.Pareto().sample(5000, seed=1))
    >>> [finding.code for finding in fit.findings]
    ['no_second_order']
    >>> print(fit.rho.note)
    ρ is not identified, as the tail may be an exact power law.
    """

    sample: Sample
    level: float
    rho: Estimate
    _findings: tuple[Finding, ...]

    @property
    def findings(self) -> list[Finding]:
        """The caveats on this estimate, the gravest first."""
        return list(self._findings)

    def _heading(self) -> str:
        ends = self.rho.value, self.rho.lower, self.rho.upper
        value, lower, upper = (signed(number, ".2g") for number in ends)
        caveats = "".join(f"; {finding.title}" for finding in self._findings)
        return f"RhoFit of {self.sample.n:,} values: ρ = {value} ({lower} to {upper}){caveats}"

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        basis = f"The interval is {100 * self.level:g}%, and includes the bias."
        messages = (finding.message for finding in self._findings)
        return as_html(self._heading(), estimate_rows({"ρ": self.rho}), basis, *messages)

    def plot(self, estimator: RhoEstimator | str = "fraga_alves_0") -> go.Figure:
        """Draw the estimate and its interval as a band across one estimator's path of ρ.

        Parameters
        ----------
        estimator : RhoEstimator or str, default "fraga_alves_0"
            The estimator whose path is drawn, as in `rho_path`.

        Returns
        -------
        plotly.graph_objects.Figure
            The chart, which a notebook shows by itself. Elsewhere, call its ``show()``.

        Examples
        --------
        >>> import evtcore as evt
        >>> figure = evt.fit_rho(evt.parents.Burr().sample(2000, seed=1)).plot()
        >>> figure.layout.yaxis.title.text
        'Second order ρ'
        """
        from evtcore.plotting.results.figure import as_figure
        from evtcore.plotting.results.rho_fit import fit_chart

        return as_figure(fit_chart(self, estimator))


def _doubts(posterior: RhoPosterior, lower: float, upper: float) -> list[Finding]:
    doubts = []
    if posterior.misfit(posterior.weights(1)) > _MISFIT:
        message = (
            "No model follows these data closely, as happens when values heap at round sums or "
            "come from several sources. The interval was widened, and may still be too narrow."
        )
        doubts.append(Finding("poor_fit", message, "no model fits closely"))
    if (used := int(posterior.bins.events.sum())) < _FEW:
        message = (
            f"Only {counted(used, 'value')} could be used, which says little about ρ. The answer "
            "mostly repeats the range of ρ in common distributions; gather more data if you can."
        )
        doubts.append(Finding("tiny_sample", message, "few values"))
    elif lower < _WIDE * upper:
        message = (
            f"The data leave ρ anywhere from {signed(lower, '.2g')} to {signed(upper, '.2g')}. "
            "Quote the interval, never the estimate alone."
        )
        doubts.append(Finding("wide_interval", message, "ρ is poorly determined"))
    return doubts


@quiet_underflow
def _answer(sample: Sample, level: float) -> tuple[Estimate, tuple[Finding, ...]]:
    exact, limits = exact_below_limit(sample)
    posterior = rho_posterior(sample, exact)
    lower, upper = posterior.interval(level)
    kinds = posterior.rivals
    if Kind.EXACT in kinds:
        lower = min(lower, _FASTEST)
    if Kind.SLOW in kinds or Kind.LIGHT in kinds:
        upper = max(upper, _SLOWEST)
    doubts = _doubts(posterior, lower, upper)
    if kinds:
        doubts = [doubt for doubt in doubts if doubt.code != "wide_interval"]
        note = f"{posterior.unidentified}."
    else:
        note = " ".join(doubt.message for doubt in doubts)
    findings = [_WITHOUT_RHO[kind] for kind in kinds] + doubts
    findings += limits_assumed(limits)
    return Estimate(posterior.rho, lower, upper, note), tuple(findings)


def fit_rho(sample: Sample | ArrayLike, level: float = 0.95) -> RhoFit:
    """Estimate the second-order parameter ρ, with an interval and with no k to choose.

    ρ ≤ 0 says how fast the tail nears a power law: the nearer it is to 0, the slower. The method is
    Tailpath's own, and has not been peer reviewed. docs/rho.md has its scores and its failures.

    Parameters
    ----------
    sample : Sample or array_like
        The observations. Only the positive ones are read. Ties and censored values are allowed for.
    level : float, default 0.95
        The confidence of the interval.

    Returns
    -------
    RhoFit
        `rho` is the estimate with its interval. `findings` has the code "no_second_order" if the
        data cannot be told from an exact power law, "slow_second_order" if ρ may be 0, and
        "not_heavy" if the tail looks light.

    Raises
    ------
    InputError
        If there are no two positive values that differ.

    Notes
    -----
    The scaled log-spacings j·ln(X(n−j+1:n)/X(n−j:n)) are summed in about 25 bins, whose logarithms
    are close to normal. The prior for their means and ln(−ρ) is a mixture of normal laws, fitted to
    a broad population of distributions, so the posterior has a closed form. The estimate is its
    median, given that there is a ρ below 0. With one of the three findings, the interval is
    stretched to −10 or to −0.01, which stand for no second order and for 0.

    The unit of the data does not matter. A shift does, since it changes the true ρ.

    Examples
    --------
    >>> import evtcore as evt
    >>> rho = evt.fit_rho(evt.parents.Burr(rho=-0.5).sample(5000, seed=1)).rho
    >>> round(rho.value, 1), rho.lower < -0.5 < rho.upper
    (-0.5, True)
    """
    data, level = as_sample(sample), LEVEL.check(level)
    # The memo holds no reference to the sample, which could then not be freed at once.
    return RhoFit(
        data,
        level,
        *data.memo.get(("fit of rho", level), lambda: _answer(without_noise(data), level)),
    )
