"""The dates that a caller gives, as NumPy's."""

import datetime
import re
from typing import Any

import numpy as np

from evtcore.coverage import Dates
from evtcore.errors import InputError

_COMPACT = re.compile(r"(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:\.0)?")
_ABSENT = ("", "nan", "nat", "none", "<na>")
_UNREADABLE = "A date is unreadable; use date objects or text as 2024-12-31, and None for no date."


def to_dates(given: Any) -> Dates:
    """Dates, periods, ISO text, or digits such as 2024 and 20241231; NaT where there is none."""
    # Asking for pandas' methods spares its import.
    index = getattr(given, "array", given)
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    array = np.asarray(index.tz_localize(None) if hasattr(index, "tz_localize") else index)
    if array.dtype.kind == "M":
        return array.copy()
    cells = array.ravel().tolist()
    texts = {cell: _iso(cell) for cell in set(cells)}
    days = {text[4:10] for text in texts.values()}
    if "-02-30" in days and not any(day.endswith("-31") for day in days):  # a year of 360 days
        texts = {cell: re.sub("-02-(29|30)", "-02-28", text) for cell, text in texts.items()}
    try:
        return np.array([texts[cell] for cell in cells], "datetime64").reshape(array.shape)
    except ValueError:
        raise InputError(_UNREADABLE) from None


def _iso(cell: object) -> str:
    cell = getattr(cell, "start_time", cell)
    text = (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip()
    if text.lower() in _ABSENT:
        return "NaT"
    if isinstance(cell, datetime.datetime):
        return cell.replace(tzinfo=None).isoformat()
    if compact := _COMPACT.fullmatch(text):
        marks = ("", "-", "-", "T", ":")
        text = "".join(m + x for m, x in zip(marks, compact.groups(), strict=True) if x)
    # NumPy would take any run of digits for a year.
    if not re.match(r"\d{4}(-|$)", text):
        raise InputError(_UNREADABLE)
    return re.sub(r"^(\d{4}-\d\d)-00", r"\1-01", re.sub(r"^(\d{4})-00", r"\1-01", text))
