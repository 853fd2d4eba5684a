"""A column's cells as values, with a reason for each that is left out."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from evtcore.arrays import Bools, Floats
from evtcore.checks.finding import Finding
from evtcore.checks.suspects import missing_codes, total_position
from evtcore.errors import InputError, quoted
from evtcore.io import totals
from evtcore.io.cells import MISSING, UNIT, counted, filled, folded, shown
from evtcore.io.notation import MARK_NAMES, to_numbers
from evtcore.io.reading import Group, LeftOut, LeftOutList
from evtcore.io.scan import MOST_FOOTNOTES, Scan
from evtcore.io.source import Ints, matches, to_bools
from evtcore.io.table import Table

_UNITS_ROW = re.compile(rf"\d+[nsd]|[\[(].*[\])]|:?[-=]{{3,}}:?|{UNIT}|[ck]?m[m23²³]?(/[sh]|/day)?")
_WORDS = re.compile(r"[^\W\d]{2}.*[ :：]|^\*|[\u3000-\u9fff]{4}")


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
    point_is_usual = source.separator in (",", ", ") or (
        source.names is not None and not source.separator
    )
    numbers = to_numbers(scan.cells[name], scan.rows, decimal, point_is_usual)
    column = Column(name, scan, numbers.values, numbers.mark, [numbers.how])
    column.note(table.above + scan.comments)
    misplaced = np.searchsorted(scan.rows, list(scan.misfits))
    column.values[misplaced] = np.nan
    usable = np.isfinite(column.values)
    if not usable.any():
        mark = f" with a decimal {MARK_NAMES[numbers.mark]}" if numbers.misfits.size else ""
        seen = "".join(f", but cells like {quoted(x)}" for x in filled(table.sample[name])[:1])
        raise InputError(
            f"The column {quoted(name)} holds no number{mark}{seen}; give one number per cell, "
            "without words or units, or choose another column."
        )
    if usable.all():
        return column

    pending = ~usable
    if source.names is None:
        if start := _second_table(table, column, usable):
            column.drop(np.arange(start, usable.size), "in another table below", "skipped_cells")
            usable[start:] = pending[start:] = False
        for i, item in _around_the_data(table, column, usable).items():
            if not pending[i]:
                continue
            column.groups.append(Group(np.array([item.row]), [item.text], item.reason, ""))
            pending[i] = False
    column.note(
        [
            LeftOut(number, text, "row of the wrong length", "skipped_cells")
            for i, (number, text) in zip(misplaced, scan.misfits.items(), strict=True)
            if pending[i]
        ]
    )
    pending[misplaced] = False
    misfits = numbers.misfits[pending[numbers.misfits]]
    column.drop(misfits, f"does not fit a decimal {MARK_NAMES[numbers.mark]}", "skipped_cells")
    pending[misfits] = False
    _settle_text(column, np.flatnonzero(pending))
    return column


def _second_table(table: Table, column: Column, usable: Bools) -> int | None:
    """Where other headings follow a blank line, with numbers under them."""
    scan = column.scan
    gaps = np.flatnonzero(np.diff(scan.rows) > 1) + 1
    if not table.header or gaps.size > 20:
        return None
    for gap in gaps.tolist():
        start = gap + int(scan.filled[gap] == 1)  # It may have a title.
        if start + 1 >= usable.size or not usable[:gap].any() or not usable[start + 1]:
            continue
        text = shown(scan.cells[column.name][start])
        is_heading = re.fullmatch(r"\D+", text) and not re.fullmatch(MISSING, text) and text != "T"
        if is_heading and scan.rows[start] in scan.wordy and folded(text) != folded(column.name):
            return gap
    return None


def _around_the_data(table: Table, column: Column, usable: Bools) -> dict[int, LeftOut]:
    """Rows of units above the numbers and footnotes below them, by index."""
    scan, found = column.scan, {}
    cells = scan.cells[column.name]
    first, last = int(usable.argmax()), usable.size - 1 - int(usable[::-1].argmax())
    for i in range(min(first, 3)):
        text = shown(cells[i])
        if _UNITS_ROW.fullmatch(text) or scan.rows[i] in table.subheads:
            found[i] = LeftOut(int(scan.rows[i]), text, "units or format")
    is_apart = False
    for i in range(last + 1, min(usable.size, last + MOST_FOOTNOTES)):
        number = int(scan.rows[i])
        is_apart |= number - scan.rows[i - 1] > 1
        own = shown(cells[i])
        text = scan.misfits.get(number) or own or scan.lone.get(number, "")
        is_alone = scan.filled[i] == 1 or number in scan.misfits
        if own == "T" or re.fullmatch(MISSING, text):
            continue
        is_note = is_apart or table.width > 1 or ": " in text or len(text.split()) > 3
        is_rule = bool(re.fullmatch(r"[-=_*+| ]{3,}", text))
        if is_rule or (is_alone and is_note and _WORDS.search(text)):
            found[i] = LeftOut(number, text, "footnote")
    return found


def _settle_text(column: Column, which: Ints) -> None:
    text = column.scan.cells[column.name].take(which).as_text()
    is_trace = to_bools(pc.is_in(pc.utf8_lower(text), pc.cast(["t", "trace"], text.type)))
    if is_trace.any():
        column.how.append(f"{counted(int(is_trace.sum()), 'trace mark')} T read as 0")
        column.values[which[is_trace]] = 0
    left = ~is_trace
    is_header = to_bools(pc.equal(text, column.name))
    is_infinite = np.isinf(column.values[which]) | matches(text, r"(?i)^[-+]?(inf|infinity|∞)$")
    for found, reason, code in [
        (is_header, "repeated header", ""),
        (matches(text, r"^$"), "empty", "skipped_cells"),
        (is_infinite, "infinite", "skipped_cells"),
        (matches(text, r"^:?[-=_]{4,}:?$"), "ruled line", ""),
        (matches(text, f"(?i)^(?:{MISSING.pattern})$"), "missing or error", "skipped_cells"),
        (left, "not a number", "skipped_cells"),
    ]:
        column.drop(which[found & left], reason, code)
        left = left & ~found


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
    if codes := [code.value for code in missing_codes(values) if code.obvious]:
        drop(np.flatnonzero(np.isin(values, codes)), "code for a missing value", "missing_code")
    usable = np.isfinite(values)
    if may_be_sum and (place := total_position(values[usable])) is not None:
        which = np.flatnonzero(usable)[place : place + 1]
        drop(which, "equals the sum of the other values", "total_row")


def notes(left_out: LeftOutList) -> list[Finding]:
    """A finding for each kind of cell that was left out."""
    found = []
    for code in ("total_row", "missing_code", "skipped_cells"):
        groups = [group for group in left_out.groups if group.code == code]
        if not groups:
            continue
        count = sum(group.rows.size for group in groups)
        first = LeftOutList([min(groups, key=lambda group: group.rows[0])])[0]
        cell = f"{quoted(first.text) if first.text else 'an empty cell'} in row {first.row:,}"
        seen = f"left out: {cell}" if count == 1 else f"left out, the first {cell}"
        was, it = ("was", "it") if count == 1 else ("were", "them")
        if code == "total_row":
            title = f"{counted(count, 'total')} left out"
            message = (
                f"{counted(count, 'total or summary row')} {was} {seen}. Counted as data, a total "
                "is among the largest values and makes the tail look heavier. If that is a true "
                f"observation, put {it} back."
            )
        elif code == "missing_code":
            title = f"{counted(count, 'missing-value code')} left out"
            message = (
                f"{counted(count, 'cell')} with a code for a missing value {was} {seen}. Counted "
                "as data, a large code makes the tail look heavier, and any code inflates n. If "
                f"that is a true value, put {it} back."
            )
        else:
            title = f"{counted(count, 'cell')} skipped"
            message = (
                f"{counted(count, 'cell')} without a usable number {was} {seen}. Such cells do not "
                "count in n, and if they hide large values the tail looks lighter than it is. "
                "Check the list, and correct the file where a cell should hold a number."
            )
        found.append(Finding(code, message, title))
    return found
