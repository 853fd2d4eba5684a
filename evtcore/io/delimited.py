"""Text as a table: pyarrow splits the regular stretches, and the csv module the rest."""

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import cast

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from evtcore import limits
from evtcore.errors import InputError, quoted
from evtcore.io import aligned, dialect
from evtcore.io.cells import COMMENT, Cell, Row
from evtcore.io.source import TEXT, Block, Cells, Source

_BLOCK_BYTES = 1 << 21
_SMALL_BYTES = 1 << 16
_LONGEST_CELL = 8 * limits.MB
_REST = re.compile(rb'(?:[^"]++|"")*+"')
_HINT = re.compile(rb'"?sep=([^\n"\w\x80-\xff])"?[,;\t ]*\n', re.I)


@dataclass
class Text(Source):
    """UTF-8 text that is split afresh on each pass, so that only the columns in use are held."""

    data: bytes = field(repr=False)
    separator: str
    # A character read as part of the numbers that might separate columns instead.
    doubt: str = ""
    start: int = 0
    first_line: int = 1
    spans: aligned.Spans | None = None

    @property
    def how(self) -> str:
        return dialect.NAMES.get(self.separator, f"separated by {quoted(self.separator)}")

    def size(self) -> int:
        return self._lines

    @cached_property
    def _lines(self) -> int:
        starts = range(0, len(self.data), _BLOCK_BYTES)
        return 1 + sum(_count_line_ends(self.data[i : i + _BLOCK_BYTES]) for i in starts)

    def rows(self) -> Iterator[Row]:
        for number, block, _ in self._runs(1, _SMALL_BYTES):
            yield from self._split(number, block)

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        return self._blocks(first_row, width, _BLOCK_BYTES)

    def _blocks(self, first_row: int, width: int, size: int) -> Iterator[Block]:
        done = 0.0
        for number, block, share in self._runs(first_row, size):
            before, done = done, share
            table = self._regular(block, width)
            if table is None and size > _SMALL_BYTES and len(block) > 4 * _SMALL_BYTES:
                # Most of the run may still be regular.
                run = replace(self, data=block, start=0, first_line=number)
                for part in run._blocks(number, width, _SMALL_BYTES):
                    yield part._replace(share=share - (share - before) * (1 - part.share))
                continue
            if table is None:
                yield _block_of(list(self._split(number, block)), width, share)
                continue

            def column(place: int, table: pa.Table = table) -> Cells:
                return Cells(table.column(place).combine_chunks())

            yield Block(np.arange(number, number + len(table)), column, {}, share)

    def spread(self) -> list[Row]:
        rows: list[Row] = []
        for start in range(0, len(self.data), len(self.data) // 200 + 1):
            part = self.data[start : start + 20_000]
            with contextlib.suppress(InputError):
                rows += islice(
                    self._split(1, part[part.find(b"\n") + 1 : part.rfind(b"\n") + 1]), 10
                )
        return rows

    def last_rows(self) -> list[list[Cell]]:
        """The cells of the last few lines, or none if those cannot be split by themselves."""
        lines = self.data[-_SMALL_BYTES:].split(b"\n")[1:][-6:]
        with contextlib.suppress(InputError):
            return [cells for _, cells in self._split(1, b"\n".join(lines))]
        return []

    def _runs(self, first_row: int, size: int) -> Iterator[tuple[int, bytes, float]]:
        """Runs of whole rows from `first_row` on, each with the number of its first line."""
        data, start, number = self.data, self.start, self.first_line + bool(self.start)
        while number < first_row and start < len(data):
            start, number = data.find(b"\n", start) + 1 or len(data), number + 1
        while start < len(data):
            end = data.find(b"\n", start + size) + 1 or len(data)
            if end - start > limits.MAX_LINE_BYTES + size:
                raise InputError(
                    f"A line is longer than the limit of {limits.MAX_LINE_BYTES // limits.MB} MB; "
                    "put one value on each line."
                )
            block = data[start:end]
            # The run may end inside a cell. The quote may also be an inch mark, so stop trying.
            for _ in range(20 if b'"' in block else 0):
                if block.count(b'"') % 2 and (rest := _REST.match(data, end, end + _LONGEST_CELL)):
                    block = data[start : (end := data.find(b"\n", rest.end()) + 1 or len(data))]
                else:
                    break
            yield number, block, end / len(data)
            start, number = end, number + _count_line_ends(block)

    def _split(self, number: int, block: bytes) -> Iterator[Row]:
        if spans := self.spans:
            numbered = enumerate(block.decode().removesuffix("\n").split("\n"), number)
            rows = ((n, [x] if COMMENT.match(x) else aligned.split(x, spans)) for n, x in numbered)
            return cast(Iterator[Row], rows)
        if b'" ' in block and self.separator != " ":
            block = re.sub(rb'(?m)" +(?=%s|$)' % re.escape(self.separator.encode()), b'"', block)
        lines = io.TextIOWrapper(io.BytesIO(block), encoding="utf-8", newline="\n")
        return cast(Iterator[Row], dialect.split(lines, self.separator, number))

    def _regular(self, block: bytes, width: int) -> pa.Table | None:
        """The block's columns, if each line is one row of `width` cells and its quotes are tidy."""
        separator = self.separator.encode()
        if len(separator) > 1 or self.spans:
            return None
        if separator == b" ":
            if any(c in block for c in b'"#%/`\t') or not block.isascii():
                return None
            block = _single_spaced(block)
        if b'"' in block and not _quotes_are_tidy(block, separator):
            return None
        # Arrow's threads cut at any line end, even one within quotes.
        in_parts = len(block) > _BLOCK_BYTES / 2 and b'"' not in block
        names = list(map(str, range(width)))
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(block),
                arrow_csv.ReadOptions(
                    use_threads=in_parts,
                    block_size=len(block) // (4 if in_parts else 1) + 1,
                    column_names=names,
                ),
                arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, TEXT)),
            )
        except (pa.ArrowInvalid, ValueError):
            return None
        lines = _count_line_ends(block) + (not block.endswith(b"\n"))
        return table if len(table) == lines else None


def _block_of(rows: list[Row], width: int, share: float) -> Block:
    odd = {i: cells for i, (_, cells) in enumerate(rows) if len(cells) != width}

    def column(place: int) -> Cells:
        return Cells.of([cells[place] if place < len(cells) else "" for _, cells in rows])

    return Block(np.array([number for number, _ in rows], np.int64), column, odd, share)


def _single_spaced(block: bytes) -> bytes:
    codes = np.frombuffer(block, np.uint8)
    is_blank = (codes == ord(" ")) | (codes == ord("\n"))
    is_spare = (codes == ord(" ")) & np.concatenate([[True], is_blank[:-1]])
    return codes[~is_spare].tobytes().replace(b" \n", b"\n").rstrip(b" ")


def _count_line_ends(block: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _quotes_are_tidy(block: bytes, separator: bytes) -> bool:
    """Whether quotes only open and close cells, where pyarrow and the csv module agree."""
    codes = np.frombuffer(b"\n" + block + b"\n", np.uint8)
    quotes = np.flatnonzero(codes == ord('"'))
    outside = np.concatenate([codes[quotes[::2] - 1], codes[quotes[1::2] + 1]])
    return quotes.size % 2 == 0 and not outside.tobytes().translate(None, b'\n"' + separator)


def open_text(data: bytes, separator: str | None) -> Text:
    hint = _HINT.match(data)
    start = hint.end() if hint else 0
    if separator is not None:
        text = Text(data, dialect.WHOLE if separator == "none" else separator, start=start)
    elif hint:
        text = Text(data, hint[1].decode(), start=start)
    else:
        text = Text(data, *dialect.find_separator(dialect.sample(data)))
    if text.separator == " ":
        text.spans = aligned.find_spans(dialect.sample(data))
    return text
