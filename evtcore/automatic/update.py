"""Each component of a mixture after the data, in closed form."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evtcore.arrays import Floats, Ints
from evtcore.automatic.bins import Bins
from evtcore.automatic.mixture import Mixture
from evtcore.cache import Memo, lazy

_designs = Memo()


class Design:
    """All that depends on where the bins lie, and not on what they read.

    `variance` is what is left of each target's, by component and target.
    """

    def __init__(self, model: Mixture, t: Floats, events: Ints, information: float = 1) -> None:
        from scipy.linalg.lapack import dtrtri

        self.model, targets = model, model.targets
        self._reads = np.pad(model.reads(t), ((0, 0), (targets, 0)))
        seen = self._reads @ model.covariance
        total = seen @ self._reads.T + model.noise(t, events) / information
        lower = np.linalg.cholesky(total)
        self._whiten = np.array([dtrtri(matrix, lower=1)[0] for matrix in lower])
        self._expected = np.einsum("cij,cj->ci", self._whiten, model.mean @ self._reads.T)
        self._log_size = np.log(np.einsum("cii->ci", lower)).sum(axis=1)
        self._gain = self._whiten @ seen[:, :, :targets]
        before = np.einsum("cii->ci", model.covariance)[:, :targets]
        self.variance = before - (self._gain**2).sum(axis=1)
        self.nbytes = 4 * self._whiten.nbytes
        self._spreads: dict[int, tuple[Floats, Floats]] = {}

    def surprise(self, readings: Floats) -> Floats:
        """The readings less each component's mean, in its own standard units."""
        return np.einsum("cij,j->ci", self._whiten, readings) - self._expected

    def judge(self, surprise: Floats) -> tuple[Floats, Floats]:
        """Each component's log-likelihood, and its mean of each target."""
        likelihood = -0.5 * np.einsum("ci,ci->c", surprise, surprise) - self._log_size
        moves = np.einsum("ci,cit->ct", surprise, self._gain)
        return likelihood, self.model.mean[:, : self.model.targets] + moves

    def moved(self, components: Ints, surprise: Floats) -> Floats:
        """These components' means of the whole vector, after their surprises."""
        pulls = np.einsum("ci,cij->cj", surprise, self._whiten[components]) @ self._reads
        moves = np.einsum("cj,cjk->ck", pulls, self.model.covariance[components])
        return self.model.mean[components] + moves

    def spread(self, component: int) -> tuple[Floats, Floats]:
        """The gain from the surprise to the whole vector, and a root of what variance is left."""
        if component not in self._spreads:
            before = self.model.covariance[component]
            gain = self._whiten[component] @ self._reads @ before
            left = before - gain.T @ gain + 1e-10 * np.eye(len(before))
            self._spreads[component] = gain, np.linalg.cholesky(left).T
        return self._spreads[component]


@dataclass(frozen=True, eq=False)
class Update:
    """A mixture after these bins. `likelihood` and `means` are indexed by component first.

    `information` is what a value is worth beside an independent one. It divides the bins' noise.
    """

    model: Mixture
    bins: Bins
    information: float = 1

    def discounted(self, inflation: float) -> Self:
        """The same update, if so many values are worth one.

        The factor is rounded up to a step of 5%, so that samples can share a costly design.
        """
        steps = math.ceil(math.log(inflation, 1.05))
        return replace(self, information=self.information / 1.05**steps) if steps else self

    @lazy
    def design(self) -> Design:
        t, events = self.bins.layout
        key = self.model, t.tobytes(), events.tobytes(), self.information
        return _designs.get(key, lambda: Design(self.model, t, events, self.information))

    @lazy
    def surprise(self) -> Floats:
        return self.design.surprise(self.bins.log_slope)

    @lazy
    def _judged(self) -> tuple[Floats, Floats]:
        return self.design.judge(self.surprise)

    @property
    def likelihood(self) -> Floats:
        return self._judged[0]

    @property
    def means(self) -> Floats:
        return self._judged[1]

    def weights(self, temper: float, lean: Floats | float = 0) -> Floats:
        """The components' chances, with a tempered likelihood and `lean` added to their logs."""
        log_weight = self.model.log_weight + lean + temper * self.likelihood
        weight = np.exp(log_weight - log_weight.max())
        return weight / weight.sum()

    def mean(self, component: int) -> Floats:
        """One component's mean of the whole vector."""
        gain = self.design.spread(component)[0]
        return self.model.mean[component] + self.surprise[component] @ gain

    def average(self, weights: Floats) -> Floats:
        """The mean of the whole vector, over the components that matter."""
        leading = np.flatnonzero(weights > 1e-4)
        means = self.design.moved(leading, self.surprise[leading])
        return np.average(means, axis=0, weights=weights[leading])

    def drawn(self, weights: Floats, normals: Floats) -> Floats:
        """A draw of the whole vector for each row of `normals`, and then the mirror of each."""
        places = (np.arange(len(normals)) + 0.5) / len(normals)
        chosen, rows = np.searchsorted(np.cumsum(weights), places), np.empty((2, *normals.shape))
        components, firsts, counts = np.unique(chosen, True, False, True)
        means = self.design.moved(components, self.surprise[components])
        for component, mean, first, count in zip(
            components.tolist(), means, firsts.tolist(), counts.tolist(), strict=True
        ):
            root = self.design.spread(component)[1]
            # In pieces too small for BLAS to wake its threads, which costs more than it saves.
            for start in range(first, first + count, 64):
                some = slice(start, min(start + 64, first + count))
                noise = normals[some] @ root
                rows[0, some], rows[1, some] = mean + noise, mean - noise
        return rows.reshape(2 * len(normals), -1)

    def misfit(self, weights: Floats) -> float:
        """How many standard errors the likeliest component's χ² lies above its mean."""
        best, count = self.surprise[weights.argmax()], self.bins.events.size
        return float(best @ best - count) / math.sqrt(2 * count)

    def quantiles(self, target: int, chances: Floats, weights: Floats, wider: float) -> Floats:
        """Quantiles of a target, with each component's standard error multiplied by `wider`."""
        from scipy.special import ndtr

        kept = weights > 1e-7
        weight, mean = weights[kept], self.means[kept, target]
        error = wider * np.sqrt(self.design.variance[kept, target])
        wanted = chances * weight.sum()
        low = np.full(chances.size, (mean - 9 * error).min())
        high = np.full(chances.size, (mean + 9 * error).max())
        for _ in range(32):
            middle = (low + high) / 2
            short = ndtr((middle[:, None] - mean) / error) @ weight < wanted
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(chances < 0.5, low, high)
