"""The flags that say how a file is read, and the way every command refuses."""

import argparse
import contextlib
import re
import shlex
from collections.abc import Iterator
from dataclasses import fields
from typing import Any, NoReturn

from evtcore import InputError
from evtcore.io import AmbiguousInput
from evtcore.io.request import KEEPABLE, Request
from tailpath.cli import inspection

# Each argument of `read_sample` that takes a value: its placeholder and its help.
_READING = {
    "decimal": ("MARK", "the decimal mark: point or comma"),
    "counts": ("NAME", "the column that says how often each value occurs"),
    "dates": ("NAME", "the column of dates"),
    "by": ("NAME", "the column whose labels split the rows into groups"),
    "censored": ("NAME", "the column that flags values which are only lower bounds"),
    "member": ("NAME", "the file within a zip archive"),
    "sheet": ("NAME", "the sheet of a workbook, or the list in a JSON document"),
    "encoding": ("NAME", "the text encoding, such as utf-8 or windows-1252"),
    "separator": ("CHARACTER", "a character, or comma, semicolon, tab, space or none"),
    "header": ("ROW", "the number of the row that names the columns"),
}

_REFUSABLE = {"counts": "one value a row", "dates": "attach no dates", "header": "no row of names"}

_SPELLED = {
    "decimal": {".": "point", ",": "comma"},
    "separator": {",": "comma", ";": "semicolon", "\t": "tab", " ": "space"},
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {inspection.printable(message)}\n")

    @contextlib.contextmanager
    def refusing(self) -> Iterator[None]:
        """Turn bad input into one line, and a question into one with the flags that answer it."""
        try:
            yield
        except AmbiguousInput as asked:
            self.error(with_flags(asked))
        except InputError as error:
            self.error(str(error))


def _condition(text: str) -> tuple[str, str]:
    name, equals, label = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is no condition; write it like line=Motor")
    return name, label


def _months(text: str) -> list[int]:
    if not re.fullmatch(r"\d\d?(, ?\d\d?)*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no list of months; write it like 6,7,8")
    return list(map(int, text.split(",")))


def _kept(text: str) -> str | int:
    if text not in KEEPABLE and not re.fullmatch(r"\d{1,12}", text):
        raise argparse.ArgumentTypeError(
            f"invalid choice {text!r}; give {', '.join(KEEPABLE)} or the number of a row"
        )
    return text if text in KEEPABLE else int(text)


def add_reading_flags(parser: Parser) -> None:
    group = parser.add_argument_group("reading", "What is not given is found from the content.")
    group.add_argument(
        "--column",
        action="append",
        metavar="NAME",
        help="the column of values, by name or by position from 1; "
        "to read several as one, repeat it or give a list like Jun,Jul,Aug",
    )
    for name, (placeholder, text) in _READING.items():
        kind = int if name == "header" else str
        group.add_argument(f"--{name}", type=kind, metavar=placeholder, help=text)
        if name in _REFUSABLE:
            group.add_argument(
                f"--no-{name}", dest=name, action="store_const", const=False, help=_REFUSABLE[name]
            )
    for flag, value, text in [("day", True, "1 February"), ("month", False, "2 January")]:
        group.add_argument(
            f"--{flag}-first",
            dest="day_first",
            action="store_const",
            const=value,
            help=f"01/02/2024 is {text}",
        )
    group.add_argument(
        "--where",
        action="append",
        type=_condition,
        metavar="NAME=LABEL",
        help="only the rows with this label; repeat it for more labels or more columns",
    )
    group.add_argument(
        "--between",
        nargs=2,
        type=lambda text: None if text in ("", "-") else text,
        metavar=("FIRST", "LAST"),
        help="only these years or ISO dates, both included; - leaves an end open",
    )
    group.add_argument(
        "--months", action="extend", type=_months, metavar="6,7,8", help="only these months"
    )
    group.add_argument(
        "--distinct", action="store_const", const=True, help="count repeated rows once"
    )
    group.add_argument(
        "--keep",
        action="append",
        type=_kept,
        metavar="WHAT",
        help=f"read {', '.join(KEEPABLE)} or the row of this number as data; may be repeated",
    )


def reading_arguments(options: argparse.Namespace) -> dict[str, Any]:
    given = {field.name: getattr(options, field.name) for field in fields(Request)}
    if options.column and len(options.column) == 1:
        given["column"] = options.column[0]
    if pairs := options.where:
        given["where"] = {name: [x for key, x in pairs if key == name] for name, _ in pairs}
    for name, spelled in _SPELLED.items():
        given[name] = {word: mark for mark, word in spelled.items()}.get(given[name], given[name])
    return {name: value for name, value in given.items() if value is not None}


def with_flags(asked: AmbiguousInput) -> str:
    """A question, with the flag that gives each answer."""

    def flag(value: object) -> str:
        if asked.argument == "day_first":
            return "--day-first" if value else "--month-first"
        if value is False:
            return f"--no-{asked.argument}"
        word = _SPELLED.get(asked.argument, {}).get(str(value), str(value))
        return f"--{asked.argument} {shlex.quote(word)}"

    answers = [f"{x.label} ({flag(x.value)}): {x.preview}." for x in asked.choices]
    return " ".join([asked.question, *answers])
