"""Text as a table: pyarrow splits the regular stretches, and the csv module the rest."""

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from evtcore import limits
from evtcore.errors import InputError
from evtcore.io import aligned, dialect
from evtcore.io.cells import COMMENT, Cell, Row
from evtcore.io.content import check_bytes
from evtcore.io.packed import Content, collected, pieces, size_of
from evtcore.io.source import TEXT, Block, Cells, Source, matches

_BLOCK_BYTES, _SMALL_BYTES = 1 << 21, 1 << 16
_REST = re.compile(rb'(?:[^"]++|"")*+"')
_HINT = re.compile(rb'"?sep=([^\n"\w\x80-\xff])"?[,;\t ]*(?=\n)', re.I)


@dataclass
class Text(Source):
    """UTF-8 text that is split afresh on each pass, so that only the columns in use are held."""

    data: Content = field(repr=False)
    separator: str
    # A character read as part of the numbers that might separate columns instead.
    doubt: str = ""

    def __post_init__(self) -> None:
        self._size = 1 + sum(map(_count_line_ends, pieces(self.data)))
        self.spans = self.separator == " " and aligned.find_spans(_sample(self.data))

    @property
    def nbytes(self) -> int:
        return size_of(self.data)

    def rows(self) -> Iterator[Row]:
        for number, run in _runs(self.data, 1, 1, _SMALL_BYTES):
            yield from self._split(number, run)

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        for number, run in _runs(self.data, 1, first_row, _BLOCK_BYTES):
            if block := self._regular(number, run, width):
                yield block
                continue
            # Most of a long run may still be regular.
            size = _SMALL_BYTES if len(run) > 4 * _SMALL_BYTES else len(run)
            for first, part in _runs(run, number, number, size):
                yield self._regular(first, part, width) or self._irregular(first, part, width)

    def spread(self) -> list[Row]:
        starts = range(0, len(self.data), len(self.data) // 200 + 1)
        parts = (self.data[i : i + 20_000].rpartition(b"\n")[0] for i in starts)
        return [row for part in parts for row in self._within(part, 10)]

    def last_rows(self) -> list[list[Cell]]:
        """The cells of the last few lines, as far as those can be split by themselves."""
        part = b"\n".join(self.data[-_SMALL_BYTES:].split(b"\n")[-7:])
        return [cells for _, cells in self._within(part, 6)]

    def _within(self, part: bytes, most: int) -> list[Row]:
        with contextlib.suppress(InputError):
            return list(islice(self._split(1, part.partition(b"\n")[2]), most))
        return []

    def _split(self, number: int, run: bytes) -> Iterator[tuple[int, list[Any]]]:
        if spans := self.spans:
            numbered = enumerate(run.decode().removesuffix("\n").split("\n"), number)
            return ((n, [x] if COMMENT.match(x) else aligned.split(x, spans)) for n, x in numbered)
        if b'" ' in run and self.separator != " ":
            run = re.sub(rb'(?m)" +(?=%s|$)' % re.escape(self.separator.encode()), b'"', run)
        lines = io.TextIOWrapper(io.BytesIO(run), encoding="utf-8", newline="\n")
        return dialect.split(lines, self.separator, number)

    def _irregular(self, number: int, run: bytes, width: int) -> Block:
        numbers, rows = zip(*self._split(number, run), strict=True)
        return Block(
            np.array(numbers),
            lambda place: Cells.of([cells[place] if place < len(cells) else "" for cells in rows]),
            {i: cells for i, cells in enumerate(rows) if len(cells) != width},
            (number + _count_line_ends(run)) / self.size(),
        )

    def _regular(self, number: int, run: bytes, width: int) -> Block | None:
        """The run's columns, if each line is one row of `width` cells and its quotes are tidy."""
        separator, has_quotes = self.separator, b'"' in run
        # Where quotes only open and close cells, pyarrow and the csv module agree.
        tidy = rf'^((("[^"]*")+|[^"\n{re.escape(separator)}]*)([\n{re.escape(separator)}]|$))*$'
        if len(separator) > 1 or not separator.isascii() or self.spans:
            return None
        if has_quotes and not matches(pa.array([run]), tidy)[0]:
            return None
        if separator == " ":
            if any(c in run for c in b'"#%/`\t') or not run.isascii():
                return None
            while b"  " in run:
                run = run.replace(b"    ", b" ").replace(b"  ", b" ")
            run = run.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")
        # Arrow's threads cut at any line end, even one within quotes.
        is_cut = len(run) > _BLOCK_BYTES / 2 and not has_quotes
        step, names = len(run) // (4 if is_cut else 1) + 1, list(map(str, range(width)))
        try:
            table = csv.read_csv(
                pa.py_buffer(run),
                csv.ReadOptions(use_threads=is_cut, block_size=step, column_names=names),
                csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, TEXT)),
            )
        except ValueError:
            return None
        end = number + _count_line_ends(run)
        rows = np.arange(number, end + (not run.endswith(b"\n")))
        block = Block(rows, lambda i: Cells(table[i].combine_chunks()), {}, end / self.size())
        return block if len(table) == rows.size else None


def _runs(data: Content, number: int, first_row: int, size: int) -> Iterator[tuple[int, bytes]]:
    """Runs of whole rows from `first_row` on, with their numbers; `data` begins at `number`."""
    start = 0
    while number < first_row and start < len(data):
        start, number = data.find(b"\n", start) + 1 or len(data), number + 1
    while start < len(data):
        end = data.find(b"\n", start + size) + 1 or len(data)
        check_bytes(end - start - size, limits.MAX_LINE_BYTES, "A line is longer")
        run = data[start:end]
        # The run may end inside a cell. The quote may also be an inch mark, so stop trying.
        for _ in range(20 if b'"' in run else 0):
            if not (rest := run.count(b'"') % 2 and _rest_of_cell(data, end)):
                break
            run = data[start : (end := data.find(b"\n", end + rest.end()) + 1 or len(data))]
        yield number, run
        start, number = end, number + _count_line_ends(run)


def _rest_of_cell(data: Content, start: int) -> re.Match[bytes] | None:
    return _REST.match(
        (memoryview(data) if isinstance(data, bytes) else data)[start : start + 8 * limits.MB]
    )


def _sample(data: Content) -> list[str]:
    return dialect.sample(data[: 2 * limits.MB])


def _count_line_ends(data: bytes) -> int:
    parts = np.array_split(np.frombuffer(data, np.uint8), len(data) // _BLOCK_BYTES + 1)
    return sum(int(np.count_nonzero(part == ord("\n"))) for part in parts)


def open_text(data: Content, separator: str | None) -> Text:
    if hint := _HINT.match(data[:_SMALL_BYTES]):
        data, separator = collected(pieces(data, hint.end())), separator or hint[1].decode()
    if separator is None:
        return Text(data, *dialect.find_separator(_sample(data)))
    return Text(data, dialect.WHOLE if separator == "none" else separator)
