"""A list of numbers that runs over several lines, or is pasted from R or Python."""

import re

import numpy as np

from evtcore import limits
from evtcore.io.content import check_bytes, make_room
from evtcore.io.packed import Content, Packed, whole
from evtcore.io.source import Columns

_WRAPPER = re.compile(
    rb"(?s)\s*(?:[\w.]+ *(?:<-|=) *)?(?:c\(|(?:np\.)?array\(\[|[\[({])([^\[\](){}]*)[\])}]+\s*"
)
_R_INDEX = re.compile(rb"(?m)^ *\[\d+\]")
_PLAIN = re.compile(rb"(?:[-+\d.,;\s]|\d[eE]|\bNA\b|\b[Nn]a[Nn]\b)*+")
_HEAD_BYTES = 100_000
_BYTES_A_CHARACTER = 20  # as Python's strings and lists


def is_list(data: Content) -> bool:
    """Whether text has nothing but numbers, in lines that cannot be the rows of a table."""
    if data[:_HEAD_BYTES].lstrip()[:4] == b"[1] ":
        return True
    if isinstance(data, Packed):
        return False
    if _wrapped(data):
        return True
    if not _PLAIN.fullmatch(data[:_HEAD_BYTES]) or len(data) > limits.MAX_LINE_BYTES:
        return False
    lines = [line.strip() for line in data[:_HEAD_BYTES].split(b"\n") if line.strip()][:-1]
    last = data[-_HEAD_BYTES:].rstrip().rpartition(b"\n")[2]
    if not lines or any(re.search(rb"[,;] *[,;]|^[,;]|\t\t", line) for line in lines):
        return False
    widths = [len(_cells(line.decode())) for line in lines]
    # A shorter last line shows a list, unless the file is merely cut short.
    is_short = len(_cells(last.decode(errors="replace"))) < widths[-1] and data.endswith(b"\n")
    if all(line.endswith(b",") for line in lines) and not last.endswith(b","):
        return True
    if b"  " in b"".join(lines) and len(set(widths)) > 1:
        return False  # Aligned, with blank cells.
    return min(widths) >= 4 and is_short and max(widths) - min(widths) <= 3


def _wrapped(data: bytes) -> bytes | None:
    match = _WRAPPER.fullmatch(data) if data[-20:].rstrip()[-1:] in b"])}" else None
    return match[1] if match and _PLAIN.fullmatch(match[1][:_HEAD_BYTES]) else None


def _cells(line: str) -> list[str]:
    # A comma is within a number if spaces or semicolons do the separating.
    has_other = re.search(r";|[^,\s]\s+[^,\s]|, ", line)
    return [x for x in re.split(r",?[\s;]+|,$" if has_other else r"[,\s]+", line) if x]


def open_list(data: Content) -> Columns:
    check_bytes(len(data), limits.MAX_LINE_BYTES, "The list is longer")
    make_room(len(data := whole(data)) * _BYTES_A_CHARACTER)
    rows = list(map(_cells, _R_INDEX.sub(b"", _wrapped(data) or data).decode().split("\n")))
    lines = np.repeat(np.arange(len(rows)) + 1, list(map(len, rows)))
    return Columns([[cell for row in rows for cell in row]], [""], lines, ", ")
