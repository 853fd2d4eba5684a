"""From bytes to a table: the wrappings, the format, the separator and the header."""

import re
from dataclasses import dataclass, field
from statistics import median_low
from typing import Any

from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io import dialect, workbook
from evtcore.io.archive import Unpacker
from evtcore.io.arrays import open_npy, open_parquet
from evtcore.io.cells import Cell, is_number, parse, shown, value_of
from evtcore.io.content import EMPTY, check_size, memory_refused, refuse_other_formats
from evtcore.io.delimited import Text, open_text
from evtcore.io.encoding import to_utf8
from evtcore.io.lists import is_list, open_list
from evtcore.io.reading import Progress
from evtcore.io.records import json_in, open_json
from evtcore.io.request import Request
from evtcore.io.source import Source
from evtcore.io.table import Table, find_table

_TYPED = [
    (rb"PAR1[\x00-\x08\x0e-\x1f]", "Parquet", open_parquet),
    (rb"\x93NUMPY", "A NumPy array", open_npy),
]


@dataclass
class Opened:
    """A file as far as it could be opened: it has a `source`, or else an `error`.

    `rivals` are the lists of a JSON document that could as well be meant as the one guessed.
    """

    members: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()
    used: dict[str, Any] = field(default_factory=dict)
    how: list[str] = field(default_factory=list)
    is_text: bool = False
    source: Source | None = None
    error: InputError | None = None


def open_source(content: bytes, request: Request, progress: Progress) -> Opened:
    opened, unpacker = Opened(), Unpacker()
    try:
        check_size(len(content))
        with memory_refused():
            content = unpacker.unpack(content, request.member)
            opened.source = _source(content, request, opened, progress)
    except InputError as error:
        # Without its traceback, which would keep all that was unpacked alive.
        opened.error = InputError(str(error))
    opened.members, opened.used["member"] = unpacker.members, unpacker.member
    opened.how += reversed(unpacker.steps)
    return opened


def _source(content: bytes, request: Request, opened: Opened, progress: Progress) -> Source:
    if not content:
        raise InputError(EMPTY)
    for sign, name, read in _TYPED:
        if re.match(sign, content):
            opened.how.append(name)
            return read(content, progress)
    if content.startswith(workbook.SIGNS):
        opened.sheets, sheet, source = workbook.open_sheet(content, request.sheet, progress)
        opened.used["sheet"] = sheet
        is_r = source.names is not None
        opened.how.append(
            f"{quoted(sheet)} in R data" if is_r else f"Sheet {quoted(sheet)} of a workbook"
        )
        return source
    refuse_other_formats(content)
    opened.is_text = True
    data, encoding = to_utf8(content, request.encoding)
    refuse_other_formats(data)
    opened.used["encoding"] = encoding
    if request.separator is None and (document := json_in(data)):
        opened.sheets, opened.rivals, path, source = open_json(document, request.sheet, progress)
        opened.used["sheet"] = path
        opened.how.append(f"The list {quoted(path)} in JSON" if path else "JSON")
        return source
    if request.separator == "list" or (not request.separator and is_list(data)):
        opened.used["separator"] = "list"
        opened.how.append("A list in which every number is a value")
        return open_list(data)
    text = open_text(data, request.separator)
    opened.used["separator"] = "none" if text.separator == dialect.WHOLE else text.separator
    opened.how.append(f"Text in {encoding.upper().replace('WINDOWS', 'Windows')}, {text.how}")
    return text


def open_table(opened: Opened, header: int | bool | None) -> Table:
    if opened.source is None:
        raise InputError(str(opened.error))
    return find_table(opened.source, header)


def _typical(cells: list[Cell]) -> float:
    return median_low([abs(value_of(x)) for x in cells[:50] if is_number(x)] or [0.0])


def ask_about_list(table: Table, request: Request) -> None:
    """Ask whether many nameless columns of like numbers are one list, wrapped."""
    is_told = request.column or request.separator or request.header is not None
    if is_told or table.header or table.above or not isinstance(table.source, Text):
        return
    if table.width < 4 or len(table.numeric) < table.width:
        return
    sizes = [_typical(cells) for cells in table.sample.values()]
    if max(sizes) <= 4 * min(sizes):
        raise AmbiguousInput(
            f"Are the {table.width:,} numbers on each line one long list, or a table's columns?",
            "separator",
            [Choice("list", "One list"), Choice(table.source.separator, "Columns")],
        )


def ask_about_separator(table: Table, decimal: str | None) -> None:
    """Ask whether lines like "1,5" are one number or two, unless something shows which."""
    doubt = table.source.doubt if isinstance(table.source, Text) else ""
    every = (shown(x) for column in table.sample.values() for x in column)
    cells = [x for x in every if doubt in x and is_number(x)] if doubt else []
    if not cells:
        return
    # No column of whole numbers has 05 in it, and the question about 1,234 is another one.
    if any(re.search(rf"\d{doubt}0\d", cell) for cell in cells):
        return
    if doubt == "," and (decimal == "," or all(parse(x, ".")[0] >= 0 for x in cells)):
        return
    whole = "none" if table.source.separator == dialect.WHOLE else table.source.separator
    raise AmbiguousInput(
        f"Is {quoted(cells[0])} one number, or does the "
        f"{'comma' if doubt == ',' else 'space'} separate columns?",
        "separator",
        [Choice(whole, "One number"), Choice(doubt, "Separate columns")],
    )
