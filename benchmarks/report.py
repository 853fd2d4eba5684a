"""Rows of measurements beside their targets. A miss passes only if docs/speed.md owns up to it."""

import re
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

SPEED = Path(__file__).parents[1] / "docs" / "speed.md"
_LEEWAY = 1.2  # by which a ratio varies between runs


class Row(NamedTuple):
    work: str
    measured: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def missed(self) -> bool:
        over = self.at_most is not None and self.measured > self.at_most
        return bool(over or (self.at_least is not None and self.measured < self.at_least))


def named_misses() -> dict[tuple[str, str], float]:
    """The size of each miss that the manual names, by the title of its table and its row."""
    section = SPEED.read_text(encoding="utf-8").split("\n## Targets that are missed\n")[1]
    cells = re.findall(r"^\| (.+?) \| (.+?) \| at .+? \| ([\d.,]+) \|", section, re.MULTILINE)
    return {(title, work): float(size.replace(",", "")) for title, work, size in cells}


def is_named(title: str, name: str, row: Row) -> bool:
    """Whether the manual names this miss, and at about its present size."""
    size = named_misses().get((title, name))
    if size is None:
        return False
    too_high = row.at_most is not None and row.measured > row.at_most
    return row.measured <= size * _LEEWAY if too_high else row.measured >= size / _LEEWAY


def seconds(work: Callable[[], object], repeats: int = 7) -> float:
    """The median time of a call."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return sorted(times)[repeats // 2]


def ratio(work: Callable[[], object], unit: Callable[[], object], turns: int = 15) -> float:
    """The median ratio of two times that are taken in turns, as the machine's speed drifts."""
    return sorted(seconds(work, 1) / seconds(unit, 1) for _ in range(turns))[turns // 2]


def show(title: str, rows: Iterable[Row]) -> bool:
    """Print the rows as they come, and tell whether each meets its target or is a named miss."""
    print(f"\n{title}")
    met, case = True, ""
    for row in rows:
        # An indented row belongs to the case that the last other row names before its colon.
        is_indented = row.work.startswith(" ")
        case = case if is_indented else row.work.partition(":")[0]
        name = f"{case}: {row.work.strip()}" if is_indented else row.work
        target = f"at most {row.at_most:g}" if row.at_most is not None else ""
        target = f"at least {row.at_least:g}" if row.at_least is not None else target
        fails = row.missed and not is_named(title, name, row)
        verdict = "  MISSED" if fails else "  missed, as the manual says" * row.missed
        detail = f"  ({row.detail})" * bool(row.detail)
        print(f"  {row.work:<58}{row.measured:>12,.2f}  {target}{verdict}{detail}", flush=True)
        met &= not fails
    return met
