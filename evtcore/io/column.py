"""A column's cells as values, with a reason for each that is left out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from evtcore.arrays import Bools, Floats
from evtcore.checks.suspects import obvious_codes, total_position
from evtcore.errors import InputError, quoted
from evtcore.io import totals
from evtcore.io.cells import MISSING, UNIT, counted, filled, shown
from evtcore.io.notation import MARK_NAMES, to_numbers
from evtcore.io.reading import Doubt, Group, LeftOut, LeftOutList
from evtcore.io.scan import Scan
from evtcore.io.source import Ints, matches, row_text, to_bools
from evtcore.io.table import Table

_UNITS_ROW = re.compile(rf"\d+[nsd]|[\[(].*[\])]|:?[-=]{{3,}}:?|{UNIT}|[ck]?m[m23²³]?(/[sh]|/day)?")
_WORDS = re.compile(r"[^\W\d]{2}.*[ :：]|^\*|[\u3000-\u9fff]{4}")
_SKIPPED = "skipped_cells"
# For each kind of cell that is left out: its name, and why it matters.
_NOTES = {
    "total_row": (
        "total",
        "Counted as data, a total is among the largest values and makes the tail look heavier. "
        "Put back any that is a true observation.",
    ),
    "missing_code": (
        "missing-value code",
        "Counted as data, a large code makes the tail look heavier, and any code inflates n. "
        "Put back any that is a true value.",
    ),
    _SKIPPED: (
        "unusable cell",
        "If such cells hide large values, the tail looks lighter than it is. Check the list, and "
        "correct the file where a cell should hold a number.",
    ),
}


@dataclass
class Column:
    """The values of one column, NaN where a row is left out."""

    name: str
    scan: Scan
    values: Floats
    mark: str
    how: list[str]
    groups: list[Group] = field(default_factory=list)

    def drop(self, which: Ints, reason: str, code: str) -> None:
        if which.size:
            self.values[which] = np.nan
            cells = self.scan.cells[self.name].take(which)
            self.groups.append(Group(self.scan.rows[which], cells, reason, code))

    def note(self, items: list[LeftOut]) -> None:
        for reason, code in {(item.reason, item.code) for item in items}:
            alike = [item for item in items if (item.reason, item.code) == (reason, code)]
            rows = np.array([item.row for item in alike])
            self.groups.append(Group(rows, [item.text for item in alike], reason, code))


def read_column(table: Table, scan: Scan, name: str, decimal: str | None) -> Column:
    """The numbers of a column; what is not a number is left out."""
    source = table.source
    point_is_usual = source.separator in ((",", ", ") if source.names is None else (",", ", ", ""))
    numbers = to_numbers(scan.cells[name], scan.rows, decimal, point_is_usual)
    column = Column(name, scan, numbers.values, numbers.mark, [numbers.how])
    column.note(table.above + scan.comments)
    misplaced = np.searchsorted(scan.rows, list(scan.misfits))
    column.values[misplaced] = np.nan
    usable, mark = np.isfinite(column.values), MARK_NAMES[numbers.mark]
    if not usable.any():
        seen = f" with a decimal {mark}" if numbers.misfits.size else ""
        seen += "".join(f", but cells like {quoted(x)}" for x in filled(table.sample[name])[:1])
        raise InputError(
            f"The column {quoted(name)} holds no number{seen}; give one number per cell, "
            "without words or units, or choose another column."
        )
    found = _around_the_data(table, column, usable) if source.names is None else {}
    for i, (number, row) in zip(misplaced.tolist(), scan.misfits.items(), strict=True):
        found.setdefault(i, LeftOut(number, row_text(row), "row of the wrong length", _SKIPPED))
    column.note(list(found.values()))
    usable[list(found)] = True
    which = np.flatnonzero(~usable)
    text = scan.cells[name].take(which).as_text()
    if (is_done := matches(text, "(?i)^t(race)?$")).any():
        column.how.append(f"{counted(int(is_done.sum()), 'trace mark')} T read as 0")
        column.values[which[is_done]] = 0
    is_infinite = np.isinf(column.values[which]) | matches(text, r"(?i)^[-+]?(inf|infinity|∞)$")
    for fits, reason, code in [
        (np.isin(which, numbers.misfits), f"does not fit a decimal {mark}", _SKIPPED),
        (to_bools(pc.equal(text, name)), "repeated header", ""),
        (matches(text, r"^$"), "empty", _SKIPPED),
        (is_infinite, "infinite", _SKIPPED),
        (matches(text, r"^:?[-=_]{4,}:?$"), "ruled line", ""),
        (matches(text, f"(?i)^(?:{MISSING.pattern})$"), "missing or error", _SKIPPED),
        (~is_done, "not a number", _SKIPPED),
    ]:
        column.drop(which[fits & ~is_done], reason, code)
        is_done = is_done | fits
    return column


def _around_the_data(table: Table, column: Column, usable: Bools) -> dict[int, LeftOut]:
    """Rows of units above the numbers and footnotes below them, by index."""
    scan, cells, found = column.scan, column.scan.cells[column.name], {}
    first, last = int(usable.argmax()), usable.size - 1 - int(usable[::-1].argmax())
    for i in range(min(first, 3)):
        if _UNITS_ROW.fullmatch(text := shown(cells[i])) or scan.rows[i] in table.subheads:
            found[i] = LeftOut(int(scan.rows[i]), text, "units or format")
    for i in range(last + 1, min(usable.size, last + 100)):
        number, row = scan.row(i)
        is_alone = scan.filled[i] == 1 or number in scan.misfits
        text = row_text(row) if is_alone else shown(cells[i])
        is_apart = number - scan.rows[last] > i - last
        is_note = is_apart or table.width > 1 or ": " in text or len(text.split()) > 3
        is_rule = re.fullmatch(r"[-=_*+| ]{3,}", text)
        if not MISSING.fullmatch(text) and (
            is_rule or (is_alone and is_note and _WORDS.search(text))
        ):
            found[i] = LeftOut(number, text, "footnote")
    return found


def drop_suspects(column: Column, keep: tuple[str | int, ...], may_be_sum: bool) -> None:
    """Leave out totals and obvious codes for a missing value, but `keep` these kinds or rows."""
    scan, values = column.scan, column.values.copy()
    rows = [row for row in keep if not isinstance(row, str)]

    def drop(which: Ints, reason: str, code: str) -> None:
        values[which] = np.nan  # What is put back does not change how the rest is judged.
        if code not in keep:
            column.drop(which[~np.isin(scan.rows[which], rows)], reason, code)

    sparse = scan.filled < np.median(scan.filled[:1001])
    sums = totals.labelled_totals(values, scan.label, sparse)
    drop(sums, "labelled as a total or summary", "total_row")
    if sparse.any():
        bare = totals.bare_totals(values, sparse & (scan.filled == 1))
        drop(bare, "stands alone and equals a sum of other values", "total_row")
    if codes := obvious_codes(values):
        drop(np.flatnonzero(np.isin(values, codes)), "code for a missing value", "missing_code")
    usable = np.isfinite(values)
    if may_be_sum and (place := total_position(values[usable])) is not None:
        which = np.flatnonzero(usable)[place : place + 1]
        drop(which, "equals the sum of the other values", "total_row")


def notes(left_out: LeftOutList) -> Iterator[Doubt]:
    """A finding for each kind of cell that was left out."""
    for code, (noun, effect) in _NOTES.items():
        if groups := [group for group in left_out.groups if group.code == code]:
            count = sum(group.rows.size for group in groups)
            first = LeftOutList([min(groups, key=lambda group: group.rows[0])])[0]
            cell = f"{quoted(first.text) if first.text else 'an empty cell'} in row {first.row:,}"
            seen = f"was left out: {cell}" if count == 1 else f"were left out, the first {cell}"
            many = counted(count, noun)
            yield Doubt(code, f"{many} left out", f"{many} {seen}. {effect}")
