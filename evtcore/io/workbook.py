"""A sheet of an Excel or OpenDocument workbook, or an object of an R file, as columns."""

import marshal
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any

import numpy as np

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io.cells import pick
from evtcore.io.content import CUT_SHORT, SAVE_AS, check_parsed, make_room
from evtcore.io.reading import Progress
from evtcore.io.source import Columns, Opened

SIGN = rb"PK\x03\x04|\xd0\xcf\x11\xe0|RD[XA][23]\n[XA]\n|X\n\0\0\0|A\n[23]\n\d{6}\n\d{6}\n"
# The parser itself, and what it makes of each byte of a usual file.
_PARSER_BYTES, _GROWTH = 50 * limits.MB, 30
# What a file that does not open holds, and what to say. Given bytes, calamine names no cause.
_CAUSES = {
    rb"E\0n\0c\0r\0y\0p\0t\0e\0d\0P|\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0"
    rb"|PasswordError[^\n]*\Z": "The workbook has a password; save a copy without it.",
    rb"word/document|ppt/presentation|opendocument\.text|W\0o\0r\0d\0D\0o\0c|Index/Document\.iwa": (
        f"This is a file of Word, PowerPoint, Writer or Apple Numbers; {SAVE_AS}"
    ),
    rb"\A[RXA]": "The R file is damaged or holds an unusual object; save the table with write.csv.",
}


def open_sheet(content: bytes, sheet: str | None, opened: Opened, progress: Progress) -> Columns:
    """The table `sheet`, or the one with most numbers; `opened` learns the names."""
    names, name, top, headings, columns = _run(content, sheet, progress)
    if not names:
        raise InputError(f"The file holds no table or vector; {SAVE_AS}")
    opened.sheets, opened.used["sheet"] = tuple(names), name
    opened.rivals = tuple(x for x, count in names.items() if x != name and count >= 20)
    if sheet not in (None, name):
        return open_sheet(content, pick(str(sheet), [*names], "sheet"), opened, lambda share: None)
    if columns is None:
        cure = "delete that cell, or choose another sheet."
        raise InputError(f"A cell far from the others takes a sheet past the limit on size; {cure}")
    return Columns(columns, headings, np.arange(len(columns[0]) if columns else 0) + top + 1)


def _run(content: bytes, sheet: str | None, progress: Progress) -> Any:
    job = marshal.dumps((limits.MAX_PARSED_BYTES, content, sheet, limits.MAX_UNPACKED_BYTES))
    command = [sys.executable, "-P", str(Path(__file__).with_name("parser_process.py"))]
    lean = os.environ | {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}
    make_room(needed := min(_PARSER_BYTES + _GROWTH * len(content), limits.MAX_PARSED_BYTES))
    with ThreadPoolExecutor(1) as pool:
        child = Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=lean)
        try:
            talk, ticks = pool.submit(child.communicate, job), 0
            # The parsers tell nothing as they go, so the share is a guess from the file's size.
            while wait([talk], 0.2).not_done:
                make_room(needed)  # also gives a server the chance to end the reading
                progress((ticks := ticks + 1) / (ticks + 1 + len(content) / limits.MB / 2))
        finally:
            child.kill()
    answer, complaint = talk.result()
    if child.returncode == 0:
        return marshal.loads(answer)
    if re.search(rb"memory allocation|MemoryError|capacity overflow|PyObject pointer", complaint):
        check_parsed(np.inf)
    if b"ModuleNotFoundError" in complaint:
        raise ImportError(complaint.decode(errors="replace").splitlines()[-1])
    evidence = content + complaint.strip().rpartition(b"\n")[2]
    raise InputError(next((_CAUSES[x] for x in _CAUSES if re.search(x, evidence, re.S)), CUT_SHORT))
