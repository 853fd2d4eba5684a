"""The processes that all tabs share for the blocks of long studies, and the memory they take."""

import atexit
import itertools
import os
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import cache, partial
from multiprocessing.shared_memory import SharedMemory
from typing import Any, cast
from weakref import WeakSet

from evtcore import InputError
from evtcore.limits import MB
from evtcore.simulation.tally import cores
from tailpath.server import worker
from tailpath.state import budget

MOST = min(cores(), 8)
USUAL_BLOCK = 2**17  # values; only a block of one larger sample has more

# With the libraries and a usual block.
_WORKER_BYTES = 130 * MB
# For the blocks of one study that run at once, so that its visitor stays within their share.
_STUDY_BYTES = 700 * MB
_IDLE_SECONDS = 30
_TICKETS = 4_096

_pools: WeakSet[Executor] = WeakSet()
_tickets = itertools.cycle(range(_TICKETS))


@cache
def _flags() -> SharedMemory:
    """One for each ticket. A block that is called off under a reused ticket just runs again."""
    flags = SharedMemory(create=True, size=_TICKETS)
    atexit.register(flags.unlink)
    return flags


def _count() -> int:
    return min(MOST, budget.room() // (2 * _WORKER_BYTES))


def bytes_here(n: int) -> int:
    """What a block takes in the server's own process, whose caches it shares."""
    return (budget.SAMPLE_BYTES + budget.WORK_BYTES) * n


def _block_bytes(n: int) -> int:
    """What it takes in a worker, beyond a usual block."""
    return (bytes_here(n) + min(worker.CACHE_BYTES, 200 * n)) * (n > USUAL_BLOCK)


def _at_once(n: int) -> int:
    return min(min(_STUDY_BYTES, budget.room() // 2) // max(_block_bytes(n), 1), _count())


class Team(Executor):
    """The workers, as one study uses them for a while. Shutting it down calls its blocks off."""

    def __init__(self, pool: Executor) -> None:
        self._pool, self._ticket = pool, next(_tickets)
        self._last: Future[Any] | None = None
        self._called_off = cast(memoryview, _flags().buf)
        self._called_off[self._ticket] = False

    def needs(self, n: int) -> tuple[int, int]:
        """The memory for blocks of this n, and how many to have under way."""
        count = _at_once(n)
        return count * _block_bytes(n), count + (count == _count())

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        block = partial(function, *arguments, **named)
        self._last = self._pool.submit(worker.run_block, self._ticket, block)
        return self._last

    def call_off(self) -> None:
        self._called_off[self._ticket] = True

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._last and (self._last.cancelled() or not self._last.done()):
            self.call_off()


def team_for(n: int) -> Team | None:
    """None if the blocks are too large to run side by side, or the workers cannot be had."""
    import loky  # unlike multiprocessing, it does not run the page's script again in each worker

    if _at_once(n) < (2 if n > USUAL_BLOCK else 1):
        return None
    try:
        held = budget.hold("workers", _count() * _WORKER_BYTES, 0, budget.Asked("", ""))
        pool = loky.get_reusable_executor(
            _count(),
            timeout=_IDLE_SECONDS,
            initializer=worker.settle_in,
            initargs=(os.getpid(), _flags()),
        )
        worker.shield_new_workers()
    except (OSError, NotImplementedError, InputError):
        return None
    _pools.add(pool)
    budget.tie(held, pool)
    budget.tie(held, team := Team(pool))
    return team


def release_idle() -> None:
    """Stop counting the workers once they have all ended for want of work."""
    for pool in list(_pools):
        if not getattr(pool, "_processes", None):
            budget.untie(pool)


def shut_down() -> None:
    for pool in list(_pools):
        pool.shutdown()
