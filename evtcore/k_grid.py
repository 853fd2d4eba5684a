"""The values of k at which a path is wanted."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evtcore.arrays import Bools, Floats, Ints
from evtcore.errors import InputError, quoted

# Estimators that pay for each k separately answer `k=None` on a grid beyond this n.
WHOLE_PATH_LIMIT = 50_000
GRID_POINTS = 5_000

_T = TypeVar("_T", bound=np.generic)


@dataclass(frozen=True, eq=False)
class KGrid:
    """Checked values of k. `whole` says that they are 1, 2, 3, …, which spares a gather."""

    k: Ints
    whole: bool = False

    @classmethod
    def checked(cls, k: ArrayLike | None, n: int, *, costly: bool = False) -> "KGrid":
        """The grid that a caller's `k` asks for, for a sample of size n."""
        if k is None:
            if costly and n > WHOLE_PATH_LIMIT:
                return cls(spread(1, n - 1, GRID_POINTS))
            return cls(np.arange(1, n, dtype=np.int64), whole=True)
        if type(k) is int and 1 <= k < n:
            return cls(np.array([k], dtype=np.int64))
        cure = f"give whole numbers from 1 to n − 1 = {n - 1:,}"
        try:
            given = np.atleast_1d(np.asarray(k))
        except ValueError:
            raise InputError(f"k is nested unevenly; {cure}.") from None
        if given.ndim != 1 or not given.size or given.dtype.kind not in "iuf":
            raise InputError(f"k is {quoted(repr(k))}; {cure}.")
        allowed = (given >= 1) & (given <= n - 1) & (given == np.floor(given))
        if not allowed.all():
            raise InputError(f"k = {given[~allowed][0]} is not possible for this sample; {cure}.")
        return cls(given.astype(np.int64))

    @property
    def size(self) -> int:
        return self.k.size

    @cached_property
    def key(self) -> bytes | int:
        """What identifies this grid in a cache."""
        return self.size if self.whole else hashlib.sha256(self.k.tobytes()).digest()

    def pick(self, path: Floats) -> Floats:
        """This grid's entries along the last axis, whose first entry belongs to k = 1."""
        return path[..., : self.size] if self.whole else path[..., self.k - 1]

    def up_to(self, last: int) -> tuple["KGrid", slice | Bools]:
        """The values of k that do not pass `last`, and where they stand among these."""
        if self.whole:
            part = slice(0, max(last, 0))
            return self if last >= self.size else KGrid(self.k[part], whole=True), part
        kept = self.k <= last
        return (self, slice(None)) if kept.all() else (KGrid(self.k[kept]), kept)

    def place(self, part: NDArray[_T], where: slice | Bools, fill: float) -> NDArray[_T]:
        """Undo `up_to`: results for some values of k, with `fill` at the others."""
        if part.shape[-1] == self.size:
            return part
        full = np.full((*part.shape[:-1], self.size), fill, part.dtype, order="F")
        full[..., where] = part
        return full


def single_k(k: object, n: int) -> int:
    """One checked k."""
    if k is None or np.ndim(np.asarray(k, dtype=object)):
        raise InputError(f"k is {quoted(k)}; give one whole number from 1 to n − 1 = {n - 1:,}.")
    return int(KGrid.checked(np.asarray(k), n).k[0])


def distinct(*ks: Ints) -> Ints:
    """All these values of k in order, each once. On such short arrays `np.unique` is far slower."""
    ordered = np.sort(np.concatenate(ks))
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]


def spread(first: int, last: int, points: int, *, log_share: float = 0.5) -> Ints:
    """At most `points` values of k from first to last: some evenly spaced in ln k, the rest in k.

    >>> spread(1, 1000, 8).tolist()
    [1, 10, 100, 334, 667, 1000]
    """
    if last - first < points:
        return np.arange(first, last + 1, dtype=np.int64)
    in_log = round(points * log_share)
    both = np.concatenate(
        [np.geomspace(first, last, in_log), np.linspace(first, last, points - in_log)]
    )
    return distinct(np.rint(both).astype(np.int64))
