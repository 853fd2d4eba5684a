"""Several series in one column of values, told apart by a column of labels."""

import re

import numpy as np

from evtcore.arrays import Floats
from evtcore.io.dates import Dates, month_number
from evtcore.io.repeats import combined, pairs
from evtcore.io.scan import Scan
from evtcore.io.selection import Labels
from evtcore.io.source import Ints

_MOST_JUDGED = 20_000
_SERIES = re.compile(
    r"(?i)(?<![a-z])(stations?|stn|estaci[oó]n|stazione|gauge|site|buoy|sensor|ticker|symbol"
    r"|element|variable|parameter|series)(?![a-z])"
)
_CALENDAR = re.compile(r"(?i)day|week|month|quarter|qtr|season|hour")
_UNITS = re.compile(r"(?i)units?|einheit|unit[eé]|unidad|uom|currency|ccy|w[aä]hrung|devise|moneda")


def pooled_by(
    scan: Scan, rows: Ints, values: Floats, dates: Dates | None, names: list[str], used: list[str]
) -> tuple[str, list[str], str] | None:
    """Which of the columns `names` tells series apart, its labels, and what shows it.

    The rows have been chosen or split by the `used` columns already.
    """
    if not (names := [x for x in names if not (_CALENDAR.search(x) or month_number(x))]):
        return None
    if (step := rows.size // _MOST_JUDGED) > 1:  # Rows of one date stay together.
        key = np.arange(rows.size) if dates is None else dates.view(np.int64)
        if (some := np.flatnonzero(key * 0x1E3779B97F4A7C15 > 2**63 - 2**64 // step)).size > 100:
            rows, values, dates = rows[some], values[some], None if dates is None else dates[some]
    split = combined((scan.cells[name].take(rows) for name in used), rows.size)
    labels = {name: Labels.of(scan.cells[name].take(rows)) for name in names}
    codes = {name: combined([split, each.codes], rows.size) for name, each in labels.items()}
    codes = {name: x for name, x in codes.items() if split.max() < x.max() < rows.size / 2}
    # A name that promises series is the best to choose them by, and is given up last.
    codes = dict(sorted(codes.items(), key=lambda item: not _SERIES.search(item[0])))
    for unit in ("s", "M", "Y") if dates is not None and codes else ():
        times = combined([split, dates.astype(f"M8[{unit}]").view(np.int64)], rows.size)  # type: ignore[union-attr]
        if name := _once_a_date(times, split, codes):
            return name, labels[name].names, "The same dates recur once"
    for name, each in codes.items():
        is_stacked = np.count_nonzero(np.diff(labels[name].codes)) <= each.max()
        if _UNITS.fullmatch(name) and len(set(labels[name].names) - {""}) > 1:
            return name, labels[name].names, "The values have a different unit"
        if _SERIES.search(name) and (is_stacked or dates is None):
            return name, labels[name].names, "The table holds a record"
        if not used and _scales_differ(each, values):
            return name, labels[name].names, "The values are of a very different size"
    return None


def _once_a_date(times: Ints, split: Ints, codes: dict[str, Ints]) -> str | None:
    """The first of the fewest columns in which rows of one date differ, as by chance they won't."""
    if (shared := pairs(times)) < times.size / 10:
        return None

    def chance_and_seen(names: list[str]) -> tuple[float, float]:
        series = combined([codes[name] for name in names], times.size)
        return shared * pairs(series) / pairs(split), pairs(combined([times, series], times.size))

    needed = list(codes)
    if chance_and_seen(needed)[1] > shared / 10:
        return None
    for name in reversed(codes):
        chance, seen = chance_and_seen(fewer := [x for x in needed if x != name])
        needed = fewer if seen <= min(chance, times.size) / 10 else needed
    chance, seen = chance_and_seen(needed)
    return needed[0] if needed and chance >= max(5, times.size / 20, 10 * seen) else None


def _scales_differ(codes: Ints, values: Floats) -> bool:
    """Whether the usual values of one large group are over ten times those of another."""
    codes, sizes = codes[values != 0], abs(values[values != 0])
    large = np.flatnonzero(np.bincount(codes) >= max(15, sizes.size / 20))
    if large.size < 2:
        return False
    low, middle, high = np.array([np.percentile(sizes[codes == i], [25, 50, 75]) for i in large]).T
    return bool(middle.max() / 10 > middle.min() and low[middle.argmax()] > high[middle.argmin()])
