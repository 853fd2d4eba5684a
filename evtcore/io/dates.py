"""The dates of a table's rows, from one column in any usual spelling or from their parts."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from evtcore.checks.finding import Finding
from evtcore.coverage import Dates as Dates
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io.cells import Cell, counted, folded, is_number, shown
from evtcore.io.source import TEXT, Cells, Ints, buffers, matches, shapes

if TYPE_CHECKING:
    from evtcore.io.request import Request
    from evtcore.io.scan import Scan
    from evtcore.io.table import Table

# The year, month, day, hour and so on of each cell; 0 where it has none.
Fields = defaultdict[str, Any]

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
_CLOCK = (
    r"(?P<hour>11?)[:h]?(?P<minute>11)?(?::?(?P<second>11)(?:[.,]1+)?)? ?(?P<half>[ap]\.?m\.?)?"
)
_ZONE = r" ?(?:Z|UTC|GMT|[A-Z]{1,3}T)?(?:[-+]11:?(?:11)?)?"
# These match shapes, in which every digit is a 1. After `either`, a day and a month may be swapped.
_DATES = [
    rf"(?:[^\W\d_]{{2,10}}\.?,? )??{form}(?:(?:T|,? +|_|(?<=1{{8}})){_CLOCK}{_ZONE})?(?:\.1)?"
    for form in [
        r"(?P<year>1111) ?[-/.年] ?(?P<month>11?) ?[-/.月] ?(?P<day>11?)[.日]?(?:/1111-11-11)?",
        r"(?P<day>11?)(?P<either>[-/.]) ?(?P<month>11?)(?P=either) ?(?P<year>1111|11)",
        rf"(?P<day>11?)(?:st|nd|rd|th|\.)?[-/ ]?(?:de )?{_NAME},?[-/ ]?(?:de )?(?P<year>1111|11)",
        rf"{_NAME}[-/ ](?P<day>11?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?P<year>1111|11)",
        rf"(?P<year>1111)[-/ ]{_NAME}(?:[-/ ](?P<day>11?))?",
        r"(?P<year>1111)(?P<month>11)(?P<day>11)?",
        r"(?P<year>1111)(?:[-/M](?P<month>11?)|[- ]?Q(?P<quarter>1))",
        rf"(?:(?P<month>11?)/|{_NAME}[-/ ]|Q(?P<quarter>1)[-/ ])(?P<year>1111)",
    ]
] + [r"(?:[A-Z]Y ?)?(?P<year>1{1,4})(?:[-/–]1111)?"]
# The parts that may stand in columns of their own: their names, and the form of their cells.
_PARTS = {
    "month": ("m[mo]?|mon|mth|.*month|monat|mois|mes|mese|maand|mane?a?d|miesiac|месяц|月", "11?"),
    "day": ("d[dya]?|[ijy]?day|doy|dayof.*|julian.*|tag|jour|jj|dia|giorno|dag|день|日", "1{1,3}"),
    "hour": ("h[hr]|hour|hhmm|hrmn|time|stunde|(uhr)?zeit|heure|h?ora|uur", ""),
    "minute": ("m[mni]|min|minut[eo]", "11?"),
}
_YEAR = "y+|yr|[acfhpuw]y|.*(year|jahr|jaar)|an|annee|an[in]?o|aaaa|jjjj|ar|rok|season|год|年"
_DATE = "(?!(up|candi|vali|consoli)dat).*dat(e|um).*|dt|fecha"
_TIME = f"{_DATE}|.*time.*|ts?|epoch|unix|utc|created|zeit|day|jour|tag|period|month|y+m+d*"
_NAMELESS = r"column[1-6]|data|unnamed.*|.*index.*"
_NOT_OF_EVENTS = "birth.*|born|buil[dt]|model|vehicle|construction|baujahr|geburtsjahr|last|per"
_MONTH_STARTS = np.arange("0000-01", "10000-02", dtype="M8[M]").astype("M8[D]").view(np.int64)
_MOST_SHAPES = 5_000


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


def _fields(cells: Cells, forms: list[str]) -> Fields:
    """Read the cells shape by shape, since each number then has a fixed place."""
    text = cells.as_text()
    if cells.stored is not None:  # Long numbers would be written with an exponent.
        long = np.where((cells.stored > 1e9) & (cells.stored < 9e18), cells.stored, 0).astype(int)
        text = pc.if_else(long > 0, pc.cast(long, TEXT), text)
    (distinct, shape), (offsets, data) = shapes(text), buffers(text)
    fields: Fields = defaultdict(lambda: np.zeros(len(text), np.int16))
    order = np.argsort(shape.clip(max=_MOST_SHAPES).astype(np.int16), kind="stable")
    places = np.split(order, np.cumsum(np.bincount(shape))[:_MOST_SHAPES])
    for form, which in zip(distinct[:_MOST_SHAPES].to_pylist(), places, strict=False):
        tried = filter(None, (re.fullmatch(x, form, re.I) for x in forms if len(form) < 60))
        found = (x for x in tried if month_number(x.groupdict().get("name") or "jan"))
        match, at = next(found, None), slice(None) if len(distinct) == 1 else which
        for name, part in match.groupdict("").items() if match else ():
            if match and part.startswith("1"):
                starts = offsets[:-1][at] + len(form[: match.start(name)].encode())
                digits = (data[i:].take(starts) - np.int16(ord("0")) for i in range(len(part)))
                fields[name][at] = sum(x * 10**i for i, x in enumerate(reversed(list(digits))))
                fields[f"{name} digits"][at] = len(part)
            elif part and name == "name":
                fields["month"][at], fields["month digits"][at] = month_number(part), 2
            elif part:
                fields[name][at] = 1 + (part[0] in "pP")
    return fields


def _dates(fields: Fields, month: Ints, day: Ints) -> Dates:
    year, digits = fields["year"], fields["year digits"]
    valid = (digits == 4) | (digits > 0) & ((month > 0) | ~month.any())
    if (short := valid & (digits < 3)).any() and 3 not in digits:
        seen = set(np.unique(year[short]).tolist())
        first = next(x for x in range(69, -1, -1) if not {x, x - 1} <= seen)
        year = year + short * np.where(year < first, 2000, 1900)
    if "quarter" in fields:
        month = month + (3 * fields["quarter"] - 2).clip(0)
    if not day.any() and np.mean(month == (year + 1) % 100) > 0.8:
        month = 0 * month  # a water year, as in 1990/91
    index = year.astype(np.int64) * 12 + month.clip(1, 12) - 1
    starts = _MONTH_STARTS.take(index)
    length = _MONTH_STARTS[1:].take(index) - starts if month.any() else 366
    if day.max() == 30 and np.count_nonzero(day > length) > 1:
        day = np.minimum(day, length)  # a model's year of 360 days
    valid &= (year > 0) & (month <= 12) & (day <= length)
    dates = (starts + day.clip(1) - 1).view("M8[D]")
    if "hour" in fields:
        hour, half, minute = fields["hour"], fields["half"], fields["minute"]
        hour = np.where(half, hour % 12 + 12 * (half - 1), hour).astype(np.int64)
        dates = dates + (3600 * hour + 60 * minute + fields["second"]).view("m8[s]")
        valid &= (hour <= 24) & (minute < 60)
    return np.where(valid, dates, np.datetime64("NaT", "D"))


def _with_counted(dates: Dates, cells: Cells) -> Dates:
    """Fill in decimal years, a spreadsheet's day numbers or Unix times, known by their size."""
    text = pc.replace_substring(cells.as_text(), ",", ".")
    if not (plain := matches(text, r"^[1-9](\d{3,18}(\.\d+)?|(\.\d+)?e\+1?\d)$")).any():
        return dates
    numbers = pc.if_else(plain, text, None).cast("float64").to_numpy(zero_copy_only=False)
    if (size := np.median(numbers[plain])) < 3_000:
        times, unit = (numbers - 1970) * 365.2425 + 1, "D"
    elif 10_000 <= size < 70_000:
        times, unit = numbers - 25_569, "s" if (numbers % 1 > 0).any() else "D"
        times *= 86_400 if unit == "s" else 1
    elif size > 1e8 and np.isnat(dates[plain]).mean() > 0.5:
        times, unit = numbers / 1000 ** (np.log10(size / 1e7) // 3), "s"
    else:
        return dates
    found = np.where(abs(times) < 3e11, times, np.nan).round().astype(f"M8[{unit}]")
    return np.where(plain, found, dates)


def _part(part: str, cells: Cells) -> Fields:
    form = _CLOCK + _ZONE if part == "hour" else rf"(?P<{part}>{_PARTS[part][1]})(?:\.1)?"
    return _fields(cells, [form, _NAME] if part == "month" else [form])


def _read(date: Cells, **parts: Cells) -> tuple[Dates, Dates, Fields]:
    """The dates with the day first and with the month first, and their fields."""
    fields = _fields(date, _DATES)
    for part, cells in parts.items():
        fields.update(_part(part, cells))
    month, day = fields["month"], fields["day"]
    dates = _dates(fields, month, day)
    if "either" in fields:
        return (
            dates,
            _dates(fields, *np.where(fields["either"], (day, month), (month, day))),
            fields,
        )
    dates = _with_counted(dates, date) if np.isnat(dates).any() and not parts else dates
    return dates, dates, fields


def _words(name: str) -> set[str]:
    return set(map(folded, re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])", name.split("(")[0])))


def _is_named(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in {folded(name), *_words(name)})


def _lacks(name: str, cells: list[Cell]) -> list[str] | None:
    """The parts that a column of dates or years lacks, or None if it holds neither."""
    texts = [shown(cell) for cell in cells[:: len(cells) // 60 + 1]]
    is_plain, is_named = sum(map(is_number, texts)) > len(texts) / 2, _is_named(name, _TIME)
    is_year, is_nameless = _is_named(name, _YEAR), bool(re.fullmatch(_NAMELESS, folded(name)))
    hint = r"^[12]\d{5}(\d\d)*(\.0)?$" if is_plain else r"\d"
    may_be = is_named or is_year or is_nameless or any(re.search(hint, x) for x in texts[:3])
    if not texts or not may_be:
        return None
    days, months, fields = _read(Cells.of(texts))
    dates = np.fmin(days, months)
    years = dates[~np.isnat(dates)].astype("M8[Y]").astype(int) + 1970
    if years.size <= (0.5 if is_named and not is_plain else 0.8) * len(texts):
        return None
    steps, is_recent = np.diff(years, append=0), np.mean((years > 1700) & (years < 2200)) > 0.9
    is_steady = min(np.sum(steps[:-1] > 0), np.sum(steps[:-1] < 0)) <= 0.05 * years.size
    is_hinted = is_recent and is_steady and (is_named or is_nameless)
    lacking = [part for part in _PARTS if not fields[f"{part} digits"].any()]
    is_spelled = np.mean(fields["month"] + fields["quarter"] > 0) > 0.7
    if (is_spelled and np.mean(fields["month"] <= 12) > 0.7) or (not is_plain and is_spelled):
        is_sure = is_recent and years.size > 0.95 * len(texts) and len(set(texts)) > 4
        fits = not is_plain or is_hinted or is_sure or (is_named and np.median(years) < 3000)
    elif (length := np.median([len(re.split("[-/–.,]", x)[0].lstrip("WFY ")) for x in texts])) > 4:
        is_unix = length > 8 and np.mean((years > 1972) & (years < 2100)) > 0.9
        lacking, fits = (
            [],
            (is_unix and (is_named or is_hinted)) or (length == 5 and _is_named(name, _DATE)),
        )
    else:
        is_count = is_steady and bool(re.fullmatch(r"#?(y+|yr|year|jahr)", folded(name)))
        fits = is_count or (length == 4 and (is_hinted or (is_year and is_recent)))
        fits = fits and not _is_named(name, _NOT_OF_EVENTS)
    return lacking if fits else None


def find_dates(seen: dict[str, list[Cell]]) -> list[dict[str, str]]:
    """The ways to date the rows, best first: the columns of a "date" and of any parts it lacks."""
    lacks = {x: parts for x, cells in seen.items() if (parts := _lacks(x, cells)) is not None}
    found = [{"date": name} for name in sorted(lacks, key=lambda x: len(lacks[x]) == 4)]
    names = list(seen)
    for way in found[:5]:
        for part in lacks[way["date"]]:
            follower = names[min(names.index([*way.values()][-1]) + 1, len(names) - 1)]
            for name in (x for x in names if seen[x] and x not in [*lacks, *way.values()]):
                own = "".join(sorted(_words(name) - _words(way["date"])))
                is_next = name == follower and own == "" and part in ("month", "day")
                if not (
                    is_next or any(re.fullmatch(_PARTS[part][0], x) for x in (own, folded(name)))
                ):
                    continue
                fields, most = _part(part, Cells.of(seen[name])), {"month": 12, "hour": 24}
                fits = (fields[f"{part} digits"] > 0) & (fields[part] <= most.get(part, 366))
                if fits.mean() > 0.9 and not (
                    is_next and np.mean(abs(np.diff(fields[part])) > 1) > 0.3
                ):
                    way[part] = name
                    break
            if part not in way and part != "month":
                break
    return found


def _ways(table: Table, request: Request, column: str) -> list[dict[str, str]]:
    if isinstance(given := request.dates, bool | None):
        ways = [x for x in table.datings if column not in x.values() and given is not False]
        if given and not ways:
            raise InputError("No column looks like one of dates; name the one that is.")
        most = max((len(table.filled[way["date"]]) for way in ways), default=0)
        return [way for way in ways if len(table.filled[way["date"]]) >= most / 2]
    names = [table.find(x) for x in (given if isinstance(given, list) else [given])]
    if column in names:
        raise InputError(f"The column {quoted(column)} cannot hold both values and dates.")
    ways = [x for x in find_dates({x: table.filled[x] for x in names}) if len(x) == len(names)]
    parts = ["date", *(_lacks("date", table.filled[names[0]]) or _PARTS)]
    if not ways and len(names) > len(parts):
        raise InputError("These columns make no date; name the year, month, day and hour in turn.")
    return ways[:1] or [dict(zip(parts, names, strict=False))]


def date_columns(table: Table, request: Request, column: str = "") -> list[str]:
    """The columns to scan for the dates of the values in `column`."""
    return [name for way in _ways(table, request, column)[:1] for name in way.values()]


def as_argument(names: list[str]) -> str | list[str] | bool:
    return names if len(names) > 1 else names[0] if names else False


def _choice(value: Any, label: str, dates: Dates, where: str = "") -> Choice:
    first, last = (end.reduce(dates.astype("M8[D]")) for end in (np.fmin, np.fmax))
    return Choice(value, label, f"from {first} to {last}{where}")


def _which(table: Table, ways: list[dict[str, str]]) -> AmbiguousInput | None:
    """A question if columns of dates span unlike years, as those of birth and of loss do."""
    choices, spans = [], []
    for way in ways[:20] if len(ways) > 1 else ():
        days, months, fields = _read(Cells.of(table.filled[way["date"]]))
        dates, names = np.fmin(days, months), as_argument([*way.values()])
        if choices and len(_lacks(way["date"], table.filled[way["date"]]) or ()) == 4:
            continue
        spans.append(np.ptp(dates[~np.isnat(dates)].astype("M8[Y]").astype(int)) + 1)
        choices.append(_choice(names, quoted(way["date"]), dates, " in the first rows"))
    if spans and max(spans) > 1.1 * min(spans) + 1:
        return AmbiguousInput("Which column says when each value occurred?", "dates", choices)
    return None


def dating(table: Table, scan: Scan, kept: Ints, request: Request, column: str) -> Dating:
    """Date the `kept` rows of a scan that holds the `date_columns`."""
    ways = _ways(table, request, column)
    if not ways:
        return Dating({"dates": False, "day_first": None})
    if request.dates is None and (question := _which(table, ways)):
        return Dating({"dates": None, "day_first": None}, question=question)
    names, cells = [*ways[0].values()], scan.cells[ways[0]["date"]]
    days, months, fields = _read(**{part: scan.cells[name] for part, name in ways[0].items()})
    order, differ = None, kept[(days.view(np.int64) != months.view(np.int64))[kept]]
    if differ.size and (order := request.day_first) is None:
        # Rows without a value are evidence of the order too.
        if lead := int(np.isnat(months).sum() - np.isnat(days).sum()):
            order = lead > 0
        else:
            question = AmbiguousInput(
                f"In dates like {quoted(shown(cells[differ[0]]))} in row "
                f"{scan.rows[differ[0]]:,}, does the day or the month come first?",
                "day_first",
                [
                    _choice(True, "Day first", days[kept]),
                    _choice(False, "Month first", months[kept]),
                ],
            )
            if request.dates:
                raise question
            return Dating({"dates": None, "day_first": None}, question=question)
    every, said = months if order is False else days, ", ".join(map(quoted, names))
    undated = kept[np.isnat(every[kept])]
    how = [f"dates from {said}" + {None: "", True: ", day first", False: ", month first"}[order]]
    if undated.size:
        first = f"{quoted(shown(cells[undated[0]]))} in row {scan.rows[undated[0]]:,}"
        if request.dates and undated.size == kept.size:
            raise InputError(
                f"In {said}, {first} is not a date; correct it, or name another column."
            )
        how.append(f"no date in {counted(undated.size, 'row')}, such as {first}")
    day = fields["day"][kept]
    findings = []
    if 0 < (partial := kept[(day == 0) & ~np.isnat(every[kept])]).size < np.count_nonzero(day):
        message = (
            f"The day or the month is unknown in {counted(partial.size, 'row')}, first in row "
            f"{scan.rows[partial[0]]:,}. Such a value is dated at the start of its month or year, "
            "which may put it out of order. Complete the date if the order matters."
        )
        how.append(f"{counted(partial.size, 'partial date')} put at the start of the month or year")
        findings = [Finding("undated_rows", message, "partial dates")] * (not undated.size)
    used = {"dates": as_argument(names), "day_first": order}
    return Dating(used, every[kept], every, tuple(how), tuple(findings))


def spread_dates(starts: Dates, steps: Ints, unit: str) -> Dates:
    """Rows by columns: the dates of values that stand under months ("M") or days ("D").

    `starts` dates each row by its year, with its month or its day, and `steps` counts from 1.
    """
    months = starts.astype("M8[M]")[:, None]
    if unit == "D":
        return months + (steps - 1).astype("m8[D]")
    return (
        starts.astype("M8[Y]")[:, None] + (steps - 1).astype("m8[M]") + (starts[:, None] - months)
    )
