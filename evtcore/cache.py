"""Results kept for reuse, within one memory bound for the whole process.

A `Memo` belongs to one object, usually a sample, and its entries are freed with it: nothing
derived from an upload outlives the upload. A shared ledger evicts the least recently used
entries of all memos once their total passes `limits.cache_bytes()`.
"""

import itertools
import sys
import threading
import weakref
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from functools import cached_property
from typing import Any, TypeVar

from evtcore.limits import cache_bytes

T = TypeVar("T")

# Keys and bookkeeping, so that a great many tiny entries are bounded too.
_ENTRY_OVERHEAD = 1_000


def _size(value: object) -> int:
    if isinstance(value, tuple | list):
        return sum(_size(item) for item in value)
    return int(getattr(value, "nbytes", 0))


class _Ledger:
    """The size and age of every entry of every living memo."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.total = 0
        self.ceiling = sys.maxsize
        self.by_age: OrderedDict[tuple[int, Hashable], weakref.ref[Memo]] = OrderedDict()
        self.sizes: dict[int, dict[Hashable, int]] = {}
        # A finaliser can run while the lock is held, so it only leaves a note here.
        self.dead: deque[int] = deque()

    def forget_dead(self) -> None:
        while self.dead:
            owner = self.dead.popleft()
            for key, size in self.sizes.pop(owner, {}).items():
                del self.by_age[owner, key]
                self.total -= size

    def add(self, memo: "Memo", key: Hashable, size: int, bound: int) -> None:
        self.forget_dead()
        self.by_age[memo.owner, key] = weakref.ref(memo)
        self.sizes.setdefault(memo.owner, {})[key] = size
        self.total += size
        self.shrink(bound)

    def shrink(self, bound: int) -> None:
        while self.total > bound:
            (owner, oldest), reference = self.by_age.popitem(last=False)
            self.total -= self.sizes[owner].pop(oldest)
            if (holder := reference()) is not None:
                del holder.entries[oldest]


_ledger = _Ledger()
_owners = itertools.count()


class Memo:
    """A thread-safe cache that shares the process's memory bound."""

    def __init__(self) -> None:
        self.owner = next(_owners)
        self.entries: dict[Hashable, Any] = {}
        weakref.finalize(self, _ledger.dead.append, self.owner)

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Return the value kept under `key`, computing it if need be."""
        with _ledger.lock:
            if key in self.entries:
                _ledger.by_age.move_to_end((self.owner, key))
                return self.entries[key]
        value = compute()
        size, bound = _size(value) + _ENTRY_OVERHEAD, min(cache_bytes(), _ledger.ceiling)
        with _ledger.lock:
            if size <= bound and key not in self.entries:
                self.entries[key] = value
                _ledger.add(self, key, size, bound)
        return value


class Scratch(Memo):
    """The memo of a single call, which nobody shares and which needs no bound."""

    def __init__(self) -> None:
        self.entries = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self.entries:
            self.entries[key] = compute()
        return self.entries[key]


class lazy(cached_property[T]):
    """A `cached_property` that takes no lock.

    Python 3.11 has one lock for all instances of a class, so sorting one visitor's sample would
    hold up every other visitor.
    """

    def __init__(self, function: Callable[[Any], T]) -> None:
        super().__init__(function)
        self.lock = nullcontext()


def keep_within(size: int) -> None:
    """Until the next call, hold no more than this, whatever `limits.cache_bytes()` allows."""
    with _ledger.lock:
        _ledger.ceiling = size
        _ledger.forget_dead()
        _ledger.shrink(size)


def bytes_held() -> int:
    """The memory that all memos hold now."""
    with _ledger.lock:
        _ledger.forget_dead()
        return _ledger.total
