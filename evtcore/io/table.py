"""Where the data lie in a source of rows, and what kinds of column they have."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from evtcore import limits
from evtcore.errors import AmbiguousInput, Choice, InputError, quoted
from evtcore.io import layout, measures
from evtcore.io.cells import Cell, Row, filled, is_comment, is_missing, is_number, pick, shown
from evtcore.io.content import check_width
from evtcore.io.dates import find_dates
from evtcore.io.reading import LeftOut
from evtcore.io.source import Columns, Source, row_text

_HEAD_ROWS = 1_000
_HEAD_CELLS = 100_000
_SEARCHED_ROWS = 200_000
FLAGS = {
    **dict.fromkeys(["1", "1.0", "true", "t", "yes", "y", "ja", "oui", "wahr", "vrai"], True),
    **dict.fromkeys(["0", "0.0", "false", "f", "no", "n", "nein", "non", "falsch", "faux"], False),
}


@dataclass
class Table:
    """The data of `source` begin at `first_row`. `sample` has some cells of each named column."""

    source: Source
    sample: dict[str, list[Cell]] = field(repr=False)
    numeric: list[str]
    how: str
    first_row: int = 1
    header: int | None = None
    above: list[LeftOut] = field(default_factory=list)
    # Rows of words between the header and the data, such as units.
    subheads: list[int] = field(default_factory=list)
    # What a second row of headings calls the columns.
    aliases: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.names = list(self.sample)
        self.width = len(self.names)
        seen = {name: [x for x in c[:300] if not is_missing(x)] for name, c in self.sample.items()}
        self.filled, self.datings = seen, find_dates(seen)
        self.dates = list(dict.fromkeys(name for way in self.datings for name in way.values()))
        self.flags = [x for x, c in seen.items() if c and all(shown(y).lower() in FLAGS for y in c)]
        self.counts = [name for name in self.numeric if _could_count(seen[name])]

    def find(self, column: str | int) -> str:
        """The column with this name, or at this position counted from 1."""
        if isinstance(column, str) and column.isdecimal() and column not in self.names:
            column = int(column[:10]) if 1 <= int(column[:10]) <= self.width else column
        if column in self.aliases and column not in self.names:
            return self.aliases[str(column)]
        if isinstance(column, str):
            return pick(column, self.names, "column named")
        if not 1 <= column <= self.width:
            raise InputError(f"There is no column {column}; they count from 1 to {self.width:,}.")
        return self.names[column - 1]

    @cached_property
    def _elsewhere(self) -> dict[str, list[Cell]]:
        """Cells from all over a long table, whose first rows may all be of one station."""
        rows = self.source.spread()[10:] if self.source.size() > _HEAD_ROWS else []
        alike = [c for _, c in rows if len(c) == self.width and any(map(is_number, c))]
        alike = alike[:: len(alike) * self.width // _HEAD_CELLS + 1]
        return {name: [c[i] for c in alike if c[i] != ""] for i, name in enumerate(self.names)}

    @cached_property
    def _ranks(self) -> dict[str, measures.Rank]:
        return {
            name: measures.rank(name, cells, self._elsewhere[name])
            for name, cells in islice(self.sample.items(), 400)
            if name in self.numeric or (name not in self.dates and measures.is_spoiled(cells))
        }

    def candidates(self, taken: Collection[object]) -> list[str]:
        """The likeliest column of amounts and then its rivals, apart from those `taken`.

        A column whose numbers are spoiled, as by a unit, is among them.
        """
        ranks = self._ranks
        names = [name for name in ranks if name not in taken] or list(ranks) or self.numeric[:1]
        if not names:
            raise no_numbers([(self.first_row, [x[0] for x in self.sample.values() if x])])
        best, *rest = sorted(names, key=lambda x: (x not in self.flags, ranks.get(x)), reverse=True)
        if self.width > 1 and measures.is_bookkeeping(best, self.sample[best]):
            raise InputError(
                f"No column seems to hold amounts, and {quoted(best)} only numbers or labels the "
                "rows; give one number per cell, or choose that column if you mean it."
            )
        return [best, *(x for x in rest if ranks[x].is_rival and x not in self.flags)]

    @cached_property
    def labels(self) -> list[str]:
        """The columns that could split the rows: a few texts or codes, each of which repeats."""
        found = []
        for name, cells in self.sample.items():
            seen, rank = filled([*cells, *self._elsewhere[name]]), self._ranks.get(name)
            is_measure = rank and (rank.fractional or rank.is_rival) and len(set(seen)) > 12
            if 1 < len(set(seen)) <= len(seen) / 2 and not is_measure and name not in self.dates:
                found.append(name)
        return found


def _could_count(cells: list[Cell]) -> bool:
    numbers = [cell for cell in cells if is_number(cell)]
    return bool(numbers) and all(
        re.fullmatch(r"\d+([.,]0+)?|\d{1,3}(\W\d{3})+", shown(x)) for x in numbers
    )


def _head(source: Source, start: int) -> list[Row]:
    """The first rows from `start` on that are neither blank nor comments."""
    head: list[Row] = []
    size = 0
    for number, cells in islice(source.rows(), _SEARCHED_ROWS):
        if number < start or not any(map(shown, cells)):
            continue
        if is_comment(cells) and number != start and source.names is None:
            continue
        head.append((number, cells))
        size += len(cells)
        if len(cells) > limits.MAX_COLUMNS and size > len(cells) + limits.MAX_COLUMNS:
            check_width(len(cells))
        if len(head) >= _HEAD_ROWS or (size > _HEAD_CELLS and len(head) > 50):
            break
    return head


def find_table(source: Source, header: int | bool | None) -> Table:
    """`header` is the number of the row of names, False for none, or None to find it."""
    head = _head(source, header if header and source.names is None else 0)
    if source.names is not None:
        return _table(source, source.names, len(source.names), head, "")
    if header and (not head or head[0][0] != header):
        raise InputError(f"Row {header:,} is empty or beyond the end, so it is not the header.")
    numbered = [i for i, (_, cells) in enumerate(head) if any(map(is_number, cells))]
    if header and numbered[:1] == [0]:
        del numbered[0]
    if not numbered and len(head) == _HEAD_ROWS:
        rest = ((head[-1][0] + 1, c) for _, c in source.spread() if not is_comment(c))
        head += (row for row in rest if any(map(is_number, row[1])))
        numbered = list(range(_HEAD_ROWS, len(head)))
    if not numbered:
        raise no_numbers(head)
    if not header and (listed := _one_line(source, head, numbered)):
        return listed
    check_width(max(len(cells) for _, cells in head))

    named, start = (head[0], 1) if header else layout.find_header(head, numbered)
    if header is None and not named:
        named = _commented_header(source, head[start])
    elif header and named and is_comment(named[1]):
        named = (header, _uncommented(named[1], source.separator))
    if header is False and named:
        start -= head.index(named) in numbered
        named = None
    if named and (second := layout.second_table(named[1], head[start:])):
        head = [row for row in head if row[0] < second[0]]
    data = [head[i] for i in numbered if start <= i < len(head)]
    if not data:
        raise no_numbers(head)
    width = Counter(len(cells) for _, cells in data).most_common(1)[0][0]
    # A quoted line break makes a header longer than one line.
    first_row = next(n for n, _ in source.rows() if n > named[0]) if named else head[start][0]
    names = _names(named, data, width, source.separator) if named else None
    if names is None and named and header:
        raise ragged(data[0], len(named[1]), source.separator)
    if names is None and header is None:
        _ask_about_year(head[start:])
    named, names = None if names is None else named, names or []
    width = max(width, len(names) if len(filled(list(names))) > width else 0)

    how = f"header in row {named[0]:,}" if named else "no header"
    table = _table(source, names, width, head[head.index(data[0]) :], how)
    table.first_row, table.header = first_row, named[0] if named else None
    if sum(bool(re.search(r"\d", shown(cell))) for cell in data[0][1]) > 1:
        table.subheads = [
            number
            for number, cells in head[start : start + 3]
            if not any(re.match(r"\W*\d|.*\d\d", x) or is_missing(x) for x in filled(cells))
        ]
    for _, cells in head[start : min(start + 2, head.index(data[0]))] if named else ():
        table.aliases |= dict(zip(map(shown, cells), table.names, strict=False))
    table.above = _above(source, named[0] if named else first_row, width)
    return table


def _table(source: Source, names: list[str], width: int, rows: list[Row], how: str) -> Table:
    numeric = set(layout.numeric_columns(rows))
    unseen = [i for i in range(width) if all(is_missing(c[i]) for _, c in rows if i < len(c))]
    if unseen and len(rows) > 50:
        later = [row for row in source.spread()[1:] if len(row[1]) == width][: _HEAD_CELLS // width]
        numeric |= set(layout.numeric_columns(later)).intersection(unseen)
        rows = rows + later
    sample: dict[str, list[Cell]] = {}
    for i in range(width):
        name = " ".join(names[i].split())[:200] if i < len(names) else ""
        name = name or f"Column {i + 1}"
        while name in sample:
            name = f"{name} (column {i + 1})"
        sample[name] = [cells[i] for _, cells in rows if i < len(cells) and cells[i] != ""]
    if not numeric:
        # Fewer than half of the cells are numbers, but there is nothing better.
        shares = [sum(map(is_number, cells)) / max(len(cells), 1) for cells in sample.values()]
        numeric = {i for i, share in enumerate(shares) if share >= 0.2}
    columns = [name for i, name in enumerate(sample) if i in numeric]
    return Table(source, sample, columns, how)


def _one_line(source: Source, head: list[Row], numbered: list[int]) -> Table | None:
    """The values as a column, if they all stand in one row."""
    number, line = head[numbered[-1]]
    others = [cells for i, (_, cells) in enumerate(head) if i != numbered[-1]]
    if len(numbered) > 1 and (len(line) < 20 or any(len(x) > len(line) / 4 for x in others)):
        return None
    if sum(map(is_number, line[:100])) < 2:
        return None
    if any(len(filled(cells)) >= len(filled(line[:5_000])) / 2 + 0.5 for cells in others):
        return None
    while shown(line[-1]) == "":
        line = line[:-1]
    name = ""
    if not is_number(line[0]) and not is_missing(line[0]) and not re.search(r"\d", str(line[0])):
        name, line = shown(line[0]), line[1:]
    listed = Columns([line], [name], np.full(len(line), number))
    listed.separator = source.separator
    rows = list(islice(listed.rows(), _HEAD_ROWS))
    table = _table(listed, [name], 1, rows, f"all values in row {number:,}")
    table.above = [LeftOut(n, row_text(x), "title or note", "") for n, x in head if n != number]
    return table


def _names(header: Row, data: list[Row], width: int, separator: str) -> list[str] | None:
    """The names of the columns, or None if they do not line up with the cells below them."""
    names = [shown(cell) for cell in header[1]]
    wider = [row for row in data if filled(row[1][len(names) :])]
    labels = [shown(cells[0]) for _, cells in data]
    counts_up = labels[:3] in (["1", "2", "3"], ["0", "1", "2"]) and len(set(labels)) == len(labels)
    if len(names) == width - 1 and counts_up and len(wider) > len(data) / 2:
        return ["", *names]  # R gives its row names no heading.
    if separator == " ":
        times = [i for i, x in enumerate(data[0][1]) if re.match(r"\d\d?:\d\d", shown(x))]
        if times and len(names) == width - 1:
            names.insert(times[0], "")  # One heading stands over a date and its time.
        return names if len(names) == width else None
    if len(names) >= width or not wider:
        return names
    is_title = len(names) == 1 and data[0][0] > header[0] + 1
    if separator == "," and not is_title:
        raise ragged(wider[0], len(names), separator)
    return None


def _uncommented(cells: list[Cell], separator: str) -> list[Cell]:
    first = shown(cells[0]).lstrip("#%/ ")
    if separator in (" ", ", ") and len(cells) == 1:
        return list(first.split(separator.strip() or None))
    return [first, *cells[1:]]


def _commented_header(source: Source, first: Row) -> Row | None:
    """The names in a comment just above the data, as NumPy and gnuplot write them."""
    for number, cells in source.rows():
        if number == first[0] - 1 and is_comment(cells):
            names = _uncommented(cells, source.separator)
            are_words = all(re.fullmatch(r"[^\W\d]\S*( ?[(\[].*)?", shown(x)) for x in names)
            return (number, names) if are_words and len(names) == len(first[1]) else None
        if number >= first[0]:
            break
    return None


def _ask_about_year(rows: list[Row]) -> None:
    """A year at the top of a column of other numbers may be its name."""
    number, first = rows[0]
    places = [i for i, cell in enumerate(first) if is_number(cell)]
    if len(places) != 1 or not re.fullmatch(r"(19|20)\d\d", shown(first[places[0]])):
        return
    below = [shown(c[places[0]]) for _, c in rows[1:] if places[0] < len(c)]
    if below and not any(re.fullmatch(r"[123]\W?\d{3}([.,]0+)?", x) for x in below):
        raise AmbiguousInput(
            f"Is {quoted(shown(first[places[0]]))} in row {number:,} a value or the column's name?",
            "header",
            [Choice(False, "A value"), Choice(number, "A name")],
        )


def _above(source: Source, end: int, width: int) -> list[LeftOut]:
    above = []
    for number, cells in source.rows():
        if number >= end:
            break
        if is_comment(cells):
            above.append(LeftOut(number, row_text(cells), "comment", ""))
        elif text := row_text(cells):
            is_like_data = len(filled(cells)) == width and any(map(is_number, cells))
            reason = "above the header" if is_like_data else "title"
            above.append(LeftOut(number, text, reason, "skipped_cells" * is_like_data))
    return above


def ragged(row: Row, width: int, separator: str) -> InputError:
    number, cells = row
    return InputError(
        f"Row {number:,} has {len(cells):,} cell{'s' * (len(cells) > 1)} where the table has "
        f"{width:,} ({quoted(separator.join(map(shown, cells[:60])))}); give every row the same "
        "cells, with quotes around any that holds the separator."
    )


def no_numbers(rows: list[Row]) -> InputError:
    example = "".join(f" (row {n:,} reads {quoted(row_text(cells))})" for n, cells in rows[:2][-1:])
    cure = "give one number per cell, without words or units"
    return InputError(f"No column holds mostly numbers{example}; {cure}.")
