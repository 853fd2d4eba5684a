"""The dates of a table's rows, from one column in any usual spelling or from their parts."""

import re
from collections import defaultdict
from itertools import takewhile
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from evtcore.checks.finding import Finding
from evtcore.coverage import Dates as Dates
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io.cells import Cell, counted, folded, is_number, shown
from evtcore.io.request import Request, listed
from evtcore.io.source import TEXT, Cells, Ints, buffers, matches, shapes
from evtcore.stamps import calendar_dates

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTHS = """
january januar janner janvier enero gennaio januari janeiro, february februar fevrier febrero
febbraio februari fevereiro, march marz mrz mars marzo maart mrt marco, april avril abril aprile,
may mai mayo maggio mei maio, june juni juin junio giugno junho, july juli juillet julio luglio
julho, august aout agosto augustus, september septembre septiembre settembre setembro, october
oktober octobre octubre ottobre outubro, november novembre noviembre novembro, december dezember
decembre diciembre dicembre dezembro
""".split(",")  # noqa: SIM905
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_CLOCK = (
    r"(?P<hour>11?)[:h]?(?P<minute>11)?(?::?(?P<second>11)(?:[.,]1+)?)? ?(?P<half>[ap]\.?m\.?)?"
    r" ?(?:Z|UTC|GMT|[A-Z]{1,3}T)?(?:[-+]11:?(?:11)?)?"
)
# These match shapes, in which every digit is a 1. With `either`, day and month may be swapped.
_DATES = [
    rf"(?:[^\W\d_]{{2,10}}\.?,? )??{form}(?:(?:T|,? +|_|(?<=1{{8}})){_CLOCK})?(?:\.1)?"
    for form in [
        r"(?P<year>1111?) ?[-/.年] ?(?P<month>11?) ?[-/.月] ?(?P<day>11?)[.日]?(?:/1111-11-11)?",
        r"(?P<day>11?)(?P<either>[-/.]) ?(?P<month>11?)(?P=either) ?(?P<year>1111|11)",
        rf"(?P<day>11?)(?:st|nd|rd|th|\.)?[-/ ]?(?:de )?{_NAME},?[-/ ]?(?:de )?(?P<year>1111|11)",
        rf"{_NAME}[-/ ](?P<day>11?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?P<year>1111|11)",
        rf"(?P<year>1111)[-/ ]{_NAME}(?:[-/ ](?P<day>11?))?",
        r"(?P<year>1111)(?P<month>11)(?P<day>11)?",
        r"(?P<year>1111)(?:[-/M](?P<month>11?)|[- ]?Q(?P<quarter>1))",
        rf"(?:(?P<month>11?)/|{_NAME}[-/ ]|Q(?P<quarter>1)[-/ ])(?P<year>1111)",
    ]
] + [r"(?:[A-Z]Y ?)?(?P<year>1{1,4})(?:[-/–]1111|\.1)?"]
# The parts that may stand in columns of their own, with their names and their largest values.
_PARTS = {
    "month": ("m[mo]?|mon|mth|mnth|.*month|monat|mois|mese?|maand|mane?a?d|miesiac|месяц|月", 12),
    "day": ("d[dya]?|[ijy]?day|doy|dayof.*|julian.*|tag|jour|jj|dia|giorno|dag|день|日", 366),
    "hour": ("h[hr]|hour|hhmm|hrmn|time|stunde|(uhr)?zeit|heure|h?ora|uur", 24),
    "minute": ("m[mni]|min|minut[eo]", 59),
}
_YEAR = "y+|yr|[acfhpuw]y|.*(year|jahr|jaar)|an|annee|an[in]?o|aaaa|jjjj|ar|rok|season|год|年"
_COUNTED_YEAR = "#?(yy+|yr|(model|sim.*|water)?year|jahr)"
_DATE = "(?!(up|candi|vali|consoli)dat).*dat(e|um).*|dt|fecha|occurred|.*stamp|epoch|unix"
_TIME = rf"{_DATE}|.*time.*|ts?|utc|zeit|day|tag|jour|period|month|y+m+d*|data|column\d|index"
_NOT_OF_EVENTS = "birth.*|born|buil[dt]|model|vehicle|construction|baujahr|geburtsjahr|last|per"


class Table(Protocol):
    filled: dict[str, list[Cell]]
    datings: list[dict[str, str]]

    def find(self, column: str | int) -> str: ...


class Scan(Protocol):
    cells: dict[str, Cells]
    rows: Ints


class Dating(NamedTuple):
    """The `dates` of the kept rows and of `every` row (NaT for none), and what to say of them."""

    arguments: dict[str, Any]
    dates: Dates | None = None
    every: Dates | None = None
    how: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    question: AmbiguousInput | None = None


def month_number(name: str) -> int:
    """The month that a heading or cell names, from 1 to 12, or 0."""
    word = folded(name).rstrip(".")
    found = [i for i, x in enumerate(_MONTHS, 1) if any(y.startswith(word) for y in x.split())]
    return found[0] if len(found) == 1 and len(word) > 2 else 0


def _fields(text: pa.Array, part: str) -> dict[str, Any]:
    """Each cell's year, month and so on, or 0. In cells of one shape, each has a fixed place."""
    forms = {"date": _DATES, "hour": [_CLOCK]}.get(part, [rf"(?P<{part}>1{{1,3}})(\.1)?", _NAME])
    (distinct, shape), (offsets, data) = shapes(text), buffers(text)
    fields: dict[str, Any] = defaultdict(lambda: np.zeros(len(text), np.int16))
    places = np.split(shape.argsort(kind="stable"), np.bincount(shape).cumsum()[:5_000])
    for form, rows in zip(distinct[:5_000].to_pylist(), places, strict=False):
        tried = filter(None, (re.fullmatch(x, form, re.I) for x in forms if len(form) < 60))
        named = (x for x in tried if month_number(x.groupdict().get("name") or "jan"))
        if match := next(named, None):
            at = rows if len(distinct) > 1 else slice(len(text))
            starts = offsets[at]
            for name, found in match.groupdict("").items():
                if found.startswith("1"):
                    first = len(form[: match.start(name)].encode())
                    digits = (data[first + i :].take(starts) & 15 for i in range(len(found))[::-1])
                    fields[name][at] = sum(x * np.int16(10**i) for i, x in enumerate(digits))
                    fields[f"{name} digits"][at] = len(found)
                elif found and name == "name":
                    fields["month"][at], fields["month digits"][at] = month_number(found), 2
                elif found:  # 1 for a mark or "am", and 2 for "pm"
                    fields[name][at] = 1 + (found[0] in "pP")
    return fields


def _dates(fields: dict[str, Any], month: Ints, day: Ints) -> Dates:
    year, digits, hour, half = (fields[x] for x in ("year", "year digits", "hour", "half"))
    # Among longer dates or years, a bare 0 or 99 stands for an empty cell.
    may_be_short = not month.any() and (3 in digits or 0 < np.median(digits) < 3)
    valid = (digits == 4) | (digits > 0) & ((month > 0) | may_be_short)
    if (short := valid & (digits < 3)).any() and 3 not in digits:
        seen = np.unique(year[short])  # The record begins after the widest gap in the century.
        first = seen[np.diff(seen, prepend=seen[-1] - 100).argmax()]
        century = 1900 if first > seen[0] or seen[-1] >= 69 else 2000
        year = year + short * (century + 100 * (year < first))
    month = month + (3 * fields["quarter"] - 2).clip(0)
    if not day.any() and np.mean(month == (year + 1) % 100) > 0.8:
        month = 0 * month  # a water year, as in 1990/91
    dates = calendar_dates(year, month, day)
    if fields["hour digits"].any():
        hour = np.where(half, hour % 12 + 12 * (half - 1), hour).astype(np.int64)
        dates = dates + (3600 * hour + 60 * fields["minute"] + fields["second"]).view("m8[s]")
    return np.where(valid & (hour <= 24) & (fields["minute"] < 60), dates, np.datetime64("NaT"))


def _with_counted(dates: Dates, text: pa.Array) -> Dates:
    """Fill in decimal years, a spreadsheet's day numbers or Unix times, known by their size."""
    text = pc.replace_substring(text, ",", ".")
    if not (plain := matches(text, r"^[1-9]\d{0,18}(\.\d+)?$")).any():
        return dates
    numbers = pc.if_else(plain, text, None).cast("float64").to_numpy(zero_copy_only=False)
    size, unit = np.median(numbers[plain]), "s" if (numbers % 1 > 0).any() else "D"
    numbers = np.where(numbers < 1e3 * size, numbers, np.nan)
    # A simulation may count its years from 1 to beyond 9999.
    is_simulated = size >= 3_000 and np.unique(numbers[numbers < 3_000]).size > 20
    if is_simulated or (size < 3_000 and unit == "s"):
        found = (numbers // 1 - 1970).astype("M8[Y]") + np.ceil(numbers % 1 * 365).astype("m8[D]")
    elif 10_000 <= size < 80_000:
        found = ((numbers - 25_569) * (86_400 if unit == "s" else 1)).round().astype(f"M8[{unit}]")
    elif size > 1e8 and np.isnat(dates[plain]).mean() > 0.5:
        found = (numbers / 1000 ** (np.log10(size / 1e7) // 3)).astype("M8[s]")
    else:
        return dates
    return np.where(plain, found, dates)


def _read(date: Cells, **parts: Cells) -> tuple[Dates, Dates, dict[str, Any]]:
    """The dates with the day first and with the month first, and their fields."""
    text = date.as_text()
    if date.stored is not None:  # Long numbers would be written with an exponent.
        long = np.where((date.stored > 1e9) & (date.stored < 9e18), date.stored, 0).astype(np.int64)
        text = pc.if_else(long > 0, pc.cast(long, TEXT), text)
    fields = _fields(text, "date")
    for part, cells in parts.items():
        fields.update(_fields(cells.as_text(), part))
    if "day" in parts and np.mean(fields["day"] > 31) > 0.3:
        fields["month"][:] = 0  # The days count through the year.
    month, day, either = fields["month"], fields["day"], fields["either"]
    days = months = _dates(fields, month, day)
    if either.any():
        months = _dates(fields, *np.where(either, (day, month), (month, day)))
    is_unread = np.isnat(days) & np.isnat(months) | (month == 0)
    if not parts and is_unread.any() and (filled := _with_counted(days, text)) is not days:
        del fields["day"]
        days, months = filled, _with_counted(months, text) if either.any() else filled
    return days, months, fields


def _words(name: str) -> set[str]:
    return set(map(folded, re.findall(r"[A-Z]?[^\W_A-Z]+|[A-Z]+(?![a-z])", name.split("(")[0])))


def _is_named(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in {folded(name), *_words(name)})


def _lacks(name: str, cells: list[Cell]) -> list[str] | None:
    """The parts that a column of dates or years lacks, or None if it holds neither."""
    texts = [shown(cell) for cell in cells[:: len(cells) // 60 + 1]]
    is_named, is_year = _is_named(name, _TIME), _is_named(name, _YEAR)
    hints = (re.match(r"(1[89]|20)\d{4}", x) or not is_number(x) for x in texts[:5])
    if not texts or not (is_named or is_year or any(hints)):
        return None
    days, months, fields = _read(Cells.of(texts))
    dates = np.fmin(days, months)
    years = dates[~np.isnat(dates)].astype("M8[Y]").astype(int) + 1970
    share, steps = years.size / len(texts), np.diff(years)
    is_steady = min(np.sum(steps > 0), np.sum(steps < 0)) <= 0.05 * steps.size
    is_recent = np.sum((years > 1700) & (years < 2200)) > 0.9 * years.size
    is_plain = sum(map(is_number, texts)) > len(texts) / 2
    length = np.median([len(re.split(r"\W", x)[0].lstrip("AFWY")) for x in texts])
    if np.mean((fields["month"] > 0) | (fields["quarter"] > 0)) > 0.4 and not is_plain:
        fits = share > (0.5 if is_named else 0.8)
    elif length <= 4:  # years, which may be counted from 1
        is_count = re.fullmatch(_COUNTED_YEAR, folded(name)) and (is_steady or len({*years}) > 9)
        is_dated = length == 4 and is_recent and (is_year or (is_named and is_steady))
        fits = bool(is_count or (is_dated and not _is_named(name, _NOT_OF_EVENTS)))
    elif length == 5:  # a spreadsheet's day numbers
        is_day = _is_named(name, _DATE) or (is_steady and folded(name) == "day")
        return [] if share > 0.8 and is_day else None
    elif np.mean((fields["month"] > 0) & (fields["month"] <= 12)) > 0.7:  # 202412 or 20241231
        is_sure = is_recent and share > 0.95 and len(set(texts)) > 4
        fits = is_sure or (is_named and (is_recent or is_steady or length > 6))
    else:  # Unix times
        is_time = _is_named(name, _DATE) or (is_named and is_steady)
        return [] if length > 8 and share > 0.8 and is_recent and is_time else None
    lacking = [part for part in _PARTS if not fields[f"{part} digits"].any()]
    return lacking if fits and share > (0.8 if is_plain else 0.5) else None


def _holds(part: str, name: str, cells: list[Cell], date: str, is_next: bool) -> bool:
    """Whether a column has this part of a date: by its name, or as the next without one."""
    (pattern, most), least = _PARTS[part], int(part in ("month", "day"))
    own = "".join(sorted(_words(name) - _words(date)))  # "month" in BEGIN_MONTH beside BEGIN_YEAR
    is_named = any(re.fullmatch(pattern, x) for x in (own, folded(name)))
    if not cells or not (is_named or (is_next and own.isdecimal() and least)):
        return False
    fields = _fields(Cells.of(cells).as_text(), part)
    fits = (fields[f"{part} digits"] > 0) & (least <= fields[part]) & (fields[part] <= most)
    steps = np.diff(fields[part], prepend=0)
    return fits.mean() > 0.8 and (is_named or np.isin(steps, (0, 1)).mean() > 0.8)


def find_dates(seen: dict[str, list[Cell]]) -> list[dict[str, str]]:
    """The ways to date the rows, best first: the columns of a "date" and of any parts it lacks."""
    lacks = {x: parts for x, cells in seen.items() if (parts := _lacks(x, cells)) is not None}
    ways = [{"date": name} for name in sorted(lacks, key=lambda x: "month" in lacks[x])]
    before = dict(zip([*seen][1:], seen, strict=False))
    for way in ways[:5]:
        for part in lacks[date := way["date"]]:
            for x in (x for x in seen if x not in lacks and x not in way.values()):
                if _holds(part, x, seen[x], date, before.get(x) == [*way.values()][-1]):
                    way[part] = x
                    break
            if part not in way and part != "month":  # A day of the year needs no month.
                break
    return ways


def _ways(table: Table, request: Request, column: str) -> list[dict[str, str]]:
    ways = [dict(takewhile(lambda x: x[1] != column, way.items())) for way in table.datings]
    ways = [way for way in ways if way and request.dates is not False]
    if isinstance(request.dates, bool | None):
        if request.dates and not ways:
            raise InputError("No column looks like one of dates; name the one that is.")
        most = max((len(table.filled[way["date"]]) for way in ways), default=0)
        return [way for way in ways if len(table.filled[way["date"]]) >= most / 2]
    if column in (names := list(map(table.find, listed(request.dates)))):
        raise InputError(f"The column {quoted(column)} cannot hold both values and dates.")
    if known := [way for way in ways if {*names} in ({*way.values()}, {way["date"]})]:
        return known
    if len(names) > len(parts := ["date", *(_lacks("date", table.filled[names[0]]) or _PARTS)]):
        raise InputError("These columns make no date; name the year, month, day and hour in turn.")
    return [dict(zip(parts, names, strict=False))]


def date_columns(table: Table, request: Request, column: str = "") -> list[str]:
    """The columns to scan for the dates of the values in `column`."""
    return [name for way in _ways(table, request, column)[:1] for name in way.values()]


def as_argument(names: list[str]) -> str | list[str] | bool:
    return names if len(names) > 1 else names[0] if names else False


def _choice(value: str | bool, label: str, dates: Dates, where: str = "") -> Choice:
    first, last = (end.reduce(dates.astype("M8[D]")) for end in (np.fmin, np.fmax))
    return Choice(value, label, f"from {first} to {last}{where}")


def _which(table: Table, names: list[str]) -> AmbiguousInput | None:
    """A question if columns of dates span unlike years, as those of birth and of loss do."""
    choices, spans = [], []
    for name in names:
        days, months, fields = _read(Cells.of(table.filled[name]))
        if fields["month"].any() or name == names[0]:  # A year alone is no rival of a date.
            dates = np.fmin(days, months)
            spans.append(np.ptp(dates[~np.isnat(dates)].astype("M8[Y]").astype(int)) + 1)
            choices.append(_choice(name, quoted(name), dates, " in the first rows"))
    question = AmbiguousInput("Which column says when each value occurred?", "dates", choices)
    return question if max(spans) > 1.1 * min(spans) + 1 else None


def dating(table: Table, scan: Scan, kept: Ints, request: Request, column: str) -> Dating:
    """Date the `kept` rows of a scan that holds the `date_columns`."""
    if not (ways := _ways(table, request, column)):
        return Dating({"dates": False, "day_first": None})
    if request.dates is None and (question := _which(table, [x["date"] for x in ways[:20]])):
        return Dating({"dates": None, "day_first": None}, question=question)
    names, cells = [*ways[0].values()], scan.cells[ways[0]["date"]]

    def first(rows: Ints) -> str:
        return f"{quoted(shown(cells[rows[0]]))} in row {scan.rows[rows[0]]:,}"

    parts = {part: scan.cells[name] for part, name in ways[0].items()}
    of_row: Any = slice(None)
    some = cells.text.take(np.arange(0, len(cells), len(cells) // 20_000 + 1))
    if len(parts) == 1 and cells.stored is None and 10_000 < len(some) > 1.3 * len(some.unique()):
        coded = cells.text.dictionary_encode()  # Most dates recur, and each is read once.
        parts, of_row = {"date": Cells(coded.dictionary)}, coded.indices.to_numpy()
    days, months, fields = _read(**parts)
    differ = kept[(days.view(np.int64) != months.view(np.int64))[of_row][kept]]
    order, days, day = None, days[of_row], fields["day"][of_row]
    months = months[of_row] if differ.size else days
    if differ.size and (order := request.day_first) is None:
        # Rows without a value are evidence of the order too.
        if not (lead := int(np.isnat(months).sum() - np.isnat(days).sum())):
            asked = f"In dates like {first(differ)}, does the day or the month come first?"
            both = [_choice(True, "Day first", days), _choice(False, "Month first", months)]
            question = AmbiguousInput(asked, "day_first", both)
            if request.dates:
                raise question
            return Dating({"dates": None, "day_first": None}, question=question)
        order = lead > 0
    every, said = months if order is False else days, ", ".join(map(quoted, names))
    how = [f"dates from {said}" + {None: "", True: ", day first", False: ", month first"}[order]]
    undated, findings = kept[np.isnat(every)[kept]], []
    if request.dates and undated.size == kept.size:
        raise InputError(f"In {said}, {first(undated)} is not a date; name another column.")
    if undated.size:
        how.append(f"no date in {counted(undated.size, 'row')}, such as {first(undated)}")
    elif 0 < (partial := kept[day[kept] == 0]).size < np.count_nonzero(day):
        message = (
            f"The day or month is unknown in {counted(partial.size, 'row')}, such as "
            f"{first(partial)}. Such a value is dated at the start of its month or year, which may "
            "put it out of order. Complete the date if the order matters."
        )
        findings.append(Finding("undated_rows", message, "partial dates"))
    used = {"dates": as_argument(names), "day_first": order}
    dates = every if kept.size == every.size else every[kept]
    return Dating(used, dates, every, tuple(how), tuple(findings))


def spread_dates(starts: Dates, steps: Ints, unit: str) -> Dates:
    """Rows by columns: the dates under months ("M") or days ("D") that `steps` counts from 1."""
    months, later = starts.astype("M8[M]")[:, None], (steps - 1).astype(f"m8[{unit}]")
    into_month = starts[:, None] - months
    return months + later if unit == "D" else months.astype("M8[Y]") + later + into_month
