"""The time that a record's dates cover, without its gaps and its stray dates.

Dates alone cannot always tell a gap from a time in which nothing happened. Time is taken off only
where they can; elsewhere the whole span counts, and the doubt is put into words.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from evtcore.arrays import Bools, Ints

Dates = NDArray[np.datetime64]

_DAY = 86_400
_YEAR = 365.25 * _DAY
# A calendar of 360 days lacks 2% of ours, which is no gap.
_NEGLIGIBLE = 0.03
# No market closes for longer, even at the lunar new year.
_LONGEST_HOLIDAY = 12 * _DAY
_CURE = "give the years that were really observed."


@dataclass(frozen=True)
class Coverage:
    """The years observed, what a user should know of them, and the dates that cannot be right."""

    years: float | None = None
    note: str = ""
    title: str = ""
    strays: tuple[int, ...] = ()  # in seconds since 1970


def seconds(dates: Dates) -> Ints:
    """The dates that are known, in seconds since 1970."""
    return dates[~np.isnat(dates)].astype("M8[s]").view(np.int64)


def coverage(dates: Dates, blanks: Dates | None = None) -> Coverage:
    """The time covered by values at `dates`. At `blanks`, the record says that it has none."""
    times, counts = np.unique(seconds(dates), return_counts=True)
    usual = _without_strays(times, counts)
    strays = np.delete(times, usual)
    times, counts = times[usual], counts[usual]
    # A series has the same number of values at each time, and a list of events does not.
    is_even = times.size >= 8 and np.bincount(counts).max() >= 0.9 * times.size
    missed = seconds(dates[:0] if blanks is None else blanks)
    found = (is_even and _series(_by_block(times), missed)) or _events(times, int(counts.sum()))
    if not strays.size:
        return found
    which = f"The date {_day(strays[0])} lies"
    if strays.size > 1:
        which = f"{strays.size:,} dates, such as {_day(strays[0])}, lie"
    note = (
        f"{which} far from all others, which run from {_day(times[0])} to {_day(times[-1])}. Such "
        "a date is often mistyped or stands for an empty cell, so its value is kept but the years "
        f"are counted without it. Correct it, or {_CURE} {found.note}"
    )
    return Coverage(found.years, note.strip(), "a stray date", tuple(strays.tolist()))


def _distinct(times: Ints) -> Ints:
    # Asked for the counts, NumPy sorts, which is many times quicker on dates than its hashing.
    return np.unique(times, return_counts=True)[0]


def _day(time: int) -> np.datetime64:
    return np.datetime64(int(time) // _DAY, "D")


def _long_silence(times: Ints, n: int) -> int | None:
    """Where the longest wait begins, if n events at random times would hardly leave one so long."""
    if times.size < 3:
        return None
    waits = np.diff(times)
    at = int(waits.argmax())
    excess = waits[at] - np.median(np.delete(waits, at))
    share = excess / waits.sum()
    is_rare = (n - 1) * (1 - share) ** (n - 2) < 5e-4
    return at if is_rare and share >= 0.1 and excess >= 330 * _DAY else None


def _without_strays(times: Ints, counts: Ints) -> slice:
    """The times that are left without the few which a vast silence parts from the rest."""
    start, stop, n = 0, times.size, int(counts.sum())
    while (at := _long_silence(times[start:stop], n)) is not None:
        cut = start + at + 1
        is_early = counts[start:cut].sum() < counts[cut:stop].sum()
        few, rest = (slice(start, cut), slice(cut, stop))[:: 1 if is_early else -1]
        # One date may stand for any number of empty cells.
        if times[few].size == 1 or times[rest].size == 1:
            few, rest = sorted((few, rest), key=lambda side: times[side].size)
        elif counts[few].sum() > max(2, 0.02 * n):
            break
        if times[cut] - times[cut - 1] < np.ptp(times[rest]) / 2:
            break
        start, stop = rest.start, rest.stop
    return slice(start, stop)


def _events(times: Ints, n: int) -> Coverage:
    """From the first day to the last, plus one mean wait."""
    days = _distinct(times // _DAY)
    if days.size < 2:
        return Coverage()
    years = float(days[-1] - days[0]) * days.size / (days.size - 1) / 365.25
    if (at := _long_silence(times, n)) is None:
        return Coverage(years)
    note = (
        f"No value is dated between {_day(times[at])} and {_day(times[at + 1])}, which is "
        f"{(times[at + 1] - times[at]) / np.ptp(times):.0%} of the years covered. If that is a "
        "wrong date or a gap in the record, every return level is too low. Correct the date, or "
        f"{_CURE}"
    )
    return Coverage(years, note, "a long gap in the dates")


def _by_block(times: Ints) -> Ints:
    """The start of each time's month or year, if they are one to each, as block maxima are."""
    if np.ptp(times) < 25 * _DAY * (times.size - 1):
        return times
    months = times.view("M8[s]").astype("M8[M]").view(np.int64)
    # A water year may begin in any month.
    for length, first in [(1, 0), *((12, month) for month in range(12))]:
        blocks = np.unique((months - first) // length)
        if blocks.size >= max(0.96 * times.size, 12) and np.mean(np.diff(blocks) == 1) >= 0.6:
            return seconds((blocks * length + first).view("M8[M]"))
    return times


def _series(times: Ints, missed: Ints) -> Coverage | None:
    """The coverage of values that come at a regular step, or None if they do not."""
    waits = np.diff(times)
    step = float(np.quantile(waits, 0.5, method="lower"))
    missed = _distinct(missed[(times[0] < missed) & (missed < times[-1])])
    missed = missed[times[times.searchsorted(missed)] != missed]
    # Events fall on any day, so values that all keep to a longer step are readings.
    grid = int(np.gcd.reduce(waits))
    is_on_grid = waits.size >= 12 and grid >= 2 * _DAY and np.mean(waits == grid) >= 0.25
    step = float(grid) if is_on_grid else step
    is_regular = is_on_grid or np.mean(abs(waits - step) <= 0.15 * step) >= 0.6
    if not is_regular:
        listed = np.diff(np.sort(np.append(times, missed)))
        step = float(np.median(listed))
        if not missed.size or np.mean(abs(listed - step) <= 0.15 * step) < 0.6:
            return None
    holes = _holes(times, step)
    span = float(waits.mean()) * times.size
    seen = float(waits[~holes].mean() if not holes.all() else step) * times.size
    if seen >= (1 - _NEGLIGIBLE) * span:
        return Coverage(span / _YEAR)
    if seasonal := _seasons(times, step, seen):
        return seasonal

    at = int(np.where(holes, waits, 0).argmax())
    absent = (
        f"The values come at a regular step, but {1 - seen / span:.0%} of the time from "
        f"{_day(times[0])} to {_day(times[-1])} has none; the longest break follows "
        f"{_day(times[at])}."
    )
    # Where most rows are empty, an empty cell may well mean that nothing happened.
    is_marked = missed.size * step >= 0.8 * (span - seen) and seen >= span / 2
    if is_marked or (is_regular and _are_outages(waits, holes, step)):
        note = (
            f"{absent} Only the {seen / _YEAR:,.3g} years with values count as observed, not all "
            f"{span / _YEAR:,.3g}. If nothing happened in the breaks, {_CURE}"
        )
        return Coverage(seen / _YEAR, note, "gaps in the record")
    note = (
        f"{absent} All {span / _YEAR:,.3g} years count as observed, which is right for a list of "
        "wet days or of values above a threshold. If the breaks are gaps in the record, return "
        f"levels are too low; then give {seen / _YEAR:,.3g} as the years observed."
    )
    return Coverage(span / _YEAR, note, "possible gaps in the record")


def _holes(times: Ints, step: float) -> Bools:
    """The waits that are longer than a step, other than nights, weekends and holidays."""
    waits = np.diff(times)
    holes = waits > 1.5 * step
    if not holes.any():
        return holes
    # A dozen like waits in a row are a stretch with another step.
    alike = abs(np.diff(waits)) <= 0.11 * waits[1:]
    stretch_ends = np.convolve(alike, np.ones(11)) == 11
    holes &= np.convolve(stretch_ends, np.ones(12))[10 : 10 + waits.size] == 0
    if step > 1.15 * _DAY:
        return holes
    days = times // _DAY
    weekdays = np.bincount(days % 7, minlength=7)
    is_open = weekdays > 0.2 * weekdays.max()
    has_weekends = days[-1] - days[0] >= 7 and not is_open.all()
    hours = np.flatnonzero(np.bincount(times % _DAY // 3600))
    night = np.diff(hours, append=hours[0] + 24).max() * 3600
    has_nights = days[-1] - days[0] >= 3 and night > 1.5 * max(step, 3600)
    if not (has_weekends or has_nights):
        return holes
    long = holes & (waits > _LONGEST_HOLIDAY)
    open_days = waits[~long].sum() / _DAY * is_open.mean()
    # Holidays take up to a tenth of the working days.
    return long if np.count_nonzero(np.diff(days)) >= 0.88 * open_days else holes


def _seasons(times: Ints, step: float, seen: float) -> Coverage | None:
    """One year for each season, if the same part of every year has no values."""
    phases = np.sort(times % _YEAR)
    closed = np.diff(phases, append=phases[0] + _YEAR)
    if np.ptp(times) < 1.9 * _YEAR or closed.max() < max(45 * _DAY, 1.5 * step):
        return None
    if step > _YEAR / 4:
        return None
    new_year = phases[closed.argmax()] + closed.max() / 2
    count = np.unique((times - new_year) // _YEAR).size
    if count < 3:
        return None
    note = (
        f"The same {closed.max() / _YEAR * 12:.0f} months or so of every year have no values. Each "
        f"of the {count:,} seasons counts as a year, so return levels are those of the season. If "
        f"the rest of the year is like it, give {seen / _YEAR:,.3g} as the years observed."
    )
    return Coverage(float(count), note, "a seasonal record")


def _are_outages(waits: Ints, holes: Bools, step: float) -> bool:
    """Whether the holes are too few to be the dry spells or calms between events."""
    if step >= 2 * _DAY and waits.size >= 12:
        return True
    run = waits[~holes].sum() / (holes.sum() + 1) + step
    if run >= max(5 * step, (7 if step < _DAY / 2 else 28) * _DAY):
        return True
    ordinary = waits < 10 * np.median(waits[holes])
    return bool(waits[~holes].sum() + step * holes.sum() >= 0.8 * waits[ordinary].sum())
