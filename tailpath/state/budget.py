"""The server's memory, shared out among its visitors.

A sample or a file is *held* for as long as it lives, and is counted once however many tabs show it.
Work *claims* more while it runs, and waits until there is room. Whatever could not fit even then is
refused, as is a new sample that would leave no room to work on an earlier one. The caches get what
is left. All sizes are estimates, and small ones are not counted at all.
"""

import gc
import math
import threading
import weakref
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from evtcore import InputError, Sample, cache, limits
from evtcore.io import Reading
from evtcore.limits import MB, NoRoom

# The libraries, and a hundred tabs with samples that are too small to count.
SERVER_BYTES = 350 * MB
_LEAST_CACHE_BYTES = 64 * MB
_SMALL_HOLD, _SMALL_WORK = MB, 16 * MB
# For each value: the sample with its order and spacings, and the arrays of a run's largest step.
SAMPLE_BYTES, WORK_BYTES = 24, 72
# For each row of a file: its number, and what the allocators keep of the memory of its cells.
_ROW_BYTES = 24
_LOOK_SECONDS = 0.1


class Asked(NamedTuple):
    """The words of a refusal: what needs the memory, and how to need less."""

    what: str
    cure: str


@dataclass(eq=False)
class Hold:
    """Memory that counts until this object is freed. Using what it holds takes `work` more."""

    visitor: object
    size: int
    work: int
    making: threading.Lock = field(default_factory=threading.Lock)


@dataclass(eq=False)
class _Claim:
    visitor: object
    waiting: Callable[[bool], object]
    size: int = 0


_moved = threading.Condition()
_holds: weakref.WeakValueDictionary[Hashable, Hold] = weakref.WeakValueDictionary()
_of: weakref.WeakKeyDictionary[object, Hold] = weakref.WeakKeyDictionary()
_claims: set[_Claim] = set()
_line: dict[_Claim, int] = {}  # those that wait, in order, with what they ask for
_current: ContextVar[_Claim | None] = ContextVar("claim", default=None)


def _room(limit: int) -> int:
    return limit - SERVER_BYTES - _LEAST_CACHE_BYTES


def room() -> int:
    """What samples, files and work may take in all."""
    return _room(limits.server_bytes())


def _counted() -> list[Hold | _Claim]:
    return [*_holds.values(), *_claims]


def _used_by(visitor: object) -> int:
    return sum(each.size for each in _counted() if each.visitor is visitor)


def in_use() -> int:
    with _moved:
        return sum(each.size for each in _counted())


def share_out() -> None:
    """Let the caches have what is left, both of the budget and of the largest visitor's share."""
    with _moved:
        largest = max(map(_used_by, {each.visitor for each in _counted()}), default=0)
        left = min(room() - in_use(), _room(limits.VISITOR_BYTES) - largest)
        cache.keep_within(_LEAST_CACHE_BYTES + max(left, 0))
        _moved.notify_all()


@contextmanager
def claiming(visitor: object, waiting: Callable[[bool], object]) -> Iterator[None]:
    """Around one piece of work. Outside such a block nothing is counted.

    `waiting` hears True again and again while there is no room, and may raise to give up. Whenever
    a file asks for more, and after a wait, it hears False.
    """
    if _current.get():
        yield
        return
    claim = _Claim(visitor, waiting)
    tokens = _current.set(claim), limits.making_room.set(_for_a_file)
    try:
        yield
    finally:
        _current.reset(tokens[0])
        limits.making_room.reset(tokens[1])
        if claim in _claims:
            with _moved:
                _claims.discard(claim)
                share_out()


def _refusal(asked: Asked, size: int, left: int) -> InputError:
    needs = f"{asked.what} needs about {math.ceil(size / MB):,} MB of memory"
    if size > room():
        return InputError(
            f"{needs}, and this server has {room() // MB:,} MB for such work; {asked.cure}, or "
            "start Tailpath with a larger --memory."
        )
    return NoRoom(
        f"{needs}, and the samples and files now open on this server leave {max(left, 0) // MB:,} "
        f"MB; {asked.cure}, or try again two minutes after a tab with a large sample has closed."
    )


def _held() -> int:
    return sum(each.size for each in _holds.values())


def _spare(work: int, key: Hashable = None) -> int:
    """What can still be held, if this and every earlier piece of work is to remain possible."""
    others = [each for name, each in _holds.items() if name != key]
    return room() - sum(x.size for x in others) - max([work, *(x.work for x in others)])


def hold(key: Hashable, size: int, work: int, asked: Asked | None) -> Hold | None:
    """Count memory under a key while the result is kept. Without `asked` it is never refused."""
    if size <= _SMALL_HOLD or not (claim := _current.get()):
        return None
    with _moved:
        if (known := _holds.get(key)) and known.size >= size:
            return known
        if asked and size > _spare(work, key):
            if size + work <= room():
                gc.collect()  # a sample that was replaced may be kept only by a cycle
            if size > (spare := _spare(work, key)):
                raise _refusal(asked, size + work, spare + work)
        held = _holds[key] = known or Hold(claim.visitor, size, work)
        held.size = size
        share_out()
        return held


def tie(held: Hold | None, to: object) -> None:
    """Keep a hold for as long as an object lives."""
    if held:
        _of[to] = held


def untie(thing: object) -> None:
    _of.pop(thing, None)


def of_values(n: int) -> Asked:
    return Asked(f"A sample of {n:,} values", "choose a smaller sample")


def keep(sample: Sample, more: int = 0) -> None:
    """Count a sample that has been made, with so many bytes that go with it."""
    size = sample.nbytes + more + (0 if sample.dates is None else sample.dates.nbytes)
    if size > _SMALL_HOLD and not _of.get(sample):
        tie(hold(object(), size, WORK_BYTES * sample.n, of_values(sample.n)), sample)


def keep_reading(reading: Reading) -> None:
    keep(reading.sample, _ROW_BYTES * reading.rows.size)


def _is_over_its_share(claim: _Claim, size: int) -> bool:
    """Whether it must wait for other work of the same visitor, which is not waiting itself."""
    busy = any(x.visitor is claim.visitor and x not in _line for x in _claims)
    return busy and _used_by(claim.visitor) - claim.size + size > _room(limits.VISITOR_BYTES)


def _is_next(claim: _Claim, size: int) -> bool:
    """Work that is under way, or is much smaller, goes ahead of those that came earlier."""
    ahead = takewhile(lambda other: other is not claim, _line)
    return claim.size > 0 or not any(
        _line[x] < 4 * size and (x.visitor is claim.visitor or not _is_over_its_share(x, _line[x]))
        for x in ahead
    )


def _grant(claim: _Claim, size: int, asked: Asked | None) -> bool:
    others = [x for x in _claims if x is not claim and x.size]
    left = room() - _held()
    fits = size <= left - sum(x.size for x in others)
    if asked and (size > left or (not fits and claim.size and all(x in _line for x in others))):
        raise _refusal(asked, size, left - sum(x.size for x in others))
    if (fits or not others) and _is_next(claim, size) and not _is_over_its_share(claim, size):
        claim.size = size
        _claims.add(claim)
        share_out()
        return True
    return False


def work(size: int, asked: Asked | None = None, *, under_way: bool = False) -> None:
    """Wait until this piece of work may take so much in all. Without `asked` it is never refused.

    What it had claimed before is free meanwhile, unless it is `under_way`.
    """
    if size <= _SMALL_WORK or not (claim := _current.get()) or size <= claim.size:
        return
    with _moved:
        claim.size *= under_way
        _line[claim] = size
    try:
        waited = False
        while True:
            with _moved:
                if _grant(claim, size, asked):
                    break
                _moved.wait(_LOOK_SECONDS)
            claim.waiting(waited := True)
    finally:
        with _moved:
            del _line[claim]
            _moved.notify_all()
    if waited:
        claim.waiting(False)


def _for_a_file(size: int) -> None:
    if claim := _current.get():
        claim.waiting(False)
    work(size, Asked("Reading this file", "load fewer rows or columns"), under_way=True)
