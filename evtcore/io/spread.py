"""One series that is spread over a column for each month, day or hour."""

import re
from collections import defaultdict
from statistics import median
from typing import NamedTuple

import numpy as np

from evtcore.io.cells import is_number, value_of
from evtcore.io.dates import Dates, date_columns, month_number, spread_dates
from evtcore.io.request import Request
from evtcore.io.table import Table

_UNITS = {12: "months", 30: "days", 31: "days", 24: "hours", 48: "half hours", 96: "quarter hours"}
_FIRST_STEPS = (0, 1, 15, 30, 100, 1500, 3000, 10_000)  # the last ones as in 0:15 and 1:00:00


class Spread(NamedTuple):
    """The columns with their `steps` from 1. Unless `is_sure`, they may be any numbered ones."""

    steps: dict[str, int]
    unit: str
    is_sure: bool

    def dates(self, starts: Dates, names: list[str]) -> Dates:
        """Rows by columns: the date of each value, given that of its row."""
        steps = np.array([self.steps[name] for name in names])
        if self.unit in ("months", "days"):
            return spread_dates(starts, steps, self.unit[0].upper())
        minutes = (steps - 1) * 1440 // len(self.steps)
        return starts.astype("M8[D]")[:, None] + minutes.astype("m8[m]")


def find_spread(table: Table, request: Request) -> Spread | None:
    """The columns whose names differ only in a month or a rising number, if they are alike."""
    dated_by = date_columns(table, request)
    families: dict[tuple[str, str, bool], dict[str, int]] = defaultdict(dict)
    for name in table.names[:400]:
        for part in re.finditer(r"\d{1,4}(?::\d\d)*|[^\W\d_]+", name):
            is_month = not part[0][0].isdecimal()
            number = month_number(part[0]) if is_month else int(part[0].replace(":", ""))
            if (number or not is_month) and name not in dated_by:
                rest = re.sub(r"\d+|\.", "", name[part.end() :])  # as in "1-2" and "Jan."
                families[name[: part.start()], rest, is_month][name] = number
    for (prefix, _, is_month), steps in families.items():
        names, is_nameless = list(steps), prefix == "Column "
        if is_nameless and dated_by and len(names) in (13, 32):
            del names[-1]  # a total
        if is_month and len(set(steps.values())) == len(steps) >= 4 and _are_alike(table, names):
            return Spread(steps, "months", True)
        starts_well = dated_by if is_nameless else min(steps.values()) in _FIRST_STEPS
        if len(names) in _UNITS and starts_well and _are_alike(table, names):
            steps = {name: step for step, name in enumerate(names, 1)}
            return Spread(steps, _UNITS[len(names)], bool(dated_by))
    return None


def _are_alike(table: Table, names: list[str]) -> bool:
    """Whether columns hold one measure: not flags, nor the triangle of a claims development."""
    cells = [table.sample[name][:100] for name in names]
    numbers = [[abs(value_of(x)) for x in column if is_number(x)] for column in cells]
    sizes = sorted(median(filter(None, x)) for x in numbers if any(x))
    return (
        len(sizes) > len(names) / 2
        and len(numbers[-1]) >= len(numbers[0]) // 4
        and len({x for column in numbers for x in column}) > 9
        and sizes[len(sizes) * 3 // 4] < 100 * sizes[len(sizes) // 4]
    )
