"""The search for the estimator of ρ, and the k/n₊, that do best on a field of parents."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from evtcore.arrays import Floats
from evtcore.console import printable
from evtcore.errors import InputError, quoted
from evtcore.notebook import as_html
from evtcore.parents.base import N, Parent
from evtcore.rho.estimator import RhoEstimator
from evtcore.rho.presets import PRESETS
from evtcore.rho.tuning import ALPHA, DELTA, FAMILIES, TAU, ZETA, Tuning
from evtcore.simulation.contest import log_errors
from evtcore.simulation.evolution import Lineage
from evtcore.simulation.field import checked_parents, checked_sizes
from evtcore.simulation.study import Block, fixed_seed
from evtcore.simulation.surrogate import SHARES, Surrogate, condensed
from evtcore.simulation.tally import STOPPED, BlockTally, run_together

# The lineages that take part in each stage, and the turns that each of them gets. The score has
# many local minima, so many lineages start, and only the best go on.
_STAGES = ((16, 1), (8, 1), (4, 2), (2, 3))
_GENERATIONS = {"spacings": 36, "excesses": 21}  # in one turn
_FIRST_STEP = 0.08
_RANDOM_STARTS = 300
# Samples over the whole field: for the search, and held out for its score.
_SAMPLES = (1_200, 600)
_MOST_VALUES = 60_000_000
_FEWEST_SAMPLES = 4
SIZE = replace(N, symbol="For a search, n", low=20)
_NO_ESTIMATOR = 10.0
# The sliders skip the τ between 1 and this, where the weights of log-excesses are nearly zero.
_LEAST_WEIGHTED_TAU = 1.1


def _ranges(family: str) -> Floats:
    """Where the search looks: the sliders' tracks for δ, three ζ, the τ and the α."""
    tau = TAU.track if family == "spacings" else (0.5, TAU.track[1])  # with room for τ = 1
    alphas = [ALPHA.track] * 8 * (family == "excesses")
    return np.array([DELTA.track, *[ZETA.track] * 3, *[tau] * 8, *alphas, (0, SHARES.size - 1)]).T


def _setting(family: str, point: Floats) -> tuple[Tuning, int]:
    """The parameters, in the sliders' steps of 0.01, and the share at a point of the unit cube."""
    low, high = _ranges(family)
    delta, own, z3, z4, *rest, share = (low + point.clip(0, 1) * (high - low)).round(2).tolist()
    gap = round(delta * (z3 - z4), 12)
    # Of ζ₁ and ζ₂ the point gives the smaller, so that neither is negative.
    if family == "spacings":
        z1 = round(own + math.ceil(max(gap, 0) * 100) / 100, 2)
        zeta, tau = (z1, round(z1 - gap, 12) + 0.0, z3, z4), tuple(rest)
    else:
        z2 = round(own + math.ceil(max(-gap, 0) * 100) / 100, 2)
        zeta = round(z2 + gap, 12) + 0.0, z2, z3, z4
        tau = tuple(1.0 if value < _LEAST_WEIGHTED_TAU else value for value in rest[:8])
    alpha = tuple(rest[8:]) or None
    return Tuning(family=family, tau=tau, alpha=alpha, zeta=zeta, delta=delta), round(share)


def _point(tuning: Tuning, share: int) -> Floats:
    low, high = _ranges(tuning.family)
    z1, z2, z3, z4 = tuning.zeta
    values = [tuning.delta, min(z1, z2), z3, z4, *tuning.tau, *(tuning.alpha or ()), share]
    return (np.array(values) - low) / (high - low)


def _score(family: str, samples: Surrogate, point: Floats) -> float:
    """The mean log error, and a little more outside the cube, which leads a lineage back in."""
    tuning, share = _setting(family, point)
    outside = 0.02 * float(((point - point.clip(0, 1)) ** 2).sum())
    if tuning.zeta[1 - tuning.derived_pair] > ZETA.track[1] or tuning.fault:
        return _NO_ESTIMATOR + outside
    return float(log_errors(samples.estimates(tuning, share), samples.truth).mean()) + outside


@dataclass(frozen=True)
class Search:
    """Everything that defines a search. Its replications are its steps."""

    parents: tuple[Parent, ...]
    sizes: tuple[int, ...]
    family: str
    seed: int

    replications = 1 + sum(lineages * turns for lineages, turns in _STAGES)
    cost = 5_000_000

    @classmethod
    def checked(cls, parents: object, n: object, family: object, seed: object) -> Self:
        field, sizes = checked_parents(parents, "rho"), checked_sizes(n)
        SIZE.check(min(sizes))
        if not isinstance(family, str) or family not in FAMILIES:
            raise InputError(f'family is {quoted(family)}; give "spacings" or "excesses".')
        return cls(tuple(field.values()), tuple(sizes), family, fixed_seed(seed))

    def blocks(self) -> Iterator[Block]:
        return (Block(step, step, 1) for step in range(self.replications))

    def random(self, *stream: int) -> np.random.Generator:
        # A key of several numbers keeps these streams apart from those of any study.
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(0, *stream)))

    def samples(self, part: int) -> Surrogate:
        """The samples to search on, or with `part` = 1 those that are held out."""
        field = [(parent, n) for parent in self.parents for n in self.sizes]
        affordable = _MOST_VALUES / (sum(_SAMPLES) * np.mean(self.sizes))
        each = max(round(_SAMPLES[part] * min(affordable, 1) / len(field)), _FEWEST_SAMPLES)
        rows = []
        for place, (parent, n) in enumerate(field):
            bits = self.random(0, part, place).bit_generator
            with np.errstate(all="ignore"):
                rows += [condensed(parent.draw(bits, n), self.family) for _ in range(each)]
        truth = np.repeat([parent.rho for parent, _ in field], each)
        return Surrogate(np.stack(rows, axis=-1), truth)


class _Opening(NamedTuple):
    samples: Surrogate
    held_out: Surrogate
    lineages: list[Lineage]


def _open(search: Search) -> _Opening:
    """Draw the samples, and start from the presets and from the best of some random settings."""
    family, samples = search.family, search.samples(0)
    score = partial(_score, family, samples)
    presets = [
        min((_point(preset.tuning, share) for share in range(SHARES.size)), key=score)
        for preset in PRESETS.values()
        if preset.tuning.family == family
    ]
    count = _STAGES[0][0]
    others = search.random(1).random((_RANDOM_STARTS, presets[0].size))
    others[:, -1] = 0.5 + others[:, -1] / 2
    starts = [*presets, *sorted(others, key=score)][:count]
    lineages = [Lineage.around(start, score(start), _FIRST_STEP) for start in starts]
    return _Opening(samples, search.samples(1), lineages)


def _turn(search: Search, samples: Surrogate, lineage: Lineage, step: int) -> Lineage:
    random, score = search.random(2, step), partial(_score, search.family, samples)
    for _ in range(_GENERATIONS[search.family]):
        lineage = lineage.next(score, random)
    return lineage


@printable
@dataclass(frozen=True, repr=False)
class RhoSearch:
    """Hold the best estimator of ρ that a search has found, and where to read it.

    `search_rho` returns one.

    Attributes
    ----------
    estimator : RhoEstimator
        The estimator, with all its parameters in steps of 0.01 within the ranges of the sliders.
    share : float
        The k at which to read it, as a share of the positive values.
    score : float
        Its mean log error on the search's parents, from samples that played no part in the search.
    done : float
        The share of the search that is finished.
    partial : bool
        Whether the search ended early, so that this is only the best so far.
    seed : int
        The seed that repeats the search, also when none was given.
    note : str
        What made the result partial. It is usually empty.

    Examples
    --------
    >>> import evtcore as evt
    >>> found = evt.search_rho([evt.parents.Burr()], 200, seed=1, progress=lambda so_far: False)
    >>> found.note
    'Partial: the best after 3% of the search. It was stopped.'
    """

    estimator: RhoEstimator
    share: float
    score: float
    done: float
    search: Search
    interruption: str = ""

    @property
    def seed(self) -> int:
        """The seed that repeats the search, also when none was given."""
        return self.search.seed

    @property
    def partial(self) -> bool:
        """Whether the search ended early."""
        return self.done < 1

    @property
    def note(self) -> str:
        """What made the result partial; else empty."""
        words = f"Partial: the best after {self.done:.0%} of the search. {self.interruption}"
        return words.strip() if self.partial else ""

    def _heading(self) -> str:
        return (
            f"RhoSearch{f' (partial, {self.done:.0%})' * self.partial}: {self.estimator.label} "
            f"at k = {self.share:g} of the positive values, log error {self.score:.2f}"
        )

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        found = self.estimator
        lists = {"τ": found.tau, "α": found.alpha, "ζ": found.zeta, "δ": (found.delta,)}
        rows = [
            {"parameter": name, "values": ", ".join(f"{value:g}" for value in values)}
            for name, values in lists.items()
            if values
        ]
        return as_html(self._heading(), rows, self.note)


class SearchTally(BlockTally[RhoSearch, _Opening | Lineage]):
    """Each step but the first gives one lineage a turn. There is a result once that one is done."""

    study: Search
    nbytes = 30_000_000

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._lineages: list[Lineage] = []
        self._turns: list[int] = []  # the lineages that are still to run in this stage
        self._stages = iter(_STAGES)

    def result(self) -> RhoSearch:
        best = min(self._lineages, key=lambda lineage: lineage.score)
        tuning, share = _setting(self.study.family, best.best)
        score = log_errors(self._held_out.estimates(tuning, share), self._held_out.truth).mean()
        done = self.done / self.study.replications
        estimator = RhoEstimator.of(tuning)
        return RhoSearch(estimator, float(SHARES[share]), float(score), done, self.study)

    def _must_wait(self, block: Block) -> bool:
        return True

    def _task(self, block: Block) -> Callable[[], _Opening | Lineage]:
        if not block.start:
            return partial(_open, self.study)
        lineage = self._lineages[self._turns[0]]
        return partial(_turn, self.study, self._samples, lineage, block.start)

    def _add(self, outcome: _Opening | Lineage) -> None:
        if isinstance(outcome, Lineage):
            self._lineages[self._turns.pop(0)] = outcome
        else:
            self._samples, self._held_out, self._lineages = outcome
        if not self._turns:
            count, turns = next(self._stages, (0, 0))
            order = np.argsort([lineage.score for lineage in self._lineages], kind="stable")
            self._turns = order[:count].tolist() * turns


def search_rho(
    parents: Iterable[Parent] | Mapping[str, Parent],
    n: int | Iterable[int],
    *,
    family: str = "spacings",
    seed: int | None = None,
    progress: Callable[[RhoSearch], object] | None = None,
) -> RhoSearch:
    """Search a family for the estimator of ρ, and the k, that do best on a field of parents.

    It takes about half a minute on one core. The result is tuned to these parents, and may gain
    nothing on laws of another kind; `monte_carlo_table` shows how it does there.

    Parameters
    ----------
    parents : list or dict
        Distributions from `evtcore.parents`, each with a true ρ below 0.
    n : int or list of int
        One or more sample sizes, of at least 20.
    family : {"spacings", "excesses"}, default "spacings"
        The family, with its 12 or 20 free parameters.
    seed : int, optional
        It fixes the result. Without one, the result's `seed` has the one that was drawn.
    progress : callable, optional
        It gets the best result so far after each step, and can stop the search by returning False.

    Returns
    -------
    RhoSearch
        The `estimator`, the `share` of the positive values at which to read it, and its `score`.

    Warns
    -----
    UserWarning
        If you press Ctrl-C after the first step. The result is then the best so far.

    Notes
    -----
    The search minimises the mean of |ln(ρ̂/ρ)|, at most ln 10, over 1,200 samples that are shared
    evenly among the parents and sizes. The score is from 600 others. Beyond n = 33,000 there are
    fewer of both. Sixteen runs of an evolution strategy start from the presets and from random
    settings, and the better half goes on at each stage.

    References
    ----------
    Hansen (2016), The CMA evolution strategy: a tutorial.

    Examples
    --------
    >>> import evtcore as evt
    >>> field = [evt.parents.Burr(rho=-0.5), evt.parents.Frechet()]
    >>> found = evt.search_rho(field, 500, seed=1, progress=lambda so_far: so_far.done < 0.05)
    >>> found.estimator.family, found.partial
    ('spacings', True)
    """
    tally = SearchTally(Search.checked(parents, n, family, seed))
    interruption = run_together([tally], tally.result, None, progress)
    found = replace(tally.result(), interruption=interruption)
    if found.partial and interruption != STOPPED:
        warnings.warn(found.note, stacklevel=2)
    return found
