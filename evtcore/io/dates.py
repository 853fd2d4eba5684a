"""A column of dates in any usual spelling, and the order of its days and months."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from evtcore.checks.finding import Finding
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io.cells import Cell, folded, is_number, shown
from evtcore.io.source import Cells, Ints, buffers, shapes

if TYPE_CHECKING:
    from evtcore.io.request import Request
    from evtcore.io.scan import Scan
    from evtcore.io.table import Table

Dates = NDArray[np.datetime64]

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTHS = [
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_TIME = (
    r"(?:(?:T|,? +|_)(?P<hour>11?)[:h](?P<minute>11)(?::(?P<second>11)(?:[.,]1+)?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?:Z|UTC|GMT|[A-Z]{1,3}T)?(?:[-+]11:?(?:11)?)?)?"
)
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,? )??"
# These match shapes, in which every digit is a 1. A day and a month in unknown order are a and b.
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME, re.I)
    for form in [
        r"(?P<year>1111) ?[-/.年] ?(?P<month>11?) ?[-/.月] ?(?P<day>11?)[.日]?",
        r"(?P<a>11?)(?P<by>[-/.]) ?(?P<b>11?)(?P=by) ?(?P<year>1111|11)",
        rf"(?P<day>11?)(?:st|nd|rd|th|\.)?[-/ ]?(?:de )?{_NAME},?[-/ ]?(?:de )?(?P<year>1111|11)",
        rf"{_NAME}[-/ ](?P<day>11?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?P<year>1111|11)",
        rf"(?P<year>1111)[-/ ]{_NAME}[-/ ](?P<day>11?)",
        r"(?P<year>1111)(?P<month>11)(?P<day>11)(?:\.1)?",
        r"(?P<year>1111)[-/M](?P<month>11)",
        r"(?P<month>11?)/(?P<year>1111)",
        rf"{_NAME}[-/ ](?P<year>1111)",
        r"(?P<year>1111)",
    ]
]
_DATE_NAME = re.compile(r"dat[eua]|day|time|fecha|jour|tag|ymd|^dt$|^Column \d", re.I)
# Days since the end of 1899, as a spreadsheet shows a date that has lost its format.
_SERIAL = re.compile(r"[1-6]\d{4}(\.\d+)?")
_FIELDS = ("year", "month", "day", "a", "b", "hour", "minute", "second")
_MOST_SHAPES = 5_000


@dataclass(frozen=True)
class Readings:
    """A column's dates with the day first and with the month first; NaT where there is none."""

    day_first: Dates
    month_first: Dates


def _month(name: str) -> int:
    word = folded(name)
    found = [i for i, x in enumerate(_MONTHS, 1) if any(y.startswith(word) for y in x.split())]
    return found[0] if len(found) == 1 else 0


def _match(shape: str) -> re.Match[str] | None:
    for form in _FORMS if len(shape) < 60 else ():
        match = form.fullmatch(shape)
        if match and ("name" not in form.groupindex or _month(match["name"])):
            return match
    return None


def looks_like_dates(name: str, cells: list[Cell]) -> bool:
    """Whether most of some cells are dates. Years are not, and 20200131 needs a fitting name."""
    texts = [shown(cell) for cell in cells[:50]]
    if texts and re.search(r"(?i)\bdat(e|um)\b", name) and all(map(_SERIAL.fullmatch, texts)):
        return True
    if not _DATE_NAME.search(name):
        texts = ["" if is_number(text) else text for text in texts]
    found = [x for x in texts if len(x) > 4 and _match(re.sub("[0-9]", "1", x))]
    if len(found) <= 0.8 * len(texts):
        return False
    both = read_dates(Cells.of(found))
    return bool(np.mean(np.isnat(both.day_first) & np.isnat(both.month_first)) < 0.2)


def read_dates(cells: Cells) -> Readings:
    # Many rows must share a day, so it pays to read each once; times of day may all differ.
    if len(cells) > 50_000 and cells.stored is None and ":" not in str(cells[0]):
        coded = cells.text.dictionary_encode()
        once, which = _read(Cells(coded.dictionary).as_text()), coded.indices.to_numpy()
        days = once.day_first.take(which)
        is_same = np.array_equal(once.day_first, once.month_first, equal_nan=True)
        return Readings(days, days if is_same else once.month_first.take(which))
    return _read(cells.as_text())


def _read(text: pa.Array) -> Readings:
    distinct, shape = shapes(text)
    offsets, data = buffers(text)
    day_first = np.full(len(text), np.datetime64("NaT", "s"), "datetime64[s]")
    month_first = day_first.copy()
    order = np.argsort(shape.astype(np.int16), kind="stable") if len(distinct) > 1 else None
    ends = np.cumsum(np.bincount(shape)).tolist()
    has_time = False
    for i, form in enumerate(distinct.to_pylist() if len(distinct) <= _MOST_SHAPES else []):
        which = slice(None) if order is None else order[ends[i - 1] if i else 0 : ends[i]]
        if re.fullmatch(r"1{5}(\.1+)?", form):
            serials = text.take(np.arange(len(text))[which]).cast("float64").to_numpy()
            seconds = (serials * 86_400).round().astype("timedelta64[s]")
            day_first[which] = month_first[which] = np.datetime64("1899-12-30") + seconds
            has_time |= "." in form
        if not (match := _match(form)):
            continue
        fields = _fields(match, data, offsets[:-1][which])
        has_time |= "hour" in fields
        if "a" in fields:
            day_first[which] = _dates(fields, fields["b"], fields["a"])
            month_first[which] = _dates(fields, fields["a"], fields["b"])
        else:
            one = np.ones_like(fields["year"])
            month = fields.get("month", one * _month(match.groupdict().get("name", "jan")))
            day_first[which] = month_first[which] = _dates(fields, month, fields.get("day", one))
    unit = "datetime64[s]" if has_time else "datetime64[D]"
    return Readings(day_first.astype(unit), month_first.astype(unit))


def _fields(match: re.Match[str], data: NDArray[np.uint8], starts: Ints) -> dict[str, Ints]:
    """The numbers in cells of one shape, in which each has a fixed place."""
    fields = {}
    for name, digits in match.groupdict().items():
        if name in _FIELDS and digits:
            at = len(match.string[: match.start(name)].encode())
            number = np.zeros(starts.size, np.int16)
            for place in range(at, at + len(digits)):
                number = number * 10 + (data[place:].take(starts) - ord("0"))
            fields[name] = number.astype(np.int64)
    if len(match["year"]) == 2:
        fields["year"] += np.where(fields["year"] < 69, 2000, 1900)
    if match["half"]:
        fields["hour"] = fields["hour"] % 12 + 12 * (match["half"][0] in "pP")
    return fields


# The day on which each month begins, from the year 1000 to 2999.
_MONTH_STARTS = np.arange("1000-01", "3000-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)


def _dates(fields: dict[str, Ints], month: Ints, day: Ints) -> Dates:
    year = fields["year"]
    index = (year - 1000) * 12 + month - 1
    days = _MONTH_STARTS.take(index, mode="clip") + day - 1
    valid = (year >= 1000) & (year < 3000) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= days < _MONTH_STARTS[1:].take(index, mode="clip")
    seconds = days * 86_400
    for name, length, most in [("hour", 3600, 24), ("minute", 60, 59), ("second", 1, 60)]:
        if name in fields:
            seconds += length * fields[name]
            valid &= fields[name] <= most
    return np.where(valid, seconds.view("datetime64[s]"), np.datetime64("NaT", "s"))


def _dates_of(
    scan: Scan, name: str, kept: Ints, day_first: bool | None
) -> tuple[Dates, bool | None]:
    """The dates, and whether the day comes first (None where the spelling leaves no choice)."""
    cells = scan.cells[name]
    both = read_dates(cells)
    days, months = both.day_first[kept], both.month_first[kept]
    differ = days.view(np.int64) != months.view(np.int64)
    order = None
    if differ.any():
        order = day_first
        # Rows without a value are evidence of the order too.
        gaps = [np.isnat(both.day_first).sum(), np.isnat(both.month_first).sum()]
        if order is None and gaps[0] != gaps[1]:
            order = bool(gaps[0] < gaps[1])
        if order is None and not np.isnat(days).any():
            i = int(kept[differ.argmax()])
            raise AmbiguousInput(
                f"In dates like {quoted(shown(cells[i]))} in row {scan.rows[i]:,}, does the day "
                "or the month come first?",
                "day_first",
                [
                    Choice(True, "Day first", _span(days)),
                    Choice(False, "Month first", _span(months)),
                ],
            )
    dates = months if order is False else days
    if np.isnat(dates).any():
        wanted = (
            "a date"
            + {None: "", True: " with the day first", False: " with the month first"}[order]
        )
        i = int(kept[np.isnat(dates).argmax()])
        cell = quoted(shown(cells[i])) if shown(cells[i]) else "the empty cell"
        raise InputError(
            f"In the column {quoted(name)}, {cell} in row {scan.rows[i]:,} is not {wanted}; "
            "correct it, or do without that column."
        )
    return dates, order


def _span(dates: Dates) -> str:
    days = dates[~np.isnat(dates)].astype("datetime64[D]")
    return f"from {days.min()} to {days.max()}" if days.size else "no dates"


def _which_dates(table: Table, column: str) -> AmbiguousInput | None:
    """A question if columns of dates span unlike years, as those of birth and of loss do."""
    spans = {}
    for name in (name for name in table.dates if name != column):
        text = " ".join(map(shown, table.sample[name]))
        if years := list(map(int, re.findall(r"\b(?:18|19|20)\d\d\b", text))):
            spans[name] = min(years), max(years)
    lengths = [last - first + 1 for first, last in spans.values()]
    if len(spans) < 2 or max(lengths) <= 1.1 * min(lengths) + 1:
        return None
    choices = [
        Choice(name, quoted(name), f"{first} to {last} in the first rows")
        for name, (first, last) in spans.items()
    ]
    return AmbiguousInput("Which column says when each value occurred?", "dates", choices)


@dataclass
class Dating:
    """The date of each kept row (NaT where it has none), and what to say of them."""

    arguments: dict[str, Any]
    dates: Dates | None = None
    how: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    question: AmbiguousInput | None = None


def date_columns(table: Table, request: Request, column: str = "") -> list[str]:
    """The columns to scan for the dates of the values in `column`."""
    if not isinstance(given := request.dates, bool | None):
        names = [table.find(x) for x in (given if isinstance(given, list) else [given])]
        if column in names:
            raise InputError(f"The column {quoted(column)} cannot hold both values and dates.")
        return names
    names = [name for name in table.dates if name != column and given is not False][:1]
    if given and not names:
        raise InputError("No column looks like one of dates; name the one that is.")
    return names


def as_argument(names: list[str]) -> str | list[str] | bool:
    return names if len(names) > 1 else names[0] if names else False


def dating(table: Table, scan: Scan, kept: Ints, request: Request, column: str) -> Dating:
    """Date the `kept` rows of a scan that holds the `date_columns`."""
    names = date_columns(table, request, column)
    if request.dates is None and (question := _which_dates(table, column)):
        return Dating({"dates": None, "day_first": None}, question=question)
    if not names:
        return Dating({"dates": False, "day_first": None})
    try:
        dates, order = _dates_of(scan, names[0], kept, request.day_first)
    except InputError as error:
        if request.dates:
            raise
        if isinstance(error, AmbiguousInput):
            return Dating({"dates": None, "day_first": None}, question=error)
        how = f"no dates, since some cells of {quoted(names[0])} hold none"
        return Dating({"dates": False, "day_first": None}, how=[how])
    said = {None: "", True: ", day first", False: ", month first"}[order]
    how = f"dates from {quoted(names[0])}{said}"
    return Dating({"dates": as_argument(names), "day_first": order}, dates, [how])


def month_number(name: str) -> int:
    """The month that a heading or cell names, from 1 to 12, or 0."""
    return _month(name.rstrip(".")) if len(name) > 2 else 0


def spread_dates(starts: Dates, steps: Ints, unit: str) -> Dates:
    """Rows by columns: the dates of values that stand under months ("M") or days ("D").

    `starts` dates each row by its year, or year and month, and `steps` counts from 1.
    """
    whole = starts.astype("M8[Y]" if unit == "M" else "M8[M]")[:, None]
    return (whole.astype(f"M8[{unit}]") + (steps - 1)).astype("M8[D]")
