"""Every limit on size, in one place. `docs/files-and-limits.md` lists them for users."""

import contextlib
import os
import sys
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

# Beyond these, powers of ranks and log-excesses leave the range of float64.
MAX_TAU = 1_000.0
MAX_ALPHA = 20.0
MAX_DELTA = 100.0
MAX_ZETA = 1_000.0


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


def cache_bytes() -> int:
    """Memory that all caches of this process may hold: TAILPATH_CACHE_MB, or 512 MB."""
    text = os.environ.get("TAILPATH_CACHE_MB", "512").strip()
    if not text.isdecimal():
        raise InputError(
            f"TAILPATH_CACHE_MB is {quoted(text)}; set it to a whole number of megabytes."
        )
    return int(text) * MB
