"""The dates that a caller gives, as NumPy's."""

import re
from typing import Any

import numpy as np

from evtcore.arrays import Ints
from evtcore.coverage import Dates
from evtcore.errors import InputError, quoted

_DATE = re.compile(
    r"(\d{4})(?:-?(\d\d)(?:-?(\d\d)"
    r"(?:[T ]?(\d\d)(?::?(\d\d)(?::?(\d\d))?)?(?:\.\d+)?(?:Z|[-+][\d:]+)?)?)?)?(?:\.0)?"
)
_ABSENT = ("", "nan", "nat", "none", "<na>")
# Looking a month up is several times quicker than converting it for each of a million rows.
_MONTH_STARTS = np.arange("0000-01", "10000-02", dtype="M8[M]").astype("M8[D]").view(np.int64)


def calendar_dates(year: Ints, month: Ints, day: Ints) -> Dates:
    """The days of these years, or NaT for one that does not exist. A 0 is the first month or day.

    Without any month, the days count through the year. If the dates are those of a model's year of
    twelve months of 30 days, the days that February lacks fall on its last.
    """
    index = year.astype(np.int64) * 12 + month.clip(1, 12) - 1
    starts = _MONTH_STARTS.take(index)
    length = _MONTH_STARTS[1:].take(index) - starts if month.any() else 366
    if day.max(initial=0) == 30 and np.count_nonzero((month == 2) & (day > 28)) > 1:
        day = np.minimum(day, length)
    exists = ((year > 0) | (month > 0)) & (month <= 12) & (day <= length)
    return np.where(exists, (starts + day.clip(1) - 1).view("M8[D]"), np.datetime64("NaT"))


def to_dates(given: Any) -> Dates:
    """Dates, periods, ISO text, or digits such as 2024 and 20241231; NaT where there is none."""
    # Asking for pandas' methods spares its import.
    index = getattr(given, "array", given)
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    array = np.asarray(index.tz_localize(None) if hasattr(index, "tz_localize") else index)
    if array.dtype.kind == "M":
        return array.copy()
    places: dict[str, int] = {}
    at = [places.setdefault(_text(cell), len(places)) for cell in array.ravel().tolist()]
    fields = np.array(list(map(_fields, places)), np.int64).reshape(-1, 6)
    dates = calendar_dates(*fields.T[:3])
    wrong = (np.isnat(dates) & fields.any(axis=1)) | (fields[:, 3:] > (24, 59, 60)).any(axis=1)
    if wrong.any():
        raise _unreadable(list(places)[wrong.argmax()])
    if (clock := fields[:, 3:] @ (3600, 60, 1)).any():
        dates = dates + clock.astype("m8[s]")
    return dates[at].reshape(array.shape)


def _text(cell: object) -> str:
    cell = getattr(cell, "start_time", cell)  # of a period
    return (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip()


def _fields(text: str) -> list[int]:
    if text.lower() in _ABSENT:
        return [0] * 6
    if not (match := _DATE.fullmatch(text)):
        raise _unreadable(text)
    return list(map(int, match.groups("0")))


def _unreadable(text: str) -> InputError:
    return InputError(
        f"The date {quoted(text)} is unreadable; use date objects or text as 2024-12-31, and None "
        "for no date."
    )
