"""Which separator a text uses, and splitting its lines by it."""

import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io.cells import COMMENT, is_number

WHOLE = "\x1f"  # Never in real text, so each line stays one cell and still loses its quotes.
_MARKS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas"}
_MARKS |= {", ": "a comma and a space", " ": "spaces"}
NAMES = {x: f"separated by {name}" for x, name in _MARKS.items()} | {WHOLE: "one value per line"}
_WORD = re.compile(r'"([^"]*)"(?!\S)|([^ \t\n]+)')
# Split at its space, "1.5 million" would be read as 1.5.
_SCALED = re.compile(r"\s*\S*\d +(k|m|mn|mio|bn|thousand|[mb]illion)\.?\s*", re.I)
# A comma with padding, or before a date, is not within a number.
_PADDED = re.compile(r",  |\d +,|,(19|20)\d{6}\b")
_SAMPLE_CHARACTERS = 100_000

csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE_BYTES))


class _Fit(NamedTuple):
    """The rows of numbers that share the commonest width under one separator."""

    rows: list[list[str]]
    above: list[str]
    has_header: bool = False


def split(lines: Iterable[str], separator: str, first: int = 1) -> Iterator[tuple[int, list[str]]]:
    if separator in (" ", ", "):
        for number, line in enumerate(lines, first):
            if COMMENT.match(line):
                yield number, [line]
            elif separator == " " and line.isascii() and '"' not in line:
                yield number, line.split()
            elif separator == " ":
                yield number, [inside or bare for inside, bare in _WORD.findall(line)]
            else:
                yield number, line.rstrip().split(separator)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = first
    try:
        for cells in reader:
            if reader.line_num + first - 1 > number and _swallows_rows(cells, separator):
                raise csv.Error
            yield number, cells
            number = reader.line_num + first
    except csv.Error:
        cause = "a quotation mark is not closed, or the file is cut short"
        raise InputError(f"A cell in row {number:,} has no proper end: {cause}.") from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines is really whole rows between two stray quotes."""
    lines = [line.split(separator) for line in separator.join(cells).split("\n")]
    return sum(len(line) >= len(cells) and any(map(is_number, line)) for line in lines) > 1


def sample(data: bytes) -> list[str]:
    """The first lines that are neither blank nor comments."""
    lines = io.StringIO(data[: 2 * limits.MB].decode(errors="ignore"))
    found, size = [], 0
    for line in islice((x for x in lines if x.strip() and not COMMENT.match(x)), 300):
        found.append(line[:_SAMPLE_CHARACTERS].rstrip("\n") + "\n")
        if (size := size + len(line)) > _SAMPLE_CHARACTERS and len(found) > 5:
            break
    return found


def _fit(lines: list[str], separator: str) -> _Fit:
    rows: list[list[str]] = []
    # A broken quote is reported later, from the whole file and with its true row number.
    with contextlib.suppress(InputError):
        rows.extend(cells for _, cells in split(lines, separator))
    if len(rows) < len(lines) / 2:
        rows = [cells for _, cells in split((x.replace('"', "'") for x in lines), separator)]
    least = 1 if separator == WHOLE else 2
    found = [i for i, row in enumerate(rows) if len(row) >= least and any(map(is_number, row))]
    if not found:
        return _Fit([], [])
    width = Counter(len(rows[i]) for i in found).most_common(1)[0][0]
    found = [i for i in found if len(rows[i]) == width]
    above = [cells for cells in rows[: found[0]] if not any(map(is_number, cells))]
    header = next((cells for cells in above if len(cells) == width > 1), above[-1] if above else [])
    return _Fit([rows[i] for i in found], header, len(header) == width)


def find_separator(lines: list[str]) -> tuple[str, str]:
    """The separator, and a character read as part of the numbers that might be one instead.

    Commas and spaces also occur inside numbers, so they separate only when a header says so or
    no reading keeps the numbers whole.
    """
    every = {separator: _fit(lines, separator) for separator in NAMES}
    most = max(len(fit.rows) for fit in every.values())
    fits = {s: fit for s, fit in every.items() if fit.rows and len(fit.rows) >= 0.6 * most}
    comma = fits.get(",")
    # "Loss, EUR" above "1,5" is one name, not two.
    named = comma and comma.has_header
    if comma and named and WHOLE in fits:
        named = not any(", ".join(comma.above) in line for line in lines[:50])
    for separator in "\t;|":
        # Split at its decimal comma, a row of data may pass for a header.
        is_within = comma and all(separator in ",".join(row) for row in [comma.above, *comma.rows])
        if separator in fits and (fits[separator].has_header or not named or is_within):
            return separator, ""
    if named or (comma and sum(map(bool, map(_PADDED.search, lines))) > len(comma.rows) / 10):
        return ",", ""
    for separator in "\t;|":
        # It parts every line alike, though its cells are not yet known to be numbers.
        counts = Counter(line.strip().count(separator) for line in lines or [""])
        count, alike = counts.most_common(1)[0]
        if count and alike >= 0.95 * len(lines) > 3:
            return separator, ""
    whole = fits.get(WHOLE)
    is_list = most == 1 and any(len(fit.rows[0]) > 2 for fit in fits.values())
    if whole and not is_list:
        for mark in ", ":
            rows = every[mark].rows
            splits = len(rows) >= 0.9 * len(whole.rows) and all(map(is_number, rows[0]))
            if splits and (not whole.above or mark in whole.above[0].strip()):
                return WHOLE, mark
        return WHOLE, ""
    for separator in (", ", " "):
        if fit := fits.get(separator):
            cells = [cell for row in fit.rows for cell in row]
            with_comma = [cell for cell in cells if "," in cell]
            if with_comma and all(is_number(x) and re.search(r",\d", x) for x in with_comma):
                return separator, "" if fit.has_header or all(map(is_number, cells)) else ","
    if " " in fits and any(map(_SCALED.fullmatch, lines)):
        del fits[" "]
    if comma or " " in fits:
        return "," if comma else " ", ""
    return next((s for s in "\t;|," if lines and s in lines[0]), WHOLE), ""
