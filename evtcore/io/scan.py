"""One pass over a table: the cells of its columns, and what is known of each row."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from evtcore.errors import InputError
from evtcore.io import layout, totals
from evtcore.io.cells import MISSING, Cell, Row, filled, is_comment, is_number, shown
from evtcore.io.content import check_count, make_room
from evtcore.io.delimited import Text
from evtcore.io.reading import LeftOut, Progress
from evtcore.io.source import Block, Cells, Ints, buffers, give_back, may_match, row_text
from evtcore.io.table import Table, ragged

# What the later steps take beside the cells: the numbers, dates and rows, and their copies.
_BYTES_A_ROW = 80
_COMMENT_STARTS = np.array([code in b"#%/` " for code in range(256)])


@dataclass
class Scan:
    """The rows that are neither blank nor comments.

    `filled` counts the cells of each and `label` marks totals. `misfits` has the rows, by their
    number, whose cells cannot be placed.
    """

    rows: Ints
    cells: dict[str, Cells]
    filled: NDArray[np.int16]
    label: NDArray[np.int8]
    misfits: dict[int, list[Cell]]
    comments: list[LeftOut]

    def row(self, i: int) -> Row:
        number = int(self.rows[i])
        return number, self.misfits.get(number) or [cells[i] for cells in self.cells.values()]

    def narrowed(self, which: Ints, names: list[str] | None = None) -> "Scan":
        """Some rows, of all columns or of some."""
        rows, cells = self.rows[which], {x: self.cells[x].take(which) for x in names or self.cells}
        odd = rows[np.isin(rows, list(self.misfits))].tolist()
        misfits = {number: self.misfits[number] for number in odd}
        return Scan(rows, cells, self.filled[which], self.label[which], misfits, self.comments)


def scan(table: Table, names: list[str], most: int | None, progress: Progress) -> Scan:
    """Read the columns `names`; the first holds the values."""
    _check_end(table)
    # Rows may be blank or hold no number, so only far too many are refused unread.
    check_count(table.source.size() / (3 if most else 1), most)
    rows = min(table.source.size(), most or math.inf)
    make_room(least := table.source.nbytes + rows * _BYTES_A_ROW)
    parts, count, size = [], 0, 0
    for block in table.source.blocks(table.first_row, table.width):
        parts.append(_scan_block(table, block, names))
        if most is not None:
            check_count((count := count + parts[-1].cells[names[0]].filled().sum()) / 1.2, most)
        size += sum(cells.nbytes for cells in parts[-1].cells.values())
        make_room(least + size)
        progress(block.share)
    if not sum(part.rows.size for part in parts):
        raise InputError("The table has no rows below its header.")
    cells = {}
    for name in list(parts[0].cells):
        cells[name] = Cells.joined([part.cells.pop(name) for part in parts])
        give_back(table.source.size())
    return Scan(
        np.concatenate([part.rows for part in parts]),
        cells,
        np.concatenate([part.filled for part in parts]),
        np.concatenate([part.label for part in parts]),
        {number: cells for part in parts for number, cells in part.misfits.items()},
        [comment for part in parts for comment in part.comments],
    )


def _scan_block(table: Table, block: Block, names: list[str]) -> Scan:
    count, label = np.zeros(block.rows.size, np.int16), np.zeros(block.rows.size, np.int8)
    has_layout, columns = table.source.names is None, {}
    for place, name in enumerate(table.names):
        may_label = name not in table.numeric or (place == 0 and table.width > 1)
        if has_layout or may_label or name in names:
            columns[name] = cells = block.column(place)
            count += cells.filled()
            if may_label and (marks := totals.labels(cells.text, place == 0)) is not None:
                np.maximum(label, marks, out=label)
    last = max(map(table.names.index, [names[0], *(table.numeric or table.names)]))
    odd = {int(block.rows[i]): x for i, x in block.odd.items() if not _is_in_place(x, table, last)}
    part, keep = Scan(block.rows, columns, count, label, odd, []), count > 0
    if has_layout:
        offsets, data = buffers((first := columns[table.names[0]]).text)
        starts = data.take(offsets[:-1], mode="clip") if data.size else data
        marked = np.flatnonzero(_COMMENT_STARTS.take(starts))
        for i in marked[first.take(marked).matches(r"^\s*[#%/`]")].tolist():
            if is_comment(row := block.odd.get(i) or part.row(i)[1]):
                part.comments.append(LeftOut(int(block.rows[i]), row_text(row), "comment", ""))
                keep[i] = False
    part = replace(part, cells={x: cells for x, cells in columns.items() if x in names})
    return part.narrowed(np.flatnonzero(keep)) if has_layout and not keep.all() else part


def second_table(table: Table, scan: Scan, name: str) -> tuple[int, int] | None:
    """Look for another table at gaps, and at words in the column `name`."""
    if not table.header:
        return None
    places, cells = np.flatnonzero(np.diff(scan.rows) > 1)[:50], scan.cells[name]
    if may_match(cells.text, r"[^\PLeE]"):
        words = cells.matches(r"^\D*\pL") & ~cells.matches(f"(?i)^(t|{MISSING.pattern})$")
        places = np.append(places, np.flatnonzero(words)[:50])
    near = np.union1d(np.arange(3), places[:, None] + np.arange(-5, 8))
    rows = [scan.row(i) for i in near[(near >= 0) & (near < scan.rows.size)]]
    return layout.second_table([x for x in scan.cells if not re.match(r"Column \d", x)], rows)


def refuse_ragged(table: Table, scan: Scan, name: str) -> None:
    """Refuse a row of the wrong length that may have its number in the wrong place."""
    place, separator = table.names.index(name), table.source.separator
    for number, row in scan.misfits.items():
        is_unsafe = len(row) > table.width or separator == " "
        if is_unsafe and place < len(row) and is_number(row[place]) and not _is_prose(row):
            raise ragged((number, row), table.width, separator)


def _is_prose(row: list[Cell]) -> bool:
    first = shown(row[0])
    return first.endswith(":") or bool(totals.LABEL.fullmatch(first)) or first.startswith("[")


def _is_in_place(row: list[Cell], table: Table, last_place: int) -> bool:
    """Whether a row of the wrong length only lacks or adds cells that cannot move a number."""
    if len(row) > table.width:
        # An unquoted 1,234 also makes a row longer, and pushes an empty last cell outwards.
        return table.source.separator != "," and not filled(row[table.width :])
    return table.source.separator != " " and last_place < len(row) and is_number(row[last_place])


def _check_end(table: Table) -> None:
    """Refuse text that stops in the middle of a row of data."""
    source = table.source
    if not isinstance(source, Text) or source.data.endswith(b"\n"):
        return
    *before, last = source.last_rows() or [[]]
    if len(before) < 2 or not 0 < len(last) < table.width or is_comment(last):
        return
    if any(len(cells) != table.width or not filled(cells) for cells in before[-5:]):
        return
    mine, above = (re.sub(r"\d+", "1", shown(cells[0])) for cells in (last, before[-1]))
    is_like_data = len(last) > 1 and " " not in mine and not _is_prose(last)
    if mine and (above.startswith(mine) or is_like_data):
        raise InputError(
            f"The file is cut short in the middle of row {source.size():,}; "
            "save or download it again, or delete that row."
        )
