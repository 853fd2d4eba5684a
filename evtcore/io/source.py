"""What every format gives: rows to look at, and blocks of columns to read at speed."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from evtcore.arrays import Bools, Floats
from evtcore.errors import InputError
from evtcore.io.cells import Cell, Row, shown
from evtcore.io.content import check_count, check_width

Ints = NDArray[np.int64]
TEXT = pa.large_string()
_ONES = bytes.maketrans(b"0123456789", b"1" * 10)
_BLOCK_CELLS = 500_000
_MANY_ROWS = 2_000_000
_BYTES_A_CELL = 64  # in a list


@dataclass(frozen=True)
class Cells:
    """A column as an Arrow array of `text`, and the numbers that a file `stored` as such.

    A cell is one or the other: its text is empty, or its stored number is NaN.
    """

    text: pa.Array
    stored: Floats | None = None

    @classmethod
    def of(cls, cells: Sequence[Cell] | pa.ChunkedArray) -> "Cells":
        if isinstance(cells, pa.ChunkedArray):
            return _typed(cells.combine_chunks())
        if set(map(type, cells)) <= {str}:
            return cls(pa.array(cells, TEXT))
        stored = np.array([np.nan if isinstance(x, str) else x for x in cells])
        return cls(pa.array([x if isinstance(x, str) else "" for x in cells], TEXT), stored)

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        text = pa.concat_arrays([part.text for part in parts])
        if all(part.stored is None for part in parts):
            return cls(text)
        stored = [np.full(len(x), np.nan) if x.stored is None else x.stored for x in parts]
        return cls(text, np.concatenate(stored))

    @property
    def nbytes(self) -> int:
        return self.text.nbytes + (0 if self.stored is None else self.stored.nbytes)

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, i: int) -> Cell:
        is_text = self.stored is None or np.isnan(stored := self.stored[i])
        return self.text[int(i)].as_py() if is_text else float(stored)

    def take(self, which: Ints) -> "Cells":
        return Cells(self.text.take(which), None if self.stored is None else self.stored[which])

    def as_text(self) -> pa.Array:
        """The cells with their stored numbers written out, and no space around them."""
        text = self.text
        if self.stored is not None:
            text = pc.if_else(np.isnan(self.stored), text, pa.array(self.stored).cast(TEXT))
        return pc.utf8_trim_whitespace(text)

    def matches(self, pattern: str) -> Bools:
        return matches(self.text, pattern)

    def filled(self) -> Bools:
        offsets, data = buffers(self.text)
        filled = offsets[1:] > offsets[:-1]
        if data.size and data.min() <= 32 and data.take(offsets[:-1], mode="clip").min() <= 32:
            filled &= ~to_bools(pc.utf8_is_space(self.text))
        return filled if self.stored is None else filled | ~np.isnan(self.stored)


def give_back(rows: int) -> None:
    """Arrow and malloc each keep freed memory, which after a long table would count twice."""
    if rows > _MANY_ROWS:
        pa.default_memory_pool().release_unused()
        pa.system_memory_pool().release_unused()


def _typed(array: pa.Array) -> Cells:
    """The cells of a column whose file gives it a type."""
    if pa.types.is_decimal(array.type) or pa.types.is_float32(array.type):
        array = array.cast(TEXT).cast(pa.float64())  # By way of its digits, 0.1 stays 0.1.
    if pa.types.is_integer(array.type) or pa.types.is_floating(array.type):
        stored = array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        gaps = pc.if_else(array.is_null(), "null", pc.if_else(np.isnan(stored), "NaN", ""))
        return Cells(gaps.cast(TEXT), stored)
    with contextlib.suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
        (text := array.cast(TEXT).fill_null("null")).validate(full=True)
        return Cells(text)
    return Cells.of(["…"] * len(array))


def buffers(text: pa.Array) -> tuple[Ints, NDArray[np.uint8]]:
    """The bytes of all cells end to end, and the offset at which each begins."""
    _, starts, data = text.buffers()
    offsets = np.frombuffer(starts, np.int64, len(text) + 1, 8 * text.offset)
    every = np.frombuffer(data or b"", np.uint8)[offsets[0] : offsets[-1]]
    return offsets - offsets[0] if offsets[0] else offsets, every


def from_buffers(offsets: Ints, data: bytes | NDArray[np.uint8]) -> pa.Array:
    return pa.LargeStringArray.from_buffers(offsets.size - 1, *map(pa.py_buffer, (offsets, data)))


def to_bools(flags: pa.Array) -> Bools:
    return flags.to_numpy(zero_copy_only=False)


def matches(text: pa.Array, pattern: str) -> Bools:
    return to_bools(pc.match_substring_regex(text, pattern))


def may_match(text: pa.Array, pattern: str) -> bool:
    """Whether a word may occur in some cell: far quicker than a search cell by cell."""
    data = buffers(text)[1]
    is_letter = data >= ord("A")
    data = data[is_letter] if np.count_nonzero(is_letter) < data.size / 2 else data
    return data.size > 0 and bool(matches(from_buffers(np.array([0, data.size]), data), pattern)[0])


def shapes(text: pa.Array) -> tuple[pa.Array, Ints]:
    """The distinct cells once every digit is a 1, and which of them each cell is.

    A million amounts or dates have a few dozen shapes, so Python need only look at those.
    """
    offsets, data = buffers(text)
    coded = from_buffers(offsets, data.tobytes().translate(_ONES)).dictionary_encode()
    return coded.dictionary, coded.indices.to_numpy().astype(np.int64)


class Block(NamedTuple):
    """Consecutive rows: their numbers, all their columns, and the share of the file now read.

    Rows that did not have the table's width are cut or padded; `odd` holds them by index.
    """

    rows: Ints
    column: Callable[[int], Cells]
    odd: dict[int, list[Cell]]
    share: float


class Source(ABC):
    """A table in some format. `names` is set where the format itself names the columns."""

    names: list[str] | None = None
    separator: str = ""
    _size: int

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...

    @abstractmethod
    def blocks(self, first_row: int, width: int) -> Iterator[Block]: ...

    @abstractmethod
    def spread(self) -> list[Row]:
        """A few thousand rows from all over the table; their numbers mean nothing."""

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """About the memory that it holds."""

    def size(self) -> int:
        """At least the number of rows."""
        return self._size


@dataclass
class Columns(Source):
    """Lists of cells or Arrow arrays, all of one length. Rows count from 1, or as `lines` says."""

    content: list[Any] = field(repr=False)
    names: list[str] | None = None
    lines: Ints | None = None
    separator: str = ""

    def __post_init__(self) -> None:
        self._size = len(self.content[0]) if self.content else 0
        check_width(len(self.content))
        check_count(self._size, None)
        self._lines = np.arange(self._size) + 1 if self.lines is None else self.lines

    @property
    def nbytes(self) -> int:
        sizes = (getattr(x, "nbytes", _BYTES_A_CELL * self._size) for x in self.content)
        return self._lines.nbytes + sum(sizes)

    def _rows(self, which: slice) -> Iterator[Row]:
        parts = (x[which] if isinstance(x, list) else Cells.of(x[which]) for x in self.content)
        return zip(self._lines[which].tolist(), map(list, zip(*parts, strict=True)), strict=True)

    def rows(self) -> Iterator[Row]:
        for start in range(0, self.size(), 250):
            yield from self._rows(slice(start, start + 250))

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        step = _BLOCK_CELLS // width
        for start in range(self._lines.searchsorted(first_row), self._size, step):
            part = slice(start, start + step)
            column = partial(lambda part, place: Cells.of(self.content[place][part]), part)
            yield Block(self._lines[part], column, {}, min(part.stop / self._size, 1))

    def spread(self) -> list[Row]:
        return list(self._rows(slice(None, None, self._size // 2000 + 1)))


@dataclass
class Opened:
    """A file as far as it could be opened: it has a `source`, or else an `error`."""

    members: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    # The sheets or lists that could as well be meant as the one guessed.
    rivals: tuple[str, ...] = ()
    used: dict[str, Any] = field(default_factory=lambda: {"member": None})
    how: list[str] = field(default_factory=list)
    is_text: bool = False
    source: Source | None = None
    error: InputError | None = None


def row_text(cells: list[Cell]) -> str:
    return " | ".join(text for text in map(shown, cells[:50]) if text)[:500]
