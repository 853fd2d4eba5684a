"""The posterior of ρ, the chance that a tail has no ρ below 0, and the β that goes with ρ."""

import math
from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Bools, Floats
from evtcore.automatic.bins import Bins, Layout, binned
from evtcore.automatic.rho_prior import CELLS, LOG_GAMMA, LOG_RHO, Kind, RhoPrior, rho_prior
from evtcore.automatic.update import Update
from evtcore.cache import lazy
from evtcore.sample import Sample

# A larger sample tells the components apart by details that none of them has right, so beyond
# this size the likelihood is tempered, by a power that falls slowly, and the interval stretched.
_TRUSTED_SIZE, _TEMPER_DECAY, _MOST_STRETCH = 5_000, 0.15, 0.15
_CHANCE_TO_TELL = 0.4
_USUAL_MISFIT = 2
_LAST_T_FOR_BETA = 0.8

_REASONS = {
    Kind.EXACT: "the tail may be an exact power law",
    Kind.SLOW: "it may be 0",
    Kind.LIGHT: "the tail may not be heavy",
}


@dataclass(frozen=True, eq=False)
class RhoPosterior(Update):
    """`rho`, `interval` and `beta` take it as given that there is a ρ below 0."""

    model: RhoPrior

    @lazy
    def _dispersion(self) -> float:
        """How many times noisier the bins are than the likeliest component can explain."""
        count = self.bins.events.size
        excess = self.misfit(self.weights(1)) - _USUAL_MISFIT
        return 1 + max(excess, 0) * math.sqrt(2 / count)

    @property
    def _trust(self) -> float:
        return min(_TRUSTED_SIZE / int(self.bins.events.sum()), 1)

    @property
    def _temper(self) -> float:
        return self._trust**_TEMPER_DECAY / self._dispersion

    @lazy
    def regular(self) -> Floats:
        """The weights of the components that have a ρ below 0."""
        return self.weights(self._temper, np.where(self.model.kind == Kind.REGULAR, 0, -np.inf))

    @lazy
    def rho(self) -> float:
        """The posterior median, which makes the expected |ln(ρ̂/ρ)| least."""
        return -float(np.exp(self.quantiles(LOG_RHO, np.array([0.5]), self.regular, 1)[0]))

    def interval(self, level: float) -> tuple[float, float]:
        chances = np.array([1 + level, 1 - level]) / 2
        wider = math.sqrt(self._dispersion)
        ends = -np.exp(self.quantiles(LOG_RHO, chances, self.regular, wider))
        lower, upper = self.rho * (ends / self.rho) ** (1 + _MOST_STRETCH * (1 - self._trust))
        return min(float(lower), self.rho), max(float(upper), self.rho)

    @lazy
    def rivals(self) -> list[Kind]:
        """The kinds of tail with no ρ below 0 that are likely enough to be told."""
        chances = np.bincount(self.model.kind, self.weights(self._temper), len(Kind))
        return [kind for kind in _REASONS if chances[kind] > _CHANCE_TO_TELL]

    @property
    def unidentified(self) -> str:
        """Why the data do not identify ρ, or ""."""
        reasons = ", or ".join(_REASONS[kind] for kind in self.rivals)
        return reasons and f"ρ is not identified, as {reasons}"

    @lazy
    def beta(self) -> float:
        """The β for which H·(1 − β·t^(−ρ̂)/(1 − ρ̂)) is nearest to γ on the mean tail, over ln t.

        H is Hill's estimate without noise, the mean of the slopes up to t. The usual β̂ is read
        from nearly the whole sample, and suits only a ρ̂ that has the bias of that stretch.
        """
        leading = np.flatnonzero(self.regular > 0.01 * self.regular.max())
        means = [self.mean(component) for component in leading.tolist()]
        mean = np.average(means, axis=0, weights=self.regular[leading])
        t, widths = CELLS[1:], np.diff(CELLS)
        slopes = np.exp(mean[self.model.targets :] - mean[LOG_GAMMA])
        excess = 1 - np.cumsum(widths) / np.cumsum(slopes * widths)
        shape, weight = t**-self.rho / (1 - self.rho), widths / t * (t <= _LAST_T_FOR_BETA)
        return float((weight * shape) @ excess / ((weight * shape) @ shape))


def _resolved(bins: Bins, sample: Sample) -> Bins:
    """The bins without the lowest ones, if rounding has moved their edges by more than noise does.

    An edge between two runs of ties is put half way in the logarithm, and rounding would put it
    half way in the value. The lowest run is not spread at all, so no bin may end at it.
    """
    values, ks = sample.descending, bins.ks[1:]
    gaps, tied = sample.log_spacings[ks - 1], values[ks] == values[np.minimum(ks + 1, sample.n - 1)]
    moved = np.where(values[ks] > values[bins.size - 1], gaps**2 / 8, gaps / 2)
    noise = -np.diff(bins.log_thresholds) / np.sqrt(bins.events)
    sound = np.flatnonzero(~tied | (moved < noise / 2))
    count = int(sound[-1]) + 1 if sound.size else 1
    edges, inner = slice(count + 1), slice(count)
    return bins._replace(
        ks=bins.ks[edges],
        t=bins.t[edges],
        events=bins.events[inner],
        log_slope=bins.log_slope[inner],
        log_thresholds=bins.log_thresholds[edges],
        layout=Layout(bins.layout.t[edges], bins.layout.events[inner]),
    )


def rho_posterior(sample: Sample, exact: Bools) -> RhoPosterior:
    """`exact` says which values are not censored, from the largest down."""

    def read() -> RhoPosterior:
        return RhoPosterior(rho_prior(), _resolved(binned(sample, exact, CELLS), sample))

    return sample.memo.get(("posterior of rho", int(np.count_nonzero(exact))), read)
