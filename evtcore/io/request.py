"""The arguments of a reading, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

from evtcore.errors import InputError, quoted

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
    column: str | int | None = None
    decimal: str | None = None
    counts: str | int | bool | None = None
    dates: str | int | bool | list[str | int] | None = None
    day_first: bool | None = None
    censored: str | int | bool | None = None
    keep: tuple[str, ...] = ()

    @classmethod
    def of(cls, arguments: dict[str, Any]) -> "Request":
        known = [field.name for field in fields(cls)]
        for name in arguments.keys() - known:
            raise InputError(f"There is no argument {quoted(name)}; there are {', '.join(known)}.")
        given = {
            k: v for k, v in arguments.items() if not (v is None or (type(v) is str and not v))
        }
        return cls(**{name: _checked(name, value) for name, value in given.items()})


def _checked(name: str, value: Any) -> Any:
    is_text, is_flag = isinstance(value, str), isinstance(value, bool)
    if isinstance(value, Integral) and not is_flag:
        value = int(value)
    if name == "keep":
        codes = tuple(value) if isinstance(value, Iterable) and not is_text else (value,)
        fits, wanted = all(x in KEEPABLE for x in codes), "total_row, missing_code or both"
        value = tuple(x for x in KEEPABLE if x in codes) if fits else value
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
    elif name == "dates" and isinstance(value, list | tuple):
        value, wanted = list(value), "the names of columns"
        fits = bool(value) and all(type(x) in (str, int) for x in value)
    elif name == "day_first":
        fits, wanted = is_flag, "true or false"
    elif name in ("member", "sheet", "encoding"):
        fits, wanted = is_text, "a name"
    else:
        fits = is_text or type(value) is int or (is_flag and name != "column")
        fits = fits and not (name == "censored" and value is True)
        wanted = "the name of a column"
    if not fits:
        raise InputError(f"The setting “{name}” cannot be {quoted(value)}; give {wanted}.")
    return value
