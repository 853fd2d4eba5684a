"""The arguments of a reading, checked once."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

import numpy as np

from evtcore.errors import InputError, quoted
from evtcore.io.cells import shown

KEEPABLE = ("total_row", "missing_code")
SEPARATORS = (",", ";", "\t", "|", " ", ", ", "none", "list")
_SPELLED = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "point": "."}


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
        given = {
            k: v for k, v in arguments.items() if not (v is None or (type(v) is str and not v))
        }
        return cls(**{name: _checked(name, value) for name, value in given.items()})


def listed(value: Any) -> list[Any]:
    """One thing or several as a list, with NumPy's integers as Python's."""
    many = value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]
    return [int(x) if isinstance(x, np.integer) else x for x in many]


def _checked(name: str, given: Any) -> Any:
    """An argument in the form that JSON can hold."""
    items = listed(given)
    value: Any = int(given) if isinstance(given, np.integer) else given
    is_text, is_flag = isinstance(value, str), isinstance(value, bool)
    if name == "keep":
        fits = all(
            x >= 1 if type(x) is int else isinstance(x, str) and x in KEEPABLE for x in items
        )
        wanted = "total_row, missing_code or both, or the numbers of rows"
        value = (
            tuple(sorted(set(items), key=lambda x: KEEPABLE.index(x) - 2 if x in KEEPABLE else x))
            if fits
            else value
        )
    elif name == "where":
        wanted = "a dict from a column to a label, or to a list of labels"
        labels = (
            {str(k): listed(v) for k, v in value.items()}
            if isinstance(value, Mapping)
            else {"": []}
        )
        fits = all(x and all(isinstance(y, str | Real) for y in x) for x in labels.values())
        texts = {
            k: [shown(float(y) if isinstance(y, float) else str(y)) for y in x]
            for k, x in labels.items()
        }
        value = {k: x[0] if len(x) == 1 else x for k, x in texts.items()} or None
    elif name == "between":
        wanted = (
            "a first and a last year or date, such as 1990 and 2024-12-31, of which one may be None"
        )
        value = tuple(None if x is None else _date(x) for x in items)
        fits = (
            len(value) == 2
            and "" not in value
            and not (all(value) and value[0][: len(value[1])] > value[1])
        )
        value = value if any(value) else None
    elif name == "months":
        fits, wanted = all(type(x) is int and 1 <= x <= 12 for x in items), "numbers from 1 to 12"
        value = (sorted(set(items)) or None) if fits else value
    elif name == "decimal":
        value = _SPELLED.get(value, value) if is_text else value
        fits, wanted = is_text and value in (".", ","), "a point or a comma"
    elif name == "separator":
        value = _SPELLED.get(value, value) if is_text else value
        fits = is_text and (value in SEPARATORS or (len(value) == 1 and value not in '"\r\n\0'))
        fits = fits and (value.isprintable() or value.isascii())
        wanted = "one character, “none” for one value per line, or “list”"
    elif name == "header":
        fits = value is False or (type(value) is int and value >= 1)
        wanted = "a row number counted from 1, or false for none"
    elif name in ("day_first", "distinct"):
        fits, wanted = is_flag, "true or false"
        value = None if name == "distinct" and value is False else value
    elif name in ("member", "sheet", "encoding"):
        fits, wanted = is_text, "a name"
    elif is_flag:
        fits = name in ("counts", "dates") or (name == "censored" and not value)
        wanted = "the name of a column"
    else:
        fits = bool(items) and all(isinstance(x, str) or type(x) is int for x in items)
        fits = fits and (len(items) == 1 or name in ("column", "dates"))
        value, wanted = items[0] if len(items) == 1 else items, "the name of a column"
    if not fits:
        raise InputError(f"The setting “{name}” cannot be {quoted(given)}; give {wanted}.")
    return value


def _date(given: object) -> str:
    """A year, month or day as ISO writes it, or "" if it is none."""
    text = f"{given:04}" if isinstance(given, Integral) else str(given).strip()
    found = re.fullmatch(r"(\d{4}(-\d\d){0,2})([T ]00:00[0:.]*)?", text, re.ASCII)
    try:
        return str(np.datetime64(found[1])) if found else ""
    except ValueError:
        return ""
