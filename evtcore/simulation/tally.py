"""Running studies: blocks go to an executor, and come together in their own order."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from typing import Any, Generic, Protocol, TypeVar

import cloudpickle
import numpy as np

from evtcore.errors import InputError, quoted
from evtcore.simulation.interrupts import leave_interrupt_to_parent, uninterrupted
from evtcore.simulation.study import Block

STOPPED = "It was stopped."

# Blocks under way at once on an executor that does not say how many workers it has.
_CLUSTER_WINDOW = 64

Result = TypeVar("Result")
Outcome = TypeVar("Outcome")


class Work(Hashable, Protocol):
    """Anything that is done in blocks, of which each counts for some replications."""

    @property
    def replications(self) -> int: ...

    @property
    def cost(self) -> int: ...

    def blocks(self) -> Iterator[Block]: ...


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Portable(partial[Outcome]):
    """A task that reaches another process even if it has a lambda, or a notebook's function."""

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return cloudpickle.loads, (
                cloudpickle.dumps(partial(self.func, *self.args, **self.keywords)),
            )
        except Exception as error:
            raise InputError(
                f"A function of this study cannot be sent to another process: {quoted(error, 200)}."
                " Open files and locks inside the function, or leave the executor out."
            ) from error


def _own_block(ticket: bytes, task: Callable[[], Outcome]) -> Outcome:
    """The task, with an argument that no other call has.

    Dask merges calls with equal arguments, so stopping one study would cancel an equal one.
    """
    leave_interrupt_to_parent()
    return task()


def _cancel(futures: Sequence[Future[Outcome]], executor: Executor | None) -> None:
    """Call off the blocks under way.

    Dask prints a traceback if a call is cancelled while its result is being fetched. Quick blocks
    are often caught so, and therefore get a few seconds to finish.
    """
    if type(executor).__module__.startswith("distributed."):
        wait(futures, timeout=5)
    for future in futures:
        future.cancel()


class BlockTally(ABC, Generic[Result, Outcome]):
    """What the finished blocks have found. They are always the first ones."""

    def __init__(self, study: Work) -> None:
        self.study = study
        self.done = 0
        self._blocks = study.blocks()
        self._unfinished: deque[Block] = deque()

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """What it holds once it is under way."""

    @abstractmethod
    def result(self) -> Result:
        """What it has found so far, which later blocks leave unchanged."""

    @abstractmethod
    def _task(self, block: Block) -> Callable[[], Outcome]:
        """The block's work, in a form that can be sent to any worker."""

    @abstractmethod
    def _add(self, outcome: Outcome) -> None: ...

    def _must_wait(self, block: Block) -> bool:
        """Whether the block's task depends on the outcomes of those before it."""
        return False

    @uninterrupted()
    def _finish(self, outcome: Outcome) -> None:
        self._add(outcome)
        self.done += self._unfinished.popleft().size

    @uninterrupted()
    def _begin(self) -> Block | None:
        if block := next(self._blocks, None):
            self._unfinished.append(block)
        return block

    def _remaining(self) -> Iterator[Block]:
        """Blocks that an earlier call began but did not finish, then new ones."""
        yield from list(self._unfinished)
        while block := self._begin():
            yield block

    def advance(
        self, executor: Executor | None, window: int = 1, blocks: int | None = None
    ) -> Generator[None, None, None]:
        """Run so many blocks or all, and yield after each. Without an executor they run here."""
        under_way: deque[Future[Outcome]] = deque()

        def collect(until: int) -> Iterator[None]:
            while len(under_way) > until:
                self._finish(under_way.popleft().result())
                yield

        try:
            for block in islice(self._remaining(), blocks):
                if self._must_wait(block):
                    yield from collect(0)
                if executor is None:
                    self._finish(self._task(block)())
                    yield
                else:
                    task = _Portable(self._task(block))
                    under_way.append(executor.submit(_own_block, os.urandom(16), task))
                    yield from collect(window - 1)
            yield from collect(0)
        finally:
            _cancel(under_way, executor)


def failure(error: BaseException) -> str:
    cause = str(error) if isinstance(error, InputError) else f"{quoted(repr(error), 200)}."
    return f"The next block failed: {cause}"


def run_together(
    tallies: Sequence[BlockTally[Any, Any]],
    so_far: Callable[[], Result],
    executor: Executor | None,
    progress: Callable[[Result], object] | None,
) -> str:
    """Take the tallies forward in turn, and tell what ended them early, if anything did."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor is {quoted(executor)}; give a concurrent.futures.Executor.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {quoted(progress)}; give a function of the result so far.")
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(cores()))
        window = max(2 * getattr(executor, "_max_workers", _CLUSTER_WINDOW // 2) // len(tallies), 2)
        turns = deque(
            (tally, stack.enter_context(closing(tally.advance(executor, window))))
            for tally in tallies
        )
        try:
            while turns:
                tally, steps = turns.popleft()
                try:
                    next(steps)
                except Exception as error:
                    if not tally.done:
                        raise
                    return failure(error)
                if tally.done < tally.study.replications:
                    turns.append((tally, steps))
                answer = progress(so_far()) if progress else None
                if answer is False or answer is np.False_:
                    return STOPPED
        except KeyboardInterrupt:
            if not any(tally.done for tally in tallies):
                raise
            return "It was interrupted."
    return ""
