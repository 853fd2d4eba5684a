"""Every limit on size, in one place. `docs/files-and-limits.md` lists them for users."""

import contextlib
import os
import sys
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

from evtcore.errors import InputError, quoted

MB = 1024 * 1024

MAX_FILE_BYTES = 200 * MB
MAX_UNPACKED_BYTES = 1024 * MB
MAX_COLUMNS = 2_000
MAX_JSON_DEPTH = 50
MAX_ARCHIVE_DEPTH = 3
MAX_MEMBERS = 10_000
MAX_LINE_BYTES = 64 * MB
MAX_PARSED_BYTES = 2048 * MB  # JSON and workbooks are parsed whole, into objects
MAX_PAGE_VALUES = 10_000_000
MAX_PAGE_STUDY_VALUES = 2_000_000_000  # n × replications
MAX_PAGE_PARENTS = 12  # in the league's field
MAX_REPLICATIONS = 4_000_000_000  # they are counted in 32 bits
VISITOR_BYTES = 2_000 * MB  # the server with one visitor
LEAST_SERVER_BYTES = 512 * MB

# Beyond these, powers of ranks and log-excesses leave the range of float64.
MAX_TAU = 1_000.0
MAX_ALPHA = 20.0
MAX_DELTA = 100.0
MAX_ZETA = 1_000.0

# A server sets this to a function that waits until a reading may take so many bytes, or refuses.
making_room: ContextVar[Callable[[int], object] | None] = ContextVar("making_room", default=None)


class NoRoom(InputError):
    """A refusal for want of memory, which may not hold the next time."""


def memory_bytes() -> int:
    """The memory of this computer, container or process; 16 GB where the system does not say."""
    size = 16_384 * MB
    with contextlib.suppress(AttributeError, ValueError, OSError):
        size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        size = min(size, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    if sys.platform == "linux":
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        size = size if cap == resource.RLIM_INFINITY else min(size, cap)
    return size


def _from_environment(name: str) -> int | None:
    if name not in os.environ:
        return None
    if not (text := os.environ[name].strip()).isdecimal():
        raise InputError(f"{name} is {quoted(text)}; set it to a whole number of megabytes.")
    return int(text) * MB


def cache_bytes() -> int:
    """Memory that all caches of this process may hold: TAILPATH_CACHE_MB, or 512 MB."""
    size = _from_environment("TAILPATH_CACHE_MB")
    return 512 * MB if size is None else size


def server_bytes() -> int:
    """The dashboard's budget, workers included: TAILPATH_MEMORY_MB, or 90% of the memory."""
    if (size := _from_environment("TAILPATH_MEMORY_MB")) is None:
        return max(memory_bytes() * 9 // 10, LEAST_SERVER_BYTES)
    if size < LEAST_SERVER_BYTES:
        raise InputError(
            f"A memory budget of {size // MB:,} MB is too small for the server itself; give "
            f"--memory or TAILPATH_MEMORY_MB at least {LEAST_SERVER_BYTES // MB}."
        )
    return size
