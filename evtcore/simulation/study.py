"""What a study asks for, how it divides into blocks, and the work of one block."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evtcore.arrays import Bools, Floats
from evtcore.errors import InputError, quoted
from evtcore.estimators.registry import ESTIMATORS, as_estimator
from evtcore.k_grid import KGrid
from evtcore.limits import MAX_REPLICATIONS
from evtcore.own import Function
from evtcore.parameters import Parameter
from evtcore.parents.base import N, Parent, checked_parent, checked_seed
from evtcore.paths import LEVEL, gamma_path, scale_path
from evtcore.rho.functions import RHO_FUNCTIONS, as_any_rho
from evtcore.sample import Sample
from evtcore.simulation.quantiles import Bins
from evtcore.simulation.stack import Estimator, Stack

Given = Estimator | Function | str

TARGETS = ("gamma", "scale", "rho")  # those that need no p
SYMBOLS = {"gamma": "γ", "scale": "C", "rho": "ρ", "quantile": "quantile"}
_P = Parameter("p", "The probability p", low=0, high=1, open_low=True, open_high=True)
REPLICATIONS = Parameter("replications", "replications", "", 1, MAX_REPLICATIONS, integer=True)

# The samples that a seed gives depend on these, so they are fixed for good. The first two blocks
# are small, for an early result, and the rest are large enough to be worth sending to a worker.
_FIRST_BLOCK = 16
_LARGEST_BLOCK = 128
_BLOCK_VALUES = 2**17

# Once glibc has seen an array this large freed, it keeps smaller ones for reuse. Otherwise it
# returns each block's work space to the system, and a third of the time goes on page faults.
np.empty(2**21)


class Block(NamedTuple):
    """The replications from `start` on, which are drawn from the stream numbered `stream`."""

    stream: int
    start: int
    size: int


class Outcome(NamedTuple):
    """A block's sums of the error's powers 1, 2 and 4, and a record of each estimate.

    `sums` is indexed by power, estimator and k, and `record` by estimator, replication and
    k. The record is the estimate itself if the block was given no bins, and else its bin. In a
    study with a level, the powers are followed by the counts that `_holds` gives.
    """

    sums: Floats
    record: NDArray[Any]


@dataclass(frozen=True)
class Simulation:
    """The samples of a study, and the truth that they are to reveal. `p` is that of a quantile."""

    parent: Parent
    n: int
    replications: int
    seed: int
    target: str
    p: float | None

    @property
    def cost(self) -> int:
        """The work of one replication, as a number of values."""
        return self.n

    @property
    def truth(self) -> float:
        return float(self.parent.isf(self.p) if self.p else getattr(self.parent, self.target))

    @property
    def origin(self) -> float:
        """What errors are measured from: the truth, if there is one."""
        return self.truth if math.isfinite(self.truth) else 0.0

    def blocks(self) -> Iterator[Block]:
        """The blocks into which the replications are cut.

        They depend on n alone, so a shorter study has the first samples of a longer one.
        """
        fitting, stream, start = max(_BLOCK_VALUES // self.n, 1), 0, 0
        while start < self.replications:
            wanted = _FIRST_BLOCK if start < 2 * _FIRST_BLOCK else _LARGEST_BLOCK
            size = min(wanted, fitting, self.replications - start)
            yield Block(stream, start, size)
            stream, start = stream + 1, start + size

    def samples(self, block: Block) -> Floats:
        """The block's samples, one in each row."""
        bits = np.random.PCG64(np.random.SeedSequence(self.seed, spawn_key=(block.stream,)))
        return self.parent.draw_rows(bits, block.size, self.n)


def fixed_seed(seed: object) -> int:
    """The seed that was given, or else a new one."""
    given = checked_seed(seed)
    return int(np.random.SeedSequence().generate_state(1, np.uint64)[0]) if given is None else given


def checked_target(target: object, p: object) -> tuple[str, float | None]:
    if not isinstance(target, str) or target not in SYMBOLS:
        raise InputError(f'target is {quoted(target)}; give "gamma", "scale", "rho" or "quantile".')
    if target != "quantile" and p is not None:
        raise InputError('Only a quantile has a p; leave it out, or give target="quantile".')
    if target == "quantile" and p is None:
        raise InputError("A quantile needs its chance of being exceeded; give p, such as 0.001.")
    return target, None if p is None else _P.check(p)


@dataclass(frozen=True)
class Study(Simulation):
    """Estimators that are read along k, on the samples of one parent.

    `k` holds the values of k as int64 bytes, so that a study can be a key; None means all. With a
    `level`, it also counts how often the bands of that confidence hold the truth.
    """

    labels: tuple[str, ...]
    estimators: tuple[Estimator, ...]
    k: bytes | None
    level: float | None = None
    dependent: bool = False

    @classmethod
    def checked(
        cls,
        parent: Parent,
        n: int,
        estimators: Iterable[Given] | Mapping[str, Given],
        replications: int,
        seed: int | None,
        target: str = "gamma",
        k: ArrayLike | None = None,
        p: float | None = None,
        level: float | None = None,
        dependent: bool = False,
    ) -> Self:
        parent, (target, p), n = checked_parent(parent), checked_target(target, p), int(N.check(n))
        found = named(estimators, as_any_rho if target == "rho" else as_estimator)
        if not isinstance(dependent, bool | np.bool_):
            raise InputError(f"dependent is {quoted(dependent)}; give True or False.")
        level = 0.95 if dependent and level is None else level
        if level is not None and target not in ("gamma", "scale"):
            raise InputError("Only paths of γ and C have bands; leave level and dependent out.")
        return cls(
            parent,
            n,
            int(REPLICATIONS.check(replications)),
            fixed_seed(seed),
            target,
            p,
            tuple(found),
            tuple(found.values()),
            None if k is None else KGrid.checked(k, n).k.tobytes(),
            None if level is None else LEVEL.check(level),
            bool(dependent),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "ks"}

    @cached_property
    def ks(self) -> KGrid:
        if self.k is None:
            return KGrid.checked(None, self.n, costly=any(e.costly for e in self.estimators))
        return KGrid(np.frombuffer(self.k, dtype=np.int64))

    @property
    def titles(self) -> list[str]:
        """The labels, with an estimator's bare name written as its title."""
        known = {**ESTIMATORS, **RHO_FUNCTIONS}
        return [getattr(known.get(label), "title", label) for label in self.labels]


def run_block(study: Study, block: Block, bins: Bins | None) -> Outcome:
    """Simulate one block of samples and sum the errors of the estimators.

    Runs on any worker, and depends on nothing but its arguments.
    """
    count, size = len(study.estimators), study.ks.size
    sums = np.empty((5 if study.level else 3, count, size))
    record = np.empty((count, size, block.size), np.uint8 if bins else np.float64).swapaxes(1, 2)
    with np.errstate(over="ignore", invalid="ignore"):
        np.setbufsize(256)  # or NumPy copies short rows together first; it ends with the errstate
        stack = Stack(study.samples(block))
        for index, estimator in enumerate(study.estimators):
            values = stack.estimates(study.target, estimator, study.ks, study.p)
            record[index] = bins.place(index, values) if bins else values
            values -= study.origin
            np.copyto(values, 0, where=np.isnan(values))
            values.sum(axis=0, out=sums[0, index])
            for total in sums[1:3, index]:
                np.square(values, out=values).sum(axis=0, out=total)
            if study.level:
                sums[3:, index] = sum(_holds(study, row, estimator) for row in stack.rows)
    return Outcome(sums, record)


def _holds(study: Study, sample: Sample, estimator: Any) -> Bools:
    """At each k, whether the band holds the truth, and whether there is one."""
    path = (gamma_path if study.target == "gamma" else scale_path)(
        sample, estimator, k=study.ks.k, level=study.level or 0, dependent=study.dependent
    )
    return np.array(
        [(path.lower <= study.truth) & (study.truth <= path.upper), path.lower < np.inf]
    )


def named(given: object, resolve: Callable[[Any], Any]) -> dict[str, Any]:
    """The estimators of a list or a dict, by their labels."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    if isinstance(given, Mapping):
        pairs = [(label, resolve(estimator)) for label, estimator in given.items()]
    else:
        pairs = [(e if isinstance(e, str) else resolve(e).label, resolve(e)) for e in given]
    if not pairs:
        raise InputError("There are no estimators; give a list of names, or a dict of estimators.")
    labels = [label for label, _ in pairs]
    if repeated := [label for label in labels if labels.count(label) > 1]:
        raise InputError(
            f"Two estimators are called {quoted(repeated[0])}; drop one, or give a dict from "
            "labels to estimators."
        )
    return dict(pairs)
