"""From bytes to a table: the wrappings, the format, the separator and the header."""

import re
from statistics import median_low

from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io import dialect, workbook
from evtcore.io.archive import unpack
from evtcore.io.arrays import open_npy, open_parquet
from evtcore.io.cells import is_number, parse, shown, value_of
from evtcore.io.content import check_size, memory_refused, refuse_other_formats
from evtcore.io.delimited import Text, open_text
from evtcore.io.encoding import to_utf8
from evtcore.io.lists import is_list, open_list
from evtcore.io.packed import whole
from evtcore.io.reading import Progress
from evtcore.io.records import json_in, open_json
from evtcore.io.request import Request
from evtcore.io.source import Opened as Opened
from evtcore.io.source import Source
from evtcore.io.table import Table, find_table
from evtcore.limits import NoRoom

_HEAD_BYTES = 20_000
_DOUBTS = {",": "comma", " ": "space"}


def open_source(content: bytes, request: Request, progress: Progress) -> Opened:
    opened = Opened()
    try:
        check_size(len(content))
        with memory_refused():
            how, opened.source = _source(content, request, opened, progress)
        opened.how.insert(0, how)
    except InputError as error:
        # Without its traceback, which would keep all that was unpacked alive.
        opened.error = (NoRoom if isinstance(error, NoRoom) else InputError)(str(error))
    return opened


def _source(file: bytes, asked: Request, opened: Opened, progress: Progress) -> tuple[str, Source]:
    used, data = opened.used, unpack(file, asked.member, opened)
    head = data[:_HEAD_BYTES]
    if re.match(rb"PAR1[\x00-\x08\x0e-\x1f]", head):
        return "Parquet", open_parquet(whole(data), progress)
    if head.startswith(b"\x93NUMPY"):
        return "A NumPy array", open_npy(whole(data))
    if re.match(workbook.SIGN, head):
        source = workbook.open_sheet(whole(data), asked.sheet, opened, progress)
        words = "Sheet {} of a workbook" if source.names is None else "{} in R data"
        return words.format(quoted(used["sheet"])), source
    refuse_other_formats(head)
    opened.is_text = True
    data, used["encoding"] = to_utf8(data, asked.encoding)
    refuse_other_formats(head := data[:_HEAD_BYTES])
    if asked.separator is None and json_in(head) and (document := json_in(whole(data))):
        source = open_json(document, asked.sheet, opened, progress)
        return f"The list {quoted(used['sheet'])} in JSON" if opened.sheets else "JSON", source
    if asked.separator == "list" or (not asked.separator and is_list(data)):
        used["separator"] = "list"
        return "A list in which every number is a value", open_list(data)
    text = open_text(data, asked.separator)
    used["separator"] = "none" if text.separator == dialect.WHOLE else text.separator
    how = dialect.NAMES.get(text.separator, f"separated by {quoted(text.separator)}")
    return f"Text in {used['encoding'].upper().replace('WINDOWS', 'Windows')}, {how}", text


def open_table(opened: Opened, header: int | bool | None) -> Table:
    if opened.source is None:
        raise type(opened.error or InputError())(str(opened.error))
    return find_table(opened.source, header)


def ask_about_list(table: Table, request: Request) -> None:
    """Ask whether many nameless columns of like numbers are one list, wrapped."""
    is_told = request.column or request.separator or request.header is not None
    if is_told or table.header or table.above or not isinstance(table.source, Text):
        return
    if table.width < 4 or len(table.numeric) < table.width:
        return
    columns = ([abs(value_of(x)) for x in c[:50] if is_number(x)] for c in table.sample.values())
    sizes = [median_low(column or [0.0]) for column in columns]
    if max(sizes) <= 4 * min(sizes):
        asked = f"Are the {table.width:,} numbers on each line one long list, or a table's columns?"
        choices = [Choice("list", "One list"), Choice(table.source.separator, "Columns")]
        raise AmbiguousInput(asked, "separator", choices)


def ask_about_separator(table: Table, decimal: str | None) -> None:
    """Ask whether lines like "1,5" are one number or two, unless something shows which."""
    doubt = table.source.doubt if isinstance(table.source, Text) else ""
    every = (shown(x) for column in table.sample.values() for x in column)
    cells = [x for x in every if doubt in x and is_number(x)] if doubt else []
    # No column of whole numbers has 05 in it, and the question about 1,234 is another one.
    if not cells or any(re.search(rf"\d{doubt}0\d", cell) for cell in cells):
        return
    if doubt == "," and (decimal == "," or all(parse(x, ".")[0] >= 0 for x in cells)):
        return
    whole = "none" if table.source.separator == dialect.WHOLE else table.source.separator
    question = f"Is {quoted(cells[0])} one number, or does the {_DOUBTS[doubt]} separate columns?"
    choices = [Choice(whole, "One number"), Choice(doubt, "Separate columns")]
    raise AmbiguousInput(question, "separator", choices)
