"""One parent and size of a table: the estimators, the k at which they are read, and their sums."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import NamedTuple

import numpy as np

from evtcore.arrays import Floats, Ints, frozen
from evtcore.errors import InputError, quoted
from evtcore.estimators.base import GammaEstimator
from evtcore.estimators.registry import as_estimator
from evtcore.k_grid import KGrid, spread
from evtcore.parameters import Parameter, signed
from evtcore.paths import gamma_path, normal_quantile, scale_path
from evtcore.rho.functions import AnyRho, as_any_rho
from evtcore.rho.statistic import estimate_rho
from evtcore.rho_fit import fit_rho
from evtcore.risk.fit import answered, fitted
from evtcore.rules.choose import RULES, choose_k
from evtcore.sample import Sample
from evtcore.simulation.stack import Estimator, Stack, quantiles
from evtcore.simulation.study import Block, Simulation
from evtcore.simulation.tally import BlockTally

LEVEL = 0.95
WORST_LOG_ERROR = math.log(10)
BEST = ("best", "best_share")

# The shares of n₊ among which the best is sought. Estimators of ρ change fastest near 1.
RHO_SHARES = frozen(np.r_[50:500:50, 500:900:25, 900:1000:10, 995, 999] / 1000)
_SMALL_SHARES = frozen(np.append(np.geomspace(0.001, 0.04, 17).round(4), RHO_SHARES))
_MOST_KS = 2_000
# A fit or a rule takes about as long as so many values take to draw and to sum.
_COST_OF_A_FIT = 30_000
_CONSTANT = Parameter("estimator", "A constant answer")


@dataclass(frozen=True)
class Automatic:
    """`fit_rho` or `fit_tail`."""

    label = "automatic"


@dataclass(frozen=True)
class Constant:
    """The same answer for every sample, which any estimator ought to beat."""

    value: float

    @property
    def label(self) -> str:
        return f"Always {signed(self.value)}"


Entrant = Estimator | Automatic | Constant


def as_entrant(target: str, given: object) -> Entrant:
    if isinstance(given, Real):
        return Constant(_CONSTANT.check(given))
    if isinstance(given, str) and given == Automatic.label:
        if target == "scale":
            raise InputError('The automatic answer has no C; leave it out, or use "quantile".')
        return Automatic()
    return as_any_rho(given) if target == "rho" else as_estimator(given)  # type: ignore[arg-type]


def needs_k(entrant: Entrant) -> bool:
    return not isinstance(entrant, Automatic | Constant)


def checked_k(k: object, n: int) -> int | float | str:
    """A whole number, a share of n₊, or the name of a way to choose."""
    if isinstance(k, str) and k in (*BEST, *RULES):
        return k
    if isinstance(k, Real) and not isinstance(k, bool):
        if 0 < (number := float(k if k < n else n)) < 1:
            return number
        if 1 <= number < n and number.is_integer():
            return int(number)
    raise InputError(
        f"k is {quoted(k)}; give a whole number from 1 to n − 1 = {n - 1:,}, a share of the "
        f"positive values between 0 and 1, or one of {', '.join([*BEST, *RULES])}."
    )


def k_at(shares: Floats, positive: Ints | int) -> Ints:
    """⌊share·n₊⌋, where 0.29 of 100 is 29 although the product is a hair less."""
    return np.floor(np.multiply.outer(positive, shares) + 1e-9).astype(np.int64)


def log_errors(estimates: Floats, truth: Floats | float) -> Floats:
    """|ln(estimate/truth)|, at most ln 10, which is also the price of no estimate."""
    with np.errstate(all="ignore"):
        return np.fmin(abs(np.log(estimates / truth)), WORST_LOG_ERROR)


@dataclass(frozen=True)
class Contest(Simulation):
    """Estimators on the samples of one parent, each read at one k or at candidates for the best."""

    labels: tuple[str, ...]
    entrants: tuple[Entrant, ...]
    k: int | float | str

    @property
    def cost(self) -> int:
        fits = self.entrants.count(Automatic()) + (self.k in RULES)
        slow = sum(getattr(entrant, "costly", False) for entrant in self.entrants)
        return self.n + _COST_OF_A_FIT * (fits + slow)

    @property
    def shares(self) -> Floats | None:
        """The shares of n₊ at which each sample is read, if that is how k is set."""
        if isinstance(self.k, float):
            return np.array([self.k])
        if self.target == "rho":
            return RHO_SHARES if self.k in BEST else None
        return _SMALL_SHARES if self.k == "best_share" else None

    def entrant(self, label: str) -> Entrant:
        return self.entrants[self.labels.index(label)]

    def ks(self, stack: Stack) -> Ints:
        """A row of candidates for each sample. 0 stands for a k that could not be chosen."""
        if (shares := self.shares) is not None:
            return k_at(shares, stack.positive_counts)
        if isinstance(self.k, str) and self.k in RULES:
            return np.array([[choose_k(row, self.k).k or 0] for row in stack.rows])
        fixed = spread(1, self.n - 1, _MOST_KS) if self.k == "best" else self.k
        return np.tile(fixed, (len(stack.values), 1))


class Sums(NamedTuple):
    """Sums over replications, each indexed by estimator and candidate for k."""

    defined: Floats
    error: Floats
    squared_error: Floats
    fourth_power: Floats
    log_error: Floats
    squared_log_error: Floats
    intervals: Floats
    covered: Floats
    chosen: Floats  # the replications that had a k
    k: Floats
    share: Floats


def _automatic(contest: Contest, sample: Sample) -> tuple[float, float, float]:
    if contest.target == "rho":
        try:
            found = fit_rho(sample, level=LEVEL).rho
        except InputError:
            return math.nan, math.nan, math.nan
    else:
        p, fit = contest.p, fitted(sample, "automatic", None, LEVEL)
        found = answered(fit, lambda tail: tail.quantile(p) if p else tail.gamma)
    return found.value, found.lower, found.upper


def _with_band(contest: Contest, sample: Sample, estimator: GammaEstimator, k: Ints) -> Floats:
    if not contest.p:
        draw = gamma_path if contest.target == "gamma" else scale_path
        path = draw(sample, estimator, k=k, level=LEVEL)
        return np.array([path.estimate, path.lower, path.upper])
    ks, gamma = KGrid(k), gamma_path(sample, estimator, k=k).estimate
    value = quantiles(sample, estimator, ks, contest.p)
    # The delta method for ln Ĉ, with the reach of the quantile in place of ln(k/n).
    variance = estimator.scale_variance(gamma, np.log(k / (sample.n * contest.p))) + gamma**2
    factor = np.exp(normal_quantile(LEVEL) * np.sqrt(variance / k))
    origin = estimator.origin(sample)
    return np.array([value, origin + (value - origin) / factor, origin + (value - origin) * factor])


def _rho_estimates(stack: Stack, estimator: AnyRho, k: Ints) -> Floats:
    if not estimator.stackable:
        rows = zip(stack.rows, k, strict=True)
        return np.array([estimate_rho(row, estimator, KGrid(own)).rho for row, own in rows])
    distinct, place = np.unique(k, return_inverse=True)
    found = stack.estimates("rho", estimator, KGrid(distinct))
    return np.take_along_axis(found, place.reshape(k.shape), axis=1)


def _answers(contest: Contest, stack: Stack, entrant: Entrant, k: Ints) -> Floats:
    """The estimate and the ends of its interval, each by sample and candidate."""
    found = np.full((3, *k.shape), np.nan)
    if isinstance(entrant, Constant):
        found[0] = entrant.value
    elif isinstance(entrant, Automatic):
        found[:] = np.transpose([_automatic(contest, row) for row in stack.rows])[..., None]
    else:
        usable = k.clip(1, contest.n - 1)
        if isinstance(entrant, AnyRho):
            found[0] = _rho_estimates(stack, entrant, usable)
        else:
            for place, (row, own) in enumerate(zip(stack.rows, usable, strict=True)):
                found[:, place] = _with_band(contest, row, entrant, own)
        found[:, usable != k] = np.nan
    return found


def score_block(contest: Contest, block: Block) -> Floats:
    """The `Sums` of one block. It runs on any worker, and depends on nothing else."""
    stack, truth = Stack(contest.samples(block)), contest.truth
    k, sums = contest.ks(stack), []
    share = k / np.maximum(stack.positive_counts, 1)[:, None]
    with np.errstate(all="ignore"):
        for entrant in contest.entrants:
            value, lower, upper = _answers(contest, stack, entrant, k)
            defined, score = ~np.isnan(value), log_errors(value, truth)
            error = np.where(defined, value - truth, 0)
            interval = [~np.isnan(lower), (lower <= truth) & (truth <= upper)]
            terms = [
                defined,
                error,
                error**2,
                error**4,
                score,
                score**2,
                *interval,
                k > 0,
                k,
                share,
            ]
            sums.append([term.sum(axis=0) for term in terms])
    return np.array(sums, dtype=float).swapaxes(0, 1)


@dataclass(frozen=True, eq=False)
class Standing:
    """What the finished replications of a contest have found."""

    contest: Contest
    replications: int
    sums: Sums


class ContestTally(BlockTally[Standing, Floats]):
    study: Contest

    def __init__(self, contest: Contest) -> None:
        super().__init__(contest)
        self._sums = np.zeros((len(Sums._fields), len(contest.entrants), 1))

    @property
    def nbytes(self) -> int:
        shares = self.study.shares
        return self._sums[..., 0].nbytes * (_MOST_KS if shares is None else shares.size)

    def result(self) -> Standing:
        return Standing(self.study, self.done, Sums(*frozen(self._sums)))

    def _task(self, block: Block) -> Callable[[], Floats]:
        return partial(score_block, self.study, block)

    def _add(self, outcome: Floats) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            self._sums = self._sums + outcome
