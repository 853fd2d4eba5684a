"""The arguments of a reading, checked once."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

import numpy as np

from evtcore.errors import InputError, quoted
from evtcore.io.cells import shown

KEEPABLE = ("total_row", "missing_code", "second_table")
SEPARATORS = (",", ";", "\t", "|", " ", ", ", "none", "list")
_SPELLED = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "point": "."}
_WANTED = {
    **dict.fromkeys(["member", "sheet", "encoding"], "a name"),
    **dict.fromkeys(["day_first", "distinct"], "true or false"),
    "keep": f"any of {', '.join(KEEPABLE)}, or the numbers of rows",
    "where": "a dict from a column to a label, or to a list of labels",
    "between": "a first and a last year or date, such as 1990 and 2024-12-31, or None for one",
    "months": "numbers from 1 to 12",
    "decimal": "a point or a comma",
    "separator": "one character, “none” for one value per line, or “list”",
    "header": "a row number counted from 1, or false for none",
}


@dataclass(frozen=True)
class Request:
    """What a caller asks of a file. See `read_sample`. None leaves a matter to the content."""

    member: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: int | bool | None = None
    column: str | int | list[str | int] | None = None
    decimal: str | None = None
    counts: str | int | bool | None = None
    dates: str | int | bool | list[str | int] | None = None
    day_first: bool | None = None
    censored: str | int | bool | None = None
    where: dict[str, str | list[str]] | None = None
    by: str | int | None = None
    between: tuple[str | None, ...] | None = None
    months: list[int] | None = None
    distinct: bool | None = None
    keep: tuple[str | int, ...] = ()

    @classmethod
    def of(cls, arguments: dict[str, Any]) -> "Request":
        known = [field.name for field in fields(cls)]
        for name in arguments.keys() - known:
            raise InputError(f"There is no argument {quoted(name)}; there are {', '.join(known)}.")
        checked = {}
        for name, x in arguments.items():
            try:
                if not (x is None or (type(x) is str and not x)):
                    checked[name] = _checked(name, int(x) if isinstance(x, np.integer) else x)
            except ValueError:
                wanted = _WANTED.get(name, "the name of a column")
                message = f"The setting “{name}” cannot be {quoted(x)}; give {wanted}."
                raise InputError(message) from None
        return cls(**checked)


def listed(value: Any) -> list[Any]:
    """One thing or several as a list, with NumPy's integers as Python's."""
    many = value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]
    return [int(x) if isinstance(x, np.integer) else x for x in many]


def _checked(name: str, value: Any) -> Any:
    """An argument in the form that JSON can hold. A wrong one raises a ValueError."""
    items = listed(value)
    texts, numbers = [x for x in items if isinstance(x, str)], [x for x in items if type(x) is int]
    is_plain = len(texts) + len(numbers) == len(items)
    match name, value:
        case "member" | "sheet" | "encoding", str():
            return value
        case ("day_first" | "counts" | "dates", bool()) | ("censored" | "header", False):
            return value
        case "distinct", bool():
            return value or None
        case "header", int() if numbers and value >= 1:
            return value
        case "decimal", "." | "," | "point" | "comma":
            return _SPELLED.get(value, value)
        case "separator", str() if (x := _SPELLED.get(value, value)) not in '"\r\n\0':
            if x in SEPARATORS or (len(x) == 1 and (x.isprintable() or x.isascii())):
                return x
        case "keep", _ if is_plain and set(texts) <= set(KEEPABLE) and min([1, *numbers]) == 1:
            return (*(x for x in KEEPABLE if x in texts), *sorted(set(numbers)))
        case "months", _ if is_plain and set(items) <= set(range(1, 13)):
            return sorted(set(numbers)) or None
        case "where", Mapping():
            return {str(column): _labels(listed(x)) for column, x in value.items()} or None
        case "between", _:
            first, last = ends = tuple(None if x is None else _date(x) for x in items)
            if not (first and last and first[: len(last)] > last):
                return ends if any(ends) else None
        case "column" | "dates" | "counts" | "censored" | "by", _ if is_plain and items:
            if len(items) == 1 or name in ("column", "dates"):
                return items[0] if len(items) == 1 else items
    raise ValueError


def _labels(given: list[Any]) -> str | list[str]:
    if not given or not all(isinstance(x, str | Real) for x in given):
        raise ValueError
    texts = [shown(float(x) if isinstance(x, float) else str(x)) for x in given]
    return texts if texts[1:] else texts[0]


def _date(given: object) -> str:
    """A year, month or day as ISO writes it."""
    text = re.sub(r"[T ]00:00[0:.]*$", "", str(given).strip()).zfill(4)
    if not re.fullmatch(r"\d{4}(-\d\d){0,2}", text, re.ASCII):
        raise ValueError
    return str(np.datetime64(text))
